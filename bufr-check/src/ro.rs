//! The rules of the GRAS SAF's BUFR specification for radio occultation, version 2.0.

use bufr_dynamic::{Decoded, Value};
use bufr_runtime::{DateTime, Decimal, Descriptor, Message};

use crate::finding::Findings;
use crate::observations::{Filing, check_filing, check_time, element, number};
use crate::ranges::{self, Range, range};
use crate::rule::Rule;

const FILING: Filing =
    Filing { name: "radio occultation", category: 3, international_subcategory: 50 };

const FREQUENCY: Descriptor = element(2, 121);
const HEIGHT: Descriptor = element(7, 7);
const GEOPOTENTIAL_HEIGHT: Descriptor = element(7, 9);
const IMPACT_PARAMETER: Descriptor = element(7, 40);
const VERTICAL_SIGNIFICANCE: Descriptor = element(8, 3);
const STATISTIC: Descriptor = element(8, 23);
const FREQUENCY_COUNT: Descriptor = element(31, 1);
const QUALITY_FLAGS: Descriptor = element(33, 39);
const CONFIDENCE: Descriptor = element(33, 7);
/// The code of 0 08 023 that marks error estimates.
const ROOT_MEAN_SQUARE: f64 = 13.0;
/// What follows the vertical significance, up to the end of the template.
const SURFACE_VALUES: usize = 7;

const NOMINAL: [Range; 12] = [
    range(4, 16, 0.0, 240.0),                // time increment
    range(6, 1, -180.0, 180.0),              // longitude
    range(7, 7, -1000.0, 100_000.0),         // height
    range(7, 9, -1000.0, 100_000.0),         // geopotential height
    range(7, 40, 6_200_000.0, 6_600_000.0),  // impact parameter
    range(10, 4, 10.0, 110_000.0),           // pressure
    range(10, 35, 6_200_000.0, 6_600_000.0), // radius of curvature
    range(10, 36, -150.0, 150.0),            // geoid undulation
    range(12, 1, 150.0, 350.0),              // temperature
    range(13, 1, 0.0, 0.05),                 // specific humidity
    range(15, 36, 0.0, 500.0),               // refractivity
    range(15, 37, -0.001, 0.08),             // bending angle
];
const NOMINAL_AT_SURFACE: [Range; 2] = [
    range(7, 9, -1000.0, 10_000.0),    // geopotential height
    range(10, 4, 25_000.0, 110_000.0), // pressure
];
const NOMINAL_ERRORS: [Range; 5] = [
    range(10, 4, 0.0, 500.0), // pressure
    range(12, 1, 0.0, 5.0),   // temperature
    range(13, 1, 0.0, 0.005), // specific humidity
    range(15, 36, 0.0, 10.0), // refractivity
    range(15, 37, 0.0, 0.01), // bending angle
];

/// Each subset has `leading` values before the template.
pub fn check(message: &Message<'_>, decoded: Decoded<'_>, leading: usize, findings: &mut Findings) {
    check_filing(message.header(), &FILING, findings);
    if message.subsets() > 1 || message.header().compressed {
        findings.add(Rule::OneOccultation, "a message should hold one occultation, uncompressed");
    }
    for subset in decoded.subsets() {
        findings.subset = Some(subset.index());
        let mut values: Vec<_> = subset.values().skip(leading).collect();
        let surface = values
            .iter()
            .position(|value| value.descriptor() == VERTICAL_SIGNIFICANCE)
            .unwrap_or(values.len());
        values.truncate(surface + SURFACE_VALUES);
        let (upper_air, surface) = values.split_at(surface);

        let stated = message.header().time;
        if let Some(start) = check_time(upper_air, findings)
            && subset.index() == 0
            && start != (DateTime { second: 0, ..stated })
        {
            findings.add(
                Rule::TimeMismatch,
                format_args!(
                    "Section 1 has {stated}, but the occultation starts in minute {start}"
                ),
            );
        }
        check_ranges(upper_air, "", &NOMINAL, findings);
        check_ranges(surface, "surface ", &NOMINAL_AT_SURFACE, findings);
        check_summary_flag(upper_air, findings);
        check_bending_levels(upper_air, findings);
        for height in [HEIGHT, GEOPOTENTIAL_HEIGHT] {
            let heights = upper_air.iter().filter(|value| value.descriptor() == height);
            check_order(height, &mut heights.map(|value| number(*value)), findings);
        }
    }
}

/// Error estimates reuse their values' descriptors, between two of 0 08 023.
fn check_ranges(values: &[Value<'_>], role: &str, nominal: &[Range], findings: &mut Findings) {
    let mut is_error = false;
    for &value in values {
        match value.descriptor() {
            STATISTIC => {
                is_error = !is_error;
                match (is_error, value.to_f64()) {
                    (true, Some(ROOT_MEAN_SQUARE) | None) | (false, None) => {}
                    (_, Some(code)) => findings.add(Rule::ErrorQualifier, format_args!(
                        "{STATISTIC} is {code}; it should be 13 before error estimates and missing after them"
                    )),
                }
            }
            _ if is_error => ranges::check(value, "the error of ", &NOMINAL_ERRORS, findings),
            _ => ranges::check(value, role, nominal, findings),
        }
    }
}

/// Bit 1 is set if and only if one of bits 4, 5, 6, 7 and 14 is.
fn check_summary_flag(values: &[Value<'_>], findings: &mut Findings) {
    let flags = values.iter().find(|value| value.descriptor() == QUALITY_FLAGS);
    let Some(flags) = flags.and_then(|flags| number(*flags)).map(Decimal::mantissa) else { return };
    // WMO numbers the 16 bits from the most significant.
    let is_set = |bit: &u32| flags >> (16 - bit) & 1 == 1;
    match (is_set(&1), [4, 5, 6, 7, 14].into_iter().find(is_set)) {
        (false, Some(bit)) => findings.add(
            Rule::SummaryFlag,
            format_args!(
                "the quality flags have non-nominal bit {bit} set, but not the summary bit 1"
            ),
        ),
        (true, None) => findings.add(
            Rule::SummaryFlag,
            "the quality flags have the summary bit 1 set, but none of bits 4, 5, 6, 7 and 14",
        ),
        _ => {}
    }
}

/// Each level has a corrected bending angle, and their impact parameters rise.
fn check_bending_levels(values: &[Value<'_>], findings: &mut Findings) {
    let mut impact_parameters = Vec::new();
    // A level starts with its count of frequencies, and its signals end at its confidence.
    let levels = values.split(|value| value.descriptor() == FREQUENCY_COUNT).skip(1);
    for (level_number, level) in (1..).zip(levels) {
        let signals =
            level.split(|value| value.descriptor() == CONFIDENCE).next().unwrap_or_default();
        let corrected = signals
            .windows(2)
            .find(|pair| pair[0].descriptor() == FREQUENCY && pair[0].to_f64() == Some(0.0));
        if corrected.is_none() {
            let text =
                format_args!("bending level {level_number} has no corrected angle, at frequency 0");
            findings.add(Rule::CorrectedAngle, text);
        }
        impact_parameters.push(corrected.and_then(|pair| number(pair[1])));
    }
    check_order(IMPACT_PARAMETER, &mut impact_parameters.into_iter(), findings);
}

fn check_order(
    element: Descriptor,
    heights: &mut dyn Iterator<Item = Option<Decimal>>,
    findings: &mut Findings,
) {
    let name = match element {
        IMPACT_PARAMETER => "impact parameter",
        HEIGHT => "height",
        _ => "geopotential height",
    };
    let mut previous = None;
    for (level, height) in (1..).zip(heights) {
        let Some(height) = height else { continue };
        if let Some(below) = previous.replace(height).filter(|&below| below > height) {
            let text = format_args!(
                "levels must be in order of increasing altitude, but {name} falls from {below} to {height} at level {level}"
            );
            findings.add_about(Rule::LevelOrder, element, text);
        }
    }
}
