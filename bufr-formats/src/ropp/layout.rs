//! The header of a file: all that must be known before its first profile is written.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Cursor, Seek, SeekFrom, Write};
use std::rc::Rc;

use netcdf3::{DataSet, DataType, FileWriter, InvalidDataSet, Version};

use super::blocks::{BackgroundStamp, Stamp};
use super::profile::UNKNOWN;
use super::schema::{Block, MISSING, Variable};
use super::{Processing, Profile};
use crate::{Effect, Error, Tally};

const RECORDS: &str = "dim_unlim";
const TEXT_DIMENSIONS: [(&str, usize); 4] =
    [("dim_char04", 5), ("dim_char20", 21), ("dim_char40", 41), ("dim_char64", 65)];

/// One variable of one profile.
pub(super) enum Entry<'a> {
    Text {
        name: &'static str,
        long_name: &'static str,
        dimension: (&'static str, usize),
        text: &'a str,
    },
    /// `get` takes a component and a level below `len`.
    Numbers {
        variable: &'static Variable,
        dimension: Option<&'static str>,
        len: usize,
        get: &'a dyn Fn(usize, usize) -> Option<f64>,
    },
}

/// Passes each variable that a file can have to `visit`, in the file's order.
pub(super) fn for_each_entry(profile: &Profile, visit: &mut dyn FnMut(Entry<'_>)) {
    fn block<B: Block>(levels: &[B], visit: &mut dyn FnMut(Entry<'_>)) {
        for column in B::COLUMNS {
            let get = &|component: usize, level: usize| (column.get)(&levels[level])[component];
            visit(Entry::Numbers {
                variable: &column.variable,
                dimension: B::DIMENSION,
                len: levels.len(),
                get,
            });
        }
    }
    fn text<'a>(
        name: &'static str,
        long_name: &'static str,
        size: usize,
        text: &'a str,
    ) -> Entry<'a> {
        Entry::Text { name, long_name, dimension: TEXT_DIMENSIONS[size], text }
    }
    visit(text("occ_id", "Occultation identifier", 2, &profile.occ_id()));
    visit(text("gns_id", "Transmitting satellite", 0, or(&profile.gns_id, "U999")));
    visit(text("leo_id", "Receiving satellite", 0, or(&profile.leo_id, "UNKN")));
    visit(text("stn_id", "Ground station", 0, or(&profile.stn_id, "UNKN")));
    block(&[Stamp::of(profile)], visit);
    block(&[profile.reference], visit);
    let background = profile.background.as_ref();
    let source = background.map_or("", |background| or(&background.source, UNKNOWN));
    visit(text("bg_source", "Source of the background", 1, source));
    block(background.map(BackgroundStamp::of).as_slice(), visit);
    block(&profile.level1a, visit);
    block(&profile.level1b, visit);
    block(&profile.level2a, visit);
    block(&profile.level2b, visit);
    block(profile.level2c.as_slice(), visit);
}

fn or<'a>(text: &'a str, unknown: &'a str) -> &'a str {
    if text.is_empty() { unknown } else { text }
}

/// The dimensions, ranges and attributes of a file that is yet to be written.
///
/// Show it every profile, then give it to a [`Writer`](super::Writer). The [module](super) has an
/// example.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub(super) profiles: usize,
    processing: Processing,
    is_background: bool,
    background_source: String,
    /// The most levels, or for a text any length, of each variable that some profile has.
    pub(super) lens: BTreeMap<&'static str, usize>,
    ranges: BTreeMap<&'static str, (f64, f64)>,
}

impl Layout {
    /// Makes room for one more profile. Dimensions grow to the longest profile, and ranges to hold
    /// every value. Attributes are those of the first profile; `tally` counts the conflicts.
    pub fn include(&mut self, profile: &Profile, tally: &mut Tally) {
        if self.profiles == 0 {
            (self.processing, self.is_background) =
                (profile.processing.clone(), profile.is_background());
            self.background_source = profile.background.clone().unwrap_or_default().source;
        }
        self.profiles += 1;
        let (ours, theirs) = (&self.processing, &profile.processing);
        for (name, kept, lost) in [
            ("processing_centre", &ours.processing_centre, &theirs.processing_centre),
            ("software_version", &ours.software_version, &theirs.software_version),
        ] {
            let (kept, lost) = (or(kept, UNKNOWN), or(lost, UNKNOWN));
            tally.add(
                Effect::Warning,
                (kept != lost).into(),
                format_args!("{name} {lost:?} became {kept:?}: a file has only one"),
            );
        }
        for_each_entry(profile, &mut |entry| match entry {
            Entry::Text { text: "", .. } | Entry::Numbers { len: 0, .. } => {}
            Entry::Text { name, text, dimension: (_, size), .. } => {
                self.lens.insert(name, size);
                tally.add(
                    Effect::Warning,
                    (text.len() >= size).into(),
                    format_args!("{name} {text:?} is cut to {} octets", size - 1),
                );
            }
            Entry::Numbers { variable, len, get, .. } => {
                let most = self.lens.entry(variable.name).or_default();
                *most = len.max(*most);
                let range = self.ranges.entry(variable.name).or_insert(variable.range);
                let places = (0..variable.components())
                    .flat_map(|component| (0..len).map(move |level| (component, level)));
                for value in places.filter_map(|(component, level)| get(component, level)) {
                    *range = (range.0.min(value), range.1.max(value));
                }
            }
        });
    }

    /// The octets before the first record.
    ///
    /// `netcdf3` writes only these: its records need a seekable output, and time that grows with
    /// the square of their number.
    pub(super) fn header(&self) -> Result<Vec<u8>, Error> {
        let failed = |error: &dyn std::fmt::Debug| {
            Error::Invalid(format!("netCDF cannot hold these profiles: {error:?}"))
        };
        let definition = self.definition().map_err(|error| failed(&error))?;
        let buffer = SharedBuffer::default();
        FileWriter::open_seek_write("", Box::new(buffer.clone()))
            .and_then(|mut writer| writer.set_def(&definition, Version::Classic, 0))
            .map_err(|error| failed(&error))?;
        Ok(buffer.0.take().into_inner())
    }

    fn definition(&self) -> Result<DataSet, InvalidDataSet> {
        let mut set = DataSet::new();
        set.set_unlimited_dim(RECORDS, self.profiles)?;
        for (name, size) in TEXT_DIMENSIONS.into_iter().chain([("xyz", 3)]) {
            set.add_fixed_dim(name, size)?;
        }
        let (title, institution) = if self.is_background {
            ("Atmospheric background data for ROPP Radio Occultation data", &self.background_source)
        } else {
            ("ROPP Radio Occultation data", &self.processing.processing_centre)
        };
        set.add_global_attr_string("title", title)?;
        set.add_global_attr_string("institution", or(institution, UNKNOWN))?;
        set.add_global_attr_string("Conventions", "CF-1.0")?;
        set.add_global_attr_string("format_version", "ROPP I/O V1.1")?;
        for (name, text) in self.processing.clone().attributes() {
            set.add_global_attr_string(name, or(text, UNKNOWN))?;
        }
        set.add_global_attr_f64("_FillValue", vec![MISSING])?;
        let mut result = Ok(());
        for_each_entry(&Profile::default(), &mut |entry| {
            if result.is_ok() {
                result = self.define(&mut set, &entry);
            }
        });
        result.map(|()| set)
    }

    fn define(&self, set: &mut DataSet, entry: &Entry<'_>) -> Result<(), InvalidDataSet> {
        match *entry {
            Entry::Text { name, long_name, dimension, .. } if self.lens.contains_key(name) => {
                set.add_var(name, &[RECORDS, dimension.0], DataType::U8)?;
                set.add_var_attr_string(name, "long_name", long_name)
            }
            Entry::Numbers { variable, dimension, .. } if self.lens.contains_key(variable.name) => {
                let Variable { name, long_name, unit, frame, .. } = *variable;
                if let Some(dimension) = dimension.filter(|dimension| !set.has_dim(dimension)) {
                    set.add_fixed_dim(dimension, self.lens[name])?;
                }
                let dimensions = Vec::from_iter(
                    [Some(RECORDS), frame.map(|_| "xyz"), dimension].into_iter().flatten(),
                );
                // Single precision would change a longitude in its last place in BUFR.
                let is_integer = variable.integer_missing.is_some();
                set.add_var(
                    name,
                    &dimensions,
                    if is_integer { DataType::I32 } else { DataType::F64 },
                )?;
                set.add_var_attr_string(name, "long_name", long_name)?;
                set.add_var_attr_string(name, "units", unit.name)?;
                match self.ranges[name] {
                    (min, max) if is_integer => {
                        set.add_var_attr_i32(name, "valid_range", vec![min as i32, max as i32])?
                    }
                    (min, max) if min.is_finite() => {
                        set.add_var_attr_f64(name, "valid_range", vec![min, max])?
                    }
                    _ => {}
                }
                frame
                    .map_or(Ok(()), |frame| set.add_var_attr_string(name, "reference_frame", frame))
            }
            _ => Ok(()),
        }
    }
}

/// Memory that can be read after `netcdf3` has taken it for its own.
#[derive(Clone, Default)]
struct SharedBuffer(Rc<RefCell<Cursor<Vec<u8>>>>);

impl Write for SharedBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for SharedBuffer {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.borrow_mut().seek(position)
    }
}
