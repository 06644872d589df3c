//! Making the numbers of a template's JSON missing where they are out of range.
//!
//! A generated struct cannot hold such a number, so it is replaced before the struct is parsed. All
//! other faults are left for that parser to report.

use std::collections::BTreeMap;
use std::ops::Range;

use bufr_runtime::schema::{Member, Schema};
use bufr_runtime::{Decimal, Encoding};
use serde_json::value::RawValue;

use crate::read::{Object, Warning};

/// `object` with `null` for each number out of range, and a warning for each.
pub(super) fn without_numbers_out_of_range(
    object: &Object,
    schema: &Schema,
) -> (Object, Vec<Warning>) {
    let mut search = Search { text: &object.text, found: Vec::new() };
    let keys: BTreeMap<String, &RawValue> =
        serde_json::from_slice(&object.text).unwrap_or_default();
    if let Some(subsets) = keys.get("subsets") {
        search.list(subsets, schema, "subsets");
    }
    search.found.sort_by_key(|(place, _)| place.start);

    let mut text = Vec::with_capacity(object.text.len());
    let mut copied = 0;
    for (place, _) in &search.found {
        text.extend_from_slice(&object.text[copied..place.start]);
        text.extend_from_slice(b"null");
        copied = place.end;
    }
    text.extend_from_slice(&object.text[copied..]);
    let warnings = search.found.into_iter().map(|(_, warning)| warning).collect();
    (Object { text, line: object.line, objects: object.objects }, warnings)
}

struct Search<'a> {
    text: &'a [u8],
    /// Where each number lies in `text`, and what is wrong with it.
    found: Vec<(Range<usize>, Warning)>,
}

impl Search<'_> {
    fn list(&mut self, json: &RawValue, body: &Schema, path: &str) {
        // An optional item stands alone.
        let Ok(items) = serde_json::from_str::<Vec<&RawValue>>(json.get()) else {
            return self.item(json, body, path);
        };
        for (index, item) in items.into_iter().enumerate() {
            self.item(item, body, &format!("{path}[{index}]"));
        }
    }

    fn item(&mut self, json: &RawValue, schema: &Schema, path: &str) {
        if let ("", [bare]) = (schema.name, schema.members) {
            return self.member(json, bare, path);
        }
        let fields: BTreeMap<String, &RawValue> =
            serde_json::from_str(json.get()).unwrap_or_default();
        for member in schema.members {
            let name = match member {
                Member::Field(field) => field.name,
                Member::Replication(list) => list.name,
            };
            if let Some(json) = fields.get(name) {
                self.member(json, member, &format!("{path}.{name}"));
            }
        }
    }

    fn member(&mut self, json: &RawValue, member: &Member, path: &str) {
        match member {
            Member::Field(field) => self.number(json.get(), field.encoding, path),
            Member::Replication(list) => self.list(json, list.body, path),
        }
    }

    fn number(&mut self, json: &str, encoding: Encoding, path: &str) {
        let Encoding::Number(format) = encoding else { return };
        // Numbers that a double would not hold are strings.
        let digits = json.trim_matches('"');
        let raw = match (digits.parse::<Decimal>(), json.parse::<f64>()) {
            (Ok(exact), _) => format.raw_from_decimal(exact),
            (_, Ok(double)) => format.raw_from_f64(double),
            _ => return,
        };
        if let Err(error) = raw
            && format.has_missing
        {
            let start = json.as_ptr().addr() - self.text.as_ptr().addr();
            let warning = Warning::MadeMissing { path: path.to_owned(), cause: error.kind() };
            self.found.push((start..start + json.len(), warning));
        }
    }
}
