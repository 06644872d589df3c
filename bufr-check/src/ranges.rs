//! The ranges that the specifications give, which are narrower than what the elements can hold.

use std::fmt;
use std::ops::RangeInclusive;

use bufr_dynamic::Value;
use bufr_runtime::Descriptor;
use bufr_tables::Element;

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

/// How many descriptors there are with an F of 0.
const ELEMENTS: usize = 1 << 14;

/// The possible and the nominal ranges of the values that play one role.
pub struct Ranges {
    /// What goes before an element's name in a warning, as in "the error of ".
    role: &'static str,
    nominal: &'static [Range],
    /// For each element, its index into `sound`, or 0 if it has no range. Nearly every value is
    /// sound, and this tells so without a search.
    slots: [u8; ELEMENTS],
    /// The least and the greatest value that is both possible and nominal.
    sound: [(f64, f64); 256],
}

impl Ranges {
    pub const fn new(role: &'static str, nominal: &'static [Range]) -> Self {
        let mut slots = [0; ELEMENTS];
        let mut sound = [(f64::NEG_INFINITY, f64::INFINITY); 256];
        let mut index = 0;
        while index < POSSIBLE.len() + nominal.len() {
            let range = match index.checked_sub(POSSIBLE.len()) {
                None => &POSSIBLE[index],
                Some(index) => &nominal[index],
            };
            index += 1;
            let slot = &mut slots[range.element.to_bits() as usize];
            if *slot == 0 {
                *slot = index as u8;
            }
            let (min, max) = sound[*slot as usize];
            sound[*slot as usize] = (min.max(range.min), max.min(range.max));
        }
        Self { role, nominal, slots, sound }
    }

    /// The values of `descriptor` that break no range, if it has one.
    #[inline]
    fn sound_values(&self, descriptor: Descriptor) -> Option<RangeInclusive<f64>> {
        let slot = *self.slots.get(usize::from(descriptor.to_bits()))?;
        let (min, max) = self.sound[usize::from(slot)];
        (slot != 0).then_some(min..=max)
    }

    pub fn apply_to(&self, descriptor: Descriptor) -> bool {
        self.sound_values(descriptor).is_some()
    }

    /// An impossible value is an error, and one outside its nominal range a warning.
    #[inline(always)]
    pub fn check(&self, value: Value<'_>, findings: &mut Findings) {
        if let Some(sound) = self.sound_values(value.descriptor())
            && let Some(number) = value.to_f64()
            && !sound.contains(&number)
        {
            self.report(value.descriptor(), value.element(), number, findings);
        }
    }

    #[cold]
    fn report(
        &self,
        descriptor: Descriptor,
        element: Option<&Element>,
        number: f64,
        findings: &mut Findings,
    ) {
        let is_broken = |range: &&Range| {
            range.element == descriptor && !(range.min..=range.max).contains(&number)
        };
        let name = LowerCase(element.map_or("", |element| &element.name));
        if let Some(Range { min, max, .. }) = POSSIBLE.iter().find(is_broken) {
            let text = format_args!("{name} ({descriptor}) is {number}; it must be {min} to {max}");
            findings.add_about(Rule::ImpossibleValue, descriptor, text);
        } else if let Some(Range { min, max, .. }) = self.nominal.iter().find(is_broken) {
            let role = self.role;
            let text =
                format_args!("{role}{name} ({descriptor}) is {number}; nominal is {min} to {max}");
            findings.add_about(Rule::NominalRange, descriptor, text);
        }
    }
}

/// Costs nothing unless it is printed, and only the first case of a finding is.
struct LowerCase<'a>(&'a str);

impl fmt::Display for LowerCase<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0.to_lowercase())
    }
}
