//! Running the command.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const BUFR: &str = env!("CARGO_BIN_EXE_bufr");

pub struct Run {
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command, input: &[u8]) -> Self {
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // The command may end without reading it all.
            scope.spawn(move || stdin.write_all(input).is_ok());
            child.wait_with_output().unwrap()
        });
        let stderr = String::from_utf8(output.stderr).unwrap();
        Self { status: output.status.code(), stdout: output.stdout, stderr }
    }

    /// The output of a run that had nothing to complain of.
    #[track_caller]
    pub fn octets(self) -> Vec<u8> {
        assert_eq!((self.status, self.stderr.as_str()), (Some(0), ""));
        self.stdout
    }

    #[track_caller]
    pub fn text(self) -> String {
        String::from_utf8(self.octets()).unwrap()
    }

    /// The output of a run that ended with `status` and said each of `words`.
    #[track_caller]
    pub fn ending(self, status: i32, words: &[&str]) -> String {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        for word in words {
            assert!(self.stderr.contains(word), "no `{word}` in: {}", self.stderr);
        }
        String::from_utf8_lossy(&self.stdout).into_owned()
    }
}

/// Runs `bufr ARGUMENTS -` on `input`.
pub fn bufr(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    Run::of(Command::new(BUFR).args(arguments.split_whitespace()).arg("-"), input.as_ref())
}

/// Runs `bufr ARGUMENTS PATHS...`.
pub fn bufr_on(arguments: &str, paths: &[impl AsRef<OsStr>]) -> Run {
    Run::of(Command::new(BUFR).args(arguments.split_whitespace()).args(paths), b"")
}

pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The files of `folder` that `keep` accepts, sorted. There must be some.
pub fn files_in(folder: &Path, keep: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<_> =
        entries.map(|entry| entry.unwrap().path()).filter(|path| keep(path)).collect();
    paths.sort();
    assert!(!paths.is_empty(), "nothing in {}", folder.display());
    paths
}

pub fn samples() -> Vec<PathBuf> {
    files_in(&workspace().join("samples"), |path| path.extension().is_some_and(|it| it == "bufr"))
}

pub fn gzip(octets: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(octets).unwrap();
    encoder.finish().unwrap()
}
