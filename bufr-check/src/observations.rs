//! What the specifications for radio occultation and for ground GNSS have in common.

use bufr_dynamic::{Datum, Value};
use bufr_runtime::{DateTime, Decimal, Descriptor, Header};

use crate::finding::Findings;
use crate::rule::Rule;

/// How Section 1 must file a kind of data.
pub struct Filing {
    pub name: &'static str,
    pub category: u8,
    pub international_subcategory: u8,
}

pub const fn element(class: u8, entry: u8) -> Descriptor {
    Descriptor::new(0, class, entry)
}

#[inline(always)]
pub fn number(value: Value<'_>) -> Option<Decimal> {
    match value.datum() {
        Datum::Number(number) => Some(number),
        _ => None,
    }
}

/// The time of a subset, to the minute. It must be there, and in the calendar.
pub fn check_time<'a>(
    values: impl Iterator<Item = Value<'a>>,
    findings: &mut Findings,
) -> Option<DateTime> {
    let Some(time) = first_time(values) else {
        findings.add(Rule::MissingTime, "a part of the date or time is missing");
        return None;
    };
    if time.to_timestamp().is_none() {
        findings.add(Rule::ImpossibleTime, format_args!("the time {time} is not in the calendar"));
        return None;
    }
    Some(time)
}

/// Both templates have the parts in order, from the year to the minute.
fn first_time<'a>(mut values: impl Iterator<Item = Value<'a>>) -> Option<DateTime> {
    let mut part = |entry: u8| {
        let value = values.find(|value| value.descriptor() == element(4, entry))?;
        Some(number(value)?.mantissa())
    };
    let year = part(1)?.try_into().ok()?;
    let [month, day, hour, minute] = [2, 3, 4, 5].map(|entry| part(entry)?.try_into().ok());
    Some(DateTime::new(year, month?, day?, hour?, minute?, 0))
}

pub fn check_filing(header: &Header<'_>, filing: &Filing, findings: &mut Findings) {
    let Filing { name, category, international_subcategory } = filing;
    if header.category != *category {
        // Archives filed these data under other categories until edition 4 gave them a sub-category.
        let rule = if header.edition < 4 { Rule::OldCategory } else { Rule::Category };
        let found = header.category;
        findings.add(rule, format_args!("Section 1 has category {found}; {name} is {category}"));
    }
    if header.edition >= 4 && header.international_subcategory != *international_subcategory {
        let found = header.international_subcategory;
        let text = format_args!(
            "Section 1 has international sub-category {found}; {name} is {international_subcategory}"
        );
        findings.add(Rule::Subcategory, text);
    }
    if !header.observed {
        findings.add(Rule::NotObserved, "Section 3 does not mark the data as observed");
    }
}
