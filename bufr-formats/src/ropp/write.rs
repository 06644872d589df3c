//! Writing profiles as the records of a classic netCDF file.

use std::io::Write;

use super::entries::{Entry, Numbers, for_each_entry};
use super::layout::Layout;
use super::profile::Profile;
use super::read::Reader;
use super::schema::{MISSING, Variable};
use crate::{Error, Tally};

/// Writes a file with these profiles. The [module](super) has an example.
///
/// # Errors
///
/// If there is no profile, or writing fails.
pub fn write(profiles: &[Profile], output: impl Write, tally: &mut Tally) -> Result<(), Error> {
    let mut layout = Layout::default();
    profiles.iter().for_each(|profile| layout.include(profile, tally));
    let mut writer = Writer::new(layout, output)?;
    profiles.iter().try_for_each(|profile| writer.write(profile))?;
    writer.finish().map(drop)
}

/// Writes a file one profile at a time, for when they are too many for the memory.
///
/// ```
/// use bufr_formats::ropp::{Layout, Profile, Writer};
///
/// let profile = Profile::default();
/// let mut layout = Layout::default();
/// layout.include(&profile, &mut Default::default());
/// let mut writer = Writer::new(layout, Vec::new())?;
/// writer.write(&profile)?;
/// assert!(writer.finish()?.starts_with(b"CDF"));
/// # Ok::<(), bufr_formats::Error>(())
/// ```
#[derive(Debug)]
pub struct Writer<W> {
    layout: Layout,
    output: W,
    written: usize,
}

impl<W: Write> Writer<W> {
    /// Writes the header.
    ///
    /// # Errors
    ///
    /// If the layout has no profile, or writing fails.
    pub fn new(layout: Layout, mut output: W) -> Result<Self, Error> {
        if layout.profiles == 0 {
            return Err(Error::Invalid("a ROPP file needs at least one profile".into()));
        }
        output.write_all(&layout.header().to_bytes()?)?;
        Ok(Self { layout, output, written: 0 })
    }

    /// Writes one of the profiles that the layout was shown, padded with missing values.
    ///
    /// # Errors
    ///
    /// If the layout has no room for it, or writing fails.
    pub fn write(&mut self, profile: &Profile) -> Result<(), Error> {
        self.write_record(profile, None)
    }

    /// Writes all profiles of the file for which [`Layout::extending`] made the layout. Their
    /// values are copied exactly as they are stored.
    ///
    /// # Errors
    ///
    /// If the layout was made for another file, or reading or writing fails.
    pub fn copy(&mut self, reader: &Reader) -> Result<(), Error> {
        for index in 0..reader.len() {
            let profile = reader.profile(index, &mut Tally::default())?;
            self.write_record(&profile, Some(Original { reader, index }))?;
        }
        Ok(())
    }

    fn write_record(
        &mut self,
        profile: &Profile,
        original: Option<Original<'_>>,
    ) -> Result<(), Error> {
        let no_room = || Error::Invalid(format!("the layout has no room for {}", profile.occ_id()));
        if self.written == self.layout.profiles {
            return Err(no_room());
        }
        let mut record = Vec::new();
        for_each_entry::<Error>(profile, &mut |entry| {
            match entry {
                Entry::Text(variable, text) if self.layout.has_text(variable) => {
                    let stored = original.and_then(|it| it.reader.text(variable, it.index));
                    push_text(&mut record, stored.unwrap_or(text), variable.size);
                }
                Entry::Text(..) => {}
                Entry::Numbers(numbers) => {
                    let room = self.layout.room_for(&numbers);
                    let values = values_of(&numbers, original)?;
                    let levels = values.len() / numbers.variable.components();
                    if levels > room && values.iter().any(Option::is_some) {
                        return Err(no_room());
                    }
                    push_numbers(&mut record, numbers.variable, &values, room);
                }
            }
            Ok(())
        })?;
        self.written += 1;
        Ok(self.output.write_all(&record)?)
    }

    /// Gives the output back.
    ///
    /// # Errors
    ///
    /// If fewer profiles were written than the header promises.
    pub fn finish(self) -> Result<W, Error> {
        let written = self.written;
        let promised = self.layout.profiles;
        if written < promised {
            return Err(Error::Invalid(format!(
                "only {written} of {promised} profiles were written"
            )));
        }
        Ok(self.output)
    }
}

/// The place of a profile in the file from which it is copied.
#[derive(Clone, Copy)]
struct Original<'a> {
    reader: &'a Reader,
    index: usize,
}

/// The values of one variable, component by component.
fn values_of(
    numbers: &Numbers<'_>,
    original: Option<Original<'_>>,
) -> Result<Vec<Option<f64>>, Error> {
    let stored = original.and_then(|it| it.reader.stored(numbers.variable.name, it.index));
    Ok(match stored.transpose()? {
        Some(stored) => stored.into_iter().map(Some).collect(),
        None => numbers.values().map(|value| value.filter(|value| value.is_finite())).collect(),
    })
}

/// A text ends with at least one NUL, and netCDF pads each variable to four octets.
fn push_text(record: &mut Vec<u8>, text: &str, size: usize) {
    let start = record.len();
    let len = (0..size).rev().find(|&len| text.is_char_boundary(len)).unwrap_or(0);
    record.extend(&text.as_bytes()[..len]);
    record.resize(start + size.next_multiple_of(4), 0);
}

/// Each component is padded with missing values to `room` levels.
fn push_numbers(record: &mut Vec<u8>, variable: &Variable, values: &[Option<f64>], room: usize) {
    let levels = values.len() / variable.components();
    for component in 0..variable.components() {
        let values = &values[component * levels..][..levels];
        for level in 0..room {
            let value = values.get(level).copied().flatten();
            match variable.integer_missing {
                Some(missing) => record.extend(value.map_or(missing, |it| it as i32).to_be_bytes()),
                None => record.extend(value.unwrap_or(MISSING).to_be_bytes()),
            }
        }
    }
}
