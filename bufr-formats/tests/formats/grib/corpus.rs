//! Real files and those of ecCodes, against the values that ecCodes reads.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::each_field;

fn read(path: &Path) -> Vec<u8> {
    let octets = std::fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    if path.extension().is_none_or(|extension| extension != "gz") {
        return octets;
    }
    let mut contents = Vec::new();
    flate2::read::GzDecoder::new(&octets[..]).read_to_end(&mut contents).unwrap();
    contents
}

#[test]
#[ignore = "needs the corpus"]
fn every_file_gives_its_expected_values() {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared");
    let folder = std::env::var_os("BUFR_SHARED").map_or_else(beside, PathBuf::from);
    let folder = folder.join("corpus/grib2");
    let summary = String::from_utf8(read(&folder.join("EXPECTED.tsv"))).unwrap();
    assert!(summary.lines().count() > 1);
    for line in summary.lines().skip(1) {
        let cells: Vec<_> = line.split('\t').collect();
        let number = |column: usize| cells[column].parse::<f64>().unwrap();
        let file = cells[0];
        let (values, is_lossy) =
            each_field(&read(&folder.join(file)), |it| Ok((it.values()?, it.packing().is_lossy())))
                .remove(0)
                .unwrap();
        let step = 2_f64.powf(number(5)) / 10_f64.powf(number(6));
        let allowance = if is_lossy { step } else { 0.0 };
        // The expected values have ten digits.
        let agrees =
            |ours: f64, theirs: f64| (ours - theirs).abs() <= allowance + 1e-9 * ours.abs();

        assert_eq!(values.len() as f64, number(7), "{file}");
        assert_eq!(values.iter().filter(|it| it.is_nan()).count() as f64, number(8), "{file}");
        let sum: f64 = values.iter().filter(|value| !value.is_nan()).sum();
        assert!(agrees(sum / (number(7) - number(8)), number(11)), "{file}: the mean");

        let listed = read(&folder.join(format!("{}.values.gz", file.trim_end_matches(".gz"))));
        for line in String::from_utf8(listed).unwrap().lines() {
            let (index, expected) = line.split_once('\t').unwrap();
            let ours = values[index.parse::<usize>().unwrap()];
            let is_right = expected.parse().map_or(ours.is_nan(), |theirs| agrees(ours, theirs));
            assert!(is_right, "{file}: {ours} for {line}");
        }
    }
}
