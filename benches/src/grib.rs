//! GRIB2 fields against ecCodes, from a message's octets to a new array of doubles.

use std::hint::black_box;
use std::io::Read;
use std::time::Duration;

use anyhow::{Context, ensure};
use bufr_formats::grib::Reader;
use bufr_runtime::MaybeGzip;

use crate::Bench;
use crate::timing::{best_ns, print};

const TURN: Duration = Duration::from_millis(10);
const ROUNDS: usize = 3;
/// What ecCodes puts at a point without a value.
const ECCODES_MISSING: f64 = 9999.0;

pub fn values(bench: &Bench) -> anyhow::Result<()> {
    if !bench.wants("grib") {
        return Ok(());
    }
    let folder = bench.corpus.join("grib2");
    let summary = std::fs::read_to_string(folder.join("EXPECTED.tsv"))?;
    for file in summary.lines().skip(1).filter_map(|line| line.split('\t').next()) {
        let mut octets = Vec::new();
        MaybeGzip::new(std::fs::File::open(folder.join(file))?)?.read_to_end(&mut octets)?;
        let tolerance = if file.contains("lossy") { 1e-5 } else { 1e-12 };
        confirm(&unpack(&octets)?, &bench.eccodes.grib_values(&octets)?, tolerance)
            .with_context(|| file.to_owned())?;

        let mut our_ns = f64::INFINITY;
        let mut their_ns = f64::INFINITY;
        for _ in 0..ROUNDS {
            our_ns = our_ns.min(best_ns(&mut || _ = black_box(unpack(&octets)), TURN));
            let mut theirs = || _ = black_box(bench.eccodes.grib_values(&octets));
            their_ns = their_ns.min(best_ns(&mut theirs, TURN));
        }
        print(&format!("grib/{file}"), our_ns, "ecCodes", their_ns);
    }
    Ok(())
}

fn unpack(octets: &[u8]) -> anyhow::Result<Vec<f64>> {
    let mut reader = Reader::new(octets);
    let fields = reader.next_message().context("no message")??.fields()?;
    Ok(fields[0].values()?)
}

fn confirm(ours: &[f64], theirs: &[f64], tolerance: f64) -> anyhow::Result<()> {
    ensure!(ours.len() == theirs.len(), "ecCodes has {} values", theirs.len());
    for (index, (&our, &their)) in ours.iter().zip(theirs).enumerate() {
        let our = if our.is_nan() { ECCODES_MISSING } else { our };
        ensure!((our - their).abs() <= tolerance * our.abs().max(1.0), "they differ at {index}");
    }
    Ok(())
}
