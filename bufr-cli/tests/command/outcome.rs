//! Running the commands whose output is text.

use std::io::{Seek, Write};
use std::process::Command;

pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn bufr(arguments: &[&str], input: &[u8]) -> Outcome {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input).and_then(|()| stdin.rewind()).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_bufr"));
    let output = command.args(arguments).env_remove("BUFR_TABLES").stdin(stdin).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    Outcome { status: output.status.code().unwrap(), out, err }
}

/// The lines of `text`, with each run of blanks as one.
pub fn squeezed(text: &str) -> Vec<String> {
    text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect()
}
