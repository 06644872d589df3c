//! The account of what a conversion left out or changed.

use std::collections::BTreeMap;
use std::fmt::Display;

/// Causes can quote a file, so a hostile one could otherwise fill the memory with them.
const MAX_CAUSES_PER_EFFECT: usize = 50;

/// What became of some data, from the mildest to the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Effect {
    /// Routine: it was thinned, rounded or left out as the formats or options require.
    Note,
    /// A value was out of range, and is now missing.
    Missing,
    /// The output may not be what was meant.
    Warning,
    /// A sound observation, profile or message was not converted.
    Skipped,
    /// Damaged input was not converted.
    Error,
}

/// Counts of all that was not carried over unchanged, by effect and cause.
///
/// ```
/// use bufr_formats::{Effect, Tally};
///
/// let mut tally = Tally::default();
/// tally.add(Effect::Missing, 2, "refrac is outside the file's range");
/// assert_eq!(tally.total(Effect::Missing), 2);
/// assert_eq!(tally.gravest(), Some(Effect::Missing));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    counts: BTreeMap<(Effect, String), usize>,
}

impl Tally {
    /// Records `count` more cases.
    pub fn add(&mut self, effect: Effect, count: usize, cause: impl Display) {
        if count == 0 {
            return;
        }
        let mut key = (effect, cause.to_string());
        if !self.counts.contains_key(&key) && self.causes(effect) >= MAX_CAUSES_PER_EFFECT {
            key = (effect, "further causes".into());
        }
        *self.counts.entry(key).or_default() += count;
    }

    /// Each effect, count and cause, the mildest first.
    pub fn iter(&self) -> impl Iterator<Item = (Effect, usize, &str)> {
        self.counts.iter().map(|((effect, cause), &count)| (*effect, count, cause.as_str()))
    }

    /// The number of cases with this effect.
    pub fn total(&self, effect: Effect) -> usize {
        self.iter().filter(|&(other, ..)| other == effect).map(|(_, count, _)| count).sum()
    }

    /// The gravest effect so far.
    pub fn gravest(&self) -> Option<Effect> {
        self.counts.keys().next_back().map(|&(effect, _)| effect)
    }

    pub(crate) fn note(&mut self, cause: impl Display) {
        self.add(Effect::Note, 1, cause);
    }

    pub(crate) fn missing(&mut self, cause: impl Display) {
        self.add(Effect::Missing, 1, cause);
    }

    pub(crate) fn warn(&mut self, cause: impl Display) {
        self.add(Effect::Warning, 1, cause);
    }

    fn causes(&self, effect: Effect) -> usize {
        self.counts.keys().filter(|&&(other, _)| other == effect).count()
    }
}
