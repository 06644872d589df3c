//! One struct reads and edits the real messages of the corpus.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;

use bufr_derive::Bufr;
use bufr_dynamic::{Decoder, Event, Subset, Value};
use bufr_runtime::Message;

use super::{Level, Sounding, Station};

const LAND_STATIONS: u8 = 0;
const SOUNDINGS: u8 = 2;

fn files(folders: &[&str]) -> Vec<PathBuf> {
    let corpus = bufr_tests::shared().join("corpus");
    let entries = folders.iter().flat_map(|folder| corpus.join(folder).read_dir().unwrap());
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|path| path.extension().is_none_or(|ending| ending != "gz" && ending != "md"));
    files.sort();
    files
}

/// Calls `each` for every message of `category` that `dump` reads. Returns the number of layouts.
fn for_each_message(category: u8, mut each: impl FnMut(&mut Decoder, &Message<'_>, &str)) -> usize {
    let mut decoder = Decoder::new();
    let mut lists = BTreeSet::new();
    for path in files(&["general", "irregular", "reported", "csv2bufr"]) {
        let Ok(bytes) = std::fs::read(&path) else { continue };
        for message in bufr_runtime::messages(&bytes).flatten() {
            if message.header().category == category && decoder.decode(&message).is_ok() {
                lists.insert(message.descriptors().collect::<Vec<_>>());
                each(&mut decoder, &message, &path.to_string_lossy());
            }
        }
    }
    lists.len()
}

fn first<'a>(values: impl IntoIterator<Item = Value<'a>>, key: &str) -> Option<Value<'a>> {
    values.into_iter().find(|value| value.element().is_some_and(|element| element.key == key))
}

#[test]
#[ignore = "needs the corpus"]
fn one_struct_reads_every_land_station() {
    let layouts = for_each_message(LAND_STATIONS, |decoder, message, path| {
        let stations = decoder.decode_as::<Station>(message).expect(path);
        let expected = decoder.decode(message).unwrap().subsets().map(|subset| {
            let number = |key| first(subset.values(), key)?.to_f64();
            Station {
                number: number("stationNumber").map(|number| number as u16),
                latitude: number("latitude"),
                temperature: number("airTemperature"),
            }
        });
        assert_eq!(stations, expected.collect::<Vec<_>>(), "{path}");
    });
    assert!(layouts >= 24, "{layouts}");
}

/// One pass of a replication, as `dump` nests it.
#[derive(Default)]
struct Pass<'a> {
    /// The descriptors of its own values, which tell the replications apart.
    kind: Vec<bufr_runtime::Descriptor>,
    own: Vec<Value<'a>>,
}

/// The passes of a subset in the order in which they end. The last is the subset itself.
fn passes(subset: Subset<'_>) -> Vec<Pass<'_>> {
    let mut open = vec![Pass::default()];
    let mut is_pass = Vec::new();
    let mut ended = Vec::new();
    let walked = subset.walk(|event| {
        match event {
            Event::Value(value) => {
                let pass = open.last_mut().unwrap();
                pass.kind.push(value.descriptor());
                pass.own.push(value);
            }
            Event::Sequence(_) => is_pass.push(false),
            Event::End if is_pass.pop() == Some(true) => ended.extend(open.pop()),
            Event::End => {}
            _ => {
                is_pass.push(true);
                open.push(Pass::default());
            }
        }
        Ok::<(), ()>(())
    });
    walked.unwrap();
    ended.extend(open);
    ended
}

#[test]
#[ignore = "needs the corpus"]
fn one_struct_reads_every_sounding() {
    const KEYS: [&str; 3] = ["pressure", "airTemperature", "windSpeed"];
    let mut levels = 0;
    let layouts = for_each_message(SOUNDINGS, |decoder, message, path| {
        let soundings = decoder.decode_as::<Sounding>(message).expect(path);
        let decoded = decoder.decode(message).unwrap();
        assert_eq!(soundings.len(), decoded.subsets().len());
        for (sounding, subset) in soundings.iter().zip(decoded.subsets()) {
            let mut passes = passes(subset);
            let whole = passes.pop().unwrap();
            let offered = |pass: &&Pass<'_>| {
                KEYS.iter().filter(|key| first(pass.own.iter().copied(), key).is_some()).count()
            };
            let best = passes.iter().rev().max_by_key(offered).filter(|best| offered(best) > 0);
            let items = passes.iter().filter(|pass| best.is_some_and(|it| it.kind == pass.kind));
            let expected = items.map(|pass| {
                let in_reach = || pass.own.iter().chain(&whole.own).copied();
                let [pressure, temperature, wind_speed] =
                    KEYS.map(|key| first(in_reach(), key)?.to_f64());
                Level { pressure, temperature, wind_speed }
            });
            assert_eq!(sounding.levels, expected.collect::<Vec<_>>(), "{path}");
            levels += sounding.levels.len();
        }
    });
    assert!(layouts >= 20 && levels > 10_000, "{layouts} layouts and {levels} levels");
}

#[derive(Bufr)]
#[bufr(template = "301021")]
struct Located {
    #[bufr("latitude", rank = 1)]
    latitude: Option<f64>,
}

#[test]
#[ignore = "needs the corpus, and Python with ecCodes"]
fn an_edit_changes_one_value_for_eccodes() {
    const NEW_LATITUDE: f64 = -12.0;
    let folder = tempfile::tempdir().unwrap();
    let mut decoder = Decoder::new();
    let mut pairs = Vec::new();
    let mut names = Vec::new();
    for path in ["general", "gnss", "ro"].into_iter().flat_map(bufr_tests::corpus) {
        let bytes = std::fs::read(&path).unwrap();
        let message = bufr_runtime::messages(&bytes).flatten().next().unwrap();
        let mut subsets = decoder.decode_as::<Located>(&message).unwrap();
        let Some(latitude) = subsets.last_mut().and_then(|last| last.latitude.as_mut()) else {
            continue;
        };
        *latitude = NEW_LATITUDE;
        let edited =
            decoder.edit(&message, &subsets).unwrap_or_else(|error| panic!("{path:?}: {error}"));
        for bytes in [message.as_bytes(), &edited] {
            pairs.push(folder.path().join(pairs.len().to_string()));
            std::fs::write(pairs.last().unwrap(), bytes).unwrap();
        }
        names.push(path);
    }

    let script = bufr_tests::root().join("tests/eccodes_changes.py");
    let output = Command::new("python3").arg(script).args(&pairs).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8(output.stdout).unwrap();
    assert_eq!(text.lines().count(), names.len());
    let wrong: Vec<_> = names.iter().zip(text.lines()).filter(|(_, line)| *line != "-12").collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
    assert!(names.len() > 150, "only {} files were edited", names.len());
}
