//! What has been read is written out when the input pauses.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use flate2::write::GzEncoder;

use crate::support::{BUFR, bufr};
use crate::synthetic::*;

/// Only so that a failure ends. The input stays open, so no delay would bring the output.
const PATIENCE: Duration = Duration::from_secs(30);

const READERS: &[&str] = &[
    "ls",
    "ls --format json",
    "check",
    "check --format json",
    "dump",
    "dump --format json",
    "decode --threads 1",
    "decode --threads 3",
    "decode --threads 3 --format flat",
    "decode --threads 1 --format csv",
    "decode --threads 3 --format csv",
    "decode --threads 3 --format csv --station ZIMM",
];

/// A command that is still running.
struct Live {
    arguments: String,
    child: Child,
    pieces: Receiver<Vec<u8>>,
    output: Vec<u8>,
}

impl Live {
    fn start(arguments: &str, files: &[&str]) -> Self {
        let mut command = Command::new(BUFR);
        command.args(arguments.split(' ')).args(files);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        let mut stdout = child.stdout.take().unwrap();
        let (sender, pieces) = channel();
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            while let Ok(len @ 1..) = stdout.read(&mut buffer) {
                let _ = sender.send(buffer[..len].to_vec());
            }
        });
        Self { arguments: arguments.into(), child, pieces, output: Vec::new() }
    }

    fn send(&mut self, octets: &[u8]) {
        self.child.stdin.as_mut().unwrap().write_all(octets).unwrap();
    }

    /// Waits until the whole output so far is `expected`.
    #[track_caller]
    fn expect(&mut self, expected: &[u8]) {
        assert!(expected.len() > self.output.len(), "{}: nothing to wait for", self.arguments);
        while self.output.len() < expected.len() {
            let Ok(piece) = self.pieces.recv_timeout(PATIENCE) else {
                panic!(
                    "{}: {} of {} octets came",
                    self.arguments,
                    self.output.len(),
                    expected.len()
                );
            };
            self.output.extend(piece);
        }
        assert!(self.output == expected, "{}: the output differs", self.arguments);
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Every command has something to say of it: its longitude is outside the nominal range.
fn message() -> Vec<u8> {
    ground_gnss(&[Station { longitude: 181, ..ZIMMERWALD }]).pack()
}

#[test]
fn a_pause_writes_out_all_whole_messages() {
    let message = message();
    let (start, rest) = message.split_at(100);
    for arguments in READERS {
        let mut live = Live::start(arguments, &["-"]);
        live.send(&[&message, start].concat());
        live.expect(&bufr(arguments, &message).stdout);
        live.send(rest);
        live.expect(&bufr(arguments, message.repeat(2)).stdout);
    }
}

#[test]
fn a_pause_in_gzip_writes_out_the_jobs_of_all_threads() {
    // More than one read of the decompressed stream, and more than one job.
    let messages = message().repeat(400);
    for arguments in ["ls", "decode --threads 3 --fields name", "decode --threads 3 --format csv"] {
        let mut live = Live::start(arguments, &["-"]);
        let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
        for round in 1..=2 {
            encoder.write_all(&messages).and_then(|()| encoder.flush()).unwrap();
            live.send(&std::mem::take(encoder.get_mut()));
            live.expect(&bufr(arguments, messages.repeat(round)).stdout);
        }
    }
}

#[test]
fn encode_writes_each_message_when_its_json_is_whole() {
    for (writer, threads) in [("decode", 1), ("decode", 3), ("dump --format json", 3)] {
        let json = bufr(writer, message()).stdout;
        let (start, rest) = json.split_at(100);
        let mut live = Live::start(&format!("encode --threads {threads}"), &["-"]);
        live.send(&[&json, start].concat());
        live.expect(&message());
        live.send(rest);
        live.expect(&message().repeat(2));
    }
}

#[test]
fn a_steady_trickle_is_written_out_too() {
    let mut live = Live::start("decode --threads 2 --fields name", &["-"]);
    live.send(&message());
    let has_answered = (0..3000).any(|_| {
        live.send(b"\n");
        live.pieces.recv_timeout(PATIENCE / 3000).is_ok()
    });
    assert!(has_answered);
}

#[test]
fn earlier_files_are_written_out_before_a_feed_starts() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("file");
    let fifo = folder.path().join("fifo");
    std::fs::write(&file, message()).unwrap();
    assert!(Command::new("mkfifo").arg(&fifo).status().unwrap().success());
    for feed in ["-", fifo.to_str().unwrap()] {
        let mut live = Live::start("decode", &[file.to_str().unwrap(), feed]);
        live.expect(&bufr("decode", message()).stdout);
    }
}

#[test]
fn csv2bufr_writes_each_message_when_its_row_is_whole() {
    let samples = crate::support::workspace().join("samples");
    let mapping = samples.join("synthetic-station.json");
    let csv = std::fs::read_to_string(samples.join("synthetic-station.csv")).unwrap();
    let inputs = [mapping.to_str().unwrap(), "-"];
    let messages_of = |csv: &str| {
        let mut command = Command::new(BUFR);
        command.args(["csv2bufr", "--mapping"]).args(inputs);
        crate::support::Run::of(&mut command, csv.as_bytes()).octets()
    };
    let mut live = Live::start("csv2bufr --mapping", &inputs);
    let first_row: String = csv.split_inclusive('\n').take(2).collect();
    let (start, rest) = csv.split_at(first_row.len() + 10);
    live.send(start.as_bytes());
    live.expect(&messages_of(&first_row));
    live.send(rest.as_bytes());
    live.expect(&messages_of(&csv));
}
