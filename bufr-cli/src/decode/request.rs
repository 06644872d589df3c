//! The flags that say what to decode, and how to print it.

use bufr_templates::Template;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::fields::Selector;
use crate::filter::Filter;

#[derive(clap::Args)]
pub struct Request {
    /// How to print the values
    #[arg(long, value_enum, default_value_t = Format::Json)]
    pub format: Format,
    /// Keep only these fields, by name or descriptor
    #[arg(long, value_name = "FIELD,...", value_delimiter = ',')]
    pub fields: Vec<Selector>,
    /// In a table, give one row for each item of this replication, or for each of the `subsets`
    #[arg(long, value_name = "NAME")]
    pub block: Option<String>,
    /// Read only this template [default: all; in a table, the first that is found]
    #[arg(long, value_name = "NAME", value_parser = template_parser())]
    pub template: Option<&'static Template>,
    /// In a table, always give columns to the values that may precede the template
    #[arg(long, conflicts_with = "fields")]
    pub leading: bool,
    #[command(flatten)]
    pub filter: Filter,
}

impl Request {
    /// Whether `--template` lets `template` through.
    pub fn allows(&self, template: &Template) -> bool {
        self.template.is_none_or(|only| only == template)
    }
}

fn template_parser() -> impl TypedValueParser<Value = &'static Template> {
    let names = bufr_templates::all().iter().map(Template::name);
    PossibleValuesParser::new(names)
        .try_map(|name| bufr_templates::named(&name).ok_or("no such template"))
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// JSON Lines, one message a line, which `bufr encode` reads
    Json,
    /// A table with one row a level or an observation
    Csv,
    /// One line a value: message, subset, descriptor, value
    Flat,
    /// The same table as CSV, with types and units
    #[cfg(feature = "parquet")]
    Parquet,
}

impl Format {
    pub fn is_table(self) -> bool {
        !matches!(self, Self::Json | Self::Flat)
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Json | Self::Flat | Self::Csv)
    }
}
