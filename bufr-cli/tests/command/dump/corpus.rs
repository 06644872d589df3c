//! Real files, from the shared folder.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::outcome::bufr;

fn shared(path: &str) -> PathBuf {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared");
    std::env::var_os("BUFR_SHARED").map_or_else(beside, PathBuf::from).join(path)
}

fn assert_python_passes(script: &Path, arguments: &[&str]) {
    let mut python = Command::new("python3");
    let output = python.arg(script).arg(shared("corpus")).args(arguments).output().unwrap();
    let [out, err] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success(), "{out}{err}");
}

#[test]
#[ignore = "needs the shared folder and Python"]
fn dump_gives_the_expected_values_of_the_whole_corpus() {
    let command = ["--", env!("CARGO_BIN_EXE_bufr"), "dump", "--format", "flat"];
    assert_python_passes(&shared("tools/conformance.py"), &command);
}

#[test]
#[ignore = "needs the shared folder and PyBufrKit"]
fn ties_and_embedded_tables_agree_with_pybufrkit() {
    let script =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/command/dump/against_pybufrkit.py");
    assert_python_passes(&script, &[env!("CARGO_BIN_EXE_bufr")]);
}

#[test]
#[ignore = "needs the shared folder"]
fn irregular_files_are_read_or_refused_message_by_message() {
    let (short, overflow) = ("Section 4 ends early", "exceeds its element's");
    for (file, read, refusals) in [
        ("irregular/3bufr.bin", 3, &[][..]),
        (
            "irregular/EGRR20150317121020_00493212.DAT",
            73,
            &[(short, 8), (overflow, 2), ("runs past the end", 11)],
        ),
        (
            "irregular/ISTC62_RJTD_310000_201707310002140_001_93839.bin",
            0,
            &[("unknown descriptor 001202", 1)],
        ),
        ("irregular/cori_156.bufr", 1, &[]),
        ("irregular/eum_iasi_twt.bufr", 1, &[]),
        ("irregular/israel_observations_2017041010.bufr", 1, &[]),
        ("irregular/iupt01.bufr", 1, &[]),
        (
            "irregular/multi_invalid_messages.bufr",
            1,
            &[("unknown descriptor 301195", 1), (short, 1)],
        ),
        ("irregular/sentinel1.bufr", 1, &[]),
        ("irregular/vos308014_v3_26.bufr", 1, &[]),
        ("ncep/gnssro_kompsat5_20180415_00Z.bufr", 26, &[]),
        ("ncep/prepbufr.bufr", 13, &[]),
    ] {
        let path = shared("corpus").join(file);
        let outcome =
            bufr(&["dump", "--format=json", "--fields=004001", path.to_str().unwrap()], b"");
        assert_eq!(outcome.out.lines().count(), read, "{file}");
        for &(cause, count) in refusals {
            assert_eq!(outcome.err.matches(cause).count(), count, "{file}: {cause}");
        }
        let refused: usize = refusals.iter().map(|&(_, count)| count).sum();
        assert_eq!(outcome.err.matches("bufr: error").count(), refused, "{file}");
        assert_eq!(outcome.status, i32::from(refused > 0), "{file}");
    }
}
