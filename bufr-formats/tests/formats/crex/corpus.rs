//! The CREX files of the corpus, and all its BUFR messages.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use bufr_dynamic::{Datum, Decoded, Decoder};
use bufr_formats::crex::{self, Edition, ErrorKind};
use bufr_runtime::{Message, MessageReader};

use super::{bufr_values, options, read_one, shown, to_crex, values_in};

const BUFR_FOLDERS: [&str; 10] = [
    "ro",
    "gnss",
    "rass",
    "satellite",
    "general",
    "edge",
    "irregular",
    "ncep",
    "reported",
    "csv2bufr",
];

fn files_in(folder: &str) -> Vec<PathBuf> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared");
    let shared = std::env::var_os("BUFR_SHARED").map_or_else(beside, PathBuf::from);
    let entries = shared.join("corpus").join(folder).read_dir().unwrap();
    let mut paths = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
    paths.retain(|path| path.is_file());
    paths.sort();
    paths
}

/// Hands over each BUFR message that can be decoded, with the path of its file.
pub fn for_each_bufr_message(mut handle: impl FnMut(&Path, &Message<'_>, Decoded<'_>)) {
    for path in BUFR_FOLDERS.into_iter().flat_map(files_in) {
        let mut decoder = Decoder::new();
        let mut reader = MessageReader::new(fs::File::open(&path).unwrap());
        while let Some(message) = reader.next_message() {
            if let Ok(message) = message
                && let Ok(decoded) = decoder.decode(&message)
            {
                handle(&path, &message, decoded);
            }
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_crex_file_gives_its_expected_values() {
    let mut paths = files_in("crex");
    paths.retain(|path| path.extension().is_some_and(|it| it == "crex"));
    assert!(paths.len() >= 13);
    for path in paths {
        let message = read_one(fs::read(&path).unwrap());
        let mut flat = String::new();
        for (number, subset) in (1..).zip(message.subsets()) {
            for value in subset.values() {
                let text = match value.datum() {
                    Datum::Missing => "MISSING".to_owned(),
                    datum => shown(datum).replace('\'', "\""),
                };
                flat += &format!("1\t{number}\t{}\t{text}\n", value.descriptor());
            }
        }
        let expected = fs::read_to_string(path.with_extension("crex.flat")).unwrap();
        assert_eq!(flat, expected, "{}", path.display());

        let bufr = message.to_bufr().unwrap().bytes;
        let again = read_one(to_crex(&bufr, Default::default()).unwrap().bytes);
        assert_eq!(values_in(&again.to_bufr().unwrap().bytes), values_in(&bufr));
    }
}

/// `--nocapture` shows how many messages had each outcome.
#[test]
#[ignore = "needs the corpus"]
fn every_bufr_message_that_crex_holds_comes_back_exactly() {
    let mut outcomes = BTreeMap::<String, usize>::new();
    for_each_bufr_message(|path, message, decoded| {
        let mut converted = crex::from_bufr(message, decoded, options(Edition::Two, false));
        let mut success = "comes back";
        if converted.is_err() && decoded.subsets().len() > 999 {
            converted = crex::from_bufr(message, decoded, options(Edition::One, false));
            success = "comes back in edition 1, with more than 999 subsets";
        }
        let outcome = match converted {
            Ok(text) => {
                let back = read_one(text.bytes).to_bufr();
                let back = back.unwrap_or_else(|error| panic!("{}: {error}", path.display()));
                let back = values_in(&back.bytes);
                let original = bufr_values(decoded);
                assert_eq!(back.len(), original.len(), "{}", path.display());
                let difference =
                    back.iter().zip(&original).find(|(back, original)| back != original);
                assert_eq!(difference, None, "{}", path.display());
                success.to_owned()
            }
            Err(error) => match error.kind() {
                ErrorKind::NotInCrex { what, .. } => format!("CREX has no {what}"),
                ErrorKind::NoValues => "no values".to_owned(),
                _ => panic!("{}: {error}", path.display()),
            },
        };
        *outcomes.entry(outcome).or_default() += 1;
    });
    println!("{outcomes:#?}");
    assert!(outcomes["comes back"] > 100);
}
