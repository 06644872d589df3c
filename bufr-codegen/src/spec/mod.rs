//! A template as a spec describes it.

mod parse;
mod reader;

use bufr_runtime::{Decimal, Descriptor, Message};
use bufr_tables::Layout;

use crate::error::Place;
use crate::settings::Settings;

#[derive(Clone, Debug, Default)]
pub struct Spec {
    pub name: String,
    pub place: Place,
    pub doc: Option<String>,
    pub descriptors: Vec<Descriptor>,
    pub descriptors_place: Place,
    pub leading: Vec<Descriptor>,
    pub leading_place: Place,
    pub settings: Settings,
    pub naming: Option<Naming>,
    pub structs: Vec<StructSpec>,
    pub types: Vec<TypeSpec>,
}

/// How replications are named where a spec does not name them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Naming {
    /// After their first element: `time_period_group`. Programs rely on these names.
    #[default]
    Original,
    /// After what their items are: `levels`.
    Descriptive,
}

impl Naming {
    fn from_word(word: &str) -> Option<Self> {
        match word {
            "original" => Some(Self::Original),
            "descriptive" => Some(Self::Descriptive),
            _ => None,
        }
    }
}

/// A section `[fields.Name]`.
#[derive(Clone, Debug)]
pub struct StructSpec {
    pub name: String,
    pub place: Place,
    pub fields: Vec<FieldSpec>,
}

#[derive(Clone, Debug)]
pub struct FieldSpec {
    pub name: String,
    pub place: Place,
    pub target: Target,
    pub doc: Option<String>,
    pub default: Option<Decimal>,
}

/// What a line names: always the first such thing that no earlier line has.
#[derive(Clone, Debug)]
pub enum Target {
    Value(Descriptor),
    /// A replication, and the name of its struct.
    Items(String),
    /// A replication of this one element.
    Each(Descriptor),
}

/// A section `[types.Name]`.
#[derive(Clone, Debug)]
pub struct TypeSpec {
    pub name: String,
    pub place: Place,
    pub descriptor: Descriptor,
    pub constants: Vec<Constant>,
}

#[derive(Clone, Debug)]
pub struct Constant {
    pub name: String,
    pub place: Place,
    pub value: u64,
}

impl Spec {
    pub fn like(name: &str, message: &Message<'_>) -> Self {
        let header = message.header();
        let mut settings = Settings {
            master_version: Some(header.master_version),
            header: vec![
                ("centre", header.centre),
                ("sub_centre", header.sub_centre),
                ("category", header.category.into()),
                ("international_subcategory", header.international_subcategory.into()),
                ("local_subcategory", header.local_subcategory.into()),
                ("local_version", header.local_version.into()),
            ],
            compressed: header.compressed,
            ..Settings::default()
        };
        let descriptors: Vec<_> = message.descriptors().collect();
        // Producers often name a version that is older than their descriptors.
        settings.fallback =
            !settings.tables().is_ok_and(|tables| Layout::resolve(&tables, &descriptors).is_ok());
        Self { name: name.into(), descriptors, settings, ..Self::default() }
    }
}
