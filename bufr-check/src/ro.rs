//! The rules of the GRAS SAF's BUFR specification for radio occultation, version 2.0.

use bufr_dynamic::{Decoded, Subset, Value};
use bufr_runtime::{DateTime, Decimal, Descriptor, Message};

use crate::finding::Findings;
use crate::observations::{Filing, check_filing, check_time, element, number};
use crate::ranges::{Ranges, range};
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
/// The code of 0 08 023 that marks error estimates.
const ROOT_MEAN_SQUARE: f64 = 13.0;
/// What follows the vertical significance, up to the end of the template.
const SURFACE_VALUES: usize = 7;

static NOMINAL: Ranges = Ranges::new(
    "",
    &[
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
    ],
);
static NOMINAL_AT_SURFACE: Ranges = Ranges::new(
    "surface ",
    &[
        range(7, 9, -1000.0, 10_000.0),    // geopotential height
        range(10, 4, 25_000.0, 110_000.0), // pressure
    ],
);
static NOMINAL_ERRORS: Ranges = Ranges::new(
    "the error of ",
    &[
        range(10, 4, 0.0, 500.0), // pressure
        range(12, 1, 0.0, 5.0),   // temperature
        range(13, 1, 0.0, 0.005), // specific humidity
        range(15, 36, 0.0, 10.0), // refractivity
        range(15, 37, 0.0, 0.01), // bending angle
    ],
);

/// Each subset has `leading` values before the template.
pub fn check(message: &Message<'_>, decoded: Decoded<'_>, leading: usize, findings: &mut Findings) {
    check_filing(message.header(), &FILING, findings);
    if message.subsets() > 1 || message.header().compressed {
        findings.add(Rule::OneOccultation, "a message should hold one occultation, uncompressed");
    }
    for subset in decoded.subsets() {
        findings.subset = Some(subset.index());
        let values = || subset.values().skip(leading);
        let stated = message.header().time;
        if let Some(start) = check_time(values(), findings)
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

        // The levels have thousands of values, so one pass does all that needs each of them.
        let mut levels = Levels::default();
        let mut ranges = RangeCheck::new(&NOMINAL);
        let mut surface = usize::MAX;
        for value in values() {
            if value.descriptor() == VERTICAL_SIGNIFICANCE {
                surface = value.index();
                break;
            }
            levels.note(value, subset);
            ranges.check(value, findings);
        }
        let mut ranges = RangeCheck::new(&NOMINAL_AT_SURFACE);
        for value in
            (surface..subset.values().len()).take(SURFACE_VALUES).filter_map(|at| subset.get(at))
        {
            ranges.check(value, findings);
        }
        check_summary_flag(values().find(|value| value.descriptor() == QUALITY_FLAGS), findings);
        levels.check(findings);
    }
}

/// Error estimates reuse their values' descriptors, between two of 0 08 023.
struct RangeCheck {
    nominal: &'static Ranges,
    is_error: bool,
}

impl RangeCheck {
    fn new(nominal: &'static Ranges) -> Self {
        Self { nominal, is_error: false }
    }

    /// Takes the values in their order.
    #[inline(always)]
    fn check(&mut self, value: Value<'_>, findings: &mut Findings) {
        if value.descriptor() != STATISTIC {
            let ranges = if self.is_error { &NOMINAL_ERRORS } else { self.nominal };
            return ranges.check(value, findings);
        }
        self.is_error = !self.is_error;
        match (self.is_error, value.to_f64()) {
            (true, Some(ROOT_MEAN_SQUARE) | None) | (false, None) => {}
            (_, Some(code)) => findings.add(Rule::ErrorQualifier, format_args!(
                "{STATISTIC} is {code}; it should be 13 before error estimates and missing after them"
            )),
        }
    }
}

/// Bit 1 is set if and only if one of bits 4, 5, 6, 7 and 14 is.
fn check_summary_flag(flags: Option<Value<'_>>, findings: &mut Findings) {
    let Some(flags) = flags.and_then(number).map(Decimal::mantissa) else { return };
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

/// Where the levels of the three profiles lie.
#[derive(Default)]
struct Levels<'a> {
    /// For each bending level, the impact parameter of its corrected angle, if it has that angle.
    impact_parameters: Vec<Option<Value<'a>>>,
    heights: Vec<Value<'a>>,
    geopotential_heights: Vec<Value<'a>>,
}

impl<'a> Levels<'a> {
    /// Takes the values of `subset` in their order.
    #[inline(always)]
    fn note(&mut self, value: Value<'a>, subset: Subset<'a>) {
        match value.descriptor() {
            // A bending level starts with its count of frequencies.
            FREQUENCY_COUNT => self.impact_parameters.push(None),
            FREQUENCY if value.to_f64() == Some(0.0) => {
                if let Some(corrected @ None) = self.impact_parameters.last_mut() {
                    *corrected = subset.get(value.index() + 1);
                }
            }
            HEIGHT => self.heights.push(value),
            GEOPOTENTIAL_HEIGHT => self.geopotential_heights.push(value),
            _ => {}
        }
    }

    /// Each bending level has a corrected angle, and the levels of each profile rise.
    fn check(self, findings: &mut Findings) {
        for (level, _) in (1..).zip(&self.impact_parameters).filter(|(_, it)| it.is_none()) {
            let text = format_args!("bending level {level} has no corrected angle, at frequency 0");
            findings.add(Rule::CorrectedAngle, text);
        }
        let impact_parameters = self.impact_parameters.into_iter().map(|it| it.and_then(number));
        check_order(IMPACT_PARAMETER, impact_parameters, findings);
        check_order(HEIGHT, self.heights.into_iter().map(number), findings);
        check_order(
            GEOPOTENTIAL_HEIGHT,
            self.geopotential_heights.into_iter().map(number),
            findings,
        );
    }
}

/// Levels nearly always have one scale, and then their mantissas tell.
fn is_above(one: Decimal, other: Decimal) -> bool {
    if one.scale() == other.scale() { one.mantissa() > other.mantissa() } else { one > other }
}

fn check_order(
    element: Descriptor,
    heights: impl Iterator<Item = Option<Decimal>>,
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
        if let Some(below) = previous.replace(height).filter(|&below| is_above(below, height)) {
            let text = format_args!(
                "levels must be in order of increasing altitude, but {name} falls from {below} to {height} at level {level}"
            );
            findings.add_about(Rule::LevelOrder, element, text);
        }
    }
}
