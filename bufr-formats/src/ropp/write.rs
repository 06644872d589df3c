//! Writing profiles as the records of a classic netCDF file.

use std::io::Write;

use super::layout::{Entry, for_each_entry};
use super::schema::MISSING;
use super::{Layout, Profile};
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
/// let (profile, mut layout) = (Profile::default(), Layout::default());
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
        output.write_all(&layout.header()?)?;
        Ok(Self { layout, output, written: 0 })
    }

    /// Writes one of the profiles that the layout was shown, padded with missing values.
    ///
    /// # Errors
    ///
    /// If the layout has no room for it, or writing fails.
    pub fn write(&mut self, profile: &Profile) -> Result<(), Error> {
        let (mut record, mut fits) = (Vec::new(), self.written < self.layout.profiles);
        let room = |name| self.layout.lens.get(name).copied().unwrap_or(0);
        for_each_entry(profile, &mut |entry| match entry {
            Entry::Text { name, text, .. } => {
                let (start, room) = (record.len(), room(name));
                record.extend(text.bytes().take(room.saturating_sub(1)));
                record.resize(start + room.next_multiple_of(4), 0);
            }
            Entry::Numbers { variable, len, get, .. } => {
                let room = room(variable.name);
                fits &= len <= room;
                for component in 0..variable.components() {
                    for level in 0..room {
                        let value = (level < len).then(|| get(component, level)).flatten();
                        let value = value.filter(|value| value.is_finite());
                        match variable.integer_missing {
                            Some(missing) => record
                                .extend(value.map_or(missing, |value| value as i32).to_be_bytes()),
                            None => record.extend(value.unwrap_or(MISSING).to_be_bytes()),
                        }
                    }
                }
            }
        });
        if !fits {
            return Err(Error::Invalid(format!("the layout has no room for {}", profile.occ_id())));
        }
        self.written += 1;
        Ok(self.output.write_all(&record)?)
    }

    /// Gives the output back.
    ///
    /// # Errors
    ///
    /// If fewer profiles were written than the header promises.
    pub fn finish(self) -> Result<W, Error> {
        let (written, promised) = (self.written, self.layout.profiles);
        if written < promised {
            return Err(Error::Invalid(format!(
                "only {written} of {promised} profiles were written"
            )));
        }
        Ok(self.output)
    }
}
