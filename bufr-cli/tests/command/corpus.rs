//! Real and independently made files, against their expected values, ecCodes and pyarrow.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use bufr_runtime::messages;

use crate::support::{BUFR, Run, bufr, bufr_on, files_in, workspace};

const FOLDERS: [&str; 4] = ["ro", "gnss", "rass", "satellite"];

fn shared() -> PathBuf {
    std::env::var_os("BUFR_SHARED").map_or_else(|| workspace().join("../shared"), PathBuf::from)
}

fn corpus(folder: &str) -> Vec<PathBuf> {
    files_in(&shared().join("corpus").join(folder), |path| {
        Path::new(&format!("{}.flat.gz", path.display())).exists()
    })
}

fn round_trip(path: &Path) -> Vec<u8> {
    bufr("encode", bufr_on("decode", &[path]).octets()).octets()
}

fn python(script: &str) -> Command {
    let mut command = Command::new("python3");
    command.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/command").join(script));
    command
}

#[track_caller]
fn assert_succeeds(command: &mut Command) {
    let run = Run::of(command, b"");
    assert_eq!(run.status, Some(0), "{}{}", String::from_utf8_lossy(&run.stdout), run.stderr);
}

#[test]
#[ignore = "needs the shared folder and Python"]
fn flat_output_has_the_expected_values() {
    let mut command = Command::new("python3");
    command.arg(shared().join("tools/conformance.py"));
    command.args(FOLDERS.map(|folder| shared().join("corpus").join(folder)));
    assert_succeeds(command.args(["--", BUFR, "decode", "--format", "flat"]));
}

#[test]
#[ignore = "needs the shared folder and ecCodes"]
fn eccodes_reads_the_same_values_after_decode_and_encode() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = python("same_in_eccodes.py");
    for original in FOLDERS.into_iter().flat_map(corpus) {
        let (octets, copy) =
            (round_trip(&original), folder.path().join(original.file_name().unwrap()));
        let flat = bufr_on("decode --format flat", &[&original]).text();
        assert!(bufr("decode --format flat", &octets).text() == flat, "{}", original.display());
        fs::write(&copy, octets).unwrap();
        command.args([original, copy]);
    }
    assert_succeeds(&mut command);
}

#[test]
#[ignore = "needs the shared folder"]
fn occultations_keep_their_headers_and_data_bits() {
    for path in corpus("ro") {
        let (original, copy) = (fs::read(&path).unwrap(), round_trip(&path));
        assert_eq!(messages(&original).count(), messages(&copy).count());
        for (before, after) in messages(&original).zip(messages(&copy)) {
            let (before, after) = (before.unwrap(), after.unwrap());
            assert_eq!(before.header(), after.header());
            if !before.header().compressed {
                let padding = before.data().strip_prefix(after.data());
                assert!(matches!(padding, Some([] | [0])), "{}", path.display());
            }
        }
    }
}

#[test]
#[ignore = "needs the shared folder"]
fn compression_is_as_tight_as_the_producers() {
    for path in FOLDERS.into_iter().flat_map(corpus) {
        let (original, copy) = (fs::read(&path).unwrap(), round_trip(&path));
        for (before, after) in messages(&original).zip(messages(&copy)) {
            assert!(
                after.unwrap().data().len() <= before.unwrap().data().len(),
                "{}",
                path.display()
            );
        }
    }
}

#[test]
#[cfg(feature = "parquet")]
#[ignore = "needs the shared folder and pyarrow"]
fn pyarrow_reads_the_flat_values_from_parquet_and_csv() {
    assert_succeeds(
        python("tables_match_flat.py").arg(BUFR).args(FOLDERS.into_iter().flat_map(corpus)),
    );
}

#[test]
#[cfg(feature = "parquet")]
#[ignore = "needs the shared folder and pyarrow"]
fn pyarrow_reads_many_row_groups_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("many");
    let message = fs::read(shared().join("corpus/gnss/pgps_110.bufr")).unwrap();
    fs::write(&path, message.repeat(300)).unwrap();
    assert_succeeds(python("row_groups.py").arg(BUFR).arg(path));
}
