//! Queries from a file to Arrow's columns, against earth2bufr with its rows made by hand.
//!
//! Both sides start from a file's name, keep all their batches, and run on one thread. We also
//! compile the query anew each time. The peer is a Python process, so both count processor time.
//!
//! pyarrow's pool keeps the memory that one run frees for the next, whereas glibc returns it to the
//! system. So each job has two lines. In `query-JOB`, both sides keep their memory. In
//! `query-JOB/new-pages`, the peer still does, and we pay the system for new pages in every run.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::process::Child;

use anyhow::{Context, ensure};
use bufr_frames::{Cell, Column, Frame, FrameReader, Query};

use crate::timing::{print, processor_ns};
use crate::{Bench, earth};

const ROUNDS: usize = 9;
/// A slow peer gets fewer rounds.
const PEER_BUDGET_NS: f64 = 5e9;
const OUR_RUNS_A_ROUND: usize = 3;

/// The columns after the time, latitude and longitude. `query_peer.py` has the inputs.
const JOBS: [(&str, &str); 6] = [
    (
        "synop",
        "blockNumber,stationNumber,pressureReducedToMeanSeaLevel,airTemperature,\
         dewpointTemperature,windDirection,windSpeed",
    ),
    (
        "temp",
        "blockNumber,stationNumber,pressure,nonCoordinateGeopotentialHeight,airTemperature,\
         dewpointTemperature,windDirection,windSpeed",
    ),
    ("aircraft", "aircraftFlightNumber,airTemperature,windDirection,windSpeed"),
    ("satellite", "002150,brightnessTemperature"),
    ("ro", "satelliteIdentifier,meanFrequency,impactParameter,bendingAngle"),
    ("mixed", "blockNumber,stationNumber,pressureReducedToMeanSeaLevel,airTemperatureAt2M"),
];

pub fn jobs(bench: &Bench) -> anyhow::Result<()> {
    let mut jobs = JOBS.to_vec();
    jobs.retain(|(job, _)| bench.wants(&format!("query-{job}")));
    if jobs.is_empty() {
        return Ok(());
    }
    let mut peer = Peer::start()?;
    for (suffix, keeps_memory) in [("/new-pages", false), ("", true)] {
        if keeps_memory {
            keep_freed_memory();
        }
        let mut logarithms = [0.0; 2];
        for (job, others) in &jobs {
            let fields = format!("data_datetime,latitude,longitude,{others}");
            let [ours, theirs] = race(&mut peer, job, &fields).context(*job)?;
            print(&format!("query-{job}{suffix}"), ours, "earth2bufr", theirs);
            logarithms[0] += ours.ln();
            logarithms[1] += theirs.ln();
        }
        if jobs.len() == JOBS.len() {
            let [ours, theirs] = logarithms.map(|sum| (sum / JOBS.len() as f64).exp());
            print(&format!("query-geometric-mean{suffix}"), ours, "earth2bufr", theirs);
        }
    }
    peer.stop()
}

/// glibc keeps up to twice the largest block that it has unmapped, if that had at most 32 MB. Freeing
/// one such block therefore makes it keep 60 MB, for the rest of the process.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(30 << 20)));
}

/// Our best time and the peer's.
fn race(peer: &mut Peer, job: &str, fields: &str) -> anyhow::Result<[f64; 2]> {
    let answer = peer.run(job)?;
    confirm(&answer, fields)?;
    let mut ours = f64::INFINITY;
    let mut theirs = answer.nanoseconds;
    for round in 1..=ROUNDS {
        for _ in 0..OUR_RUNS_A_ROUND {
            let start = processor_ns();
            let mut batches = Vec::new();
            for frame in FrameReader::new(Query::parse(fields)?)?.read(File::open(&answer.path)?) {
                batches.push(frame?.into_record_batch());
            }
            ours = ours.min(processor_ns() - start);
            std::hint::black_box(batches);
        }
        if round as f64 * theirs < PEER_BUDGET_NS {
            theirs = theirs.min(peer.run(job)?.nanoseconds);
        }
    }
    Ok([ours, theirs])
}

/// The tables must agree in their rows, and in the count and the sum of every column.
fn confirm(answer: &Answer, fields: &str) -> anyhow::Result<()> {
    let mut table = Frame::default();
    for frame in FrameReader::new(Query::parse(fields)?)?.read(File::open(&answer.path)?) {
        table.append(frame?)?;
    }
    ensure!(table.rows() as f64 == answer.rows, "{} rows, not {}", table.rows(), answer.rows);
    ensure!(answer.columns.len() == table.columns().len(), "the peer has other columns");
    for (column, &[count, sum]) in table.columns().iter().zip(&answer.columns) {
        let numbers: Vec<_> = (0..table.rows()).filter_map(|row| number(column, row)).collect();
        let own_sum: f64 = numbers.iter().sum();
        ensure!(
            numbers.len() as f64 == count && (own_sum - sum).abs() <= 1e-10 * sum.abs(),
            "{}: {} values with the sum {own_sum}, not {count} with {sum}",
            column.info().name(),
            numbers.len()
        );
    }
    Ok(())
}

fn number(column: &Column, row: usize) -> Option<f64> {
    match column.get(row)? {
        Cell::Float(number) => Some(number),
        Cell::Integer(whole) | Cell::Time(whole) => Some(whole as f64),
        text => Some(text.to_string().chars().count() as f64),
    }
}

struct Peer(Child);

struct Answer {
    path: String,
    nanoseconds: f64,
    rows: f64,
    /// The count and the sum of each.
    columns: Vec<[f64; 2]>,
}

impl Peer {
    fn start() -> anyhow::Result<Self> {
        Ok(Self(earth::python("query_peer.py").spawn()?))
    }

    fn run(&mut self, job: &str) -> anyhow::Result<Answer> {
        writeln!(self.0.stdin.as_mut().context("the peer has no input")?, "{job}")?;
        let mut line = String::new();
        BufReader::new(self.0.stdout.as_mut().context("the peer has no output")?)
            .read_line(&mut line)?;
        let (path, figures) = line.trim_end().split_once('\t').context("the peer failed")?;
        let figures = figures.split('\t').map(str::parse).collect::<Result<Vec<f64>, _>>()?;
        let (&[nanoseconds, rows], columns) =
            figures.split_first_chunk().context("too few figures")?;
        Ok(Answer { path: path.into(), nanoseconds, rows, columns: columns.as_chunks().0.to_vec() })
    }

    fn stop(mut self) -> anyhow::Result<()> {
        drop(self.0.stdin.take());
        ensure!(self.0.wait()?.success(), "the peer failed");
        Ok(())
    }
}
