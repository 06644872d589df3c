//! `bufr bufr2ropp`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use bufr_formats::ropp::{self, Layout, Profile, Reader, Writer};
use bufr_formats::{Codes, Effect, Tally};
use bufr_runtime::{Decode, Message};
use bufr_templates::ro::Occultation;
use jiff::Timestamp;

use super::account::{Account, counted, holds};
use super::common::{CodesArgs, CommonArgs};
use super::destination::{Destination, output_name};
use super::lock::Lock;
use super::ropp_files::NamingArgs;
use super::spool::Spool;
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

    /// Decode at most this many occultation messages of each input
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

/// Turns occultations into profiles, which all bear the same time of processing.
struct Decoder {
    codes: Codes,
    now: String,
}

impl Decoder {
    fn profile(&self, occultation: &Occultation, tally: &mut Tally) -> Option<Profile> {
        let mut profile = Profile::from_bufr(occultation, &self.codes, tally);
        profile.processing.processing_date.clone_from(&self.now);
        let has_levels = profile.level1b.len() + profile.level2a.len() + profile.level2b.len() > 0;
        has_levels.then_some(profile)
    }
}

impl Args {
    pub fn run(&self, account: &mut Account) -> anyhow::Result<String> {
        let now = format!("{:.3}", Timestamp::now()).replace('T', " ").replace('Z', "");
        let decoder = Decoder { codes: self.codes.load_with_namelist()?, now };
        let destination =
            Destination::new(self.output.as_deref(), self.codes.and_files(&self.input.files))?;
        destination.check()?;
        if self.multi || self.append {
            self.write_one_file(&decoder, &destination, account)
        } else {
            self.write_a_file_each(&decoder, &destination, account)
        }
    }

    /// Hands over each profile of the messages that `-f` and `-n` select.
    fn for_each(
        &self,
        decoder: &Decoder,
        account: &mut Account,
        mut handle: impl FnMut(&mut Account, &Found<'_>, Profile) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let first = self.first.max(1);
        let selected = first..first.saturating_add(self.count.unwrap_or(u64::MAX));
        let (mut current_file, mut number) = (0, 0);
        account.read_messages(&self.input, |account, found| {
            let file = found.place.serial - found.place.number;
            if std::mem::replace(&mut current_file, file) != file {
                number = 0;
            }
            if holds::<Occultation>(&found.message) {
                number += 1;
                if !selected.contains(&number) {
                    account.tally.add(Effect::Note, 1, "message left out by -f or -n");
                    return Ok(());
                }
            }

            for occultation in account.decode::<Occultation>(&found).unwrap_or_default() {
                match decoder.profile(&occultation, &mut account.tally) {
                    Some(profile) => handle(account, &found, profile)?,
                    None => account.skip(&found.place, "occultation without levels"),
                }
            }
            Ok(())
        })
    }

    fn write_a_file_each(
        &self,
        decoder: &Decoder,
        destination: &Destination,
        account: &mut Account,
    ) -> anyhow::Result<String> {
        let (mut uses, mut written, mut last) =
            (HashMap::<PathBuf, usize>::new(), 0, PathBuf::new());
        self.for_each(decoder, account, |account, found, profile| {
            let name = self.naming.netcdf(&profile);
            last =
                if written == 0 { destination.path(&name) } else { destination.in_folder(&name) };
            let times = *uses.entry(last.clone()).and_modify(|times| *times += 1).or_insert(1);
            if times > 1 {
                last = destination.in_folder(&name.replace(".nc", &format!("_{times}.nc")));
                let words = format_args!(
                    "{}: {name} is taken, so it goes to {}",
                    found.place,
                    output_name(&last)
                );
                account.record(Effect::Warning, "profile with the name of an earlier one", words);
            }
            let mut output = destination.create(&last)?.for_binary()?;
            ropp::write(&[profile], &mut output, &mut account.tally)?;
            output.finish()?;
            account.diagnose(format_args!("{}: wrote {}", found.place, output_name(&last)));
            written += 1;
            Ok(())
        })?;
        Ok(match written {
            0 => "wrote nothing".into(),
            1 => format!("wrote 1 profile to {}", output_name(&last)),
            _ => format!("wrote {written} profiles to {written} files"),
        })
    }

    /// The header needs the longest profile, so the messages wait in a spool and are decoded twice.
    fn write_one_file(
        &self,
        decoder: &Decoder,
        destination: &Destination,
        account: &mut Account,
    ) -> anyhow::Result<String> {
        let (mut layout, mut spool, mut target, mut added) =
            (Layout::default(), Spool::new(), None, 0);
        let mut spooled = 0;
        self.for_each(decoder, account, |account, found, profile| {
            if target.is_none() {
                let path = destination.path(&self.naming.netcdf(&profile));
                let existing = self.append.then(|| Existing::open(&path, &mut layout)).transpose();
                target = Some((
                    existing.with_context(|| format!("cannot append to {}", output_name(&path)))?,
                    path,
                ));
            }
            layout.include(&profile, &mut account.tally);
            added += 1;
            let is_new = std::mem::replace(&mut spooled, found.place.serial) != found.place.serial;
            if is_new { spool.push(found.message.as_bytes()) } else { Ok(()) }
        })?;
        let Some((existing, path)) = target else { return Ok("wrote nothing".into()) };

        let mut writer = Writer::new(layout, destination.create(&path)?.for_binary()?)?;
        let counted_before = &mut Tally::default();
        if let Some(reader) = existing.as_ref().and_then(|existing| existing.reader.as_ref()) {
            (0..reader.len())
                .try_for_each(|index| writer.write(&reader.profile(index, counted_before)?))?;
        }
        spool.drain(|bytes| {
            let message = Message::parse(bytes)?.with_max_values(self.input.max_values);
            let occultations = Occultation::decode(&message)?;
            let mut profiles =
                occultations.iter().filter_map(|it| decoder.profile(it, counted_before));
            Ok(profiles.try_for_each(|profile| writer.write(&profile))?)
        })?;
        writer.finish()?.finish()?;
        let verb = if self.append { "added" } else { "wrote" };
        Ok(format!("{verb} {} to {}", counted(added, "profile"), output_name(&path)))
    }
}

/// The file to which a run appends, if it exists, kept from other runs until it is replaced.
struct Existing {
    reader: Option<Reader>,
    _lock: Lock,
}

impl Existing {
    /// The file will be written anew from its profiles, so one that they do not cover is refused.
    fn open(path: &Path, layout: &mut Layout) -> anyhow::Result<Self> {
        let _lock = Lock::acquire(path)?;
        if !path.metadata().is_ok_and(|file| file.len() > 0) {
            return Ok(Self { reader: None, _lock });
        }
        let (reader, mut tally) = (Reader::open(path)?, Tally::default());
        let others = reader.other_variables().join(", ");
        ensure!(others.is_empty(), "its variables {others} would be lost; write a new file");
        for index in 0..reader.len() {
            layout.include(&reader.profile(index, &mut tally)?, &mut tally);
        }
        if let Some((_, _, cause)) = tally.iter().find(|entry| entry.0 > Effect::Note) {
            anyhow::bail!("values would be lost ({cause}); write a new file");
        }
        Ok(Self { reader: Some(reader), _lock })
    }
}
