//! The parameters and code tables of WMO's changes of 2005, as WMO's current tables word them.

use std::fmt;

type CodeTable = &'static [(u8, &'static str)];

/// Code table 4.218.
const SCENE_TYPES: CodeTable = &[
    (0, "No scene identified"),
    (1, "Green needle-leafed forest"),
    (2, "Green broad-leafed forest"),
    (3, "Deciduous needle-leafed forest"),
    (4, "Deciduous broad-leafed forest"),
    (5, "Deciduous mixed forest"),
    (6, "Closed shrub-land"),
    (7, "Open shrub-land"),
    (8, "Woody savannah"),
    (9, "Savannah"),
    (10, "Grassland"),
    (11, "Permanent wetland"),
    (12, "Cropland"),
    (13, "Urban"),
    (14, "Vegetation/crops"),
    (15, "Permanent snow/ice"),
    (16, "Barren desert"),
    (17, "Water bodies"),
    (18, "Tundra"),
    (19, "Warm liquid water cloud"),
    (20, "Supercooled liquid water cloud"),
    (21, "Mixed-phase cloud"),
    (22, "Optically thin ice cloud"),
    (23, "Optically thick ice cloud"),
    (24, "Multilayered cloud"),
    (97, "Snow/ice on land"),
    (98, "Snow/ice on water"),
    (99, "Sun-glint"),
    (100, "General cloud"),
    (101, "Low cloud/fog/stratus"),
    (102, "Low cloud/stratocumulus"),
    (103, "Low cloud/unknown type"),
    (104, "Medium cloud/nimbostratus"),
    (105, "Medium cloud/altostratus"),
    (106, "Medium cloud/unknown type"),
    (107, "High cloud/cumulus"),
    (108, "High cloud/cirrus"),
    (109, "High cloud/unknown"),
    (110, "Unknown cloud type"),
    (111, "Single layer water cloud"),
    (112, "Single layer ice cloud"),
    (255, "Missing"),
];

/// Code table 4.219.
const HEIGHT_QUALITIES: CodeTable = &[
    (0, "Nominal cloud top height quality"),
    (1, "Fog in segment"),
    (2, "Poor quality height estimation"),
    (3, "Fog in segment and poor quality height estimation"),
    (255, "Missing"),
];

/// Code table 4.222.
const YES_OR_NO: CodeTable = &[(0, "No"), (1, "Yes"), (255, "Missing")];

/// What a field measures: an entry of code table 4.2.
///
/// Only the parameters that the changes of 2005 concern have a name here. A parameter prints as its
/// three numbers, and then its name and unit if it has them: `3.1.2 Cloud top height (m)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Parameter {
    /// The field of science, such as 0 for meteorology and 3 for space products.
    pub discipline: u8,
    /// The group of parameters within the discipline.
    pub category: u8,
    /// The parameter within the category.
    pub number: u8,
}

enum Values {
    Unit(&'static str),
    Codes(CodeTable),
}

impl Parameter {
    /// The parameter with these three numbers.
    pub const fn new(discipline: u8, category: u8, number: u8) -> Self {
        Self { discipline, category, number }
    }

    /// WMO's name for it.
    pub fn name(self) -> Option<&'static str> {
        self.entry().map(|(name, _)| name)
    }

    /// The unit of a named parameter whose values are not codes.
    pub fn unit(self) -> Option<&'static str> {
        match self.entry()? {
            (_, Values::Unit(unit)) => Some(unit),
            (_, Values::Codes(_)) => None,
        }
    }

    /// What `value` stands for, if the parameter's values are codes and this is one of them.
    ///
    /// ```
    /// let scene_type = bufr_formats::grib::Parameter::new(3, 0, 8);
    /// assert_eq!(scene_type.meaning(99.0), Some("Sun-glint"));
    /// ```
    pub fn meaning(self, value: f64) -> Option<&'static str> {
        let (_, Values::Codes(codes)) = self.entry()? else { return None };
        codes.iter().find(|(code, _)| f64::from(*code) == value).map(|(_, meaning)| *meaning)
    }

    fn entry(self) -> Option<(&'static str, Values)> {
        Some(match (self.discipline, self.category, self.number) {
            (0, 1, 33) => ("Categorical rain", Values::Codes(YES_OR_NO)),
            (0, 1, 34) => ("Categorical freezing rain", Values::Codes(YES_OR_NO)),
            (0, 1, 35) => ("Categorical ice pellets", Values::Codes(YES_OR_NO)),
            (0, 1, 36) => ("Categorical snow", Values::Codes(YES_OR_NO)),
            (3, 0, 8) => ("Pixel scene type", Values::Codes(SCENE_TYPES)),
            (3, 1, 1) => ("Instantaneous rain rate", Values::Unit("kg m-2 s-1")),
            (3, 1, 2) => ("Cloud top height", Values::Unit("m")),
            (3, 1, 3) => ("Cloud top height quality indicator", Values::Codes(HEIGHT_QUALITIES)),
            _ => return None,
        })
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}.{}.{}", self.discipline, self.category, self.number)?;
        match self.entry() {
            Some((name, Values::Unit(unit))) => write!(out, " {name} ({unit})"),
            Some((name, Values::Codes(_))) => write!(out, " {name}"),
            None => Ok(()),
        }
    }
}
