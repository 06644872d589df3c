//! What a struct's fields mean, so that they can be filled from a layout that was not compiled.
//!
//! Generated code implements [`Mapped`], and `bufr-dynamic` implements [`Source`] and [`Sink`]. A
//! program that only calls `decode_as` or `edit` there needs nothing from this module, and a
//! program that calls neither links none of it.
//!
//! ```text
//! Mapped::MAPPING  --- bound once to a message's layout --->  a Source for that layout
//! Mapped::load     --- asks for each field by its index --->  that Source
//! ```

mod fields;
pub(crate) mod generated;
mod transfer;

pub use fields::{NumberField, TextField};
pub use transfer::{Cursor, Sink, Source, load_subsets, store_subsets};

use crate::Descriptor;

/// A struct that can say what its fields mean. Every derived or generated struct can.
pub trait Mapped {
    /// Its fields.
    const MAPPING: &'static Mapping;

    /// Fills each field from `source`.
    ///
    /// # Errors
    ///
    /// The first error of `source`.
    fn load_fields<S: Source>(&mut self, source: &mut S) -> Result<(), S::Error>;

    /// Shows each field to `sink`.
    ///
    /// # Errors
    ///
    /// The first error of `sink`.
    fn store_fields<S: Sink>(&self, sink: &mut S) -> Result<(), S::Error>;
}

/// The fields of one struct, as their attributes or spec describe them.
#[derive(Debug)]
#[non_exhaustive]
pub struct Mapping {
    /// The templates that it was compiled for. A struct that is only a part of others has none.
    pub templates: &'static [&'static [Descriptor]],
    /// Whether it picks fields from a template. Otherwise its fields are the whole template in
    /// order, unless it is nested in a struct that picks.
    pub picks: bool,
    /// The fields that are in the message. A [`Source`] knows each by its index here.
    pub fields: &'static [Field],
}

/// One field of a struct.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Field {
    /// The name of the Rust field.
    pub name: &'static str,
    /// What it holds.
    pub holds: Holds,
    /// Which occurrence is meant, counted from 1, if that was stated.
    pub rank: Option<usize>,
    /// Whether a layout may lack it: it is an `Option`, a list of them, or marked `optional`.
    pub is_optional: bool,
    /// Whether a value may be rounded to fit the type.
    pub is_lossy: bool,
}

/// What a [`Field`] holds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Holds {
    /// The value that this selector names, such as `airTemperature[007032=2]`.
    Value(&'static str),
    /// A date and time.
    Time,
    /// That value of every item of a replication.
    Values(&'static str, Container),
    /// A struct whose fields lie beside those of its parent.
    Group(&'static Mapping),
    /// A struct for every item of a replication. The rank, if any, is the replication's number.
    Items(&'static Mapping, Container),
}

/// The kind of type that holds the items of a replication.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Container {
    /// A `Vec` or another type that grows.
    List,
    /// An array.
    Array,
    /// An `Option`.
    Optional,
    /// A [`Repetition`](crate::Repetition).
    Repetition,
}

#[doc(hidden)]
impl Mapping {
    pub const fn new(
        templates: &'static [&'static [Descriptor]],
        picks: bool,
        fields: &'static [Field],
    ) -> Self {
        Self { templates, picks, fields }
    }
}

#[doc(hidden)]
impl Field {
    pub const fn new(name: &'static str, holds: Holds) -> Self {
        Self { name, holds, rank: None, is_optional: false, is_lossy: false }
    }

    pub const fn rank(self, rank: usize) -> Self {
        Self { rank: Some(rank), ..self }
    }

    pub const fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }

    pub const fn lossy(self) -> Self {
        Self { is_lossy: true, ..self }
    }
}
