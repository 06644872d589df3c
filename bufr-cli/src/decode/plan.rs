//! What the flags ask of each template, worked out before any message is read.

use bufr_templates::gnss::Observation;

use super::fields::{Choice, Selector};
use super::flat::Flat;
use super::json::Json;
use super::table::{SUBSETS, Table};
use super::{Decode, Format};
use crate::compiled::{self, Template};
use crate::filter::Filter;
use crate::report::Usage;

pub struct Plan {
    pub template: &'static Template,
    pub filter: Filter,
    pub form: Form,
}

pub enum Form {
    Json(Json),
    Flat(Flat),
    Csv(Table),
    #[cfg(feature = "parquet")]
    Parquet(Table),
}

impl Plan {
    /// For each compiled template its plan, or why the flags leave it out.
    pub fn all(args: &Decode) -> Result<Vec<Result<Self, String>>, Usage> {
        if args.block.is_some() && !args.format.is_table() {
            return Err(Usage("--block chooses the rows of a table; add --format csv".into()));
        }
        if args.filter.is_empty_range() {
            return Err(Usage("--from must be earlier than --before".into()));
        }
        args.fields.iter().try_for_each(|selector| check_known(selector, args))?;
        let plans: Vec<_> =
            compiled::all().iter().map(|template| Self::new(template, args)).collect();
        match args.template.map(|template| &plans[template.index]) {
            Some(Err(reason)) => Err(Usage(reason.clone())),
            None if plans.iter().all(Result::is_err) => Err(Usage(format!(
                "no template has all that the flags ask for; {}",
                "`bufr decode --list-fields FILE` shows the blocks and fields"
            ))),
            _ => Ok(plans),
        }
    }

    fn new(template: &'static Template, args: &Decode) -> Result<Self, String> {
        let name = &template.name;
        if args.template.is_some_and(|only| only.index != template.index) {
            return Err(format!("{name} is not the template asked for"));
        }
        if let Some(lacking) = args.filter.lacking(&template.landmarks) {
            return Err(format!("{name} has no {lacking}"));
        }
        let (schema, choice) = (template.schema, Choice::new(&args.fields));
        if !args.format.is_table() && !choice.includes_any(schema.members) {
            return Err(format!("{name} has none of the fields"));
        }
        let form = match args.format {
            Format::Json => Form::Json(Json::new(schema, &choice)),
            Format::Flat => Form::Flat(Flat::new(schema, &choice)),
            Format::Csv => Form::Csv(table(template, args)?),
            #[cfg(feature = "parquet")]
            Format::Parquet => Form::Parquet(table(template, args)?),
        };
        Ok(Self { template, filter: args.filter.clone(), form })
    }

    pub fn table(&self) -> Option<&Table> {
        match &self.form {
            Form::Json(_) | Form::Flat(_) => None,
            Form::Csv(table) => Some(table),
            #[cfg(feature = "parquet")]
            Form::Parquet(table) => Some(table),
        }
    }
}

/// The block that is named; else the first that has all the chosen fields; else the main one.
fn table(template: &'static Template, args: &Decode) -> Result<Table, String> {
    let (name, mut tables) = (&template.name, Table::all(template));
    if let Some(block) = &args.block {
        let blocks: Vec<_> = tables.iter().map(|table| table.block.as_str()).collect();
        let Some(index) = blocks.iter().position(|other| other == block) else {
            return Err(format!("{name} has no block `{block}`, only {}", blocks.join(", ")));
        };
        let chosen = tables.swap_remove(index).choose(&args.fields);
        return chosen
            .map_err(|field| format!("block {block} of {name} has no field `{}`", field.text));
    }
    if args.fields.is_empty() {
        // The path delays of ground GNSS are mostly missing, and its subsets have the zenith delay.
        let has_levels = !template.extends::<Observation>();
        let main = tables.iter().position(|table| has_levels && table.block != SUBSETS);
        return Ok(tables.swap_remove(main.unwrap_or(0)));
    }
    let mut fitting = tables.into_iter().filter_map(|table| table.choose(&args.fields).ok());
    fitting.next().ok_or_else(|| format!("no block of {name} has all the fields"))
}

/// A mistyped field is wrong usage, even where the other fields would give some output.
fn check_known(selector: &Selector, args: &Decode) -> Result<(), Usage> {
    let mut names = Vec::new();
    for template in compiled::all() {
        if args.template.is_some_and(|only| only.name != template.name) {
            continue;
        }
        if Choice::new(std::slice::from_ref(selector)).includes_any(template.schema.members) {
            return Ok(());
        }
        let columns = Table::all(template).into_iter().flat_map(|table| table.columns);
        names.extend(columns.map(|column| column.name));
    }
    if names.contains(&selector.name) {
        let only_a_column =
            || Usage(format!("`{}` is a column of tables; add --format csv", selector.text));
        return args.format.is_table().then_some(()).ok_or_else(only_a_column);
    }
    let scored = names.iter().map(|name| (strsim::jaro_winkler(name, &selector.name), name));
    let hint = match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((0.85.., name)) => format!("did you mean `{name}`?"),
        _ => "`bufr decode --list-fields FILE` shows them".into(),
    };
    Err(Usage(format!("there is no field `{}`; {hint}", selector.text)))
}
