//! The units of ROPP's variables, and the others in which files may give them.

/// A unit of ours, with each spelling that converts to it.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    pub name: &'static str,
    /// Spellings in lower case, without blanks or a plural `s`, and the size of one in our unit.
    others: &'static [(&'static [&'static str], f64)],
}

const LENGTHS: &[(&[&str], f64)] = &[
    (&["m", "metre", "meter", "gpm", "geopotentialmetre", "geopotentialmeter"], 1.0),
    (
        &["km", "kilometre", "kilometer", "gpkm", "geopotentialkilometre", "geopotentialkilometer"],
        1e3,
    ),
    (&["cm", "centimetre", "centimeter"], 1e-2),
    (&["mm", "millimetre", "millimeter"], 1e-3),
];
const SPEEDS: &[(&[&str], f64)] = &[
    (&["m/s", "ms-1", "metre/second", "meter/second", "metres/second", "meters/second"], 1.0),
    (&["km/s", "kms-1", "kilometres/second", "kilometers/second"], 1e3),
];
const DEGREE: &[&str] = &[
    "deg",
    "degree",
    "degrees_t",
    "degrees_true",
    "degrees_north",
    "degree_north",
    "degrees_n",
    "degrees_east",
    "degree_east",
    "degrees_e",
];
const RADIAN: &[&str] = &["rad", "radian"];
const ANGLES: &[(&[&str], f64)] = &[(DEGREE, 1.0), (RADIAN, 1f64.to_degrees())];

pub(super) const METRES: Unit = Unit { name: "metres", others: LENGTHS };
pub(super) const GEOPOTENTIAL: Unit = Unit { name: "geopotential metres", others: LENGTHS };
pub(super) const SPEED: Unit = Unit { name: "metres / seconds", others: SPEEDS };
pub(super) const NORTH: Unit = Unit { name: "degrees_north", others: ANGLES };
pub(super) const EAST: Unit = Unit { name: "degrees_east", others: ANGLES };
pub(super) const TRUE_DEGREES: Unit = Unit { name: "degrees_T", others: ANGLES };
pub(super) const DEGREES: Unit = Unit { name: "degrees", others: ANGLES };
pub(super) const RADIANS: Unit = Unit {
    name: "radians",
    others: &[
        (RADIAN, 1.0),
        (&["mrad", "milliradian"], 1e-3),
        (&["urad", "µrad", "microrad", "microradian"], 1e-6),
        (DEGREE, 1f64.to_radians()),
    ],
};
pub(super) const SECONDS: Unit = Unit {
    name: "seconds",
    others: &[
        (&["s", "sec"], 1.0),
        (&["ms", "msec", "millisecond"], 1e-3),
        (&["min", "minute"], 60.0),
    ],
};
pub(super) const HECTOPASCALS: Unit = Unit {
    name: "hPa",
    others: &[
        (&["hectopascal", "mb", "mbar", "millibar"], 1.0),
        (&["pa", "pascal"], 1e-2),
        (&["kpa", "kilopascal"], 10.0),
        (&["bar"], 1e3),
    ],
};
const KELVINS: &[&str] = &["k", "degk", "degree_k", "degrees_k"];
const CELSIUS: &[&str] = &[
    "c",
    "°c",
    "degc",
    "deg_c",
    "celsius",
    "degree_c",
    "degrees_c",
    "degree_celsius",
    "degrees_celsius",
];
pub(super) const KELVIN: Unit = Unit { name: "kelvin", others: &[(KELVINS, 1.0), (CELSIUS, 1.0)] };
pub(super) const HUMIDITY: Unit = Unit {
    name: "gram / kilogram",
    others: &[
        (&["g/kg", "gkg-1"], 1.0),
        (&["kg/kg", "kgkg-1", "kilogram/kilogram", "g/g", "1"], 1e3),
    ],
};
pub(super) const N_UNITS: Unit =
    Unit { name: "N-units", others: &[(&["n", "nunit", "n_unit", "1", "1e-6"], 1.0)] };
pub(super) const PERCENT: Unit = Unit { name: "percent", others: &[(&["%"], 1.0)] };
pub(super) const VOLT_RATIO: Unit = Unit { name: "volt / volt", others: &[(&["v/v", "1"], 1.0)] };
pub(super) const EPOCH: Unit = Unit {
    name: "seconds since 2000-01-01 00:00:00",
    others: &[(&["secondssince2000-01-01", "secondssince2000-01-0100:00:00utc"], 1.0)],
};

/// A unit that has no other form.
pub(super) const fn plain(name: &'static str) -> Unit {
    Unit { name, others: &[(&["1"], 1.0)] }
}

impl Unit {
    /// The factor and offset that turn a value in `unit` into ours. An error is a difference, for
    /// which scales with another zero need no offset.
    pub fn conversion(&self, unit: &str, is_error: bool) -> Option<(f64, f64)> {
        let squeezed = |text: &str| text.replace([' ', '\0', '^', '*'], "").to_lowercase();
        let unit = squeezed(unit);
        let is = |spelling: &&str| spelling.trim_end_matches('s') == unit.trim_end_matches('s');
        if unit.is_empty() || is(&squeezed(self.name).as_str()) {
            return Some((1.0, 0.0));
        }
        let &(spellings, factor) = self.others.iter().find(|other| other.0.iter().any(is))?;
        Some((factor, if spellings == CELSIUS && !is_error { 273.15 } else { 0.0 }))
    }
}
