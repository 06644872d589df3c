//! What stands around each value of one descriptor, ready to be copied.

use bufr_runtime::Descriptor;
use bufr_runtime::print::{csv_cell, json_string, one_line};

use super::printable::Printable;

pub struct Surroundings {
    /// What stands between the index and the value.
    pub before: Vec<u8>,
    /// Codes, flags, text and plain numbers have none.
    unit: Vec<u8>,
    append_unit: fn(&mut Vec<u8>, &str),
}

impl Surroundings {
    pub fn in_text(descriptor: Descriptor, name: &str, unit: Option<&str>) -> Self {
        let before = format!("{descriptor} {}: ", one_line(name)).into_bytes();
        Self::new(before, unit, |out, unit| {
            out.push(b' ');
            out.extend_from_slice(one_line(unit).as_bytes());
        })
    }

    pub fn in_json(descriptor: Descriptor, key: &str, unit: Option<&str>) -> Self {
        let mut before = format!(r#","descriptor":"{descriptor}","key":"#).into_bytes();
        json_string(&mut before, key);
        before.extend_from_slice(br#","value":"#);
        Self::new(before, unit, |out, unit| {
            out.extend_from_slice(br#","unit":"#);
            json_string(out, unit);
        })
    }

    pub fn in_csv(descriptor: Descriptor, key: &str, unit: Option<&str>) -> Self {
        let mut before = format!(",{descriptor},").into_bytes();
        csv_cell(&mut before, key);
        before.push(b',');
        Self::new(before, unit, csv_cell)
    }

    fn new(before: Vec<u8>, unit: Option<&str>, append_unit: fn(&mut Vec<u8>, &str)) -> Self {
        let mut printed = Vec::new();
        if let Some(unit) = unit {
            append_unit(&mut printed, unit);
        }
        Self { before, unit: printed, append_unit }
    }

    #[inline(always)]
    pub fn append_unit_of<'a>(&self, value: impl Printable<'a>, out: &mut Vec<u8>) {
        match value.own_unit() {
            Some("") => {}
            Some(unit) => (self.append_unit)(out, unit),
            None if self.unit.is_empty() => {}
            None => out.extend_from_slice(&self.unit),
        }
    }
}
