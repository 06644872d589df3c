//! What the programs of the sweep do with their generated templates.

use std::panic::catch_unwind;
use std::path::PathBuf;
use std::process::Command;

use bufr_runtime::{Descriptor, Encoding};
use bufr_tables::{Layout, Node, Tables};

use crate::agree::{Subject, same};
use crate::flat::{Flat, Value};

/// Every so many sequences go through ecCodes too.
const PEER_SHARE: usize = 4;

/// Checks each sequence on seeded random data, in both directions, compressed and not.
pub fn sequences(subjects: &[Subject]) {
    let mut failed = 0;
    let mut files = Vec::new();
    for (index, subject) in subjects.iter().enumerate() {
        let Ok(samples) = catch_unwind(|| subject.check_random(0..6, &[2, 1, 3])) else {
            failed += 1;
            continue;
        };
        let layout = Layout::resolve(&Tables::wmo(Tables::LATEST_VERSION), subject.descriptors);
        if index % PEER_SHARE == 0 && layout.is_ok_and(|layout| suits_eccodes(layout.nodes())) {
            for (seed, sample) in samples.into_iter().enumerate().take(2) {
                // Our encoders have just written these very bytes.
                let path = PathBuf::from(format!("{}-{seed}.bufr", subject.name));
                std::fs::write(&path, sample.bytes).expect("the folder can be written");
                files.push((path, sample.values));
            }
        }
    }
    let files: Vec<_> = files.iter().map(|(path, values)| (path.as_path(), values)).collect();
    let disagreements = crate::eccodes::disagreements(&files);
    disagreements.iter().for_each(|line| println!("ecCodes disagrees: {line}"));
    println!(
        "{} sequences, {failed} failed; {} messages through ecCodes",
        subjects.len(),
        files.len()
    );
    assert!(failed == 0 && disagreements.is_empty());
}

/// ecCodes lists the values of operators in ways of its own, and misreads delayed repetition.
fn suits_eccodes(nodes: &[Node]) -> bool {
    nodes.iter().all(|node| match node {
        Node::Field(field) => matches!(field.encoding, Encoding::Number(_) | Encoding::Text { .. }),
        Node::Replication { count: bufr_runtime::Count::Repetition { .. }, .. }
        | Node::Bitmap(_) => false,
        Node::Sequence { nodes, .. } | Node::Replication { body: nodes, .. } => {
            suits_eccodes(nodes)
        }
    })
}

/// Checks files against their expected values, each with the templates that were generated for it.
pub fn files(cases: &[(&[&str], &[Subject])]) {
    let check = |path: &str, subjects: &[Subject]| {
        let bytes = std::fs::read(path).expect(path);
        let mut decoder = bufr_dynamic::Decoder::new();
        let mut found = Flat::new();
        for message in bufr_runtime::messages(&bytes).map(|message| message.expect(path)) {
            let subject = subjects.iter().find(|subject| (subject.fits)(&message)).expect(path);
            found.extend(subject.check_message(&message, &mut decoder, path));
        }
        same(&found, &expected_values(path), path);
    };
    let all =
        cases.iter().flat_map(|&(paths, subjects)| paths.iter().map(move |path| (path, subjects)));
    let failed = all
        .clone()
        .filter(|(path, subjects)| catch_unwind(|| check(path, subjects)).is_err())
        .count();
    println!("{} files with {} modules, {failed} failed", all.count(), cases.len());
    assert_eq!(failed, 0);
}

/// The values in the flat file beside a file of the corpus.
pub fn expected_values(path: &str) -> Flat {
    let text = Command::new("gzip")
        .arg("-dc")
        .arg(format!("{path}.flat.gz"))
        .output()
        .expect("gzip runs")
        .stdout;
    let entry = |line: &str| {
        let mut cells = line.splitn(4, '\t').skip(2);
        let descriptor: Descriptor = cells.next()?.parse().ok()?;
        let value = match cells.next()? {
            "MISSING" => Value::Missing,
            text if text.starts_with('"') => Value::Text(serde_json::from_str(text).ok()?),
            number => Value::Number(number.parse().ok()?),
        };
        Some((descriptor, value))
    };
    String::from_utf8_lossy(&text).lines().map(|line| entry(line).expect(line)).collect()
}
