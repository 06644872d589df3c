//! Real files, against the values and the nesting that `bufr dump` shows.

use std::collections::HashSet;
use std::path::PathBuf;

use bufr_dynamic::{Datum, Decoder};
use bufr_frames::{Field, FrameReader, Query, Rows};
use bufr_runtime::{Message, print};

use crate::nesting::{self, MAX_VALUES_IN_TREES};
use crate::support::table;

const FOLDERS: [&str; 9] =
    ["edge", "general", "gnss", "irregular", "ncep", "rass", "reported", "ro", "satellite"];

fn files() -> Vec<PathBuf> {
    let folder = |name| bufr_tests::shared().join("corpus").join(name).read_dir().unwrap();
    let mut paths: Vec<_> =
        FOLDERS.into_iter().flat_map(folder).map(|it| it.unwrap().path()).collect();
    paths.retain(|path| path.is_file() && path.extension().is_none_or(|it| it != "gz"));
    paths.sort();
    paths
}

/// Calls `visit` with the first message of each layout in each file that can be read, and with the
/// messages that carry its tables.
fn each_layout(mut visit: impl FnMut(&[Message<'_>], &Message<'_>, &str)) {
    for path in files() {
        let bytes = std::fs::read(&path).unwrap();
        let mut decoder = Decoder::new();
        let mut tables = Vec::new();
        #[expect(clippy::mutable_key_type, reason = "a layout is hashed by its identity")]
        let mut seen = HashSet::new();
        for message in bufr_runtime::messages(&bytes).flatten() {
            if bufr_dynamic::holds_tables(&message) {
                _ = decoder.decode(&message);
                tables.push(message);
            } else if decoder.resolve(&message).is_ok_and(|layout| seen.insert(layout))
                && decoder.decode(&message).is_ok()
            {
                visit(&tables, &message, &path.display().to_string());
            }
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn rows_of_replications_are_what_the_nesting_says() {
    let mut seen = HashSet::new();
    let mut cells = 0;
    each_layout(|tables, message, name| {
        let layout =
            (Vec::from_iter(message.descriptors()), message.header().compressed, tables.len());
        if seen.insert(layout) {
            cells += nesting::check(&Decoder::new, tables, message, name);
        }
    });
    assert!(cells > 100_000, "{cells}");
}

#[test]
#[ignore = "needs the corpus"]
fn rows_of_subsets_have_the_first_value_of_every_key() {
    let mut layouts = 0;
    each_layout(|tables, message, name| {
        let mut decoder = Decoder::new();
        tables.iter().for_each(|tables| _ = decoder.decode(tables));
        let decoded = decoder.decode(message).unwrap();
        // Compressed subsets all have the keys of the first.
        let with_keys = if message.header().compressed { 1 } else { usize::MAX };
        let values = decoded.subsets().take(with_keys).flat_map(|subset| subset.values());
        let mut keys: Vec<_> = values.filter_map(|it| Some(it.element()?.key.as_str())).collect();
        keys.sort_unstable();
        keys.dedup();
        if keys.is_empty() {
            return;
        }
        let query = Query::new(keys.iter().map(|key| key.parse::<Field>().unwrap()));
        let mut reader = FrameReader::new(query.with_rows(Rows::Subset)).unwrap();
        tables.iter().for_each(|tables| _ = reader.push(tables, 0));
        reader.take();
        reader.push(message, 1).unwrap();
        let frame = reader.take();
        assert_eq!(frame.rows(), message.subsets(), "{name}");
        let step = (decoded.len() / MAX_VALUES_IN_TREES).max(1);
        for subset in decoded.subsets().step_by(step) {
            let mut unseen: HashSet<_> = keys.iter().copied().collect();
            for value in subset.values() {
                let Some(element) = value.element().filter(|it| unseen.remove(it.key.as_str()))
                else {
                    continue;
                };
                let expected = match value.datum() {
                    Datum::Missing => None,
                    Datum::Number(number) => Some(number.to_string()),
                    Datum::Text(octets) => Some(print::text(octets).into_owned()),
                };
                let found = frame.column(&element.key).unwrap().get(subset.index());
                assert_eq!(found.map(|it| it.to_string()), expected, "{name}: {}", element.key);
            }
        }
        layouts += 1;
    });
    assert!(layouts > 250, "{layouts}");
}

fn read(file: &str) -> Vec<u8> {
    std::fs::read(bufr_tests::shared().join("corpus").join(file)).unwrap()
}

#[test]
#[ignore = "needs the corpus"]
fn the_reported_files_give_the_right_tables() {
    let heights = read("reported/two-heights.bufr");
    assert_eq!(table("012101[007032=0.05],012101[007032=2]", &heights), ["280.15,288.15"]);
    assert_eq!(table("007032,012101; rows 012101", &heights), ["2,288.15", "0.05,280.15"]);
    assert_eq!(
        table(
            "timePeriod,latitude[008005=1],latitude[008005=3],windSpeedAt10M",
            &read("reported/cyclone-track.bufr")
        ),
        ["6,13.06,13.5,20.6", "12,13.12,13.5,20.6"]
    );
}

#[test]
#[ignore = "needs the corpus"]
fn a_real_occultation_has_a_row_for_each_signal_and_each_level() {
    let occultation = read("ro/bfrPrf_C2E3.2020.349.21.26.R18_0001.0001_bufr");
    assert_eq!(table("data_datetime,latitude,bendingAngle", &occultation).len(), 741);
    assert_eq!(table("latitude,bendingAngle[meanFrequency=0]", &occultation).len(), 247);
    let refractivity = table("latitude,atmosphericRefractivity", &occultation);
    let nominal = table("latitude", &occultation).remove(0);
    assert_eq!(refractivity.len(), 247);
    assert!(refractivity.iter().all(|row| row.starts_with(&format!("{nominal},"))));
}

#[test]
#[ignore = "needs the corpus"]
fn mnemonics_of_embedded_tables_are_keys() {
    let levels = table("STNM,latitude,PRES,TMDB", &read("ncep/prepbufr.bufr"));
    assert_eq!(levels[..2], ["702730,61.17,101520,286.9", "702730,61.17,100940,287.3"]);
}
