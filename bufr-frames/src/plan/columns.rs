//! The type and unit of each column, which all layouts of the input share.

use std::sync::Arc;

use bufr_runtime::{Encoding, Format};
use bufr_tables::select::{Computed, Conversion, Name, Places};
use bufr_tables::{Element, ElementKind, Tables};

use super::binding::{Action, Treatment};
use super::codes::Meanings;
use super::lookup::{Lookup, Target};
use crate::query::Source;
use crate::value::{is_narrow, whole_of};
use crate::{ColumnInfo, ColumnType, Field, Notice};

/// Where a key has descriptors in one of these units and in others, its column takes this one.
const PREFERRED_UNITS: [&str; 4] = ["m/s", "K", "Pa", "m"];

/// What the tables and the layouts so far have shown of one field.
#[derive(Clone, Debug)]
pub(super) struct ColumnState {
    pub info: ColumnInfo,
    /// Whether some layout has had the field.
    pub is_found: bool,
    /// The elements that go by the field's name.
    family: Vec<Arc<Element>>,
    has_chosen_type: bool,
    gives_meanings: bool,
}

impl ColumnState {
    /// The type follows from all `elements` with the field's name, so that it holds for layouts that
    /// are still to come.
    pub fn new(field: &Field, elements: &[Arc<Element>], gives_meanings: bool) -> Self {
        let family: Vec<_> = match &field.source {
            Source::Element(selector) => {
                let name = selector.attribute().map_or(selector.name(), |it| it.name());
                elements.iter().filter(|element| goes_by(element, name)).cloned().collect()
            }
            _ => Vec::new(),
        };
        let of_family = family.iter().map(|element| type_of_element(element, gives_meanings));
        let known = (field.column_type.or(type_of_source(&field.source)))
            .or(of_family.reduce(ColumnType::widest));
        let mut info = ColumnInfo::new(&field.name, known.unwrap_or(ColumnType::Float));
        info.is_settled = known.is_some();
        info.may_round = field.column_type == Some(ColumnType::Float);
        let has_chosen_type = field.column_type.is_some();
        Self { info, is_found: false, family, has_chosen_type, gives_meanings }
    }

    /// Takes note of the places that `lookup` reads, and says what their values need.
    pub fn admit(&mut self, lookup: &Lookup, places: &Places, tables: &Tables) -> Vec<Treatment> {
        let mut treatments: Vec<Treatment> = Vec::new();
        for pick in lookup.picks() {
            let field = &places.all()[pick.described_by].field;
            let is_marker =
                matches!(pick.target, Target::Tied { .. }) && pick.described_by == pick.place;
            let element = field.element.as_deref();
            let mut needed = match element {
                Some(element) => type_of_element(element, self.gives_meanings),
                None if field.encoding.is_text() => ColumnType::Text,
                None if matches!(field.encoding, Encoding::Marker { .. }) => ColumnType::Float,
                None => ColumnType::Integer,
            };
            if let (Encoding::Number(format), false) = (field.encoding, is_marker) {
                needed = with_format(needed, format);
            }
            let is_treated = treatments.iter().any(|it| it.descriptor == pick.descriptor);
            let action = element.filter(|_| !is_treated).and_then(|it| self.action_for(it, tables));
            if let Some(action) = action {
                treatments.push(Treatment { descriptor: pick.descriptor, action });
            }
            self.make_room_for(needed, is_wide(field.encoding));
            self.info.add_descriptor(pick.descriptor);
        }
        treatments
    }

    fn make_room_for(&mut self, needed: ColumnType, is_wide: bool) {
        let info = &mut self.info;
        // Floats would lose digits of a wide integer, so it decides if it comes first.
        let decides = !info.is_settled || (is_wide && info.descriptors.is_empty());
        info.column_type = match (info.column_type, needed) {
            (own, _) if self.has_chosen_type => own,
            _ if decides => needed,
            (ColumnType::Float, ColumnType::Integer) if is_wide => ColumnType::Text,
            (own, _) => own.widest(needed),
        };
        info.is_settled = true;
    }

    fn action_for(&mut self, element: &Element, tables: &Tables) -> Option<Action> {
        let is_first = self.info.unit.is_none();
        let is_known = self.info.descriptors.first() == Some(&element.descriptor);
        if is_first {
            self.info.unit = Some(self.unit_for(element).to_owned());
        }
        if element.kind != ElementKind::Number {
            let meanings = self.gives_meanings.then(|| Meanings::of(element, tables));
            return meanings.flatten().map(Action::Explain);
        }
        let to = self.info.unit.clone()?;
        let from = element.unit.clone();
        let field = self.info.name.clone();
        match Conversion::between(&from, &to) {
            Some(conversion) if conversion.is_identity() => None,
            // Tables spell the unit of one descriptor in many ways.
            None if is_known => None,
            None if self.is_same_in_family(element) => None,
            None => {
                let notice = Notice::NotConvertible { field, from, to };
                Some(Action::Convert { conversion: None, notice })
            }
            conversion => {
                Some(Action::Convert { conversion, notice: Notice::Converted { field, from, to } })
            }
        }
    }

    /// Whether the newest tables give `element` the unit of the column's first descriptor.
    fn is_same_in_family(&self, element: &Element) -> bool {
        let unit_of = |descriptor| self.family.iter().find(|it| it.descriptor == descriptor);
        let first = self.info.descriptors.first().copied().and_then(unit_of);
        first.zip(unit_of(element.descriptor)).is_some_and(|(first, own)| {
            Conversion::between(&first.unit, &own.unit).is_some_and(Conversion::is_identity)
        })
    }

    fn unit_for<'a>(&'a self, element: &'a Element) -> &'a str {
        let is_same = |one: &str, other: &str| {
            Conversion::between(one, other).is_some_and(Conversion::is_identity)
        };
        let replaces = |unit: &&str| {
            !is_same(&element.unit, unit)
                && Conversion::between(&element.unit, unit).is_some()
                && self.family.iter().any(|other| is_same(&other.unit, unit))
        };
        PREFERRED_UNITS.into_iter().find(replaces).unwrap_or(&element.unit)
    }
}

pub(super) fn goes_by(element: &Element, name: &Name) -> bool {
    match name {
        Name::Descriptor(descriptor) => element.descriptor == *descriptor,
        Name::Key(key) => element.key == *key,
    }
}

/// The type of a field that is no element.
pub(super) fn type_of_source(source: &Source) -> Option<ColumnType> {
    Some(match source {
        Source::Computed(Computed::DateTime) => ColumnType::Time,
        Source::Computed(Computed::WmoStationId) => ColumnType::Integer,
        Source::Computed(_) | Source::ReferenceSystem => ColumnType::Text,
        Source::Header(key) => key.column_type(),
        Source::MessageNumber
        | Source::SubsetNumber
        | Source::ItemNumber(_)
        | Source::ItemNumberAtDepth(_) => ColumnType::Integer,
        Source::Element(_) | Source::Member { .. } | Source::Leading(_) | Source::Null => {
            return None;
        }
    })
}

fn type_of_element(element: &Element, gives_meanings: bool) -> ColumnType {
    let descriptor = element.descriptor;
    let is_of_date = descriptor.x() == 4 && matches!(descriptor.y(), 1..=5 | 43);
    let is_count = element.unit.trim().eq_ignore_ascii_case("numeric") && element.scale <= 0;
    match element.kind {
        ElementKind::Text => ColumnType::Text,
        ElementKind::Code | ElementKind::Flags if gives_meanings => ColumnType::Text,
        ElementKind::Code | ElementKind::Flags => ColumnType::Integer,
        ElementKind::Number if is_of_date || is_count => ColumnType::Integer,
        ElementKind::Number => ColumnType::Float,
    }
}

/// The type for an element of the type `usual` that operators may have given another format.
fn with_format(usual: ColumnType, format: Format) -> ColumnType {
    let is_whole =
        format.scale <= 0 && whole_of(format.min()).and(whole_of(format.max())).is_some();
    match (is_wide(Encoding::Number(format)), is_whole) {
        _ if usual == ColumnType::Text => usual,
        (true, true) => ColumnType::Integer,
        (true, false) => ColumnType::Text,
        (false, true) => usual,
        (false, false) => ColumnType::Float,
    }
}

/// Whether a value can have more digits than a double keeps.
pub(super) fn is_wide(encoding: Encoding) -> bool {
    let format = match encoding {
        Encoding::Number(format) => format,
        Encoding::Associated { width_bits } => Format::counter(width_bits),
        _ => return false,
    };
    !is_narrow(format.min()) || !is_narrow(format.max())
}
