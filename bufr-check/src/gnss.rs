//! The rules of E-GVAP's BUFR specification for ground-based GNSS.

use bufr_dynamic::{Datum, Decoded, Value};
use bufr_runtime::{DateTime, Descriptor, Message, print};

use crate::finding::Findings;
use crate::observations::{Filing, check_filing, check_time, element};
use crate::ranges::{self, Range, range};
use crate::rule::Rule;

const FILING: Filing = Filing { name: "ground GNSS", category: 0, international_subcategory: 14 };

/// How many values the template has. Others may follow it.
const VALUES: usize = 175;
const MAX_OBSERVATIONS: usize = 500;
const CONSTELLATION: Descriptor = element(2, 20);
const SCANNING_MODE: Descriptor = element(8, 60);

const NOMINAL: [Range; 11] = [
    range(4, 25, 5.0, 60.0),    // period
    range(6, 1, -180.0, 180.0), // longitude
    range(7, 21, 0.0, 90.0),    // elevation
    range(8, 21, 23.0, 23.0),   // time significance
    range(13, 16, 0.0, 100.0),  // precipitable water
    range(15, 11, 14.0, 22.0),  // logarithm of the electron density
    range(15, 31, 1.0, 4.2),    // path delay
    range(15, 32, 0.0, 0.1),    // error of the path delay
    range(15, 33, -0.1, 0.1),   // gradient
    range(15, 34, 0.0, 0.1),    // error of the gradient
    range(15, 35, 0.0, 1.0),    // wet delay
];

/// Each subset has `leading` values before the template.
pub fn check(message: &Message<'_>, decoded: Decoded<'_>, leading: usize, findings: &mut Findings) {
    check_filing(message.header(), &FILING, findings);
    let count = message.subsets();
    match (count, message.header().compressed) {
        (1, true) => findings.add(Rule::Compression, "one observation should not be compressed"),
        (2.., false) => {
            findings.add(Rule::Compression, "several observations should be compressed")
        }
        _ => {}
    }
    if count > MAX_OBSERVATIONS {
        let text =
            format_args!("there are {count} observations; the usual limit is {MAX_OBSERVATIONS}");
        findings.add(Rule::ObservationCount, text);
    }
    let stated = DateTime { second: 0, ..message.header().time };
    let mut times = Vec::new();
    let mut values = Vec::new();
    for subset in decoded.subsets() {
        findings.subset = Some(subset.index());
        values.clear();
        values.extend(subset.values().skip(leading).take(VALUES));
        times.extend(check_time(&values, findings));
        values.iter().for_each(|&value| ranges::check(value, "", &NOMINAL, findings));
        check_station(&values, findings);
        check_zenith(&values, findings);
        check_gradients(&values, findings);
    }
    findings.subset = None;
    // "First" is read both ways: first in the message, and earliest.
    if let (Some(&first), Some(&earliest)) = (times.first(), times.iter().min())
        && ![first, earliest].contains(&stated)
    {
        findings.add(
            Rule::TimeMismatch,
            format_args!("Section 1 has {stated}, but the first observation is at {first}"),
        );
    }
}

fn check_station(values: &[Value<'_>], findings: &mut Findings) {
    let Some(Datum::Text(name)) = values.first().map(|name| name.datum()) else {
        return findings.add(Rule::MissingStation, "the station name is missing");
    };
    let name = print::text(name);
    let is_code = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_graphic());
    if !name.split_once('-').is_some_and(|(site, centre)| is_code(site) && is_code(centre)) {
        let text = format_args!("the station name `{name}` is not SITE-CENTRE, like ZIMM-KNMI");
        findings.add(Rule::StationName, text);
    }
}

/// The first path delay is the zenith's: no satellite, azimuth 0 and elevation 90.
fn check_zenith(values: &[Value<'_>], findings: &mut Findings) {
    let first = values.iter().position(|value| value.descriptor() == CONSTELLATION);
    let Some(&[_, satellite, azimuth, elevation]) = first.and_then(|at| values[at..].first_chunk())
    else {
        return;
    };
    match [satellite, azimuth, elevation].map(Value::to_f64) {
        [None, Some(0.0), Some(90.0)] => {}
        [_, _, Some(90.0)] => findings
            .add(Rule::ZenithDirection, "the zenith delay should have azimuth 0 and no satellite"),
        [_, _, elevation] => findings.add(
            Rule::ZenithFirst,
            format_args!(
                "the zenith delay must come first, but the first elevation is {}",
                elevation.map_or_else(|| "missing".into(), |degrees| degrees.to_string())
            ),
        ),
    }
}

/// A gradient that is there is north-south (5) and then east-west (6).
fn check_gradients(values: &[Value<'_>], findings: &mut Findings) {
    let gradients = values.windows(2).filter(|pair| pair[0].descriptor() == SCANNING_MODE);
    for (pair, mode) in gradients.zip([5.0, 6.0]) {
        if pair[1].to_f64().is_some() && pair[0].to_f64() != Some(mode) {
            findings.add(
                Rule::GradientOrder,
                format_args!(
                    "{SCANNING_MODE} must be 5 for the first gradient and 6 for the second"
                ),
            );
        }
    }
}
