//! What is asked for: fields, rows, tests and filters.

mod field;
mod filter;
pub(crate) mod header;
mod test;

use std::str::FromStr;

use bufr_tables::select::Selector;

pub use field::Field;
pub(crate) use field::Source;
pub use filter::{Area, Filter, parse_time};
pub use test::{Comparison, Test};

use crate::Error;

/// The fields of a table, what its rows are, and which of them are kept.
///
/// ```
/// use bufr_frames::{Query, Rows};
///
/// let query = Query::parse("WMO_station_id,data_datetime,airTemperature[007032=2]")?
///     .with_rows(Rows::Subset)
///     .with_test("latitude>=40".parse()?);
/// assert_eq!(query.fields()[2].name(), "airTemperature[007032=2]");
/// # Ok::<(), bufr_frames::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Query {
    pub(crate) fields: Vec<Field>,
    pub(crate) rows: Rows,
    pub(crate) tests: Vec<Test>,
    pub(crate) filter: Filter,
    pub(crate) meanings: bool,
    pub(crate) max_cells: usize,
}

impl Query {
    /// The most cells that one message may give, unless [`with_max_cells`](Self::with_max_cells)
    /// says otherwise. They take 268 MB. Every eight characters of a text count as one more cell.
    pub const DEFAULT_MAX_CELLS: usize = 1 << 25;

    /// A table with one column for each of `fields`.
    pub fn new(fields: impl IntoIterator<Item = Field>) -> Self {
        Self {
            fields: fields.into_iter().collect(),
            rows: Rows::default(),
            tests: Vec::new(),
            filter: Filter::default(),
            meanings: false,
            max_cells: Self::DEFAULT_MAX_CELLS,
        }
    }

    /// A table of the fields in `list`, which commas separate.
    ///
    /// # Errors
    ///
    /// As for [`Field::list`].
    pub fn parse(list: &str) -> Result<Self, Error> {
        Field::list(list).map(Self::new)
    }

    /// Chooses what a row is.
    #[must_use]
    pub fn with_rows(self, rows: Rows) -> Self {
        Self { rows, ..self }
    }

    /// Keeps only the rows that pass `test` too. Its field has a say in what a row is.
    #[must_use]
    pub fn with_test(mut self, test: Test) -> Self {
        self.tests.push(test);
        self
    }

    /// Keeps only the rows that pass `filter`.
    #[must_use]
    pub fn with_filter(self, filter: Filter) -> Self {
        Self { filter, ..self }
    }

    /// Gives codes and flags as their meanings in words. A code without one stays a figure.
    #[must_use]
    pub fn with_meanings(self, meanings: bool) -> Self {
        Self { meanings, ..self }
    }

    /// Sets how many cells one message may give.
    #[must_use]
    pub fn with_max_cells(self, max_cells: usize) -> Self {
        Self { max_cells, ..self }
    }

    /// The fields, in the order of their columns.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// What a row is.
    pub fn rows(&self) -> &Rows {
        &self.rows
    }

    /// The fields of the columns, and then those of the tests.
    pub(crate) fn all_fields(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().chain(self.tests.iter().map(|test| &test.field))
    }
}

/// What a row is. As text, it is `subset` or the name of an element.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rows {
    /// An item of the innermost replication that the fields need, or else a subset.
    ///
    /// A field is its first occurrence in that item or, if the item has none, in the nearest item
    /// around it. A block that occurs at most once counts as part of the item around it.
    #[default]
    Innermost,
    /// A subset. Each field is its first occurrence anywhere in the subset.
    Subset,
    /// An occurrence of this element, with the coordinates that are in force there.
    Each(Selector),
    /// An item of the replication at this path of a template, as in [`Field::at`]. An empty path is
    /// the subset.
    Replication(Vec<usize>),
}

impl FromStr for Rows {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if matches!(text.trim(), "subset" | "subsets") {
            return Ok(Self::Subset);
        }
        match text.parse::<Field>()?.source {
            Source::Element(it) if it.rank().is_none() && it.attribute().is_none() => {
                Ok(Self::Each(it))
            }
            _ => Err(Error::syntax(text, "`subset`, or an element without a rank or `->`")),
        }
    }
}
