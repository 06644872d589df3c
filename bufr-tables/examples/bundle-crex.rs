//! Writes the bundled CSV files of CREX. `regenerate.py` runs it.
//!
//! Usage: `bundle-crex RELEASE COMMON CREX OUTPUT`.
//!
//! - `RELEASE` is WMO's newest CSV release, whose Table B has CREX's columns.
//! - `COMMON` holds WMO's common code tables, of which `C06.csv` has the units.
//! - `CREX` holds the files `CREX_TableD_en_*.csv`.

use std::collections::{BTreeMap, HashMap};
use std::error::Error;
use std::path::{Path, PathBuf};

use bufr_tables::Tables;
use bufr_tables::crex::Descriptor;

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// The cells of one row, by their headings.
type Row = HashMap<String, String>;

/// Version 6 goes with BUFR's version 14, which widened the elements of radiation.
const FIRST_WIDE_VERSION: u8 = 6;

/// WMO gives the code table 0 08 045 the unit "Character", and 0 15 075 a unit that only mends
/// BUFR's spelling. Neither asks for a conversion.
const SLIPS_OF_UNIT: [&str; 2] = ["008045", "015075"];

fn main() -> Result {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [release, common, crex, output] = &arguments[..] else {
        return Err("usage: bundle-crex RELEASE COMMON CREX OUTPUT".into());
    };
    write_elements(release, &output.join("crex-elements.csv"))?;
    write_sequences(crex, &output.join("crex-sequences.csv"))?;
    write_units(common, &output.join("crex-units.csv"))
}

/// The rows of all files in `folder` whose names start with `prefix`.
fn rows(folder: &Path, prefix: &str) -> Result<Vec<Row>> {
    let mut names = Vec::new();
    for entry in folder.read_dir()? {
        names.push(entry?.file_name().to_string_lossy().into_owned());
    }
    names.retain(|name| name.starts_with(prefix) && name.ends_with(".csv"));
    names.sort();
    if names.is_empty() {
        return Err(format!("{} has no file {prefix}*.csv", folder.display()).into());
    }
    let mut rows = Vec::new();
    for name in names {
        let reader = csv::ReaderBuilder::new().trim(csv::Trim::All).from_path(folder.join(name))?;
        rows.extend(reader.into_deserialize().collect::<csv::Result<Vec<Row>>>()?);
    }
    Ok(rows)
}

fn write_elements(release: &Path, path: &Path) -> Result {
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("sources");
    let earlier = rows(&sources, "crex-before-version-6")?;
    let mut file = csv::Writer::from_path(path)?;
    file.write_record(["descriptor", "versions", "unit", "scale", "width"])?;
    for row in rows(release, "BUFRCREX_TableB_en")? {
        let descriptor = row["FXY"].as_str();
        let width = row["CREX_DataWidth_Char"].as_str();
        if matches!(width, "" | "0") {
            continue;
        }
        let unit = own_unit(&row);
        let mut first_version = 1;
        if let Some(old) = earlier.iter().find(|old| old["descriptor"] == descriptor) {
            let versions = format!("1-{}", FIRST_WIDE_VERSION - 1);
            file.write_record([descriptor, &versions, unit, &old["scale"], &old["width"]])?;
            first_version = FIRST_WIDE_VERSION;
        }
        let versions = format!("{first_version}-{}", Tables::LATEST_VERSION);
        file.write_record([descriptor, &versions, unit, &row["CREX_Scale"], width])?;
    }
    Ok(file.flush()?)
}

/// CREX's unit, or nothing if it is BUFR's.
fn own_unit(row: &Row) -> &str {
    let unit = row["CREX_Unit"].as_str();
    let is_bufrs = unit == row["BUFR_Unit"]
        || matches!(unit, "Character" | "Code table")
        || SLIPS_OF_UNIT.contains(&row["FXY"].as_str());
    if is_bufrs { "" } else { unit }
}

fn write_sequences(crex: &Path, path: &Path) -> Result {
    let mut sequences: BTreeMap<_, (String, Vec<String>)> = BTreeMap::new();
    for row in rows(crex, "CREX_TableD_en")? {
        let Ok(Descriptor::Sequence(sequence)) = row["FXY1"].parse() else {
            return Err(format!("{} is not a sequence", row["FXY1"]).into());
        };
        let title = row["Title_en"].as_str();
        let title = title.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(title);
        let title = Vec::from_iter(title.split_whitespace()).join(" ");
        let (_, members) = sequences.entry(sequence).or_insert((title, Vec::new()));
        members.push(row["FXY2"].parse::<Descriptor>()?.to_string());
    }
    let versions = format!("1-{}", Tables::LATEST_VERSION);
    let mut file = csv::Writer::from_path(path)?;
    file.write_record(["descriptor", "versions", "name", "members"])?;
    for (sequence, (title, members)) in sequences {
        file.write_record([&sequence.to_string(), &versions, &title, &members.join(" ")])?;
    }
    Ok(file.flush()?)
}

fn write_units(common: &Path, path: &Path) -> Result {
    let mut units = BTreeMap::new();
    for row in rows(common, "C06")? {
        // The prefixes, such as kilo, have no figure.
        let Ok(figure) = row["CodeFigure"].parse::<u16>() else { continue };
        let spelling = if row["IA5-ASCII"].is_empty() { "Meaning" } else { "IA5-ASCII" };
        units.insert(figure, row[spelling].clone());
    }
    let mut file = csv::Writer::from_path(path)?;
    file.write_record(["figure", "unit"])?;
    for (figure, unit) in units {
        file.write_record([figure.to_string(), unit])?;
    }
    Ok(file.flush()?)
}
