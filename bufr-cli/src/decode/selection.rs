//! What the flags ask of each template, worked out before any message is read.

use std::fmt::{self, Display};

use bufr_runtime::Descriptor;
use bufr_runtime::schema::{Member, Schema};
use bufr_templates::Template;

use super::blocks::{Block, SUBSETS};
use super::fields::Selector;
use super::request::Request;
use crate::report::{self, Usage};

const SATELLITE: [Descriptor; 1] = [Descriptor::new(0, 1, 7)];
/// The WMO number, and three kinds of name.
const STATION: [Descriptor; 4] = [
    Descriptor::new(0, 1, 2),
    Descriptor::new(0, 1, 15),
    Descriptor::new(0, 1, 18),
    Descriptor::new(0, 1, 19),
];

/// What is taken from a template.
pub enum Selection {
    /// The chosen fields of each subset, as JSON or in the flat format.
    Subsets,
    Table(Block),
}

/// Why the flags leave a template out.
pub struct Unsuited {
    template: &'static str,
    reason: Reason,
}

enum Reason {
    NotAskedFor,
    /// It lacks what a filter looks at.
    Lacks(&'static str),
    NoneOfTheFields,
    NoSuchBlock {
        block: String,
        known: Vec<String>,
    },
    NotInBlock {
        block: String,
        field: String,
    },
    NoBlockHasAll,
}

impl Display for Unsuited {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.template;
        match &self.reason {
            Reason::NotAskedFor => write!(out, "{name} is not the template asked for"),
            Reason::Lacks(what) => write!(out, "{name} has no {what}"),
            Reason::NoneOfTheFields => write!(out, "{name} has none of the fields"),
            Reason::NoSuchBlock { block, known } => {
                write!(out, "{name} has no block `{block}`, only {}", known.join(", "))
            }
            Reason::NotInBlock { block, field } => {
                write!(out, "block {block} of {name} has no field `{field}`")
            }
            Reason::NoBlockHasAll => write!(out, "no block of {name} has all the fields"),
        }
    }
}

/// Refuses flags that no input could satisfy.
pub fn check_usage(request: &Request) -> Result<(), Usage> {
    if request.block.is_some() && !request.format.is_table() {
        return Err(Usage("--block chooses the rows of a table; add --format csv".into()));
    }
    if request.filter.is_empty_range() {
        return Err(Usage("--from must be earlier than --before".into()));
    }
    request.fields.iter().try_for_each(|selector| check_known(selector, request))?;
    if let Some(template) = request.template {
        return select(template, request).map(drop).map_err(|unsuited| Usage(unsuited.to_string()));
    }
    if bufr_templates::all().iter().all(|template| select(template, request).is_err()) {
        let hint = "`bufr decode --list-fields FILE` shows the blocks and fields";
        return Err(Usage(format!("no template has all that the flags ask for; {hint}")));
    }
    Ok(())
}

/// A mistyped field is wrong usage, even where the other fields would give some output.
fn check_known(selector: &Selector, request: &Request) -> Result<(), Usage> {
    let templates = || bufr_templates::all().iter().filter(|template| request.allows(template));
    if templates().any(|template| selector.occurs_in(template)) {
        return Ok(());
    }
    let columns = templates().flat_map(Block::all).flat_map(|block| block.columns);
    let names: Vec<_> = columns.map(|column| column.name).collect();
    let typed = &selector.text;
    if names.contains(&selector.name) {
        if request.format.is_table() {
            return Ok(());
        }
        return Err(Usage(format!("`{typed}` is a column of tables; add --format csv")));
    }
    let hint = match report::nearest(&selector.name, names.iter().map(String::as_str)) {
        Some(name) => format!("did you mean `{name}`?"),
        None => "`bufr decode --list-fields FILE` shows them".into(),
    };
    Err(Usage(format!("there is no field `{typed}`; {hint}")))
}

pub fn select(template: &'static Template, request: &Request) -> Result<Selection, Unsuited> {
    selection(template, request).map_err(|reason| Unsuited { template: template.name(), reason })
}

fn selection(template: &'static Template, request: &Request) -> Result<Selection, Reason> {
    if !request.allows(template) {
        return Err(Reason::NotAskedFor);
    }
    if request.filter.asks_for_satellite() && !has_any(template.schema(), &SATELLITE) {
        return Err(Reason::Lacks("satellite"));
    }
    if request.filter.asks_for_station() && !has_any(template.schema(), &STATION) {
        return Err(Reason::Lacks("station"));
    }
    if request.format.is_table() {
        return choose_block(template, request).map(Selection::Table);
    }
    let fields = &request.fields;
    if fields.is_empty() || fields.iter().any(|selector| selector.occurs_in(template)) {
        Ok(Selection::Subsets)
    } else {
        Err(Reason::NoneOfTheFields)
    }
}

/// Whether one of `descriptors` stands outside all replications, where filters look.
fn has_any(schema: &Schema, descriptors: &[Descriptor]) -> bool {
    let mut members = schema.members.iter();
    members.any(
        |member| matches!(member, Member::Field(field) if descriptors.contains(&field.descriptor)),
    )
}

/// The block that is named; else the first that has all the chosen fields; else the main one.
fn choose_block(template: &'static Template, request: &Request) -> Result<Block, Reason> {
    let mut blocks = Block::all(template);
    let name = match &request.block {
        Some(name) => name.as_str(),
        None if request.fields.is_empty() => template.main_block().unwrap_or(SUBSETS),
        None => {
            let fitting = blocks.into_iter().find_map(|block| block.choose(&request.fields).ok());
            return fitting.ok_or(Reason::NoBlockHasAll);
        }
    };
    let Some(index) = blocks.iter().position(|block| block.name == name) else {
        let known = blocks.into_iter().map(|block| block.name).collect();
        return Err(Reason::NoSuchBlock { block: name.into(), known });
    };
    let chosen = blocks.swap_remove(index).choose(&request.fields);
    chosen.map_err(|field| Reason::NotInBlock { block: name.into(), field: field.text.clone() })
}
