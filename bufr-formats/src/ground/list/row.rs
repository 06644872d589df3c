//! One station of a list.

use std::ops::RangeInclusive;

use super::header::{Field, Header};
use crate::cost::{Finding, HEIGHTS, Place, Station, UNKNOWN_DOMES, at, unreadable};
use crate::ground::position::{Point, Position};
use crate::ground::{draft, identifier, plausible};
use crate::{Effect, text};

/// What people and programs put in a cell that has no value, in lower case.
const BLANKS: [&str; 9] = ["", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none"];
const COORDINATES: RangeInclusive<f64> = -6.4e6..=6.4e6;

/// What a list says of one station. Heights are in m, and an unknown text is empty.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub line: usize,
    pub position: Option<Position>,
    pub sea_level_height: Option<f64>,
    pub ellipsoid_height: Option<f64>,
    domes: String,
    site: String,
    receiver: String,
    antenna: String,
}

impl Row {
    pub fn has_place_of(&self, other: &Self) -> bool {
        self.position == other.position
            && self.sea_level_height == other.sea_level_height
            && self.ellipsoid_height == other.ellipsoid_height
    }

    /// Fills the texts that a station lacks.
    pub fn supply_texts(&self, station: &mut Station) {
        let lacks_domes = ["", UNKNOWN_DOMES].contains(&station.domes.as_str());
        if lacks_domes && identifier::is_domes(&self.domes) {
            station.domes = self.domes.clone();
        }
        for (own, listed) in [
            (&mut station.site, self.site.clone()),
            (&mut station.receiver, draft::header_text(&self.receiver)),
            (&mut station.antenna, draft::header_text(&self.antenna)),
        ] {
            if own.is_empty() {
                *own = listed;
            }
        }
    }
}

/// One line of a list, with what it takes to read it.
pub(super) struct Cells<'a> {
    pub line: usize,
    pub cells: &'a [String],
    pub header: &'a Header,
    /// Whether some number in the list can be read only with a decimal comma.
    pub has_decimal_commas: bool,
}

impl Cells<'_> {
    /// The station's identifier, and the rest.
    pub fn read(&self, findings: &mut Vec<Finding>) -> Result<(String, Row), Finding> {
        // An unquoted comma moves all later values into the wrong columns.
        let width = self.header.cells().len();
        if let Some(extra) = self.cells.iter().skip(width).find(|cell| !cell.is_empty()) {
            let expected = format!("{width} cells and no more");
            return Err(unreadable(at(self.line, width + 1), "line", &expected, extra));
        }
        let id = self.text(Field::Station);
        let id = identifier::parse(id).ok_or_else(|| {
            unreadable(self.place(Field::Station), "station identifier", identifier::EXPECTED, id)
        })?;
        let point = self.point(findings)?;
        let latitude = self.number(Field::Latitude, "latitude", -90.0..=90.0, findings)?;
        let longitude = self.number(Field::Longitude, "longitude", -180.0..=360.0, findings)?;
        let position = latitude.zip(longitude).and_then(|(north, east)| Position::new(north, east));
        let ellipsoid_height = self.number(Field::EllipsoidHeight, "height", HEIGHTS, findings)?;
        let row = Row {
            line: self.line,
            position: position.or(point.map(|point| point.position)),
            sea_level_height: self.number(Field::SeaLevelHeight, "height", HEIGHTS, findings)?,
            ellipsoid_height: ellipsoid_height.or(point.map(|point| point.height)),
            domes: self.text(Field::Domes).into(),
            site: self.text(Field::Site).replace(char::is_whitespace, " "),
            receiver: self.text(Field::Receiver).into(),
            antenna: self.text(Field::Antenna).into(),
        };
        Ok((id, row))
    }

    fn place(&self, field: Field) -> Place {
        at(self.line, self.header.index(field).unwrap_or_default() + 1)
    }

    /// Empty if the list has no value.
    fn text(&self, field: Field) -> &str {
        let cell = self.header.index(field).and_then(|index| self.cells.get(index));
        let is_blank = |cell: &str| BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(cell));
        // NONE is a station's identifier as well.
        cell.filter(|cell| field == Field::Station || !is_blank(cell)).map_or("", String::as_str)
    }

    fn point(&self, findings: &mut Vec<Finding>) -> Result<Option<Point>, Finding> {
        let [x, y, z] = [Field::X, Field::Y, Field::Z]
            .map(|field| self.number(field, "coordinate", COORDINATES, findings));
        let (Some(x), Some(y), Some(z)) = (x?, y?, z?) else { return Ok(None) };
        let point = Point::from_xyz([x, y, z]);
        if point.is_none() {
            let cause = "the station list's x, y and z are not on the ground";
            let detail = format!("found {x}, {y} and {z} m");
            findings.push(Finding::new(self.place(Field::X), Effect::Missing, cause, detail));
        }
        Ok(point)
    }

    fn number(
        &self,
        field: Field,
        name: &str,
        limits: RangeInclusive<f64>,
        findings: &mut Vec<Finding>,
    ) -> Result<Option<f64>, Finding> {
        let cell = self.text(field);
        if cell.is_empty() {
            return Ok(None);
        }
        let place = self.place(field);
        let is_height = matches!(field, Field::SeaLevelHeight | Field::EllipsoidHeight);
        let foreign_mark = if self.has_decimal_commas { '.' } else { ',' };
        if is_height && may_be_thousands(cell, foreign_mark) {
            return Err(unreadable(place, name, "a number without a mark for thousands", cell));
        }
        let value = text::number(&cell.replace(',', ".").replace('\u{2212}', "-"))
            .ok_or_else(|| unreadable(place, name, "a plain decimal number", cell))?;
        if matches!(value.trunc(), -999.0 | -9999.0 | -99_999.0) && !limits.contains(&value) {
            return Ok(None);
        }
        if !limits.contains(&value) {
            let name = format!("the station list's {name}");
            findings.push(plausible::outside(&name, &limits, place, format!("found {cell}")));
            return Ok(None);
        }
        Ok(Some(value))
    }
}

/// Whether a cell such as `1,234` could be a height of some thousand metres.
fn may_be_thousands(cell: &str, mark: char) -> bool {
    let parts = cell.split_once(mark);
    parts.is_some_and(|(whole, rest)| whole.len() == 1 && whole != "0" && rest.len() == 3)
}

pub(super) fn proves_decimal_comma(cell: &str) -> bool {
    let is_number = text::number(&cell.replace(',', ".")).is_some();
    is_number && cell.contains(',') && !may_be_thousands(cell, ',')
}
