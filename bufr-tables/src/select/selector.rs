//! What a user writes to name a field.

use std::fmt;

use bufr_runtime::Decimal;
use bufr_runtime::schema::Datum;

use super::Name;

/// Names one value: `#RANK#NAME[NAME=VALUE,...]->NAME`, of which only the first name is needed.
///
/// The value meant is the first in the data that has the name and passes all the conditions. A rank
/// asks for a later one.
///
/// ```
/// use bufr_tables::select::{Name, Selector};
///
/// let rain: Selector = "totalPrecipitationOrTotalWaterEquivalent[004024=-24]".parse()?;
/// assert_eq!(rain.conditions()[0].name(), &Name::Descriptor("004024".parse()?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selector {
    pub(super) name: Name,
    pub(super) rank: Option<usize>,
    pub(super) conditions: Vec<Condition>,
    pub(super) attribute: Option<Attribute>,
}

/// A test of the coordinate or qualifier in force: `007032=2`, `008023=13/missing`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    name: Name,
    values: Vec<Literal>,
}

/// A value in a [`Condition`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    /// `missing`: the coordinate is missing, or none is in force.
    Missing,
    /// A number in the element's unit, or a code figure.
    Number(Decimal),
    /// Characters, without trailing blanks.
    Text(String),
}

/// What follows `->`: a value that a bitmap or an associated field ties to another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attribute {
    pub(super) name: Name,
    pub(super) rank: usize,
}

impl Selector {
    /// Selects the first value that has `name`.
    pub fn new(name: Name) -> Self {
        Self { name, rank: None, conditions: Vec::new(), attribute: None }
    }

    /// Selects the value of this rank, counted from 1.
    #[must_use]
    pub fn with_rank(self, rank: usize) -> Self {
        Self { rank: Some(rank), ..self }
    }

    /// Adds a condition.
    #[must_use]
    pub fn with_condition(mut self, condition: Condition) -> Self {
        self.conditions.push(condition);
        self
    }

    /// The element.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// Which of the matching values is meant, counted from 1, if that was stated.
    pub fn rank(&self) -> Option<usize> {
        self.rank
    }

    /// The tests that must all pass.
    pub fn conditions(&self) -> &[Condition] {
        &self.conditions
    }

    /// The tied value that is meant in place of the element's own.
    pub fn attribute(&self) -> Option<&Attribute> {
        self.attribute.as_ref()
    }

    /// Every name that it mentions.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        let tested = self.conditions.iter().map(Condition::name);
        [&self.name].into_iter().chain(tested).chain(self.attribute.iter().map(Attribute::name))
    }
}

impl Condition {
    /// Passes where the element `name` has any of `values`.
    pub fn new(name: Name, values: Vec<Literal>) -> Self {
        Self { name, values }
    }

    /// The coordinate or qualifier.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// The values that pass.
    pub fn values(&self) -> &[Literal] {
        &self.values
    }

    /// Whether it passes when the coordinate has this value.
    pub fn accepts(&self, datum: Datum<'_>) -> bool {
        self.values.iter().any(|literal| literal.equals(datum))
    }

    /// Whether it passes when the coordinate is missing, or none is in force.
    pub fn accepts_missing(&self) -> bool {
        self.accepts(Datum::Missing)
    }
}

impl Literal {
    fn equals(&self, datum: Datum<'_>) -> bool {
        match (self, datum) {
            (Self::Missing, Datum::Missing) => true,
            (Self::Number(wanted), Datum::Number(found)) => *wanted == found,
            // A text element may hold digits, and the user need not know that it is text.
            (Self::Number(wanted), Datum::Text(found)) => {
                str::from_utf8(found).is_ok_and(|text| text.trim().parse() == Ok(*wanted))
            }
            (Self::Text(wanted), Datum::Text(found)) => match str::from_utf8(found) {
                Ok(text) => text == wanted,
                Err(_) => found.iter().copied().map(char::from).eq(wanted.chars()),
            },
            _ => false,
        }
    }
}

impl Attribute {
    /// The element of class 33, or the key or descriptor of a marker or an associated field.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// Which of the values of that name is meant, counted from 1. As in ecCodes, `x->a->a` is the
    /// second.
    pub fn rank(&self) -> usize {
        self.rank
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(rank) = self.rank {
            write!(out, "#{rank}#")?;
        }
        write!(out, "{}", self.name)?;
        for condition in &self.conditions {
            write!(out, "[{condition}]")?;
        }
        if let Some(Attribute { name, rank }) = &self.attribute {
            (0..*rank).try_for_each(|_| write!(out, "->{name}"))?;
        }
        Ok(())
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values: Vec<_> = self.values.iter().map(Literal::to_string).collect();
        write!(out, "{}={}", self.name, values.join("/"))
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => out.write_str("missing"),
            Self::Number(number) => write!(out, "{number}"),
            Self::Text(text) if text.contains('\'') => write!(out, "\"{text}\""),
            Self::Text(text) => write!(out, "'{text}'"),
        }
    }
}
