//! Recognising a table by the names of its columns.

use super::{Position, TableError};
use crate::entry::squeeze;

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

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// The meaning of each cell in a row.
pub(super) struct Columns(Vec<Option<Column>>);

impl Columns {
    /// The columns that `cells` names, if it is a header.
    pub fn of_header(cells: &[String]) -> Option<Self> {
        if cells.iter().any(|cell| cell.len() == 6 && cell.parse::<u32>().is_ok()) {
            return None;
        }
        let columns = Self(cells.iter().map(|cell| Column::named(cell)).collect());
        let others = columns.0.iter().flatten().filter(|&&it| it != Column::Descriptor);
        (columns.has(Column::Descriptor) && others.count() > 0).then_some(columns)
    }

    /// The columns of an `element.table` that has no header.
    pub fn of_eccodes() -> Self {
        let names = ["code", "abbreviation", "type", "name", "unit", "scale", "reference", "width"];
        Self(names.into_iter().chain([""; 3]).map(Column::named).collect())
    }

    /// Refuses a header that leaves in doubt what its rows define.
    pub fn check(&self, line: usize) -> Result<(), TableError> {
        use Column::*;
        for (index, column) in self.0.iter().enumerate() {
            if let Some(column) = column.filter(|&column| self.index(column) != Some(index)) {
                let message = format!("a second column gives the {}; keep one", column.name());
                return Err(Position { line, column: index + 1 }.error(message));
            }
        }
        let any = |columns: &[Column]| columns.iter().any(|&column| self.has(column));
        let needed: &[Column] = if any(&[Value, Meaning]) && !any(&[Width]) {
            &[Value, Meaning]
        } else if any(&[Members, Member]) && !any(&[Width]) {
            &[]
        } else {
            &[Name, Unit, Scale, Reference, Width]
        };
        match needed.iter().find(|&&column| !self.has(column)) {
            Some(column) => Err(Position { line, column: self.len() + 1 }
                .error(format!("the header lacks the column `{}`", column.name()))),
            None => Ok(()),
        }
    }

    pub fn index(&self, column: Column) -> Option<usize> {
        self.0.iter().position(|&found| found == Some(column))
    }

    pub fn has(&self, column: Column) -> bool {
        self.index(column).is_some()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}
