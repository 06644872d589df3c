//! Writing ROPP files: one for each profile, or one for all.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::Context;
use bufr_formats::ropp::{self, AppendError, Layout, Profile, Reader, Writer};
use bufr_formats::{Effect, Tally};
use jiff::Timestamp;

use super::lock::Lock;
use super::naming::Namer;
use super::umarf::Catalogue;
use crate::convert::account::{Account, counted};
use crate::convert::destination::{Destination, output_name};
use crate::convert::spool::Spool;

/// The present time, as the attribute `processing_date` has it.
pub fn processing_date() -> String {
    format!("{:.3}", Timestamp::now()).replace('T', " ").replace('Z', "")
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    FileEach,
    OneFile,
    /// One file, after the profiles that it already has.
    Append,
}

impl Grouping {
    pub fn of_flags(multi: bool, append: bool) -> Self {
        match (multi, append) {
            (_, true) => Self::Append,
            (true, false) => Self::OneFile,
            (false, false) => Self::FileEach,
        }
    }
}

/// The ROPP files of a run.
pub struct Outputs {
    grouping: Grouping,
    namer: Namer,
    destination: Destination,
    catalogue: Catalogue,
    /// How often the run has come to each path.
    uses: HashMap<PathBuf, usize>,
    target: Option<Target>,
    /// The header of the one file needs the longest profile, so all wait here until the end.
    spool: Spool,
    written: usize,
    last_path: PathBuf,
}

impl Outputs {
    pub fn new(
        grouping: Grouping,
        namer: Namer,
        destination: Destination,
        catalogue: Catalogue,
    ) -> anyhow::Result<Self> {
        destination.check()?;
        Ok(Self {
            grouping,
            namer,
            destination,
            catalogue,
            uses: HashMap::new(),
            target: None,
            spool: Spool::new(),
            written: 0,
            last_path: PathBuf::new(),
        })
    }

    /// Writes profiles, or keeps the octets that `pack` gives for them until the end.
    pub fn push(
        &mut self,
        profiles: &[Profile],
        pack: impl FnOnce() -> anyhow::Result<Vec<u8>>,
        place: impl Display,
        account: &mut Account,
    ) -> anyhow::Result<()> {
        for profile in profiles {
            self.written += 1;
            if self.grouping == Grouping::FileEach {
                self.write_alone(profile, &place, account)?;
            } else {
                self.target(profile)?.layout.include(profile, &mut account.tally);
            }
        }
        if self.grouping == Grouping::FileEach { Ok(()) } else { self.spool.push(&pack()?) }
    }

    /// Returns what was written, in words. `unpack` undoes the `pack` of [`push`](Self::push).
    pub fn finish(
        mut self,
        unpack: impl Fn(&[u8]) -> anyhow::Result<Vec<Profile>>,
    ) -> anyhow::Result<String> {
        if let Some(target) = self.target {
            let output = self.destination.create(&target.path)?.for_binary()?;
            let mut writer = Writer::new(target.layout, output)?;
            if let Some(existing) = &target.existing {
                writer.copy(existing)?;
                include_existing(existing, &mut self.catalogue)?;
            }
            self.spool.drain(|octets| {
                for profile in unpack(octets)? {
                    writer.write(&profile)?;
                    self.catalogue.include(&profile);
                }
                Ok(())
            })?;
            writer.finish()?.finish()?;
            self.catalogue.close_product(&target.path);
            self.last_path = target.path;
        }
        self.catalogue.finish()?;

        let profiles = counted(self.written, "profile");
        let file = output_name(&self.last_path);
        Ok(match (self.grouping, self.written) {
            (_, 0) => "wrote nothing".into(),
            (Grouping::Append, _) => format!("added {profiles} to {file}"),
            (Grouping::FileEach, files @ 2..) => format!("wrote {profiles} to {files} files"),
            _ => format!("wrote {profiles} to {file}"),
        })
    }

    fn write_alone(
        &mut self,
        profile: &Profile,
        place: impl Display,
        account: &mut Account,
    ) -> anyhow::Result<()> {
        let path = self.unused_path(profile, &place, account);
        let mut output = self.destination.create(&path)?.for_binary()?;
        ropp::write(std::slice::from_ref(profile), &mut output, &mut account.tally)?;
        output.finish()?;
        account.diagnose(format_args!("{place}: wrote {}", output_name(&path)));
        self.catalogue.include(profile);
        self.catalogue.close_product(&path);
        self.last_path = path;
        Ok(())
    }

    /// A file that `-o` names gets the first profile only.
    fn unused_path(
        &mut self,
        profile: &Profile,
        place: impl Display,
        account: &mut Account,
    ) -> PathBuf {
        let name = self.namer.netcdf(profile);
        let path = if self.uses.is_empty() {
            self.destination.path(&name)
        } else {
            self.destination.in_folder(&name)
        };
        let times = self.uses.entry(path.clone()).or_default();
        *times += 1;
        if *times == 1 {
            return path;
        }
        let path = self.destination.in_folder(&name.replace(".nc", &format!("_{times}.nc")));
        let words = format!("{place}: {name} is taken, so it goes to {}", output_name(&path));
        account.record(Effect::Warning, "profile with the name of an earlier one", words);
        path
    }

    /// The one file, which is named after the first profile.
    fn target(&mut self, profile: &Profile) -> anyhow::Result<&mut Target> {
        let target = match self.target.take() {
            Some(target) => target,
            None => {
                let path = self.destination.path(&self.namer.netcdf(profile));
                if self.grouping == Grouping::Append {
                    Target::appending(&path)
                        .with_context(|| format!("cannot append to {}", output_name(&path)))?
                } else {
                    Target { path, layout: Layout::default(), existing: None, _lock: None }
                }
            }
        };
        Ok(self.target.insert(target))
    }
}

fn include_existing(existing: &Reader, catalogue: &mut Catalogue) -> anyhow::Result<()> {
    if catalogue.is_wanted() {
        for index in 0..existing.len() {
            catalogue.include(&existing.profile(index, &mut Tally::default())?);
        }
    }
    Ok(())
}

/// The one file that gets all profiles.
struct Target {
    path: PathBuf,
    layout: Layout,
    /// What the file holds already, if profiles are added to it.
    existing: Option<Reader>,
    /// Keeps other runs from appending until the file is replaced.
    _lock: Option<Lock>,
}

impl Target {
    fn appending(path: &Path) -> anyhow::Result<Self> {
        let lock = Lock::acquire(path)?;
        let has_contents = path.metadata().is_ok_and(|file| file.len() > 0);
        let existing = has_contents.then(|| Reader::open(path)).transpose()?;
        let layout = match existing.as_ref().map(Layout::extending) {
            None => Layout::default(),
            Some(Ok(layout)) => layout,
            Some(Err(AppendError::Unreadable(error))) => return Err(error.into()),
            Some(Err(loss)) => anyhow::bail!("{loss}; write a new file"),
        };
        Ok(Self { path: path.into(), layout, existing, _lock: Some(lock) })
    }
}
