//! Reading the netCDF files of a command line: ROPP's, CDAAC's and those of the AWS archive.

use std::collections::{HashMap, HashSet, VecDeque};
use std::io::Read;
use std::path::{Path, PathBuf};

use bufr_formats::cdaac::{self, Contents, Half, Product};
use bufr_formats::ropp::{Profile, Reader};
use bufr_formats::{Effect, Error, Tally};

use crate::convert::account::Account;
use crate::input::{Source, name_of};

/// Pipes and gzip cannot be read in place, and so are held in memory.
const MAX_PIPED_OCTETS: u64 = 128 << 20;

#[derive(clap::Args)]
pub struct LevelLimit {
    /// Refuse a profile with more levels than this in one block
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Reader::DEFAULT_MAX_LEVELS)]
    pub max_levels: usize,
}

/// What one file gives.
pub enum Opened {
    Ropp(Box<Reader>),
    /// The profile of a product, with its other half if that is among the later files.
    Product(Box<Profile>, Tally),
    /// It was read as the other half of an earlier file.
    Done,
}

/// The files of a run, to be opened in their order.
pub struct Files<'a> {
    paths: &'a [PathBuf],
    max_levels: usize,
    /// The numbers of the files that hold each half. It is built when the first product comes.
    halves: Option<HashMap<Half, VecDeque<usize>>>,
    done: HashSet<usize>,
}

impl<'a> Files<'a> {
    pub fn new(paths: &'a [PathBuf], max_levels: usize) -> Self {
        Self { paths, max_levels, halves: None, done: HashSet::new() }
    }

    pub fn open(&mut self, index: usize) -> anyhow::Result<Opened> {
        if self.done.remove(&index) {
            return Ok(Opened::Done);
        }
        let product = match open(&self.paths[index])? {
            Contents::Ropp(reader) => {
                return Ok(Opened::Ropp(Box::new(reader.with_max_levels(self.max_levels))));
            }
            Contents::Product(product) => product.with_max_levels(self.max_levels),
            _ => anyhow::bail!("this kind of netCDF file is not supported"),
        };
        let mut tally = Tally::default();
        let mut profile = product.profile(&mut tally)?;
        if let Some(half) = product.half()
            && let Some(other) = self.read_later(&half.other(), index, &mut tally)
        {
            profile = if half.is_moist() {
                cdaac::join(other, profile)
            } else {
                cdaac::join(profile, other)
            };
        }
        Ok(Opened::Product(Box::new(profile), tally))
    }

    /// The profile of the first file after `index` that holds `half`. A file that cannot be read
    /// is left for its own turn, when the fault is reported.
    fn read_later(&mut self, half: &Half, index: usize, tally: &mut Tally) -> Option<Profile> {
        let halves = self.halves.get_or_insert_with(|| list_halves(self.paths, index + 1));
        let candidates = halves.get_mut(half)?;
        candidates.retain(|&later| later > index);
        let later = candidates.pop_front()?;
        let product = open_product(&self.paths[later])?.with_max_levels(self.max_levels);
        let profile = product.profile(tally).ok()?;
        self.done.insert(later);
        Some(profile)
    }

    /// Hands over each profile of one file with its place, and records what cannot be read.
    pub fn read(
        &mut self,
        index: usize,
        account: &mut Account,
        mut handle: impl FnMut(&mut Account, Profile, &str) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let file = name_of(&self.paths[index]);
        match self.open(index) {
            Err(error) => account.error("file", &file, error),
            Ok(Opened::Done) => account.diagnose(format_args!("{file}: read with its other half")),
            Ok(Opened::Ropp(reader)) => return read_ropp(&reader, &file, account, handle),
            Ok(Opened::Product(profile, tally)) => {
                account.has_read();
                record(&tally, &file, account);
                let place = format!("{file} ({})", profile.occ_id());
                handle(account, *profile, &place)?;
            }
        }
        Ok(())
    }
}

/// Adds a tally to the account, and tells of its warnings with their place.
pub fn record(tally: &Tally, place: impl std::fmt::Display, account: &mut Account) {
    for (effect, count, cause) in tally.iter() {
        let is_grave = effect >= Effect::Warning;
        if is_grave {
            account.record(effect, cause, format_args!("{place}: {cause}"));
        }
        account.tally.add(effect, count - usize::from(is_grave), cause);
    }
}

fn read_ropp(
    reader: &Reader,
    file: &str,
    account: &mut Account,
    mut handle: impl FnMut(&mut Account, Profile, &str) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    if reader.is_empty() {
        let words = format_args!("{file}: there is no profile in it");
        account.record(Effect::Warning, "empty file", words);
    }
    for index in 0..reader.len() {
        let place = format!("{file}: profile {}", index + 1);
        match reader.profile(index, &mut account.tally) {
            Ok(profile) => {
                account.has_read();
                let place = format!("{place} ({})", profile.occ_id());
                handle(account, profile, &place)?;
            }
            Err(error @ Error::UnsupportedFilter { .. }) => {
                account.error("file", file, error);
                break;
            }
            Err(error) => account.error("profile", place, error),
        }
    }
    Ok(())
}

fn list_halves(paths: &[PathBuf], first: usize) -> HashMap<Half, VecDeque<usize>> {
    let mut halves: HashMap<_, VecDeque<_>> = HashMap::new();
    for (index, path) in paths.iter().enumerate().skip(first) {
        if let Some(half) = open_product(path).and_then(|product| product.half()) {
            halves.entry(half).or_default().push_back(index);
        }
    }
    halves
}

fn open_product(path: &Path) -> Option<Product> {
    match is_netcdf(path).then(|| open(path))? {
        Ok(Contents::Product(product)) => Some(product),
        _ => None,
    }
}

pub fn can_be_read_twice(path: &Path) -> bool {
    path != Path::new("-") && path.is_file()
}

/// Whether this is a netCDF file. A pipe is not looked at, since that would use it up.
pub fn is_netcdf(path: &Path) -> bool {
    let mut start = [0; 4];
    can_be_read_twice(path)
        && Source::open(path).and_then(|mut source| source.read_exact(&mut start)).is_ok()
        && matches!(&start, [b'C', b'D', b'F', _] | b"\x89HDF")
}

/// Opens a plain or gzip file, or standard input for `-`.
fn open(path: &Path) -> anyhow::Result<Contents> {
    let source = Source::open(path)?;
    if can_be_read_twice(path) && !source.is_gzip() {
        return Ok(Contents::open(path)?);
    }
    Ok(Contents::from_bytes(read_whole(source)?)?)
}

pub fn read_whole(source: Source<'_>) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let len = source.take(MAX_PIPED_OCTETS).read_to_end(&mut bytes)? as u64;
    let limit = MAX_PIPED_OCTETS >> 20;
    anyhow::ensure!(
        len < MAX_PIPED_OCTETS,
        "piped or gzip netCDF must be under {limit} MiB; give a plain file"
    );
    Ok(bytes)
}
