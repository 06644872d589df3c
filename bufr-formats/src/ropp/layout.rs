//! The header of a file: all that must be known before its first profile is written.

use std::collections::{BTreeMap, BTreeSet};

use netcdf_reader::NcAttrValue;
use netcdf3::DataType;

use super::entries::{
    CENTRE, COMPONENTS, Entry, Numbers, RECORDS, TEXT_DIMENSIONS, Text, VERSION, or, visit_entries,
};
use super::profile::{Processing, Profile, UNKNOWN};
use super::schema::{Limits, MISSING};
use crate::Tally;
use crate::netcdf::{Attributes, Definition, Header};

/// The dimensions, ranges and attributes of a file that is yet to be written.
///
/// Show it every profile, then give it to a [`Writer`](super::Writer), which has an example.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub(super) profiles: usize,
    /// What the global attributes state, once that is known.
    pub(super) processing: Option<Processing>,
    /// The source of the first profile, if that is a background.
    pub(super) background_source: Option<String>,
    /// The text variables that the file will have.
    pub(super) texts: BTreeSet<&'static str>,
    /// The numeric variables that the file will have, with their valid ranges.
    pub(super) ranges: BTreeMap<&'static str, Limits>,
    /// The length of each dimension of levels.
    pub(super) levels: BTreeMap<&'static str, usize>,
    pub(super) inherited: Inherited,
}

/// What a file that is being extended passes on to its successor.
#[derive(Clone, Debug, Default)]
pub(super) struct Inherited {
    pub has_wide_offsets: bool,
    pub global_attributes: Attributes,
    pub variable_attributes: BTreeMap<String, Attributes>,
}

impl Layout {
    /// Makes room for one more profile. Dimensions grow to the longest profile, and ranges to hold
    /// every value.
    ///
    /// The global attributes are those of the first profile. If another has a different centre or
    /// software version, the file also gets a variable with that of each profile, and `tally` gets
    /// a warning, since ROPP's own tools read only the attributes.
    pub fn include(&mut self, profile: &Profile, tally: &mut Tally) {
        if self.profiles == 0 {
            let source = || profile.background.clone().unwrap_or_default().source;
            self.background_source = profile.is_background().then(source);
        }
        self.profiles += 1;
        self.include_processing(&profile.processing, tally);
        visit_entries(profile, |entry| match entry {
            Entry::Text(variable, text) => self.include_text(variable, text, tally),
            Entry::Numbers(numbers) => self.include_numbers(&numbers),
        });
    }

    fn include_processing(&mut self, other: &Processing, tally: &mut Tally) {
        let first = self.processing.get_or_insert_with(|| other.clone());
        let mut keep_apart = |variable: &Text, shared: &str, own: &str| {
            self.texts.insert(variable.name);
            tally.warn(format_args!(
                "{:?} differs from the file's {:?}, and is kept only in the variable {}",
                or(own, UNKNOWN),
                or(shared, UNKNOWN),
                variable.name
            ));
        };
        if !first.has_centre_of(other) {
            keep_apart(&CENTRE, &first.processing_centre, &other.processing_centre);
        }
        if !first.has_version_of(other) {
            keep_apart(&VERSION, &first.software_version, &other.software_version);
        }
    }

    fn include_text(&mut self, variable: &Text, text: &str, tally: &mut Tally) {
        if text.is_empty() || variable.is_extra {
            return;
        }
        self.texts.insert(variable.name);
        if text.len() >= variable.size {
            let name = variable.name;
            tally.warn(format_args!("{name} {text:?} is cut to {} octets", variable.size - 1));
        }
    }

    fn include_numbers(&mut self, numbers: &Numbers<'_>) {
        let variable = numbers.variable;
        if numbers.levels == 0 || (variable.is_extra && numbers.values().all(|it| it.is_none())) {
            return;
        }
        if let Some(dimension) = numbers.dimension {
            let most = self.levels.entry(dimension).or_default();
            *most = numbers.levels.max(*most);
        }
        let range = self.ranges.entry(variable.name).or_insert(variable.range);
        numbers.values().flatten().for_each(|value| range.widen_to(value));
    }

    pub(super) fn has_text(&self, variable: &Text) -> bool {
        self.texts.contains(variable.name)
    }

    /// How many levels of this variable each record holds; 0 if the file lacks it.
    pub(super) fn room_for(&self, numbers: &Numbers<'_>) -> usize {
        if !self.ranges.contains_key(numbers.variable.name) {
            return 0;
        }
        numbers.dimension.map_or(1, |dimension| self.levels[dimension])
    }

    pub(super) fn header(&self) -> Header {
        let mut dimensions = Vec::from(TEXT_DIMENSIONS);
        dimensions.push((COMPONENTS, 3));
        dimensions.extend(self.levels.iter().map(|(&name, &len)| (name, len)));
        let mut variables = Vec::new();
        visit_entries(&Profile::default(), |entry| {
            variables.extend(match entry {
                Entry::Text(variable, _) => self.define_text(variable),
                Entry::Numbers(numbers) => self.define_numbers(&numbers),
            });
        });
        Header {
            has_wide_offsets: self.inherited.has_wide_offsets,
            record_dimension: Some(RECORDS),
            records: self.profiles,
            dimensions,
            attributes: self.global_attributes(),
            variables,
        }
    }

    fn global_attributes(&self) -> Attributes {
        let mut attributes = self.inherited.global_attributes.clone();
        let title = match self.background_source {
            Some(_) => "Atmospheric background data for ROPP Radio Occultation data",
            None => "ROPP Radio Occultation data",
        };
        let mut processing = self.processing.clone().unwrap_or_default();
        let institution = self.background_source.as_ref().unwrap_or(&processing.processing_centre);
        attributes.supply_text("title", title);
        attributes.supply_text("institution", or(institution, UNKNOWN));
        attributes.supply_text("Conventions", "CF-1.0");
        attributes.supply_text("format_version", "ROPP I/O V1.1");
        for (name, text) in processing.attributes() {
            attributes.supply_text(name, or(text, UNKNOWN));
        }
        attributes.supply("_FillValue", NcAttrValue::Doubles(vec![MISSING]));
        attributes
    }

    fn attributes_of(&self, name: &str, long_name: &str) -> Attributes {
        let mut attributes =
            self.inherited.variable_attributes.get(name).cloned().unwrap_or_default();
        attributes.supply_text("long_name", long_name);
        attributes
    }

    fn define_text(&self, variable: &Text) -> Option<Definition> {
        self.has_text(variable).then(|| Definition {
            name: variable.name.into(),
            data_type: DataType::U8,
            dimensions: vec![RECORDS, variable.dimension()],
            attributes: self.attributes_of(variable.name, variable.long_name),
        })
    }

    fn define_numbers(&self, numbers: &Numbers<'_>) -> Option<Definition> {
        let variable = numbers.variable;
        let &Limits { min, max } = self.ranges.get(variable.name)?;
        let is_integer = variable.integer_missing.is_some();

        let mut attributes = self.attributes_of(variable.name, variable.long_name);
        attributes.supply_text("units", variable.unit.name);
        if is_integer {
            attributes.set("valid_range", NcAttrValue::Ints(vec![min as i32, max as i32]));
        } else if min.is_finite() {
            attributes.set("valid_range", NcAttrValue::Doubles(vec![min, max]));
        }
        if let Some(frame) = variable.frame {
            attributes.supply_text("reference_frame", frame);
        }

        let mut dimensions = vec![RECORDS];
        dimensions.extend(variable.frame.map(|_| COMPONENTS));
        dimensions.extend(numbers.dimension);
        // Single precision would change a longitude in its last place in BUFR.
        let data_type = if is_integer { DataType::I32 } else { DataType::F64 };
        Some(Definition { name: variable.name.into(), data_type, dimensions, attributes })
    }
}
