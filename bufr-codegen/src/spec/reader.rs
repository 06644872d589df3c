//! Taking typed values from TOML. A value of the wrong form is a fault, with its line and column.

use std::fmt::Display;
use std::path::Path;

use bufr_runtime::{Decimal, Descriptor};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::descriptors::{ListError, parse_list, parse_one};
use crate::error::{Fault, FaultKind, Place};
use crate::idents::plain;

pub type Value<'a> = Spanned<DeValue<'a>>;

/// A key, where it stands, and its value.
pub struct Entry<'a> {
    pub key: &'a str,
    pub place: Place,
    pub value: &'a Value<'a>,
}

/// Each method that returns `None` has noted a fault.
pub struct Reader<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    pub faults: &'a mut Vec<Fault>,
}

impl Reader<'_> {
    pub fn place<T>(&self, spanned: &Spanned<T>) -> Place {
        Place::of(self.path, self.text, spanned.span().start)
    }

    /// In the order of the file.
    pub fn entries<'t>(&self, table: &'t DeTable<'t>) -> Vec<Entry<'t>> {
        let mut pairs: Vec<_> = table.iter().collect();
        pairs.sort_by_key(|(key, _)| key.span().start);
        let mut entries = Vec::new();
        for (key, value) in pairs {
            entries.push(Entry { key: key.get_ref(), place: self.place(key), value });
        }
        entries
    }

    pub fn table<'t>(&mut self, value: &'t Value<'t>) -> Vec<Entry<'t>> {
        let table = self.expect(value, value.get_ref().as_table(), "a table");
        table.map(|table| self.entries(table)).unwrap_or_default()
    }

    pub fn string(&mut self, value: &Value<'_>) -> Option<String> {
        self.expect(value, value.get_ref().as_str().map(String::from), "text in quotes")
    }

    /// One string, or a list of them.
    pub fn strings(&mut self, value: &Value<'_>) -> Option<Vec<String>> {
        let strings: Vec<_> = one_or_many(value).iter().map(|item| self.string(item)).collect();
        strings.into_iter().collect()
    }

    pub fn doc(&mut self, value: &Value<'_>) -> Option<String> {
        Some(self.string(value)?.lines().map(plain).collect::<Vec<_>>().join("\n"))
    }

    pub fn boolean(&mut self, value: &Value<'_>) -> Option<bool> {
        self.expect(value, value.get_ref().as_bool(), "true or false")
    }

    pub fn integer(&mut self, value: &Value<'_>, max: u64) -> Option<u64> {
        let integer = match value.get_ref() {
            DeValue::Integer(integer) => {
                u64::from_str_radix(integer.as_str(), integer.radix()).ok()
            }
            DeValue::String(digits) => digits.parse().ok(),
            _ => None,
        };
        let integer = integer.filter(|&integer| integer <= max);
        self.expect(value, integer, format_args!("an integer from 0 to {max}"))
    }

    pub fn decimal(&mut self, value: &Value<'_>) -> Option<Decimal> {
        let decimal = match value.get_ref() {
            DeValue::Integer(integer) => {
                i64::from_str_radix(integer.as_str(), integer.radix()).ok().map(Decimal::from)
            }
            DeValue::Float(float) => float.as_str().parse().ok(),
            DeValue::String(digits) => digits.parse().ok(),
            _ => None,
        };
        self.expect(value, decimal, "a number")
    }

    pub fn descriptor(&mut self, value: &Value<'_>) -> Option<Descriptor> {
        let expected = "a descriptor in quotes, such as \"012101\"";
        let text = self.expect(value, value.get_ref().as_str(), expected)?;
        self.parsed(value, parse_one(text))
    }

    /// A string of descriptors, or a list of such strings.
    pub fn descriptors(&mut self, value: &Value<'_>) -> Option<Vec<Descriptor>> {
        let of_item = |item| {
            let text = self.string(item)?;
            self.parsed(item, parse_list(&text))
        };
        let lists: Vec<_> = one_or_many(value).iter().map(of_item).collect();
        Some(lists.into_iter().collect::<Option<Vec<_>>>()?.concat())
    }

    /// `found`, which is `value` in the form that was `expected`.
    pub fn expect<T>(
        &mut self,
        value: &Value<'_>,
        found: Option<T>,
        expected: impl Display,
    ) -> Option<T> {
        if found.is_none() {
            let source = self.text.get(value.span()).and_then(|source| source.lines().next());
            let message =
                format!("found `{}`; expected {expected}", plain(source.unwrap_or_default()));
            self.faults.push(self.place(value).fault(FaultKind::Value, message));
        }
        found
    }

    fn parsed<T>(&mut self, value: &Value<'_>, result: Result<T, ListError>) -> Option<T> {
        result
            .map_err(|error| self.faults.push(self.place(value).fault(FaultKind::Value, error)))
            .ok()
    }

    pub fn unknown(&mut self, entry: &Entry<'_>, expected: impl Display) {
        let message = format!("unknown key `{}`; expected {expected}", entry.key.escape_debug());
        self.faults.push(entry.place.fault(FaultKind::Key, message));
    }
}

fn one_or_many<'v, 'a>(value: &'v Value<'a>) -> &'v [Value<'a>] {
    value.get_ref().as_array().map_or(std::slice::from_ref(value), |array| array)
}
