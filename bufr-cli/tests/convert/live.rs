//! What a converter has read is written out while its input stays open.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::channel;
use std::time::Duration;

use crate::scratch::{BUFR, COST, Scratch};

/// Only so that a failure ends. The input stays open, so no delay would bring the output.
const PATIENCE: Duration = Duration::from_secs(30);

/// Sends each input in turn, and after each waits for as many octets as are expected.
#[track_caller]
fn assert_answers(scratch: &Scratch, words: &str, exchanges: &[(&[u8], &[u8])]) {
    let mut command = Command::new(BUFR);
    command.args(words.split(' ')).current_dir(scratch.path(""));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    let mut stdout = child.stdout.take().unwrap();
    let lens = Vec::from_iter(exchanges.iter().map(|(_, expected)| expected.len()));
    let (sender, answers) = channel();
    std::thread::spawn(move || {
        for len in lens {
            let mut answer = vec![0; len];
            if stdout.read_exact(&mut answer).is_ok() {
                let _ = sender.send(answer);
            }
        }
    });
    let all_came = exchanges.iter().all(|(input, expected)| {
        child.stdin.as_mut().unwrap().write_all(input).unwrap();
        answers.recv_timeout(PATIENCE).is_ok_and(|answer| answer == *expected)
    });
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(all_came, "{words}");
}

#[test]
fn cost_files_flow_through() {
    let scratch = Scratch::new();
    let cost = COST.as_bytes();
    assert_answers(&scratch, "cost2cost -", &[(cost, cost), (cost, cost)]);

    scratch.run(0, "cost2bufr a.dat -o a.bufr");
    scratch.run(0, "bufr2cost a.bufr -o back.dat");
    assert_answers(
        &scratch,
        "bufr2cost -",
        &[(&scratch.read("a.bufr"), &scratch.read("back.dat"))],
    );
}

#[test]
fn bulletins_are_numbered_on_from_pause_to_pause() {
    let scratch = Scratch::new();
    scratch.write("seq", "002");
    scratch.run(0, "cost2bufr a.dat -g -t -1:00 -o first");
    scratch.run(0, "cost2bufr a.dat -g -t -1:00 -s seq -o second");
    let first = scratch.read("first");
    let second = scratch.read("second");
    for flags in ["", " -s new", " -s absent/seq"] {
        let words = format!("cost2bufr - -g -t -1:00 -o -{flags}");
        assert_answers(&scratch, &words, &[(COST.as_bytes(), &first), (COST.as_bytes(), &second)]);
    }
    assert_eq!(scratch.text("new"), "004\n");
}

#[test]
fn occultations_of_earlier_files_do_not_wait_for_a_pipe() {
    let scratch = Scratch::new();
    scratch.run(0, "ropp2bufr a.nc -o a.bufr");
    assert_answers(&scratch, "ropp2bufr a.nc - -o -", &[(b"", &scratch.read("a.bufr"))]);
}
