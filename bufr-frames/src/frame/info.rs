//! What is known about a column apart from its values.

use std::fmt;

use bufr_runtime::Descriptor;

/// The type of a column's values.
///
/// Codes, flags, counts, identifiers and the parts of a date are integers. Quantities with a unit are
/// floats, because another message may give them with more decimal places. A number of more than 15
/// digits is never rounded: it is an integer if it can be, and otherwise its digits are a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColumnType {
    /// 64-bit integers.
    Integer,
    /// Doubles, each the nearest to its decimal.
    Float,
    /// Milliseconds since 1970 in UTC.
    Time,
    /// Characters.
    Text,
}

impl ColumnType {
    /// The narrowest type that holds the values of both.
    pub(crate) fn widest(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Integer, Self::Float) | (Self::Float, Self::Integer) => Self::Float,
            _ => Self::Text,
        }
    }
}

impl fmt::Display for ColumnType {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Integer => "integer",
            Self::Float => "float",
            Self::Time => "time",
            Self::Text => "text",
        })
    }
}

/// The name, type, unit and descriptors of a column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnInfo {
    pub(crate) name: String,
    pub(crate) column_type: ColumnType,
    pub(crate) unit: Option<String>,
    pub(crate) descriptors: Vec<Descriptor>,
    /// If not, no message has had the field, all its values are null, and the type is a guess.
    pub(crate) is_settled: bool,
    /// Whether the user has asked for floats, even for numbers that lose digits by it.
    pub(crate) may_round: bool,
}

impl ColumnInfo {
    /// A column without a unit or descriptors.
    pub fn new(name: impl Into<String>, column_type: ColumnType) -> Self {
        Self {
            name: name.into(),
            column_type,
            unit: None,
            descriptors: Vec::new(),
            is_settled: true,
            may_round: false,
        }
    }

    /// The field as it was typed, unless it was given another name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The type of the values.
    pub fn column_type(&self) -> ColumnType {
        self.column_type
    }

    /// The unit of all values, as the tables spell it. It is known once a message has had the field.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// The descriptors that the values can have come from so far.
    pub fn descriptors(&self) -> &[Descriptor] {
        &self.descriptors
    }

    /// The descriptors with blanks between them, if there are any.
    #[cfg(any(feature = "arrow", feature = "parquet"))]
    pub(crate) fn descriptor_list(&self) -> Option<String> {
        let descriptors: Vec<_> = self.descriptors.iter().map(Descriptor::to_string).collect();
        (!descriptors.is_empty()).then(|| descriptors.join(" "))
    }

    pub(crate) fn add_descriptor(&mut self, descriptor: Descriptor) {
        if !self.descriptors.contains(&descriptor) {
            self.descriptors.push(descriptor);
        }
    }

    /// Takes what `other` knows of the same column, but for its type.
    pub(crate) fn learn_from(&mut self, other: &Self) {
        self.is_settled |= other.is_settled;
        if self.unit.is_none() {
            self.unit.clone_from(&other.unit);
        }
        other.descriptors.iter().for_each(|&descriptor| self.add_descriptor(descriptor));
    }
}
