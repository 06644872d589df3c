//! A file for each message, none of which replaces another.

use std::fs::{self, OpenOptions};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;
use bufr_frames::mapping::Report;

use crate::escape::name_of;
use crate::report::{self, counted};

pub struct Folder {
    path: PathBuf,
    /// How many messages were there already, octet for octet.
    repeats: u64,
}

enum Outcome {
    Written,
    SameExists,
    OtherExists,
}

impl Folder {
    pub fn create(path: &Path) -> anyhow::Result<Self> {
        fs::create_dir_all(path).with_context(|| format!("cannot create {}", name_of(path)))?;
        Ok(Self { path: path.into(), repeats: 0 })
    }

    /// Writes `report` under its own name, or if another message has that, under a longer one.
    pub fn write(&mut self, report: &Report, input_name: &str) -> anyhow::Result<()> {
        let usual = self.path.join(report.file_name());
        let mut path = usual.clone();
        // A counter would need a search, or memory that grows with the rows. A hash also gives a
        // second run the same name.
        let mut hasher = DefaultHasher::new();
        loop {
            let outcome = self.place(&path, report.as_bytes());
            match outcome.with_context(|| format!("cannot write {}", name_of(&path)))? {
                Outcome::Written => break,
                Outcome::SameExists => {
                    self.repeats += 1;
                    return Ok(());
                }
                Outcome::OtherExists => {
                    report.as_bytes().hash(&mut hasher);
                    let mut name = usual.file_stem().unwrap_or_default().to_owned();
                    name.push(format!("_{:08x}.bufr4", hasher.finish() as u32));
                    path.set_file_name(name);
                }
            }
        }
        if path != usual {
            report::warning(format_args!(
                "{input_name}: row {}: {} already exists with other values, so this message is in {}",
                report.rows().start(),
                name_of(&usual),
                name_of(&path)
            ));
        }
        Ok(())
    }

    /// A program that watches the folder never sees a part of a file under its final name.
    fn place(&self, path: &Path, message: &[u8]) -> io::Result<Outcome> {
        let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
        let mut builder = tempfile::Builder::new();
        let mut file = builder.prefix(".bufr-").suffix(".tmp").make_in(&self.path, create)?;
        file.write_all(message)?;
        match file.persist_noclobber(path).map_err(io::Error::from) {
            Ok(_) => Ok(Outcome::Written),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                let has_len = path.metadata().is_ok_and(|it| it.len() == message.len() as u64);
                let is_same = has_len && fs::read(path).is_ok_and(|old| old == message);
                Ok(if is_same { Outcome::SameExists } else { Outcome::OtherExists })
            }
            Err(error) => Err(error),
        }
    }

    pub fn finish(self) {
        if self.repeats > 0 {
            report::warning(format_args!(
                "{} already had a file with the same name and contents in {}",
                counted(self.repeats, "message"),
                name_of(&self.path)
            ));
        }
    }
}
