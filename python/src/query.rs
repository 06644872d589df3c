//! A query from what the Python side has made of the user's arguments.

use bufr_frames::{Comparison, Error, Field, Query, Rows, Test};
use pyo3::prelude::*;

use crate::geometry;

/// The attributes of `bufr._query.Request`.
#[derive(FromPyObject)]
pub struct Request {
    columns: Vec<String>,
    required: Vec<String>,
    rows: Option<String>,
    meanings: bool,
    /// Tests in the words of the command's `--where`.
    tests: Vec<String>,
    conditions: Vec<Condition>,
    pub predicates: Vec<Predicate>,
}

/// A filter that is a value, a collection or one end of a slice.
#[derive(FromPyObject)]
struct Condition {
    field: String,
    sign: String,
    values: Vec<String>,
}

/// A filter that is a function.
#[derive(FromPyObject)]
pub struct Predicate {
    pub field: String,
    pub function: Py<PyAny>,
}

impl Request {
    /// The fields of the predicates follow those of the columns.
    pub fn to_query(&self) -> Result<Query, Error> {
        let mut fields = Vec::new();
        for column in &self.columns {
            let is_required = self.required.contains(column);
            let mark = |field: Field| if is_required { field.required() } else { field };
            fields.extend(fields_of(column)?.into_iter().map(mark));
        }
        for predicate in &self.predicates {
            for field in fields_of(&predicate.field)? {
                let name = format!("{} (in a filter)", field.name());
                fields.push(field.named(name));
            }
        }
        let rows = self.rows.as_deref().map_or(Ok(Rows::default()), str::parse)?;
        let mut query = Query::new(fields).with_rows(rows).with_meanings(self.meanings);
        for list in &self.tests {
            query = Test::list(list)?.into_iter().fold(query, Query::with_test);
        }
        for condition in &self.conditions {
            query = query.with_test(condition.to_test()?);
        }
        Ok(query)
    }
}

impl Condition {
    fn to_test(&self) -> Result<Test, Error> {
        let comparison = match self.sign.as_str() {
            ">=" => Comparison::AtLeast,
            "<=" => Comparison::AtMost,
            "!=" => Comparison::NotEqual,
            _ => Comparison::Equal,
        };
        Ok(Test::new(self.field.parse()?, comparison, &self.values))
    }
}

fn fields_of(column: &str) -> Result<Vec<Field>, Error> {
    match column {
        geometry::KEY => geometry::fields(),
        _ => Ok(vec![column.parse()?]),
    }
}
