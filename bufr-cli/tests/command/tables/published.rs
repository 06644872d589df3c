//! Messages read with synthetic tables in published forms.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::outcome::{Outcome, bufr};

const ELEMENTS: &str = "descriptor,name,unit,scale,reference,width\n";

/// A message of edition 4 with one descriptor and one subset.
struct Sample {
    centre: u8,
    master_version: u8,
    local_version: u8,
    descriptor: &'static str,
    data: [u8; 2],
}

const RADAR: Sample = Sample {
    centre: 247,
    master_version: 13,
    local_version: 9,
    descriptor: "321250",
    // 2 in 4 bits, and 77 in 10.
    data: [0b0010_0001, 0b0011_0100],
};

/// 20 in the 16 bits of version 13. From version 14 on the element has 20 bits.
const RADIATION: Sample = Sample { descriptor: "014028", data: [0, 20], ..RADAR };

impl Sample {
    fn bytes(&self) -> Vec<u8> {
        let descriptor: bufr_runtime::Descriptor = self.descriptor.parse().unwrap();
        let sections: [&[u8]; 8] = [
            b"BUFR\0\0\x31\x04",
            &[0, 0, 22, 0, 0, self.centre, 0, 0, 0, 0, 6, 0, 0],
            &[self.master_version, self.local_version, 7, 233, 3, 4, 6, 0, 0],
            &[0, 0, 9, 0, 0, 1, 0x80],
            &descriptor.to_bits().to_be_bytes(),
            &[0, 0, 6, 0],
            &self.data,
            b"7777",
        ];
        sections.concat()
    }
}

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn opera() -> TempDir {
    folder(&[
        ("localtabb_247_9.csv", "0;02;250;Kind;Code table;0;0;4\n0;21;250;Echo;dB;1;0;10\n0;2;9;x"),
        ("localtabd_247_9.csv", "3;21;250;0;02;250\n ; ; ;0;21;250\n"),
        ("localtabb_85_9.csv", "0;21;250;Echo;dB;0;-100;8\n0;21;251;Top;m;0;0;wide\n"),
        ("localtabd_85_9.csv", "3;21;250;0;21;250\n"),
        ("bufrtabb_14.csv", "0;14;028;Radiation;J m-2;-2;0;20\n"),
    ])
}

fn dump(tables: &TempDir, samples: &[Sample]) -> Outcome {
    let input: Vec<u8> = samples.iter().flat_map(Sample::bytes).collect();
    bufr(&["dump", "--format", "flat", "--tables", tables.path().to_str().unwrap(), "-"], &input)
}

fn values(flat: &str) -> Vec<&str> {
    flat.lines().map(|line| line.rsplit('\t').next().unwrap()).collect()
}

#[test]
fn each_message_gets_the_tables_of_its_centre_and_version() {
    let outcome = dump(&opera(), &[RADAR, Sample { centre: 85, ..RADAR }, RADIATION]);
    assert_eq!(values(&outcome.out), ["2", "7.7", "-67", "2000"]);
    assert_eq!(outcome.status, 0);
    assert!(outcome.err.contains("localtabb_85_9.csv: line 2, column 8"), "{}", outcome.err);
}

#[test]
fn a_message_that_lacks_an_entry_is_told_why() {
    let error = |sample| dump(&opera(), &[sample]).err.lines().last().unwrap().to_owned();
    let unreadable = error(Sample { centre: 85, descriptor: "021251", ..RADAR });
    assert!(unreadable.contains("localtabb_85_9.csv: line 2"), "{unreadable}");
    let other_version = error(Sample { local_version: 8, ..RADAR });
    assert!(other_version.contains("for centre 247, local version 9;"), "{other_version}");
}

#[test]
fn show_and_import_need_one_centre() {
    let folder = opera();
    let path = folder.path().to_str().unwrap();
    let shown =
        bufr(&["tables", "show", "021250", "--tables", path, "--local-tables", "85/9"], b"");
    assert!(shown.out.contains("-100 to 154"), "{}{}", shown.out, shown.err);
    assert!(bufr(&["tables", "import", path], b"").err.contains("several centres or versions"));
}

#[test]
fn an_error_names_the_entry_that_the_added_tables_changed() {
    let newer = folder(&[("b.csv", &format!("{ELEMENTS}014028,Radiation,J m-2,-2,0,20"))]);
    let outcome = dump(&newer, &[RADIATION]);
    assert_eq!(outcome.status, 1);
    let expected = "the added tables change 014028 from what master version 13 defines; read this";
    assert!(outcome.err.contains(expected), "{}", outcome.err);
}

#[test]
fn entries_of_another_version_are_warned_of_and_deliberate_ones_are_not() {
    let warnings = |width_bits| {
        let table = format!("{ELEMENTS}014028,Radiation,J m-2,-2,0,{width_bits}");
        dump(&folder(&[("b.csv", &table)]), &[Sample { master_version: 14, ..RADIATION }]).err
    };
    assert!(warnings(16).contains("values may be wrong: the added tables change 014028"));
    assert_eq!(warnings(15), "");
}

#[test]
fn the_variable_may_name_another_programs_folder() {
    let run = |tables: &TempDir, arguments: &[&str], sample: Sample| {
        let input = tempfile::NamedTempFile::new().unwrap();
        fs::write(input.path(), sample.bytes()).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_bufr"));
        command.args(arguments).arg(input.path()).env("BUFR_TABLES", tables.path());
        let output = command.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let other = folder(&[("B0000000000000013000.TXT", " 012250 WARMTH  K  1  0  12\n")]);
    let flat = ["dump", "--format", "flat"];
    assert_eq!(values(&run(&other, &flat, RADIATION)), ["2000"]);
    assert_eq!(values(&run(&opera(), &flat, RADAR)), ["2", "7.7"]);
    assert!(run(&other, &["generate"], RADIATION).contains("Number<16, -2, 0>"));
    assert!(run(&opera(), &["generate"], RADAR).contains("Number<10, 1, 0>"));
    assert_eq!(dump(&other, &[RADIATION]).status, 1);
}

#[test]
fn an_import_refuses_a_code_without_a_value() {
    let folder = folder(&[("codes.csv", "descriptor,value,meaning\n002192,0,Off\n002192,,On\n")]);
    let outcome =
        bufr(&["tables", "import", folder.path().join("codes.csv").to_str().unwrap()], b"");
    assert_eq!((outcome.status, outcome.out.as_str()), (1, ""));
    assert!(outcome.err.contains("codes.csv: line 3, column 2: value:"), "{}", outcome.err);
}
