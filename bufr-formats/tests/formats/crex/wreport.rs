//! ARPA's wreport reads what we write in edition 1.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use bufr_dynamic::{Datum, Value};
use bufr_formats::crex::{self, Edition};
use bufr_tables::{ElementKind, Tables};

use super::corpus::for_each_bufr_message;
use super::{options, read_one, shown};

const TABLES: &str = "/usr/share/wreport";

/// Writes wreport's tables of version 3 to `folder`, with rows for the elements that they lack.
fn write_fuller_tables(folder: &Path) {
    let original = fs::read(Path::new(TABLES).join("B000103.txt")).unwrap();
    let original = String::from_utf8_lossy(&original);
    let mut rows =
        BTreeMap::from_iter(original.lines().map(|row| (row[1..7].to_owned(), format!("{row}\n"))));
    for element in Tables::wmo(13).elements() {
        let Some(columns) = bufr_tables::crex::element(element.descriptor, 3) else { continue };
        let number = element.descriptor.to_string();
        let (bufr_unit, crex_unit) = match element.kind {
            ElementKind::Text => ("CCITTIA5", "CHARACTER"),
            _ => ("NUMERIC", "NUMERIC"),
        };
        let row = format!(
            " {number} {:64} {bufr_unit:24} {:3} {:12} {:3} {crex_unit:24} {:2} {:10}\n",
            "ADDED",
            element.scale,
            element.reference,
            element.width_bits,
            columns.scale,
            columns.width_chars
        );
        rows.entry(number).or_insert(row);
    }
    fs::write(folder.join("B000103.txt"), String::from_iter(rows.into_values())).unwrap();
    fs::copy(Path::new(TABLES).join("D000103.txt"), folder.join("D000103.txt")).unwrap();
}

/// Whether wreport's line for a value agrees with the BUFR message that it was written from.
fn agrees(line: &str, original: Value<'_>, ours: crex::Value<'_>) -> bool {
    let (descriptor, theirs) = line.split_once('\t').unwrap();
    let is_same_element = descriptor == original.descriptor().to_string()
        || (descriptor.starts_with("031") && original.descriptor().x() == 31);
    let (Datum::Number(number), Some(element)) = (original.datum(), original.element()) else {
        let expected = match original.datum() {
            Datum::Text(text) => format!("'{}'", String::from_utf8_lossy(text)),
            datum => shown(datum),
        };
        return is_same_element && theirs == expected;
    };
    let is_near = |expected: f64, allowance: f64| {
        theirs
            .parse()
            .is_ok_and(|theirs: f64| (theirs - expected).abs() <= allowance + 1e-9 * expected.abs())
    };
    is_same_element
        && match (element.kind, element.unit.as_str(), ours.unit()) {
            // wreport takes the octal digits for decimal ones.
            (ElementKind::Flags, ..) => theirs == format!("{:o}", number.mantissa()),
            (_, "K", Some("C")) if number.to_f64() > 100.0 => is_near(
                number.to_f64() - 273.15,
                if element.scale == 1 { 0.05 + 1e-9 } else { 1e-9 },
            ),
            (_, "m", Some("ft")) => is_near(number.to_f64() / 0.3048, 5.0),
            (_, "m", Some("mm")) => is_near(number.to_f64() * 1e3, 0.0),
            (_, "Pa", Some("nbar")) => is_near(number.to_f64() * 1e4, 0.0),
            (_, "Pa", Some("kPa")) => is_near(number.to_f64() / 1e3, 0.0),
            (_, _, Some("mm/h")) => is_near(number.to_f64() * 3600.0, 0.05),
            _ => is_near(number.to_f64(), 0.0),
        }
}

/// The known fault of wreport, or the gap in its tables, that explains why it refuses a message.
fn known_cause(message: &crex::Message) -> Option<&'static str> {
    let has_operator = message.descriptors().iter().any(|it| it.to_string().starts_with('C'));
    if message.header().table_version != 3 {
        Some("refused: it has no table after version 3")
    } else if has_operator {
        Some("refused: it fails on CREX's operators")
    } else {
        None
    }
}

/// `--nocapture` shows how many messages had each outcome.
#[test]
#[ignore = "needs the corpus, g++, libwreport-dev and wreport-common"]
fn wreport_reads_our_edition_1() {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("wreport");
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/crex/wreport.cc");
    let mut compiler = Command::new("g++");
    assert!(
        compiler.arg(source).arg("-o").arg(&program).arg("-lwreport").status().unwrap().success()
    );

    write_fuller_tables(folder.path());

    let file = folder.path().join("message.crex");
    let mut outcomes = BTreeMap::<&str, usize>::new();
    let mut options = options(Edition::One, false);
    for_each_bufr_message(|path, message, decoded| {
        options.check_digits = !options.check_digits;
        let mut attempt = |spell_out, tables: &Path| {
            options.spell_out = spell_out;
            let text = crex::from_bufr(message, decoded, options).ok()?.bytes;
            fs::write(&file, &text).unwrap();
            let output =
                Command::new(&program).arg(&file).env("WREPORT_TABLES", tables).output().unwrap();
            Some((read_one(text), String::from_utf8_lossy(&output.stdout).into_owned()))
        };
        let Some((mut ours, mut printed)) = attempt(false, Path::new(TABLES)) else { return };
        let mut outcome = "same values";
        for (tables, success) in [
            (Path::new(TABLES), "same values, with the sequences spelled out"),
            (folder.path(), "same values, with elements added to its table"),
        ] {
            if printed.starts_with("refused") {
                (ours, printed) = attempt(true, tables).unwrap_or((ours, printed));
                outcome = success;
            }
        }
        let path = path.display();
        if printed.starts_with("refused") {
            outcome = known_cause(&ours).unwrap_or_else(|| panic!("{path}: {printed}"));
        } else {
            assert_eq!(printed.lines().count(), decoded.len(), "{path}");
            let our_values = ours.subsets().flat_map(|subset| subset.values());
            for (line, (original, ours)) in printed.lines().zip(decoded.values().zip(our_values)) {
                assert!(agrees(line, original, ours), "{path}: {line} for {original:?}");
            }
        }
        *outcomes.entry(outcome).or_default() += 1;
    });
    println!("{outcomes:#?}");
    assert!(outcomes["same values"] > 50);
    assert!(outcomes["same values, with elements added to its table"] > 200);
}
