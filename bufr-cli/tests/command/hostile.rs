//! Damaged input and absurd claims, under a cap of 512 MB and 5 seconds.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::fixtures::fixture;
use crate::support::{BUFR, Run, bufr, gzip, samples};
use crate::synthetic::*;

const READERS: [&str; 4] = ["decode", "dump --format flat", "check", "ls"];
const CORRUPTIONS: usize = 10_000;
/// Each case is a file of its own, and so many share one run and its caps.
const CASES_PER_RUN: usize = 500;

/// The cap is on processor time, so that a busy machine does not fail the test. Each thread
/// reserves address space that it does not use, so their number is fixed.
fn capped(arguments: &str, paths: &[PathBuf], input: &[u8]) -> Run {
    let threads = if ["decode", "encode"].iter().any(|name| arguments.starts_with(name)) {
        "--threads 2"
    } else {
        ""
    };
    let script = format!(
        "ulimit -v 524288 && ulimit -t 5 && exec \"$0\" {arguments} {threads} \"$@\" > /dev/null"
    );
    Run::of(Command::new("sh").args(["-c", &script, BUFR]).args(paths), input)
}

fn survive(cases: impl Iterator<Item = Vec<u8>>, commands: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let mut cases = cases.enumerate().peekable();
    while let Some(&(first, _)) = cases.peek() {
        let write = |(index, case)| {
            let path = folder.path().join(format!("{}", index % CASES_PER_RUN));
            fs::write(&path, case).map(|()| path).unwrap()
        };
        let paths: Vec<_> = cases.by_ref().take(CASES_PER_RUN).map(write).collect();
        for command in commands {
            let Run { status, stderr, .. } = capped(command, &paths, b"");
            let is_orderly = status == Some(0) || status == Some(1) && stderr.contains("error");
            assert!(is_orderly, "{command}, cases from {first} on: {status:?}\n{stderr}");
        }
    }
}

fn sample_files() -> Vec<Vec<u8>> {
    samples().iter().map(|path| fs::read(path).unwrap()).collect()
}

/// Long messages are slow to print in a debug build, and say little that short ones do not.
fn originals() -> Vec<Vec<u8>> {
    let (long, mut short): (Vec<_>, Vec<_>) =
        sample_files().into_iter().partition(|sample| sample.len() > 2000);
    let drafts = [
        occultation(4, 0, &[0, 100]),
        ground_gnss(&[ZIMMERWALD]),
        compressed_ground_gnss(&[ZIMMERWALD; 2]),
    ];
    short.extend(drafts.map(|draft| draft.pack()));
    short.iter().cycle().take(30).cloned().chain(long).collect()
}

/// Changes a few octets, as often among the lengths and counts at the start as anywhere else.
fn corrupt(originals: &[Vec<u8>], seed: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed as u64);
    let mut octets = random.choice(originals).unwrap().clone();
    for _ in 0..random.usize(1..=4) {
        let reach = if random.bool() { octets.len() } else { octets.len().min(200) };
        let at = random.usize(..reach);
        octets[at] = match random.u8(..4) {
            0 => 0,
            1 => 0xff,
            2 => octets[at] ^ 1 << random.u8(..8),
            _ => random.u8(..),
        };
    }
    octets
}

#[test]
fn every_truncation_ends_in_order() {
    let samples = sample_files();
    let cases =
        samples.iter().flat_map(|sample| (0..sample.len()).map(|len| sample[..len].to_vec()));
    survive(cases, &READERS);
}

#[test]
fn data_that_ends_early_in_sound_sections_is_an_error() {
    for mut draft in [occultation(4, 0, &[0, 100]), compressed_ground_gnss(&[ZIMMERWALD; 2])] {
        let mut messages = Vec::new();
        // The padding of the last octet can stand in for a short field.
        draft.fields.truncate(draft.fields.len() - 3);
        while draft.fields.pop().is_some() {
            messages.push(draft.pack());
        }
        let run = bufr("decode", messages.concat());
        assert_eq!(run.stderr.matches("Section 4 ends early").count(), messages.len());
        assert_eq!(run.ending(1, &[]), "");
    }
}

#[test]
fn corrupted_messages_end_in_order() {
    let samples = originals();
    survive((0..CORRUPTIONS).map(|seed| corrupt(&samples, seed)), &READERS);
}

#[test]
fn corrupted_messages_end_in_order_as_tables_and_gzip() {
    let mut samples = originals();
    survive(
        (0..1000).map(|seed| corrupt(&samples, seed)),
        &["decode --format csv", "decode --station ZIMM"],
    );
    samples.iter_mut().for_each(|sample| *sample = gzip(sample));
    survive((0..1000).map(|seed| corrupt(&samples, seed)), &["ls"]);
}

#[test]
fn corrupted_json_ends_in_order() {
    let drafts = [occultation(4, 0, &[0]), ground_gnss(&[ZIMMERWALD])];
    let originals = drafts.map(|draft| bufr("decode", draft.pack()).octets());
    let truncations = (0..originals[0].len()).map(|len| originals[0][..len].to_vec());
    survive(truncations.chain((0..2000).map(|seed| corrupt(&originals, seed))), &["encode"]);

    let dumps = [fixture("dump.json").into_bytes()];
    let changing = "encode --join --compress --edition 3 --out-of-range-as-missing";
    survive((0..500).map(|seed| corrupt(&dumps, seed)), &["encode", changing]);
    survive((0..200).map(|seed| corrupt(&originals, seed)), &[changing]);
}

#[track_caller]
fn assert_refused(commands: &[&str], input: &[u8], words: &[&str]) {
    for command in commands {
        capped(command, &["-".into()], input).ending(1, words);
    }
}

#[test]
fn oversized_claims_are_refused() {
    let many = |draft: Draft| Draft {
        subsets: u16::MAX,
        compressed: true,
        fields: constant(&draft.fields),
        ..draft
    };
    let mut cut_short = occultation(4, 0, &[]);
    cut_short.fields[37] = (16, 65_535);
    assert_refused(&READERS[..3], &many(cut_short).pack(), &["error"]);

    let complete = many(occultation(4, 0, &[0; 20])).pack();
    assert_refused(&READERS[..2], &complete, &["--max-values"]);
    assert_refused(&["decode --format csv", "check"], &complete, &["error"]);

    let levels = many(Draft::new(&[101000, 31002, 12101], vec![(16, 65_535), (16, 0)]));
    assert_refused(&READERS[..3], &levels.pack(), &["error"]);

    let nothing = Draft::new(&[105255, 104255, 103255, 102255, 101255, 201000], Vec::new());
    survive([nothing.pack(), many(nothing).pack()].into_iter(), &READERS);
}

#[test]
fn the_limit_on_values_is_adjustable() {
    let message = ground_gnss(&[ZIMMERWALD; 2]).pack();
    bufr("decode --max-values 349", &message).ending(1, &["349", "--max-values"]);
    let json = bufr("decode --max-values 350", &message).text();
    bufr("encode --max-values 349", &json).ending(1, &["--max-values"]);
    assert_eq!(bufr("encode --max-values 350", &json).octets(), message);
}

#[test]
fn false_markers_take_linear_time_and_few_words() {
    for marker in [&b"BUFR\xff\xff\xff\x04"[..], b"BUFR\0\xff\xff\x04", b"BUFR"] {
        let run = capped("ls", &["-".into()], &marker.repeat(250_000));
        assert!(run.stderr.lines().count() <= 101);
        run.ending(1, &["error"]);
    }
}

#[test]
fn gzip_and_json_that_expand_without_end_are_refused() {
    let blanks = gzip(&[b' '; 1 << 20]).repeat(1 << 10);
    assert_refused(&["ls --max-gap 4000000"], &blanks, &["--max-gap"]);
    assert_refused(&["encode --max-length 4000000"], &blanks, &["--max-length"]);

    let subsets = format!(r#"{{"template":"gnss","subsets":[{}{{}}]}}"#, "{},".repeat(1 << 20));
    assert_refused(&["encode"], subsets.as_bytes(), &["65535 subsets"]);
    assert_refused(&["encode"], &b"{}".repeat(1 << 20), &["gave up"]);
    let nested = format!(r#"{{"header":{}"#, "[{\"a\":".repeat(1 << 18));
    assert_refused(&["encode"], nested.as_bytes(), &["error"]);
}
