//! Reading the netCDF files of a command line: ROPP's, CDAAC's and those of the AWS archive.

use std::collections::{HashMap, HashSet, VecDeque};
use std::io::Read;
use std::path::{Path, PathBuf};

use bufr_formats::cdaac::{self, Contents, Half, Product};
use bufr_formats::ropp::{Profile, Reader};
use bufr_formats::{Error, Tally};

use super::entry::Entry;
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
    /// Listed when the first product comes.
    partners: Option<Partners>,
    done: HashSet<usize>,
}

impl<'a> Files<'a> {
    pub fn new(paths: &'a [PathBuf], max_levels: usize) -> Self {
        Self { paths, max_levels, partners: None, done: HashSet::new() }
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
        let partners = self.partners.get_or_insert_with(|| {
            let later = self.paths.iter().enumerate().skip(index + 1);
            Partners::new(later.map(|(number, path)| (number, half_in(path))))
        });
        let later = partners.take(half, index)?;
        let product = open_product(&self.paths[later])?.with_max_levels(self.max_levels);
        let profile = product.profile(tally).ok()?;
        self.done.insert(later);
        Some(profile)
    }

    /// The profiles of one file, and what cannot be read of it.
    pub fn entries(&mut self, index: usize) -> Box<dyn Iterator<Item = Entry<Profile>>> {
        let file = name_of(&self.paths[index]);
        let only = match self.open(index) {
            Err(error) => Entry::Fault { what: "file", place: file, error: error.to_string() },
            Ok(Opened::Done) => Entry::Joined { file },
            Ok(Opened::Ropp(reader)) if reader.is_empty() => Entry::Empty { file },
            Ok(Opened::Ropp(reader)) => return Box::new(ropp_entries(reader, file)),
            Ok(Opened::Product(profile, tally)) => {
                let place = format!("{file} ({})", profile.occ_id());
                Entry::Profile { profile: *profile, tally, place }
            }
        };
        Box::new(std::iter::once(only))
    }

    /// Hands over each profile of one file with its place, and records what cannot be read.
    pub fn read(
        &mut self,
        index: usize,
        account: &mut Account,
        mut handle: impl FnMut(&mut Account, Profile, &str) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        for entry in self.entries(index) {
            if let Some((profile, place)) = entry.record(account) {
                handle(account, profile, &place)?;
            }
        }
        Ok(())
    }
}

fn ropp_entries(reader: Box<Reader>, file: String) -> impl Iterator<Item = Entry<Profile>> {
    let mut is_readable = true;
    (0..reader.len()).map_while(move |index| {
        if !is_readable {
            return None;
        }
        let place = format!("{file}: profile {}", index + 1);
        let mut tally = Tally::default();
        Some(match reader.profile(index, &mut tally) {
            Ok(profile) => {
                let place = format!("{place} ({})", profile.occ_id());
                Entry::Profile { profile, tally, place }
            }
            Err(error @ Error::UnsupportedFilter { .. }) => {
                is_readable = false;
                Entry::Fault { what: "file", place: file.clone(), error: error.to_string() }
            }
            Err(error) => Entry::Fault { what: "profile", place, error: error.to_string() },
        })
    })
}

/// The numbers of the files that hold each half of an occultation.
pub struct Partners(HashMap<Half, VecDeque<usize>>);

impl Partners {
    pub fn new(numbered_halves: impl Iterator<Item = (usize, Option<Half>)>) -> Self {
        let mut numbers: HashMap<_, VecDeque<_>> = HashMap::new();
        for (index, half) in numbered_halves {
            if let Some(half) = half {
                numbers.entry(half).or_default().push_back(index);
            }
        }
        Self(numbers)
    }

    /// The first file after `index` that holds `half`. It is given only once.
    pub fn take(&mut self, half: &Half, index: usize) -> Option<usize> {
        let candidates = self.0.get_mut(half)?;
        candidates.retain(|&later| later > index);
        candidates.pop_front()
    }
}

/// Which half of an occultation a file holds, if it is a product that can be read twice.
pub fn half_in(path: &Path) -> Option<Half> {
    open_product(path)?.half()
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
