//! earth2bufr as a decoder. It is a Python package, so it runs in a process of its own.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use anyhow::Context;
use bufr_runtime::Message;

use crate::eccodes::confirm;
use crate::timing::Peer;

/// A call costs some milliseconds whatever it reads, so it gets a file of many copies. But a larger
/// result is slower to write, so each of these is a peer of its own, and the fastest counts.
const COPIES: [usize; 3] = [100, 400, 1600];

/// Files beyond this size are only slower.
const MAX_FILE_OCTETS: usize = 32 << 20;

/// A command for a script in `benches` that uses earth2bufr.
pub fn python(script: &str) -> Command {
    let mut command = Command::new("python3");
    command.arg(bufr_tests::root().join("benches").join(script));
    // Its buffers come from glibc, which would otherwise give them back and fault them in again.
    command.env("MALLOC_TRIM_THRESHOLD_", "1000000000").env("MALLOC_MMAP_THRESHOLD_", "33554432");
    command.stdin(Stdio::piped()).stdout(Stdio::piped());
    command
}

/// earth2bufr reading `message`, once it has given `numbers`. With `columns` it reads only those,
/// and may give more numbers than were asked for.
pub fn decoders(
    message: &[u8],
    columns: &[&str],
    numbers: &[f64],
) -> anyhow::Result<Vec<Peer<'static>>> {
    let sizes = COPIES.into_iter().filter(|copies| copies * message.len() <= MAX_FILE_OCTETS);
    sizes.map(|copies| decoder(message, copies, columns, numbers)).collect()
}

fn decoder(
    message: &[u8],
    copies: usize,
    columns: &[&str],
    numbers: &[f64],
) -> anyhow::Result<Peer<'static>> {
    let path = bufr_tests::root().join(format!("target/decode-peer-{copies}.bufr"));
    std::fs::write(&path, message.repeat(copies))?;
    let subsets = Message::parse(message)?.subsets().to_string();
    let mut child = python("decode_peer.py").arg(path).arg(subsets).args(columns).spawn()?;
    let mut requests = child.stdin.take().context("no input")?;
    let mut answers = BufReader::new(child.stdout.take().context("no output")?).lines();

    let first_answer = answers.next().context("earth2bufr gives no values")??;
    let theirs: Vec<f64> = first_answer.split(' ').map(str::parse).collect::<Result<_, _>>()?;
    let mut ours: Vec<_> = numbers.iter().copied().filter(|number| !number.is_nan()).collect();
    ours.sort_by(f64::total_cmp);
    confirm("earth2bufr", &ours, &theirs, if columns.is_empty() { 0 } else { usize::MAX })?;

    let decode = move || {
        writeln!(requests).expect("earth2bufr runs");
        answers.next().expect("earth2bufr runs").expect("it answers").parse().expect("it is a time")
    };
    Ok(Peer::timing_itself("earth2bufr", copies, decode))
}
