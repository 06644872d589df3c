//! Recognising a table by the names of its columns.

use crate::entry::squeeze;
use crate::error::{Position, TableError};
use crate::fault::Fault;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Column {
    Descriptor,
    Key,
    Name,
    /// WMO's name for a sequence. There `Name` is that of the member.
    Title,
    Unit,
    Scale,
    Reference,
    Width,
    /// All members of a sequence in one cell.
    Members,
    /// One member a row, as in WMO's Table D.
    Member,
    Value,
    Meaning,
}

impl Column {
    fn named(heading: &str) -> Option<Self> {
        let heading = squeeze(heading);
        let heading = heading.strip_prefix("bufr").unwrap_or(&heading);
        Some(match heading {
            "descriptor" | "fxy" | "fxy1" | "fxxyyy" | "code" => Self::Descriptor,
            "key" | "abbreviation" => Self::Key,
            "name" | "elementname" | "elementnameen" => Self::Name,
            "title" | "titleen" => Self::Title,
            "unit" | "units" => Self::Unit,
            "scale" => Self::Scale,
            "reference" | "referencevalue" | "ref" => Self::Reference,
            "width" | "widthbits" | "bits" | "datawidth" | "datawidthbits" => Self::Width,
            "members" => Self::Members,
            "member" | "fxy2" => Self::Member,
            "value" | "codefigure" => Self::Value,
            "meaning" | "entryname" | "entrynameen" => Self::Meaning,
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Descriptor => "descriptor",
            Self::Key => "key",
            Self::Name => "name",
            Self::Title => "title",
            Self::Unit => "unit",
            Self::Scale => "scale",
            Self::Reference => "reference",
            Self::Width => "width",
            Self::Members => "members",
            Self::Member => "member",
            Self::Value => "value",
            Self::Meaning => "meaning",
        }
    }
}

/// The meaning of each cell in a row.
pub(super) struct Columns {
    columns: Vec<Option<Column>>,
    are_wmos_codes: bool,
}

impl Columns {
    /// The columns of a form that has no header. An empty heading stands for a column of no use.
    pub fn named<'a>(headings: impl IntoIterator<Item = &'a str>) -> Self {
        Self { columns: headings.into_iter().map(Column::named).collect(), are_wmos_codes: false }
    }

    /// The columns that `cells` names, if it is a header.
    pub fn of_header(cells: &[String]) -> Option<Self> {
        let is_descriptor = |cell: &String| cell.len() == 6 && cell.parse::<u32>().is_ok();
        if cells.iter().any(is_descriptor) {
            return None;
        }
        let mut header = Self::named(cells.iter().map(String::as_str));
        header.are_wmos_codes = cells.iter().any(|cell| squeeze(cell) == "codefigure");
        let has_other = header.columns.iter().flatten().any(|&it| it != Column::Descriptor);
        (header.has(Column::Descriptor) && has_other).then_some(header)
    }

    /// The columns of an `element.table` that has no header. The last three are for CREX.
    pub fn of_eccodes() -> Self {
        Self::named(["code", "key", "", "name", "unit", "scale", "reference", "width", "", "", ""])
    }

    /// Refuses a header that leaves in doubt what its rows define.
    pub fn check(&self, line: usize) -> Result<(), TableError> {
        use Column::*;
        for (index, column) in self.columns.iter().enumerate() {
            if let Some(column) = column.filter(|&column| self.index(column) != Some(index)) {
                let at = Position { line, column: index + 1 };
                return Err(at.error(Fault::RepeatedColumn(column.name())));
            }
        }
        let any = |columns: &[Column]| columns.iter().any(|&column| self.has(column));
        let needed: &[Column] = if any(&[Value, Meaning]) && !self.has(Width) {
            &[Value, Meaning]
        } else if any(&[Members, Member]) && !self.has(Width) {
            &[]
        } else {
            &[Name, Unit, Scale, Reference, Width]
        };
        let at = Position { line, column: self.len() + 1 };
        match needed.iter().find(|&&column| !self.has(column)) {
            Some(column) => Err(at.error(Fault::MissingColumn(column.name()))),
            None => Ok(()),
        }
    }

    /// Whether this is the header of WMO's code and flag tables.
    pub fn are_wmos_codes(&self) -> bool {
        self.are_wmos_codes
    }

    pub fn index(&self, column: Column) -> Option<usize> {
        self.columns.iter().position(|&found| found == Some(column))
    }

    pub fn has(&self, column: Column) -> bool {
        self.index(column).is_some()
    }

    pub fn len(&self) -> usize {
        self.columns.len()
    }
}
