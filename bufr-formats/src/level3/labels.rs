//! What the files say of themselves: their names and global attributes.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use super::axes::Month;
use super::quantity::Quantity;
use crate::netcdf::Attributes;
use crate::romsaf::{GridName, Mode, is_word};

const UNKNOWN: &str = "UNKNOWN";
/// With a longer name, that of a file would have more than 64 characters.
const MAX_MISSION_LEN: usize = 29;

/// How the names of a mission's receivers start, its own name, and its code in a product's name.
const MISSIONS: [[&str; 3]; 5] = [
    ["MET", "metop", "met"],
    ["C00", "cosmic", "co1"],
    ["C2E", "cosmic2", "co2"],
    ["CHMP", "champ", "cha"],
    ["GRA", "grace", "gra"],
];

/// The name of a mission, such as `metop`. It is parsed from a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mission(String);

/// A text that cannot stand for a mission in the name of a file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected 1 to {MAX_MISSION_LEN} letters, digits, - or @ as the mission, found {0:?}")]
pub struct InvalidMission(String);

impl Mission {
    /// A receiver of no known mission is a mission of its own.
    pub(super) fn of_receivers<'a>(receivers: impl Iterator<Item = &'a str>) -> Self {
        let mission = |receiver: &'a str| {
            let known = MISSIONS.iter().find(|[start, ..]| receiver.starts_with(start));
            known.map_or(receiver, |[_, name, _]| name)
        };
        let mut missions = BTreeSet::new();
        missions.extend(receivers.map(mission));
        match missions.first() {
            Some(only) if missions.len() == 1 => Self(only.to_lowercase().replace('_', "x")),
            _ => Self("multi".into()),
        }
    }

    /// Three characters. Those of `era5@metop` are Metop's.
    fn code(&self) -> String {
        let satellites = self.0.rsplit('@').next().unwrap_or_default().to_lowercase();
        let known = MISSIONS.iter().find(|[_, name, _]| *name == satellites);
        known.map_or_else(|| format!("{satellites:x<3.3}"), |&[.., code]| code.into())
    }
}

impl FromStr for Mission {
    type Err = InvalidMission;

    fn from_str(text: &str) -> Result<Self, InvalidMission> {
        let fits = is_word(text) && text.len() <= MAX_MISSION_LEN;
        if fits { Ok(Self(text.into())) } else { Err(InvalidMission(text.into())) }
    }
}

impl fmt::Display for Mission {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.0)
    }
}

/// What the data does not tell of the files that are made from it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Labels {
    /// Whose occultations these are.
    pub mission: Mission,
    /// Offline by default.
    pub mode: Mode,
    /// The version of the processing system, up to 9999. The default is 0.
    pub software_version: u16,
    /// Up to 9999. The default, 10, is version 1.0.
    pub product_version: u16,
    /// Who made the files. `UNKNOWN` by default.
    pub institution: String,
    /// When they were made, as in `2017-12-12 16:15:11.998`. `UNKNOWN` by default.
    pub processing_date: String,
}

impl Labels {
    /// The defaults, for this mission.
    pub fn new(mission: Mission) -> Self {
        Self {
            mission,
            mode: Mode::Offline,
            software_version: 0,
            product_version: 10,
            institution: UNKNOWN.into(),
            processing_date: UNKNOWN.into(),
        }
    }

    pub(super) fn file_name(&self, quantity: Quantity, month: Month) -> GridName {
        let kind = match self.mode {
            Mode::Reprocessing => 'r',
            Mode::Interim => 'i',
            _ => 'o',
        };
        let product = format!("{kind}{}g{}", quantity.description().letter, self.mission.code());
        let period = format!("{:04}{:02}", month.year, month.month);
        GridName {
            software_version: self.software_version,
            product_version: self.product_version,
            ..GridName::new(&product, &self.mission.0, &period, self.mode)
        }
    }

    /// The ROM SAF's attributes in its order, without its name or the identifiers of its products.
    pub(super) fn attributes(
        &self,
        quantity: Quantity,
        description: &str,
        conventions: Option<&str>,
    ) -> Attributes {
        const SOFTWARE: &str = env!("CARGO_PKG_NAME");
        const VERSION: &str = env!("CARGO_PKG_VERSION");
        let version = format!("{}.{}", self.product_version / 10, self.product_version % 10);
        let mut attributes = Attributes::default();
        attributes.supply_text("title", "Radio Occultation Data");
        attributes.supply_text("description", description);
        attributes.supply_text("institution", &self.institution);
        attributes.supply_text("history", "Area-weighted means of profiles not flagged as bad");
        if let Some(conventions) = conventions {
            attributes.supply_text("Conventions", conventions);
        }
        attributes.supply_text("product_doi", UNKNOWN);
        attributes.supply_text("product_name", &format!("Zonal grid of {quantity}"));
        attributes.supply_text("product_acronym", UNKNOWN);
        attributes.supply_text("product_id", UNKNOWN);
        attributes.supply_text("product_version", &version);
        attributes.supply_text("processing_center", &self.institution);
        attributes.supply_text("processing_software", &format!("{SOFTWARE} {VERSION}"));
        attributes.supply_text("processing_date", &self.processing_date);
        attributes.supply_text("software_name", SOFTWARE);
        attributes.supply_text("software_version", &format!("V{VERSION}"));
        attributes
    }
}
