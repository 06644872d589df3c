//! The tables that a template offers, and the names of their columns.
//!
//! A block is the subsets, or a replication. Its table has a row for each item, with the fields of
//! that item and of all that encloses it.

use std::ops::RangeInclusive;

use bufr_frames::{ColumnInfo, ColumnType};
use bufr_runtime::schema::{FieldSchema, Member, ReplicationSchema, Schema};
use bufr_runtime::{Decimal, Descriptor, Encoding};
use bufr_templates::{FeaturedItem, Template};

use super::fields::{Selector, leading_elements};

/// The block with one row for each subset.
pub const SUBSETS: &str = "subsets";

/// The way to a member of a template: its index in each enclosing `Schema`, the outermost first.
type Path = Vec<usize>;

#[derive(Clone)]
pub struct Block {
    #[cfg_attr(not(feature = "parquet"), expect(dead_code, reason = "only Parquet notes it"))]
    pub template: &'static str,
    pub name: String,
    /// Empty for the subsets.
    pub path: Path,
    pub columns: Vec<Column>,
}

#[derive(Clone)]
pub struct Column {
    pub name: String,
    pub source: Source,
    /// `None` for the numbers of a row, and for its time.
    pub element: Option<Element>,
    /// The names of the replications that enclose the field.
    around: Vec<&'static str>,
    /// 0 if it is the same throughout a subset, and one more for each replication that makes rows.
    pub depth: usize,
}

/// Where the values of a column come from.
#[derive(Clone)]
pub enum Source {
    MessageNumber,
    SubsetNumber,
    Time,
    Field(Path),
    /// The number of the item in the replication at this path.
    ItemNumber(Path),
    /// A field in the first item of an inner replication whose member `key` has one of `values`.
    Featured {
        path: Path,
        key: usize,
        values: RangeInclusive<i64>,
    },
    /// An element that may stand before the template.
    Leading(Descriptor),
}

/// What the template says of a column's field.
#[derive(Clone, Copy)]
pub struct Element {
    name: &'static str,
    pub descriptor: Descriptor,
    pub unit: &'static str,
    encoding: Encoding,
}

impl From<&FieldSchema> for Element {
    fn from(field: &FieldSchema) -> Self {
        Self {
            name: field.name,
            descriptor: field.descriptor,
            unit: field.unit,
            encoding: field.encoding,
        }
    }
}

impl Column {
    /// The columns that start every table.
    pub fn common() -> Vec<Self> {
        vec![
            Self::of_subset("message", Source::MessageNumber, None),
            Self::of_subset("subset", Source::SubsetNumber, None),
            Self::of_subset("time", Source::Time, None),
        ]
    }

    fn of_subset(name: &str, source: Source, element: Option<Element>) -> Self {
        Self { name: name.into(), source, element, around: Vec::new(), depth: 0 }
    }

    /// The inner replication of which this column shows one item.
    pub fn featured_from(&self) -> Option<&'static str> {
        self.around.get(self.depth).copied()
    }

    /// It follows from the template alone, so that every file has the same.
    pub fn column_type(&self) -> ColumnType {
        let fits_64_bits =
            |max: Decimal| max.rescale(0).is_some_and(|it| i64::try_from(it.mantissa()).is_ok());
        match self.element.map(|element| element.encoding) {
            None if matches!(self.source, Source::Time) => ColumnType::Time,
            None => ColumnType::Integer,
            Some(Encoding::Number(format)) if format.scale <= 0 && fits_64_bits(format.max()) => {
                ColumnType::Integer
            }
            Some(Encoding::Text { .. } | Encoding::Inserted { .. }) => ColumnType::Text,
            Some(_) => ColumnType::Float,
        }
    }

    pub fn info(&self) -> ColumnInfo {
        ColumnInfo::new(&self.name, self.column_type())
    }

    pub fn is_leading(&self) -> bool {
        matches!(self.source, Source::Leading(_))
    }

    fn is_field_of(&self, selector: &Selector) -> bool {
        self.element.is_some_and(|element| {
            selector.matches(&[&self.around[..], &[element.name]].concat(), element.descriptor)
        })
    }
}

/// A replication, with its index among the members around it.
#[derive(Clone, Copy)]
struct Turn {
    index: usize,
    list: &'static ReplicationSchema,
}

impl Block {
    /// Every block of `template`, in wire order after the subsets.
    pub fn all(template: &'static Template) -> Vec<Self> {
        let mut routes = vec![Vec::new()];
        find_routes(template.schema(), &[], &mut routes);
        let own_name = |route: &[Turn]| route.last().map_or(SUBSETS, |turn| turn.list.name);
        let block = |route: &Vec<Turn>| {
            let namesakes = routes.iter().filter(|other| own_name(other) == own_name(route));
            let name = match namesakes.count() {
                1 => own_name(route).to_owned(),
                _ => names(route).join("."),
            };
            Self {
                template: template.name(),
                name,
                path: path(route),
                columns: columns(template, route),
            }
        };
        routes.iter().map(block).collect()
    }

    /// The block with only the chosen columns, in their order; or the selector that finds none.
    pub fn choose(self, selectors: &[Selector]) -> Result<Self, &Selector> {
        let mut chosen = Vec::new();
        for selector in selectors {
            let found = self.find(selector);
            if found.is_empty() {
                return Err(selector);
            }
            for index in found {
                if !chosen.contains(&index) {
                    chosen.push(index);
                }
            }
        }
        if selectors.is_empty() {
            return Ok(self);
        }
        let columns = chosen.into_iter().map(|index| self.columns[index].clone()).collect();
        Ok(Self { columns, ..self })
    }

    /// The index of the column that has the selector's name, or else those of the fields that it matches.
    fn find(&self, selector: &Selector) -> Vec<usize> {
        if let Some(named) = self.columns.iter().position(|column| column.name == selector.name) {
            return vec![named];
        }
        (0..self.columns.len()).filter(|&index| self.columns[index].is_field_of(selector)).collect()
    }
}

fn path(route: &[Turn]) -> Path {
    route.iter().map(|turn| turn.index).collect()
}

fn names(route: &[Turn]) -> Vec<&'static str> {
    route.iter().map(|turn| turn.list.name).collect()
}

/// Adds the way to each replication, after the ways to those that enclose it.
fn find_routes(schema: &'static Schema, around: &[Turn], routes: &mut Vec<Vec<Turn>>) {
    for (index, member) in schema.members.iter().enumerate() {
        if let Member::Replication(list) = member {
            let route = [around, &[Turn { index, list }]].concat();
            routes.push(route.clone());
            find_routes(list.body, &route, routes);
        }
    }
}

/// The columns of the block at the end of `route`, from the outermost to the innermost.
fn columns(template: &'static Template, route: &[Turn]) -> Vec<Column> {
    let mut columns = Column::common();
    for depth in 0..=route.len() {
        add_level(template, route, depth, &mut columns);
    }
    // The innermost of two fields with one name keeps it.
    for index in 0..columns.len() {
        let (outer, inner) = columns.split_at_mut(index + 1);
        let column = &mut outer[index];
        if inner.iter().any(|other| other.name == column.name) {
            let owner = column.around.last().unwrap_or(&"subset");
            column.name = format!("{owner}_{}", column.name);
        }
    }
    // These come last, so that the others have the same places with them and without.
    columns.extend(leading_elements(template).map(|leading| {
        let element = Element {
            name: leading.name(),
            descriptor: leading.descriptor(),
            unit: leading.unit(),
            encoding: leading.encoding(),
        };
        Column::of_subset(element.name, Source::Leading(element.descriptor), Some(element))
    }));
    columns
}

/// Adds the columns of the item that the first `depth` turns of `route` lead to.
fn add_level(template: &'static Template, route: &[Turn], depth: usize, columns: &mut Vec<Column>) {
    let here = &route[..depth];
    let mut schema = template.schema();
    if let Some(turn) = here.last() {
        let name = format!("{}_index", turn.list.name);
        let source = Source::ItemNumber(path(here));
        columns.push(Column { name, source, element: None, around: names(here), depth });
        schema = turn.list.body;
    }
    for (index, member) in schema.members.iter().enumerate() {
        match member {
            Member::Field(field) => columns.push(Column {
                name: field.name.into(),
                source: Source::Field([path(here), vec![index]].concat()),
                element: Some(field.into()),
                around: names(here),
                depth,
            }),
            Member::Replication(_) if route.get(depth).is_some_and(|next| next.index == index) => {}
            Member::Replication(list) => {
                let aside = [here, &[Turn { index, list }]].concat();
                for item in template.featured_items() {
                    columns.extend(featured_columns(item, &aside).into_iter().flatten());
                }
            }
        }
    }
}

/// The columns for `item`, if the replication at the end of `route` has its key and only fields.
fn featured_columns(item: &FeaturedItem, route: &[Turn]) -> Option<Vec<Column>> {
    let as_field = |member: &'static Member| match member {
        Member::Field(field) => Some(field),
        Member::Replication(_) => None,
    };
    let members = route.last()?.list.body.members;
    let fields: Vec<_> = members.iter().map(as_field).collect::<Option<_>>()?;
    let key = fields.iter().position(|field| field.descriptor == item.key())?;
    let column = |(index, field): (usize, &FieldSchema)| Column {
        name: format!("{}{}", item.prefix(), field.name),
        source: Source::Featured {
            path: [path(route), vec![index]].concat(),
            key,
            values: item.values(),
        },
        element: Some(field.into()),
        around: names(route),
        depth: route.len() - 1,
    };
    Some(fields.into_iter().enumerate().map(column).collect())
}
