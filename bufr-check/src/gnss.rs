//! The rules of E-GVAP's BUFR specification for ground-based GNSS.

use bufr_dynamic::{Datum, Decoded, Subset, Value};
use bufr_runtime::{DateTime, Descriptor, Message, print};

use crate::finding::Findings;
use crate::observations::{Filing, check_filing, check_time, element};
use crate::ranges::{Ranges, range};
use crate::rule::Rule;

const FILING: Filing = Filing { name: "ground GNSS", category: 0, international_subcategory: 14 };

/// How many values the template has. Others may follow it.
const VALUES: usize = 175;
const MAX_OBSERVATIONS: usize = 500;
const CONSTELLATION: Descriptor = element(2, 20);
const SCANNING_MODE: Descriptor = element(8, 60);

static NOMINAL: Ranges = Ranges::new(
    "",
    &[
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
    ],
);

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
    let mut places = Places::default();
    for subset in decoded.subsets() {
        findings.subset = Some(subset.index());
        // Compressed subsets all have the same descriptors.
        if subset.index() == 0 || !message.header().compressed {
            places = Places::in_subset(subset, leading);
        }
        times.extend(check_time(subset.values().skip(leading).take(VALUES), findings));
        for &at in &places.with_ranges {
            if let Some(value) = subset.get(at) {
                NOMINAL.check(value, findings);
            }
        }
        check_station(subset.get(leading), findings);
        if let Some(constellation) = places.first_constellation {
            check_zenith(subset, constellation, findings);
        }
        check_gradients(subset, &places.scanning_modes, findings);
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

/// The indices in a subset of the values that the rules are about.
#[derive(Default)]
struct Places {
    with_ranges: Vec<usize>,
    first_constellation: Option<usize>,
    scanning_modes: Vec<usize>,
}

impl Places {
    fn in_subset(subset: Subset<'_>, leading: usize) -> Self {
        let mut places = Self::default();
        for (index, value) in subset.values().enumerate().skip(leading).take(VALUES) {
            match value.descriptor() {
                CONSTELLATION => _ = places.first_constellation.get_or_insert(index),
                SCANNING_MODE => places.scanning_modes.push(index),
                other if NOMINAL.apply_to(other) => places.with_ranges.push(index),
                _ => {}
            }
        }
        places
    }
}

fn check_station(name: Option<Value<'_>>, findings: &mut Findings) {
    let Some(Datum::Text(name)) = name.map(Value::datum) else {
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
fn check_zenith(subset: Subset<'_>, constellation: usize, findings: &mut Findings) {
    // The satellite, the azimuth and the elevation follow the constellation.
    match [1, 2, 3].map(|step| subset.get(constellation + step)?.to_f64()) {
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
fn check_gradients(subset: Subset<'_>, scanning_modes: &[usize], findings: &mut Findings) {
    let number_at = |index| subset.get(index)?.to_f64();
    for (&at, mode) in scanning_modes.iter().zip([5.0, 6.0]) {
        if number_at(at + 1).is_some() && number_at(at) != Some(mode) {
            findings.add(
                Rule::GradientOrder,
                format_args!(
                    "{SCANNING_MODE} must be 5 for the first gradient and 6 for the second"
                ),
            );
        }
    }
}
