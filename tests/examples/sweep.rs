//! Generates code for every sequence in Table D and every kind of message in the corpus's
//! `general/`, compiles it, and compares it with the references. Run it through `tests/sweep`.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use bufr_codegen::Module;
use bufr_tables::{Layout, Tables};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Each program is a crate of its own, so that they compile in parallel and in bounded memory.
const SEQUENCES_IN_A_PROGRAM: usize = 56;
const FILES_IN_A_PROGRAM: usize = 30;

fn main() -> Outcome {
    let mut arguments = std::env::args().skip(1);
    let command = PathBuf::from(arguments.next().ok_or("expected the path of `bufr`")?);
    let share: usize = arguments.next().map_or(Ok(1), |share| share.parse())?;
    let package = bufr_tests::root().join("target/sweep");
    _ = std::fs::remove_dir_all(package.join("src"));
    std::fs::create_dir_all(package.join("src/bin"))?;

    let mut programs = sequence_programs(share)?;
    programs.extend(corpus_programs(&command, share)?);
    for (index, source) in programs.iter().enumerate() {
        std::fs::write(package.join(format!("src/bin/sweep{index}.rs")), source)?;
    }
    let dependencies = "bufr-runtime.path = '../../bufr-runtime'\nbufr-tests.path = '../../tests'";
    let profile = "debug = false\nincremental = false";
    let manifest = format!(
        "[package]\nname = 'sweep'\nedition = '2024'\n[workspace]\n[dependencies]\n{dependencies}\n[profile.dev]\n{profile}\n"
    );
    std::fs::write(package.join("Cargo.toml"), manifest)?;
    std::fs::copy(bufr_tests::root().join("Cargo.lock"), package.join("Cargo.lock"))?;
    succeed(
        Command::new(env!("CARGO"))
            .args(["build", "--quiet", "--target-dir", "build"])
            .current_dir(&package),
    )?;

    let run = |index: usize| {
        succeed(
            Command::new(package.join(format!("build/debug/sweep{index}"))).current_dir(&package),
        )
        .is_ok()
    };
    let failed: usize = std::thread::scope(|scope| {
        let half = |first| (first..programs.len()).step_by(2).filter(|&index| !run(index)).count();
        let other = scope.spawn(move || half(1));
        half(0) + other.join().unwrap_or(1)
    });
    if failed > 0 {
        Err(format!("{failed} of {} programs failed", programs.len()).into())
    } else {
        Ok(())
    }
}

fn succeed(command: &mut Command) -> Outcome {
    if command.status()?.success() { Ok(()) } else { Err(format!("{command:?} failed").into()) }
}

fn sequence_programs(share: usize) -> Outcome<Vec<String>> {
    let (tables, mut valid, mut count) = (Tables::wmo(Tables::LATEST_VERSION), Vec::new(), 0);
    for sequence in tables.sequences().step_by(share) {
        count += 1;
        match Layout::resolve(&tables, &[sequence.descriptor]) {
            Ok(_) => valid.push(sequence.descriptor),
            Err(error) => println!("{} is not valid on its own: {error}", sequence.descriptor),
        }
    }
    println!("{} of {count} sequences are valid on their own", valid.len());
    let program = |sequences: &[bufr_runtime::Descriptor]| {
        let mut module = Module::new("sweep").master_version(Tables::LATEST_VERSION);
        let mut subjects = String::new();
        for sequence in sequences {
            module = module.template(&format!("Sequence{sequence}"), &sequence.to_string());
            write!(subjects, "bufr_tests::agree::Subject::of::<Sequence{sequence}>(),")?;
        }
        Ok(format!(
            "{}fn main() {{ bufr_tests::sweep::sequences(&[{subjects}]) }}",
            module.source()?
        ))
    };
    valid.chunks(SEQUENCES_IN_A_PROGRAM).map(program).collect()
}

/// A module from `bufr generate` for each file that brings a new kind of message.
fn corpus_programs(command: &Path, share: usize) -> Outcome<Vec<String>> {
    let mut groups: Vec<(Vec<_>, Vec<PathBuf>)> = Vec::new();
    for path in bufr_tests::corpus("general") {
        let bytes = std::fs::read(&path)?;
        let kind = |message: bufr_runtime::Message<'_>| {
            let header = message.header();
            let centre = (header.local_version > 0).then_some(header.centre);
            (
                message.descriptors().collect::<Vec<_>>(),
                header.master_version,
                header.local_version,
                centre,
            )
        };
        let mut kinds: Vec<_> = bufr_runtime::messages(&bytes).flatten().map(kind).collect();
        kinds.sort();
        kinds.dedup();
        match groups.iter_mut().find(|(known, _)| kinds.iter().all(|kind| known.contains(kind))) {
            Some((_, paths)) => paths.push(path),
            None => groups.push((kinds, vec![path])),
        }
    }
    let chosen: Vec<_> = groups.into_iter().map(|(_, paths)| paths).step_by(share).collect();
    let program = |groups: &[Vec<PathBuf>]| {
        let (mut modules, mut cases) = (String::new(), String::new());
        for (index, paths) in groups.iter().enumerate() {
            let output = Command::new(command).arg("generate").arg(&paths[0]).output()?;
            if !output.status.success() {
                return Err(String::from_utf8_lossy(&output.stderr).into());
            }
            let source = String::from_utf8(output.stdout)?;
            let names = source.lines().filter_map(|line| {
                line.strip_prefix("    impl rt::Decode for ")?.strip_suffix(" {}")
            });
            let subjects: String = names
                .map(|name| format!("bufr_tests::agree::Subject::of::<file{index}::{name}>(),"))
                .collect();
            writeln!(modules, "mod file{index} {{\n{source}}}")?;
            writeln!(cases, "(&{paths:?}, &[{subjects}]),")?;
        }
        Ok(format!("{modules}fn main() {{ bufr_tests::sweep::files(&[{cases}]) }}"))
    };
    chosen.chunks(FILES_IN_A_PROGRAM).map(program).collect()
}
