//! The ranges that the specifications give, which are narrower than what the elements can hold.

use bufr_dynamic::Value;
use bufr_runtime::Descriptor;

use super::element;
use super::findings::{Findings, Severity};

pub struct Range {
    element: Descriptor,
    min: f64,
    max: f64,
}

/// In the element's own unit.
pub const fn range(class: u8, entry: u8, min: f64, max: f64) -> Range {
    Range { element: element(class, entry), min, max }
}

/// No value outside these has a meaning.
const POSSIBLE: [Range; 7] = [
    range(4, 6, 0.0, 60.999),
    range(5, 1, -90.0, 90.0),
    range(6, 1, -180.0, 360.0),
    range(5, 21, 0.0, 360.0),
    range(7, 21, -90.0, 90.0),
    range(13, 3, 0.0, 100.0),
    range(33, 7, 0.0, 100.0),
];

/// An impossible value is an error, and one outside its `nominal` range a warning.
pub fn check(value: Value<'_>, role: &str, nominal: &[Range], findings: &mut Findings) {
    let descriptor = value.descriptor();
    let Some(number) = value.to_f64() else { return };
    let broken =
        |range: &&Range| range.element == descriptor && !(range.min..=range.max).contains(&number);
    let name = || value.element().map(|element| element.name.to_lowercase()).unwrap_or_default();
    if let Some(Range { min, max, .. }) = POSSIBLE.iter().find(broken) {
        let text = format_args!("{} ({descriptor}) is {number}; it must be {min} to {max}", name());
        findings.add(Severity::Error, Some(descriptor), text);
    } else if let Some(Range { min, max, .. }) = nominal.iter().find(broken) {
        let text =
            format_args!("{role}{} ({descriptor}) is {number}; nominal is {min} to {max}", name());
        findings.add(Severity::Warning, Some(descriptor), text);
    }
}
