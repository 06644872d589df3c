//! What counts as equal.

use std::str::FromStr;

use bufr_dynamic::{Datum, Value};
use bufr_runtime::{Decimal, print};
use bufr_tables::select::Name;

use crate::Error;

/// What counts as equal. By default the values must be exactly equal, and headers do not count.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub(super) ignored: Vec<Name>,
    absolute: Vec<Tolerance>,
    relative: Vec<Tolerance>,
    pub(super) with_headers: bool,
}

impl Rules {
    /// Passes over every value with this key or descriptor, or over this header key.
    #[must_use]
    pub fn ignoring(mut self, name: Name) -> Self {
        self.ignored.push(name);
        self
    }

    /// Lets numbers differ by this much, in their own unit.
    #[must_use]
    pub fn with_absolute(mut self, tolerance: Tolerance) -> Self {
        self.absolute.push(tolerance);
        self
    }

    /// Lets numbers differ by this part of the larger one.
    #[must_use]
    pub fn with_relative(mut self, tolerance: Tolerance) -> Self {
        self.relative.push(tolerance);
        self
    }

    /// Compares Sections 1 and 2 as well.
    #[must_use]
    pub fn with_headers(self, with_headers: bool) -> Self {
        Self { with_headers, ..self }
    }

    /// Every name that the rules use.
    pub(super) fn names(&self) -> impl Iterator<Item = &Name> {
        let tolerances = self.absolute.iter().chain(&self.relative);
        self.ignored.iter().chain(tolerances.filter_map(|tolerance| tolerance.name.as_ref()))
    }

    /// Whether two values of one descriptor count as equal.
    pub(super) fn accept(&self, first: Value<'_>, second: Value<'_>) -> bool {
        let is_close = match (first.datum(), second.datum()) {
            (Datum::Number(a), Datum::Number(b)) => a == b || self.tolerate(first, a, b),
            (Datum::Text(a), Datum::Text(b)) => print::text(a) == print::text(b),
            (a, b) => a == b,
        };
        is_close || self.ignored.iter().any(|name| goes_by(first, name))
    }

    fn tolerate(&self, value: Value<'_>, a: Decimal, b: Decimal) -> bool {
        let larger = a.to_f64().abs().max(b.to_f64().abs());
        let distance = distance(a, b);
        distance <= amount_for(&self.absolute, value)
            || distance <= amount_for(&self.relative, value) * larger
    }
}

/// How far numbers may differ: `0.1` for all quantities, or `airTemperature=0.1` for one.
///
/// A tolerance without a name does not apply to codes, flags, counts and identifiers.
#[derive(Clone, Debug)]
pub struct Tolerance {
    name: Option<Name>,
    amount: f64,
}

impl FromStr for Tolerance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let wrong = || Error::syntax(text, "a number that is not negative, or KEY=NUMBER");
        let (name, amount) = match text.split_once('=') {
            Some((name, amount)) => (Some(name.trim().parse().map_err(|_| wrong())?), amount),
            None => (None, text),
        };
        let amount = amount.trim().parse().ok().filter(|amount: &f64| *amount >= 0.0);
        Ok(Self { name, amount: amount.ok_or_else(wrong)? })
    }
}

/// A tolerance that names the value comes before a general one.
fn amount_for(tolerances: &[Tolerance], value: Value<'_>) -> f64 {
    let is_named = |it: &&Tolerance| it.name.as_ref().is_some_and(|name| goes_by(value, name));
    let is_general = |it: &&Tolerance| it.name.is_none() && is_quantity(value);
    let tolerance = tolerances.iter().rfind(is_named).or(tolerances.iter().rfind(is_general));
    tolerance.map_or(0.0, |tolerance| tolerance.amount)
}

/// Class 1 identifies, and class 31 counts. A marker has the kind of the value that it is about.
fn is_quantity(value: Value<'_>) -> bool {
    let is_marker = value.descriptor().f() == 2 && value.descriptor().y() == 255;
    let described = if is_marker { value.subject() } else { Some(value) };
    described.and_then(Value::element).is_some_and(|element| {
        element.kind == bufr_tables::ElementKind::Number
            && !matches!(element.descriptor.x(), 1 | 31)
    })
}

fn goes_by(value: Value<'_>, name: &Name) -> bool {
    match name {
        Name::Descriptor(descriptor) => value.descriptor() == *descriptor,
        Name::Key(key) => value.element().is_some_and(|element| element.key == *key),
    }
}

/// Subtracts the decimals, since in doubles 288.25 - 288.15 exceeds a tolerance of 0.1.
fn distance(a: Decimal, b: Decimal) -> f64 {
    let scale = a.scale().max(b.scale());
    let exact = a.rescale(scale).zip(b.rescale(scale)).and_then(|(a, b)| {
        let steps = i64::try_from(a.mantissa().abs_diff(b.mantissa())).ok()?;
        Some(Decimal::new(steps, scale).to_f64())
    });
    exact.unwrap_or_else(|| (a.to_f64() - b.to_f64()).abs())
}
