//! The ranges that the specifications give, which are narrower than what the elements can hold.

use bufr_dynamic::Value;
use bufr_runtime::Descriptor;

use crate::finding::Findings;
use crate::observations::element;
use crate::rule::Rule;

pub struct Range {
    element: Descriptor,
    min: f64,
    max: f64,
}

/// The range of the element 0 `class` `entry`, in its own unit.
pub const fn range(class: u8, entry: u8, min: f64, max: f64) -> Range {
    Range { element: element(class, entry), min, max }
}

/// No value outside these has a meaning.
const POSSIBLE: [Range; 7] = [
    range(4, 6, 0.0, 60.999),   // second
    range(5, 1, -90.0, 90.0),   // latitude
    range(6, 1, -180.0, 360.0), // longitude
    range(5, 21, 0.0, 360.0),   // azimuth
    range(7, 21, -90.0, 90.0),  // elevation
    range(13, 3, 0.0, 100.0),   // relative humidity
    range(33, 7, 0.0, 100.0),   // per cent confidence
];

/// An impossible value is an error, and one outside its `nominal` range a warning.
/// `role` goes before the element's name in that warning, as in "the error of ".
pub fn check(value: Value<'_>, role: &str, nominal: &[Range], findings: &mut Findings) {
    let descriptor = value.descriptor();
    if !POSSIBLE.iter().chain(nominal).any(|range| range.element == descriptor) {
        return;
    }
    let Some(number) = value.to_f64() else { return };
    let broken =
        |range: &&Range| range.element == descriptor && !(range.min..=range.max).contains(&number);
    let name = || value.element().map(|element| element.name.to_lowercase()).unwrap_or_default();
    if let Some(Range { min, max, .. }) = POSSIBLE.iter().find(broken) {
        let text = format_args!("{} ({descriptor}) is {number}; it must be {min} to {max}", name());
        findings.add_about(Rule::ImpossibleValue, descriptor, text);
    } else if let Some(Range { min, max, .. }) = nominal.iter().find(broken) {
        let text =
            format_args!("{role}{} ({descriptor}) is {number}; nominal is {min} to {max}", name());
        findings.add_about(Rule::NominalRange, descriptor, text);
    }
}
