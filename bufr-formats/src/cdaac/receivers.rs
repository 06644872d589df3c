//! ROPP's names for the satellites. One that is not known keeps the name that it has.

/// ROPP's name, CDAAC's and the AWS archive's.
const SATELLITES: [[&str; 3]; 12] = [
    ["CHMP", "CHAM", "champ"],
    ["CNOF", "CNFS", "cnofs"],
    ["GRAA", "GRC1", "gracea"],
    ["GRAB", "GRC2", "graceb"],
    ["KOM5", "KOM5", "kompsat5"],
    ["META", "MTPA", "metopa"],
    ["METB", "MTPB", "metopb"],
    ["METC", "MTPC", "metopc"],
    ["PAZE", "PAZ1", "paz"],
    ["SACC", "SACC", "sacc"],
    ["TDMX", "TDMX", "tdx"],
    ["TSRX", "TSRX", "tsx"],
];

/// What stands before the number of one satellite of a fleet: in their names, and in ROPP's.
const FLEETS: [[&str; 2]; 6] = [
    ["CO0", "C00"],
    ["cosmic1c", "C00"],
    ["cosmic2e", "C2E"],
    ["geooptG", "GO"],
    ["planetiqGN", "GN"],
    ["spireS", "S"],
];

pub(super) fn receiver(name: &str) -> String {
    if let Some([ours, ..]) = SATELLITES.iter().find(|names| names.contains(&name)) {
        return (*ours).into();
    }
    let in_fleet =
        |[theirs, ours]: [&str; 2]| Some(format!("{ours}{}", name.strip_prefix(theirs)?));
    FLEETS.into_iter().find_map(in_fleet).unwrap_or_else(|| name.into())
}

/// `G13` becomes `G013`.
pub(super) fn transmitter(name: &str) -> String {
    let padded = name
        .split_at_checked(1)
        .and_then(|(letter, number)| Some(format!("{letter}{:03}", number.parse::<u16>().ok()?)));
    padded.unwrap_or_else(|| name.into())
}
