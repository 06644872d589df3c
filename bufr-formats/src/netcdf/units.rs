//! The units in which we hold values, and the others in which files may give them.

/// A unit of ours, with all that converts to it.
#[derive(Clone, Copy)]
pub(crate) struct Unit {
    /// The spelling that we write.
    pub name: &'static str,
    others: &'static [Other],
}

/// A unit that a file may have. Its spellings are compared as [`symbols`] reduces them.
struct Other {
    spellings: &'static [&'static str],
    conversion: Conversion,
}

/// Turns a value in a file's unit into ours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Conversion {
    pub factor: f64,
    pub offset: f64,
}

impl Conversion {
    pub const IDENTITY: Self = Self { factor: 1.0, offset: 0.0 };

    pub fn apply(self, value: f64) -> f64 {
        value * self.factor + self.offset
    }

    pub fn undo(self, value: f64) -> f64 {
        (value - self.offset) / self.factor
    }
}

/// A unit of which one is `factor` of ours.
const fn times(factor: f64, spellings: &'static [&'static str]) -> Other {
    Other { spellings, conversion: Conversion { factor, offset: 0.0 } }
}

const LENGTHS: &[Other] = &[
    times(1.0, &["m", "gpm", "geopotential m"]),
    times(1e3, &["km", "gpkm", "geopotential km"]),
    times(1e-2, &["cm"]),
    times(1e-3, &["mm"]),
];
const SPEEDS: &[Other] = &[times(1.0, &["m/s", "m s-1"]), times(1e3, &["km/s", "km s-1"])];
const DEGREE: &[&str] = &["deg", "deg T", "deg true", "deg N", "deg north", "deg E", "deg east"];
const ANGLES: &[Other] = &[times(1.0, DEGREE), times(1f64.to_degrees(), &["rad"])];

pub(crate) const METRES: Unit = Unit { name: "metres", others: LENGTHS };
pub(crate) const MILLIMETRES: Unit =
    Unit { name: "mm", others: &[times(1e3, &["m"]), times(10.0, &["cm"])] };
/// A millimetre of water weighs a kilogram for each square metre.
pub(crate) const WATER_COLUMN: Unit = Unit {
    name: "kg/m²",
    others: &[times(1.0, &["mm", "kg/m2", "kg m-2"]), times(10.0, &["cm"]), times(1e3, &["m"])],
};
pub(crate) const GEOPOTENTIAL: Unit = Unit { name: "geopotential metres", others: LENGTHS };
pub(crate) const SPEED: Unit = Unit { name: "metres / seconds", others: SPEEDS };
pub(crate) const NORTH: Unit = Unit { name: "degrees_north", others: ANGLES };
pub(crate) const EAST: Unit = Unit { name: "degrees_east", others: ANGLES };
pub(crate) const TRUE_DEGREES: Unit = Unit { name: "degrees_T", others: ANGLES };
pub(crate) const DEGREES: Unit = Unit { name: "degrees", others: ANGLES };
pub(crate) const RADIANS: Unit = Unit {
    name: "radians",
    others: &[
        times(1e-3, &["mrad", "millirad", "milliradian"]),
        times(1e-6, &["urad", "µrad", "μrad", "microrad", "microradian"]),
        times(1f64.to_radians(), DEGREE),
    ],
};
pub(crate) const SECONDS: Unit = Unit {
    name: "seconds",
    others: &[times(1e-3, &["ms", "msec", "millisecond"]), times(60.0, &["min", "minute"])],
};
pub(crate) const MINUTES: Unit =
    Unit { name: "minutes", others: &[times(1.0, &["min"]), times(1.0 / 60.0, &["s"])] };
pub(crate) const HECTOPASCALS: Unit = Unit {
    name: "hPa",
    others: &[
        times(1.0, &["hectopascal", "mb", "mbar", "millibar"]),
        times(1e-2, &["Pa", "pascal"]),
        times(10.0, &["kPa", "kilopascal"]),
        times(1e3, &["bar"]),
    ],
};
pub(crate) const KELVIN: Unit = Unit {
    name: "kelvin",
    others: &[
        times(1.0, &["deg K"]),
        Other {
            spellings: &["C", "deg C"],
            conversion: Conversion { factor: 1.0, offset: 273.15 },
        },
    ],
};
pub(crate) const HUMIDITY: Unit = Unit {
    name: "gram / kilogram",
    others: &[times(1.0, &["g kg-1"]), times(1e3, &["kg/kg", "kg kg-1", "g/g", "g g-1", "1"])],
};
pub(crate) const N_UNITS: Unit =
    Unit { name: "N-units", others: &[times(1.0, &["N", "N unit", "1", "1e-6"])] };
pub(crate) const PERCENT: Unit =
    Unit { name: "percent", others: &[times(1.0, &["%", "per cent"])] };
pub(crate) const VOLT_RATIO: Unit = Unit { name: "volt / volt", others: &[times(1.0, &["1"])] };
pub(crate) const EPOCH: Unit = Unit {
    name: "seconds since 2000-01-01 00:00:00",
    others: &[times(
        1.0,
        &[
            "s since 2000-01-01",
            "s since 2000-01-01 00:00:00 UTC",
            "s since 2000-01-01T00:00:00",
            "s since 2000-01-01T00:00:00Z",
        ],
    )],
};

/// A unit that has no other form.
pub(crate) const fn plain(name: &'static str) -> Unit {
    const NUMBER: &[Other] = &[times(1.0, &["1"])];
    Unit { name, others: NUMBER }
}

impl Unit {
    /// How a value in `unit` becomes one in ours. An empty unit is taken to be ours.
    pub fn conversion(&self, unit: &str) -> Option<Conversion> {
        let unit = symbols(unit);
        if unit.is_empty() || unit == symbols(self.name) {
            return Some(Conversion::IDENTITY);
        }
        let is_meant = |other: &&Other| other.spellings.iter().any(|it| symbols(it) == unit);
        self.others.iter().find(is_meant).map(|other| other.conversion)
    }
}

/// Reduces the many ways to write a unit to one: `Grams per kilogram` and `g / kg` both give
/// `g/kg`, and `degrees_K` and `°K` both give `degk`.
fn symbols(unit: &str) -> String {
    let spaced = unit
        .to_lowercase()
        .replace(['^', '*', '\0'], "")
        .replace('/', " / ")
        .replace("degrees", "deg ")
        .replace("degree", "deg ")
        .replace('°', "deg ");
    spaced.split([' ', '_']).map(symbol).collect()
}

fn symbol(word: &str) -> &str {
    // Two letters can be a symbol that ends in s, such as ms.
    let singular = word.strip_suffix('s').filter(|_| word.len() > 2).unwrap_or(word);
    match singular {
        "metre" | "meter" => "m",
        "kilometre" | "kilometer" => "km",
        "centimetre" | "centimeter" => "cm",
        "millimetre" | "millimeter" => "mm",
        "second" | "sec" => "s",
        "second-1" | "sec-1" => "s-1",
        "gram" | "gramme" => "g",
        "kilogram" | "kilogramme" => "kg",
        "radian" => "rad",
        "kelvin" => "k",
        "volt" => "v",
        "per" => "/",
        _ if matches!(word, "celsius" | "centigrade") => "c",
        _ => singular,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn knows_the_ways_to_write_a_unit() {
        let cases: [(Unit, f64, &[&str]); 12] = [
            (KELVIN, 2.0, &["K", "degrees K", "degree_K", "degK", "Kelvins", "degrees Kelvin"]),
            (KELVIN, 275.15, &["°C", "degC", "deg_C", "Celsius", "degrees_Celsius", "degree C"]),
            (HUMIDITY, 2.0, &["grams/kilogram", "g/kg", "g kg^-1", "g kg**-1", "grams per kg"]),
            (HUMIDITY, 2e3, &["kilograms/kilogram", "kg kg-1", "1"]),
            (EAST, 2.0, &["degree_e", "degreesE", "degreeE", "degrees east", "deg_E", "degs"]),
            (TRUE_DEGREES, 2.0, &["deg_T", "degree_true", "degrees", "°"]),
            (SPEED, 2.0, &["m/s", "ms-1", "m s^-1", "meters per second", "metres/sec"]),
            (SPEED, 2e3, &["km/s", "kms-1", "kilometre / second"]),
            (GEOPOTENTIAL, 2e3, &["geopotential kilometers", "gpkm", "km"]),
            (RADIANS, 2e-3, &["mrad", "milliradians"]),
            (HECTOPASCALS, 2.0, &["mb", "millibars", "HPA", ""]),
            (N_UNITS, 2.0, &["N", "N-unit", "Nunits", "N_units", "N units"]),
        ];
        for (unit, expected, spellings) in cases {
            for spelling in spellings {
                let found = unit.conversion(spelling).map(|conversion| conversion.apply(2.0));
                assert_eq!(found, Some(expected), "{spelling}");
            }
        }
    }

    #[test]
    fn refuses_units_of_other_quantities() {
        for (unit, spelling) in
            [(METRES, "ms"), (METRES, "s"), (SPEED, "m"), (EAST, "degrees_west"), (KELVIN, "degF")]
        {
            assert_eq!(unit.conversion(spelling), None, "{spelling}");
        }
    }
}
