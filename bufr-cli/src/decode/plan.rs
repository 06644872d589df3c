//! How the messages of one template, with one list of leading descriptors, become output.

use bufr_frames::{Field, Query, Rows};
use bufr_runtime::{Descriptor, Encoding};
use bufr_templates::{Match, Template};

use super::blocks::{Block, Column, Source};
use super::flat::FlatForm;
use super::request::{Format, Request};
use super::selection::Selection;

pub struct Plan {
    pub template: &'static Template,
    pub form: Form,
    /// Whether only a few stations are wanted.
    pub is_search: bool,
}

/// A `filter` gives the numbers of the subsets that pass. It is `None` if all do.
pub enum Form {
    Json { filter: Option<bufr_frames::Plan> },
    Flat { filter: Option<bufr_frames::Plan>, form: FlatForm },
    Table(bufr_frames::Plan),
}

impl Plan {
    pub fn new(
        identified: &Match<'_>,
        selection: &Selection,
        request: &Request,
        max_values: usize,
    ) -> Result<Self, bufr_frames::Error> {
        let template = identified.template();
        let leading = leading_of(identified);
        // A row repeats the values around its item, so a table has more cells than its message has values.
        let max_cells = max_values.saturating_mul(2).max(Query::DEFAULT_MAX_CELLS);
        let compile = |query: Query| {
            let query = query.with_filter(request.filter.for_frames()).with_max_cells(max_cells);
            bufr_frames::Plan::for_template(&query, &leading, template.schema())
        };
        let filter = || {
            let numbers = Query::parse("subsetNumber")?.with_rows(Rows::Replication(Vec::new()));
            request.filter.is_set().then(|| compile(numbers)).transpose()
        };
        let form = match selection {
            Selection::Table(block) => Form::Table(compile(query(block)?)?),
            Selection::Subsets if request.format == Format::Flat => {
                Form::Flat { filter: filter()?, form: FlatForm::new(template, &request.fields) }
            }
            Selection::Subsets => Form::Json { filter: filter()? },
        };
        Ok(Self { template, form, is_search: request.filter.asks_for_station() })
    }
}

/// The elements before the template, in the order of the message.
fn leading_of(identified: &Match<'_>) -> Vec<(Descriptor, Encoding)> {
    let groups = identified.template().leading();
    let present = identified
        .fit()
        .leading()
        .filter_map(|descriptor| groups.iter().find(|group| group.descriptor() == descriptor));
    present
        .flat_map(|group| group.elements())
        .map(|element| (element.descriptor(), element.encoding()))
        .collect()
}

fn query(block: &Block) -> Result<Query, bufr_frames::Error> {
    let fields: Vec<_> = block.columns.iter().map(field).collect::<Result<_, _>>()?;
    Ok(Query::new(fields).with_rows(Rows::Replication(block.path.clone())))
}

fn field(column: &Column) -> Result<Field, bufr_frames::Error> {
    let name = &column.name;
    let field = match &column.source {
        Source::MessageNumber => "count".parse::<Field>()?.named(name),
        Source::SubsetNumber => "subsetNumber".parse::<Field>()?.named(name),
        Source::Time => "data_datetime".parse::<Field>()?.named(name),
        Source::Field(path) => Field::at(name, path),
        Source::ItemNumber(path) => Field::item_number(name, path),
        Source::Featured { path, key, values } => {
            Field::in_first_item(name, path, *key, *values.start() as f64..=*values.end() as f64)
        }
        Source::Leading(descriptor) => Field::leading(name, *descriptor),
    };
    Ok(field.with_type(column.column_type()))
}
