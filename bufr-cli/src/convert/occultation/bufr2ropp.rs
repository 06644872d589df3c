//! `bufr bufr2ropp`.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::Context;
use bufr_formats::ropp::{self, AppendError, Layout, Profile, Reader, Writer};
use bufr_formats::{Codes, Effect, Tally};
use bufr_runtime::Message;
use bufr_templates::ro::Occultation;
use jiff::Timestamp;

use super::lock::Lock;
use super::naming::{Namer, NamingArgs};
use crate::convert::account::{Account, counted, holds};
use crate::convert::common::{CodesArgs, CommonArgs};
use crate::convert::destination::{Destination, output_name};
use crate::convert::spool::Spool;
use crate::input::{Found, InputArgs};

#[derive(clap::Args)]
#[group(skip)]
#[command(mut_arg("files", |files| files.required(false).default_value("ropp.bufr")))]
pub struct Args {
    /// The file for the first profile, or for all with -m; or a folder [default: each occ_id, with .nc]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Write all profiles to one file
    #[arg(short, long)]
    multi: bool,

    /// As -m, after the profiles that the file already has
    #[arg(short, long)]
    append: bool,

    /// Start at this occultation message of each input, counted from 1
    #[arg(short, long, value_name = "N", default_value_t = 1)]
    first: u64,

    /// Decode at most this many occultation messages of each input; 0 for all
    #[arg(short = 'n', long, value_name = "N")]
    count: Option<u64>,

    #[command(flatten)]
    naming: NamingArgs,

    #[command(flatten)]
    codes: CodesArgs,

    #[command(flatten)]
    pub common: CommonArgs,

    #[command(flatten)]
    input: InputArgs,
}

impl Args {
    pub fn run(&self, account: &mut Account) -> anyhow::Result<String> {
        let inputs = self.codes.and_files(&self.input.files);
        let run = Run {
            args: self,
            codes: self.codes.load_with_namelist()?,
            namer: self.naming.namer()?,
            destination: Destination::new(self.output.as_deref(), inputs)?,
            now: format!("{:.3}", Timestamp::now()).replace('T', " ").replace('Z', ""),
        };
        run.destination.check()?;
        if self.multi || self.append {
            run.write_one_file(account)
        } else {
            run.write_a_file_each(account)
        }
    }

    /// The numbers of the occultation messages that `-f` and `-n` select in each input.
    fn selected(&self) -> Range<u64> {
        let first = self.first.max(1);
        let count = self.count.filter(|&count| count > 0).unwrap_or(u64::MAX);
        first..first.saturating_add(count)
    }
}

struct Run<'a> {
    args: &'a Args,
    codes: Codes,
    namer: Namer,
    destination: Destination,
    /// The time of processing, which all profiles bear.
    now: String,
}

impl Run<'_> {
    fn profiles(
        &self,
        message: &Message<'_>,
        tally: &mut Tally,
    ) -> Result<Vec<Profile>, bufr_formats::Error> {
        let mut profiles = Profile::from_message(message, &self.codes, tally)?;
        for profile in &mut profiles {
            profile.processing.processing_date.clone_from(&self.now);
        }
        Ok(profiles)
    }

    /// Hands over each selected message that has profiles with levels, and those profiles.
    fn for_each(
        &self,
        account: &mut Account,
        mut handle: impl FnMut(&mut Account, &Found<'_>, Vec<Profile>) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let mut current_file = 0;
        let mut number_in_file = 0;
        account.read_messages(&self.args.input, |account, found| {
            if found.place.file_index != current_file {
                current_file = found.place.file_index;
                number_in_file = 0;
            }
            if holds::<Occultation>(&found.message) {
                number_in_file += 1;
                if !self.args.selected().contains(&number_in_file) {
                    account.tally.add(Effect::Note, 1, "message left out by -f or -n");
                    return Ok(());
                }
            }
            if !account.accepts::<Occultation>(&found) {
                return Ok(());
            }
            let mut profiles =
                self.profiles(&found.message, &mut account.tally).unwrap_or_else(|error| {
                    account.error("message", &found.place, error);
                    Vec::new()
                });
            for _ in profiles.extract_if(.., |profile| !profile.has_levels()) {
                account.skip(&found.place, "occultation without levels");
            }
            if profiles.is_empty() { Ok(()) } else { handle(account, &found, profiles) }
        })
    }

    fn write_a_file_each(&self, account: &mut Account) -> anyhow::Result<String> {
        let mut uses = HashMap::new();
        let mut written = 0;
        let mut path = PathBuf::new();
        self.for_each(account, |account, found, profiles| {
            for profile in profiles {
                path = self.unused_path(&profile, &mut uses, found, account);
                let mut output = self.destination.create(&path)?.for_binary()?;
                ropp::write(&[profile], &mut output, &mut account.tally)?;
                output.finish()?;
                account.diagnose(format_args!("{}: wrote {}", found.place, output_name(&path)));
                written += 1;
            }
            Ok(())
        })?;
        Ok(match written {
            0 => "wrote nothing".into(),
            1 => format!("wrote 1 profile to {}", output_name(&path)),
            _ => format!("wrote {written} profiles to {written} files"),
        })
    }

    /// `uses` counts how often the run has come to each path. A file that `-o` names gets the first
    /// profile only.
    fn unused_path(
        &self,
        profile: &Profile,
        uses: &mut HashMap<PathBuf, usize>,
        found: &Found<'_>,
        account: &mut Account,
    ) -> PathBuf {
        let name = self.namer.netcdf(profile);
        let path = if uses.is_empty() {
            self.destination.path(&name)
        } else {
            self.destination.in_folder(&name)
        };
        let times = uses.entry(path.clone()).or_default();
        *times += 1;
        if *times == 1 {
            return path;
        }
        let path = self.destination.in_folder(&name.replace(".nc", &format!("_{times}.nc")));
        let words =
            format!("{}: {name} is taken, so it goes to {}", found.place, output_name(&path));
        account.record(Effect::Warning, "profile with the name of an earlier one", words);
        path
    }

    /// The header needs the longest profile, so the messages wait in a spool and are decoded twice.
    fn write_one_file(&self, account: &mut Account) -> anyhow::Result<String> {
        let mut target = None;
        let mut spool = Spool::new();
        let mut added = 0;
        self.for_each(account, |account, found, profiles| {
            let target = match &mut target {
                Some(target) => target,
                None => target.insert(self.target(&profiles[0])?),
            };
            profiles.iter().for_each(|profile| target.layout.include(profile, &mut account.tally));
            added += profiles.len();
            spool.push(found.message.as_bytes())
        })?;
        let Some(target) = target else { return Ok("wrote nothing".into()) };

        let output = self.destination.create(&target.path)?.for_binary()?;
        let mut writer = Writer::new(target.layout, output)?;
        if let Some(existing) = &target.existing {
            writer.copy(existing)?;
        }
        spool.drain(|bytes| {
            let message = Message::parse(bytes)?.with_max_values(self.args.input.max_values);
            // The first pass has counted what is lost.
            let profiles = self.profiles(&message, &mut Tally::default())?;
            let mut wanted = profiles.iter().filter(|profile| profile.has_levels());
            Ok(wanted.try_for_each(|profile| writer.write(profile))?)
        })?;
        writer.finish()?.finish()?;
        let verb = if self.args.append { "added" } else { "wrote" };
        Ok(format!("{verb} {} to {}", counted(added, "profile"), output_name(&target.path)))
    }

    fn target(&self, first: &Profile) -> anyhow::Result<Target> {
        let path = self.destination.path(&self.namer.netcdf(first));
        if !self.args.append {
            return Ok(Target { path, layout: Layout::default(), existing: None, _lock: None });
        }
        Target::appending(&path).with_context(|| format!("cannot append to {}", output_name(&path)))
    }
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
