//! Converting between the units that the descriptors of one key may have.

/// Turns a value in one unit into another unit of the same quantity.
///
/// One key can stand for descriptors in several units: `windSpeed` is also given in knots.
///
/// ```
/// use bufr_tables::select::Conversion;
///
/// let conversion = Conversion::between("km/h", "m s-1").unwrap();
/// assert_eq!(conversion.apply(36.0), 10.0);
/// assert!(Conversion::between("m/s", "m s-1").unwrap().is_identity());
/// assert!(Conversion::between("Pa", "m").is_none());
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conversion {
    // A fraction of whole numbers, so that a result is rounded as seldom as possible.
    multiplier: f64,
    divisor: f64,
    offset: f64,
}

/// A unit is `numerator / denominator` of its quantity's base unit, and starts at `zero` of that.
struct Unit {
    spellings: &'static [&'static str],
    base: &'static str,
    numerator: u32,
    denominator: u32,
    zero: f64,
}

const fn unit(
    spellings: &'static [&'static str],
    base: &'static str,
    numerator: u32,
    denominator: u32,
) -> Unit {
    Unit { spellings, base, numerator, denominator, zero: 0.0 }
}

/// Spellings are in lower case and without blanks. Months and years have no fixed length.
const UNITS: &[Unit] = &[
    unit(&["m/s", "ms-1", "meter/second", "meters/second"], "m/s", 1, 1),
    unit(&["km/h", "kmh-1"], "m/s", 1000, 3600),
    unit(&["kt", "knot", "knots"], "m/s", 1852, 3600),
    unit(&["m", "meter", "meters", "metre", "metres"], "m", 1, 1),
    unit(&["km"], "m", 1000, 1),
    unit(&["ft", "feet"], "m", 3048, 10_000),
    unit(&["pa", "pascal", "pascals"], "Pa", 1, 1),
    unit(&["hpa", "mb"], "Pa", 100, 1),
    unit(&["k", "kelvin", "degreeskelvin", "degk"], "K", 1, 1),
    Unit { zero: 273.15, ..unit(&["c", "degc", "celsius", "degreescelsius"], "K", 1, 1) },
    unit(&["s", "second", "seconds"], "s", 1, 1),
    unit(&["min", "minute", "minutes"], "s", 60, 1),
    unit(&["h", "hour", "hours"], "s", 3600, 1),
    unit(&["d", "day", "days"], "s", 86_400, 1),
    unit(&["mon", "month", "months"], "mon", 1, 1),
    unit(&["a", "year", "years"], "mon", 12, 1),
    unit(&["deg", "degree", "degrees", "degreetrue", "degreestrue", "degn", "dege"], "deg", 1, 1),
    unit(&["%", "percent"], "%", 1, 1),
    unit(&["0/00"], "%", 1, 10),
    unit(&["kgm-2", "kg/m2", "kg/m**2", "kg/(m**2)", "kg/meter**2"], "kg m-2", 1, 1),
    unit(&["kg/kg", "kgkg-1"], "kg/kg", 1, 1),
];

impl Conversion {
    const IDENTITY: Self = Self { multiplier: 1.0, divisor: 1.0, offset: 0.0 };

    /// The conversion between two units as tables spell them, if they measure the same quantity.
    pub fn between(from: &str, to: &str) -> Option<Self> {
        let from = normalised(from);
        let to = normalised(to);
        if from == to {
            return Some(Self::IDENTITY);
        }
        let known = |spelling: &str| UNITS.iter().find(|unit| unit.spellings.contains(&spelling));
        let from = known(&from)?;
        let to = known(&to)?;
        (from.base == to.base).then(|| Self {
            multiplier: f64::from(from.numerator) * f64::from(to.denominator),
            divisor: f64::from(from.denominator) * f64::from(to.numerator),
            offset: from.zero - to.zero,
        })
    }

    /// Whether both are spellings of one unit.
    pub fn is_identity(self) -> bool {
        self.multiplier == self.divisor && self.offset == 0.0
    }

    /// `value` in the new unit.
    pub fn apply(self, value: f64) -> f64 {
        if self.is_identity() {
            value
        } else {
            value * self.multiplier / self.divisor + self.offset
        }
    }
}

fn normalised(unit: &str) -> String {
    let unit = unit.to_lowercase().replace(char::is_whitespace, "");
    // Tables name a code table in many ways, such as `Common Code table C-11`.
    let kind = ["codetable", "flagtable", "ccitt"].into_iter().find(|kind| unit.contains(kind));
    kind.map_or(unit, str::to_owned)
}
