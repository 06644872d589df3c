//! 10,000 synthetic rows through WMO's mapping for automatic stations, against WMO's csv2bufr.
//!
//! Both sides go from the names of the table and the mapping to one file of messages, on one thread,
//! and count processor time. The peer also works out an MD5 sum and a position for each row. It runs
//! once, because it takes half a minute.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, bail, ensure};
use bufr_dynamic::Decoder;
use bufr_frames::mapping::{Event, Mapping, TableEncoder};
use bufr_runtime::messages;
use bufr_tests::flat;

use crate::Bench;
use crate::timing::{print, processor_ns};

const CASE: &str = "csv2bufr";
const ROWS: usize = 10_000;
const OUR_RUNS: usize = 10;

pub fn stations(bench: &Bench) -> anyhow::Result<()> {
    if !bench.wants(CASE) {
        return Ok(());
    }
    let mapping = bench.corpus.join("csv2bufr/aws-template.json");
    let example = fs::read_to_string(bench.corpus.join("csv2bufr/aws-example.csv"))?;
    let folder = bufr_tests::root().join("target/csv2bufr-inputs");
    fs::create_dir_all(&folder)?;
    let [table, ours, theirs] = ["table.csv", "ours.bufr", "theirs.bufr"].map(|it| folder.join(it));
    write_table(&example, ROWS, &table)?;

    let mut peer = Command::new("python3");
    peer.arg(bufr_tests::root().join("benches/csv2bufr_peer.py"));
    let answer = peer.args([&table, &mapping, &theirs]).output()?;
    ensure!(answer.status.success(), "{}", String::from_utf8_lossy(&answer.stderr));
    let their_ns: f64 = str::from_utf8(&answer.stdout)?.trim().parse()?;

    let mut our_ns = f64::INFINITY;
    for _ in 0..OUR_RUNS {
        let start = processor_ns();
        convert(&table, &mapping, &ours, || ())?;
        our_ns = our_ns.min(processor_ns() - start);
    }
    confirm(&fs::read(&ours)?, &fs::read(&theirs)?)?;
    print(CASE, our_ns, "csv2bufr", their_ns);

    write_table(&example, ROWS * 10, &table)?;
    report_memory(&table, &mapping, &ours)?;
    Ok(fs::remove_dir_all(folder)?)
}

fn convert(
    table: &Path,
    mapping: &Path,
    output: &Path,
    mut after_message: impl FnMut(),
) -> anyhow::Result<()> {
    let mut out = BufWriter::new(File::create(output)?);
    for event in TableEncoder::new(&Mapping::open(mapping)?)?.encode_csv(File::open(table)?)? {
        match event? {
            Event::Message(report) => out.write_all(report.as_bytes())?,
            other => bail!("{other:?}"),
        }
        after_message();
    }
    Ok(out.flush()?)
}

/// Repeats the last row of `example`, with other stations, times and weather.
fn write_table(example: &str, rows: usize, path: &Path) -> anyhow::Result<()> {
    let names = example.lines().next().context("no names")?;
    let model = example.lines().last().context("no rows")?;
    let mut out = BufWriter::new(File::create(path)?);
    writeln!(out, "{names}")?;
    for row in 0..rows {
        let cells = names.split(',').zip(model.split(',')).map(|(name, cell)| match name {
            "wsi_local" => (60_000 + row % 100).to_string(),
            "hour" => (row / 100 % 24).to_string(),
            "day" => (1 + row / 2400 % 28).to_string(),
            "station_pressure" => (95_000 + row * 37 % 9000).to_string(),
            "air_temperature" => format!("{}.{:02}", 270 + row % 37, row * 7 % 100),
            "relative_humidity" => format!("{}.{}", 20 + row % 79, row % 10),
            "wind_speed" if row % 50 == 0 => "NA".into(),
            "wind_speed" => format!("{}.{}", row % 23, row * 3 % 10),
            _ => cell.into(),
        });
        writeln!(out, "{}", cells.collect::<Vec<_>>().join(","))?;
    }
    Ok(out.flush()?)
}

/// Every value and time of every message must agree.
fn confirm(ours: &[u8], theirs: &[u8]) -> anyhow::Result<()> {
    ensure!(messages(ours).count() == ROWS && messages(theirs).count() == ROWS, "rows are lost");
    let mut decoder = Decoder::new();
    for (row, (ours, theirs)) in messages(ours).zip(messages(theirs)).enumerate() {
        let ours = ours?;
        let theirs = theirs?;
        let our_values = flat::of_dynamic(decoder.decode(&ours)?);
        let are_same = our_values == flat::of_dynamic(decoder.decode(&theirs)?);
        ensure!(are_same && ours.header().time == theirs.header().time, "row {row} differs");
    }
    Ok(())
}

/// Says on standard error how much memory the process holds after the first rows, and after all.
fn report_memory(table: &Path, mapping: &Path, output: &Path) -> anyhow::Result<()> {
    let mut rows = 0;
    let mut sizes = Vec::new();
    convert(table, mapping, output, || {
        rows += 1;
        if rows % ROWS == 0 {
            sizes.extend(resident_size());
        }
    })?;
    if let [first, .., last] = &sizes[..] {
        eprintln!("{CASE}: the process holds {first} after {ROWS} rows, and {last} after {rows}");
    }
    Ok(())
}

/// Only Linux tells it this way.
fn resident_size() -> Option<String> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    status.lines().find_map(|line| Some(line.strip_prefix("VmRSS:")?.trim().to_owned()))
}
