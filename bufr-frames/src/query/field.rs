//! One column of a query.

use std::ops::RangeInclusive;
use std::str::FromStr;

use bufr_runtime::Descriptor;
use bufr_tables::select::{Computed, Selector};

use super::header::HeaderKey;
use crate::{ColumnType, Error, ErrorKind};

pub(super) const MESSAGE_NUMBER: &str = "count";
pub(super) const SUBSET_NUMBER: &str = "subsetNumber";
pub(super) const REFERENCE_SYSTEM: &str = "CRS";

/// What one column holds. It is parsed from text, which also becomes the column's name.
///
/// | Text | Means |
/// |---|---|
/// | `airTemperature`, `012101`, `TMDB` | An element, by ecCodes' key, descriptor or NCEP's mnemonic |
/// | `#2#airTemperature` | The second with that key in the subset |
/// | `airTemperature[007032=2]` | The first under that coordinate or qualifier |
/// | `airTemperature->percentConfidence` | What a bitmap or an associated field ties to it |
/// | `data_datetime`, `WMO_station_id`, `WIGOS_station_id`, `CRS` | Computed from elements |
/// | `dataCategory`, `typical_datetime`, `ident` | From the header: see [`Field::special_keys`] |
/// | `count`, `subsetNumber` | The number of the message and of the subset, from 1 |
///
/// `:integer`, `:float` or `:text` at the end sets the column's type, and is no part of its name.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub(crate) name: String,
    pub(crate) source: Source,
    pub(crate) column_type: Option<ColumnType>,
    pub(crate) is_required: bool,
}

/// Where a field's values come from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Source {
    Element(Selector),
    Computed(Computed),
    ReferenceSystem,
    Header(HeaderKey),
    MessageNumber,
    SubsetNumber,
    Member {
        path: Vec<usize>,
        key: Option<ItemKey>,
    },
    ItemNumber(Vec<usize>),
    /// The number of the row's item in the replication around it that lies within so many others.
    ItemNumberAtDepth(usize),
    Leading(Descriptor),
    Null,
}

/// The member that tells which item of a replication is wanted.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ItemKey {
    pub member: usize,
    pub values: RangeInclusive<f64>,
}

impl Field {
    pub(crate) fn new(name: impl Into<String>, source: Source) -> Self {
        Self { name: name.into(), source, column_type: None, is_required: false }
    }

    /// The fields in `list`, which commas outside brackets separate.
    ///
    /// # Errors
    ///
    /// If one cannot be parsed. Whether its names are known is not tested here.
    pub fn list(list: &str) -> Result<Vec<Self>, Error> {
        Selector::split_list(list).into_iter().map(str::parse).collect()
    }

    /// The keys that are computed or come from the header, and so are in no table.
    pub fn special_keys() -> impl Iterator<Item = &'static str> {
        let computed = Computed::ALL.iter().map(|computed| computed.key());
        let others = [REFERENCE_SYSTEM, MESSAGE_NUMBER, SUBSET_NUMBER];
        computed.chain(others).chain(HeaderKey::all().map(HeaderKey::name))
    }

    /// The member of a template at `path`, for [`Plan::for_template`](crate::Plan::for_template).
    ///
    /// The path has an index into the schema's members for each replication on the way, and then
    /// that of the field.
    pub fn at(name: impl Into<String>, path: &[usize]) -> Self {
        Self::new(name, Source::Member { path: path.to_vec(), key: None })
    }

    /// Like [`at`](Self::at), for the first item of the field's replication in which the member with
    /// the index `key` has one of `values`.
    pub fn in_first_item(
        name: impl Into<String>,
        path: &[usize],
        key: usize,
        values: RangeInclusive<f64>,
    ) -> Self {
        let key = Some(ItemKey { member: key, values });
        Self::new(name, Source::Member { path: path.to_vec(), key })
    }

    /// The number, from 1, of the row's item in the template's replication at `path`.
    pub fn item_number(name: impl Into<String>, path: &[usize]) -> Self {
        Self::new(name, Source::ItemNumber(path.to_vec()))
    }

    /// An element that a message may have before its template. It is null where there is none.
    pub fn leading(name: impl Into<String>, descriptor: Descriptor) -> Self {
        Self::new(name, Source::Leading(descriptor))
    }

    /// A column without values, which stands in for a member that one template lacks.
    pub fn null(name: impl Into<String>, column_type: ColumnType) -> Self {
        Self::new(name, Source::Null).with_type(column_type)
    }

    /// Gives the column another name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Gives the column this type. A column of floats rounds what has more than 15 digits. Any other
    /// is still widened for a value that it cannot hold.
    #[must_use]
    pub fn with_type(self, column_type: ColumnType) -> Self {
        Self { column_type: Some(column_type), ..self }
    }

    /// Lets only messages whose layout has this field give rows. Its value may still be missing.
    #[must_use]
    pub fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    /// The name of the column.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl Source {
    /// Whether it comes from Section 4, so that a layout may lack it.
    pub fn is_data(&self) -> bool {
        matches!(self, Self::Element(_) | Self::Computed(_) | Self::Member { .. })
    }
}

impl FromStr for Field {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (text, column_type) = split_type(text.trim());
        let source = match text {
            MESSAGE_NUMBER => Source::MessageNumber,
            SUBSET_NUMBER => Source::SubsetNumber,
            REFERENCE_SYSTEM => Source::ReferenceSystem,
            _ => match (Computed::from_key(text), HeaderKey::named(text)) {
                (Some(computed), _) => Source::Computed(computed),
                (_, Some(key)) => Source::Header(key),
                _ => Source::Element(
                    text.parse().map_err(|error| ErrorKind::Field { text: text.into(), error })?,
                ),
            },
        };
        Ok(Self { column_type, ..Self::new(text, source) })
    }
}

fn split_type(text: &str) -> (&str, Option<ColumnType>) {
    match text.rsplit_once(':') {
        Some((name, "integer")) => (name, Some(ColumnType::Integer)),
        Some((name, "float")) => (name, Some(ColumnType::Float)),
        Some((name, "text")) => (name, Some(ColumnType::Text)),
        _ => (text, None),
    }
}
