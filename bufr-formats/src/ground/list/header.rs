//! The line that names the columns of a station list.

use crate::Effect;
use crate::cost::{Finding, at};
use crate::ground::error::ReadError;
use crate::netcdf::units::{self, Conversion, Unit};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    Station,
    Latitude,
    Longitude,
    X,
    Y,
    Z,
    SeaLevelHeight,
    EllipsoidHeight,
    Domes,
    Site,
    Receiver,
    Antenna,
}

/// Taken for the height above sea level, although some lists mean the ellipsoidal one by it.
const VAGUE_HEIGHT: &str = "height";

/// The names of each field, in lower case and without punctuation. Earlier ones take precedence.
const NAMES: [(Field, &[&str]); 12] = [
    (
        Field::Station,
        &["station", "id", "stationid", "siteid", "code", "site", "stationname", "name"],
    ),
    (Field::Latitude, &["latitude", "lat"]),
    (Field::Longitude, &["longitude", "lon", "long"]),
    (Field::X, &["x"]),
    (Field::Y, &["y"]),
    (Field::Z, &["z"]),
    (
        Field::SeaLevelHeight,
        &[
            "heightabovesealevel",
            "heightmsl",
            "mslheight",
            "msl",
            "orthometricheight",
            "geoidheight",
            "altitude",
            "elevation",
            VAGUE_HEIGHT,
        ],
    ),
    (Field::EllipsoidHeight, &["ellipsoidheight", "ellipsoidalheight"]),
    (Field::Domes, &["domes", "domesnumber"]),
    (Field::Site, &["site", "sitename", "stationname", "name"]),
    (Field::Receiver, &["receiver", "receivername"]),
    (Field::Antenna, &["antenna", "antennaname"]),
];

/// The name of a column.
struct Name {
    /// As in [`NAMES`].
    word: String,
    /// What stood in brackets after it.
    unit: String,
}

impl Name {
    fn new(text: &str) -> Self {
        let text = text.trim().to_lowercase();
        let (word, unit) = text.split_once(['(', '[']).unwrap_or((&text, ""));
        let word = ["_m", "_deg"].iter().find_map(|end| word.strip_suffix(end)).unwrap_or(word);
        Self {
            word: word.replace(|it: char| !it.is_alphanumeric(), ""),
            unit: unit.trim_end_matches([')', ']']).into(),
        }
    }
}

impl Field {
    fn unit(self) -> Option<Unit> {
        match self {
            Self::Latitude => Some(units::NORTH),
            Self::Longitude => Some(units::EAST),
            Self::X | Self::Y | Self::Z | Self::SeaLevelHeight | Self::EllipsoidHeight => {
                Some(units::METRES)
            }
            _ => None,
        }
    }
}

pub(super) struct Header {
    line: usize,
    cells: Vec<String>,
    names: Vec<Name>,
    /// What each column holds, if it is used.
    fields: Vec<Option<Field>>,
}

impl Header {
    /// `None` unless the cells name the station's column and one more.
    pub fn new(line: usize, cells: &[String]) -> Option<Self> {
        let names = Vec::from_iter(cells.iter().map(|cell| Name::new(cell)));
        let mut fields = vec![None; cells.len()];
        for (field, words) in NAMES {
            let free_column = |word: &&str| {
                (0..names.len())
                    .find(|&index| names[index].word == *word && fields[index].is_none())
            };
            if let Some(index) = words.iter().find_map(free_column) {
                fields[index] = Some(field);
            }
        }
        let is_header =
            fields.contains(&Some(Field::Station)) && fields.iter().flatten().count() > 1;
        is_header.then(|| Self { line, cells: cells.to_vec(), names, fields })
    }

    pub fn cells(&self) -> &[String] {
        &self.cells
    }

    pub fn index(&self, field: Field) -> Option<usize> {
        self.fields.iter().position(|&other| other == Some(field))
    }

    /// The columns that hold numbers.
    pub fn numeric_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.fields.len()).filter(|&index| self.fields[index].and_then(Field::unit).is_some())
    }

    pub fn has_vague_heights(&self) -> bool {
        self.index(Field::SeaLevelHeight)
            .is_some_and(|index| self.names[index].word == VAGUE_HEIGHT)
    }

    /// Refuses columns whose meaning is in doubt, and returns a note for each that is not used.
    pub fn check(&self) -> Result<Vec<Finding>, ReadError> {
        let mut findings = Vec::new();
        for (index, cell) in self.cells.iter().enumerate() {
            if let Some(fault) = self.fault(index) {
                return Err(ReadError::Column { line: self.line, name: cell.clone(), fault });
            }
            if self.fields[index].is_none() && !cell.is_empty() {
                let cause = format!("the station list's column {cell:?} is not used");
                let detail = "its name is unknown, or another column takes its place";
                findings.push(Finding::new(at(self.line, index + 1), Effect::Note, cause, detail));
            }
        }
        Ok(findings)
    }

    fn fault(&self, index: usize) -> Option<&'static str> {
        let field = self.fields[index]?;
        let name = &self.names[index];
        let has = |field| self.index(field).is_some();
        let is_our_unit = |unit: Unit| unit.conversion(&name.unit) == Some(Conversion::IDENTITY);
        match field {
            _ if self.names[index + 1..].iter().any(|other| other.word == name.word) => {
                Some("occurs twice")
            }
            _ if !field.unit().is_none_or(is_our_unit) => Some("must be in degrees or metres"),
            Field::Latitude if !has(Field::Longitude) => Some("needs a column longitude"),
            Field::Longitude if !has(Field::Latitude) => Some("needs a column latitude"),
            Field::X | Field::Y | Field::Z
                if !(has(Field::X) && has(Field::Y) && has(Field::Z)) =>
            {
                Some("needs all of x, y and z")
            }
            // Lists of geodetic networks, such as the IGS's, have this form.
            Field::SeaLevelHeight if name.word == VAGUE_HEIGHT && has(Field::X) => {
                Some("is probably ellipsoidal; name it ellipsoid_height or height_above_sea_level")
            }
            _ => None,
        }
    }
}
