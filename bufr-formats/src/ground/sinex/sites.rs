//! The sections that describe the stations.

use std::collections::BTreeMap;

use super::product::Product;
use super::site_id::Identity;
use crate::cost::{Finding, HEIGHTS, Station, at, unreadable, words};
use crate::ground::position::{MAX_UNDULATION, Point, Position};
use crate::ground::{draft, plausible};
use crate::text::Line;
use crate::{Effect, text};

/// How far the rough position of `SITE/ID` may lie from the coordinates, in m.
const MAX_DISAGREEMENT: f64 = 2000.0;
/// No antenna stands higher above its marker, in m.
const MAX_ECCENTRICITY: f64 = 100.0;

/// What a product says of one station. Of several lines in a section, the first counts.
#[derive(Default)]
pub(super) struct Site {
    identity: Option<Identity>,
    marker: Option<Point>,
    eccentricity: Option<Eccentricity>,
    receiver: Option<String>,
    antenna: Option<String>,
}

/// From the marker to the antenna, in m.
#[derive(Clone, Copy)]
enum Eccentricity {
    Up(f64),
    Xyz([f64; 3]),
}

#[derive(Default)]
struct Sites(BTreeMap<String, Site>);

impl Sites {
    /// The station that a line starts with.
    fn of(&mut self, line: &Line) -> &mut Site {
        let id = line.text.split_ascii_whitespace().next().unwrap_or_default();
        self.0.entry(id.to_ascii_uppercase()).or_default()
    }
}

pub(super) fn read(product: &Product, findings: &mut Vec<Finding>) -> BTreeMap<String, Site> {
    let mut sites = Sites::default();
    for section in product.sections("SITE/ID") {
        // Some writers have the height above sea level where the ellipsoidal one belongs.
        let has_only_sea_level = section.headings.iter().any(|heading| {
            heading.text.contains("HGT_MSL") && heading.text.matches("HGT").count() == 1
        });
        for line in &section.lines {
            let mut identity = Identity::read(line.number, &after_identifier(line));
            if has_only_sea_level && identity.sea_level_height.is_none() {
                identity.sea_level_height = identity.ellipsoid_height.take();
            }
            sites.of(line).identity.get_or_insert(identity);
        }
    }
    for line in product.lines("SITE/COORDINATES").chain(product.lines("TROP/STA_COORDINATES")) {
        let site = sites.of(line);
        site.marker = site.marker.or(or_report(marker(line), findings));
    }
    for line in product.lines("SITE/ECCENTRICITY") {
        let site = sites.of(line);
        site.eccentricity = site.eccentricity.or(or_report(eccentricity(line), findings));
    }
    for line in product.lines("SITE/RECEIVER") {
        sites.of(line).receiver.get_or_insert_with(|| equipment(line));
    }
    for line in product.lines("SITE/ANTENNA") {
        sites.of(line).antenna.get_or_insert_with(|| equipment(line));
    }
    sites.0
}

fn or_report<T>(read: Result<T, Finding>, findings: &mut Vec<Finding>) -> Option<T> {
    read.map_err(|finding| findings.push(Finding { effect: Effect::Warning, ..finding })).ok()
}

fn after_identifier(line: &Line) -> Vec<&str> {
    line.text.split_ascii_whitespace().skip(1).collect()
}

fn three_numbers(words: &[&str]) -> Option<[f64; 3]> {
    let [x, y, z] = words.first_chunk()?.map(text::number);
    Some([x?, y?, z?])
}

/// X, Y and Z are the first three numbers in a row. A letter or a time stands before them.
fn marker(line: &Line) -> Result<Point, Finding> {
    let xyz = after_identifier(line).windows(3).find_map(three_numbers);
    xyz.and_then(Point::from_xyz).ok_or_else(|| {
        let expected = "X, Y and Z of a place on the ground, in m";
        unreadable(at(line.number, 1), "coordinates", expected, line.text.trim())
    })
}

fn eccentricity(line: &Line) -> Result<Eccentricity, Finding> {
    let words = after_identifier(line);
    let read = |words: &[&str]| {
        let is_near = |parts: &[f64; 3]| parts.iter().all(|part| part.abs() < MAX_ECCENTRICITY);
        let parts = three_numbers(&words[1..]).filter(is_near)?;
        match words[0] {
            "UNE" => Some(Eccentricity::Up(parts[0])),
            "XYZ" => Some(Eccentricity::Xyz(parts)),
            _ => None,
        }
    };
    words.windows(4).find_map(read).ok_or_else(|| {
        let expected = "UNE or XYZ, and three lengths in m";
        unreadable(at(line.number, 1), "eccentricity", expected, line.text.trim())
    })
}

/// The type of a receiver or antenna has blanks in it. It follows the start and the end time.
fn equipment(line: &Line) -> String {
    let end_time = words(&line.text).filter(|(_, word)| word.contains(':')).nth(1);
    let rest = end_time.and_then(|(column, word)| line.text.get(column + word.len()..));
    let field: String = rest.unwrap_or_default().chars().take(20).collect();
    draft::header_text(&field)
}

impl Site {
    /// Fills in the header of a station. COST's heights are those of the antenna.
    pub fn describe(&self, station: &mut Station, findings: &mut Vec<Finding>) {
        station.receiver = self.receiver.clone().unwrap_or_default();
        station.antenna = self.antenna.clone().unwrap_or_default();
        let unknown = Identity::default();
        let identity = self.identity.as_ref().unwrap_or(&unknown);
        station.site = identity.name.clone();
        if let Some(domes) = &identity.domes {
            station.domes = domes.clone();
        }

        let exact = self.marker.map(|marker| marker.position);
        let Some(position) = exact.or(identity.position) else { return };
        position.give_to(station);
        station.marker_height = self.eccentricity.map(|it| it.height_at(position));
        let mut ellipsoid = self.marker.map(|marker| marker.height);
        let mut sea_level = None;
        let distance = identity.position.map_or(0.0, |rough| rough.distance_to(position));
        if distance > MAX_DISAGREEMENT {
            let cause = "SITE/ID contradicts the coordinates, which are used";
            let detail = format!("station {}: they are {distance:.0} m apart", station.id);
            findings.push(Finding::new(at(identity.line, 1), Effect::Warning, cause, detail));
        } else {
            ellipsoid = ellipsoid.or_else(|| height(identity.ellipsoid_height, identity, findings));
            sea_level = sea_level_height(identity, ellipsoid, findings);
        }
        let mast = station.marker_height.unwrap_or(0.0);
        station.ellipsoid_height = ellipsoid.map(|height| height + mast);
        station.geoid_height = sea_level.map(|height| height + mast);
    }
}

impl Eccentricity {
    fn height_at(self, position: Position) -> f64 {
        match self {
            Self::Up(height) => height,
            Self::Xyz(xyz) => xyz.into_iter().zip(position.up()).map(|(a, b)| a * b).sum(),
        }
    }
}

fn height(stated: Option<f64>, identity: &Identity, findings: &mut Vec<Finding>) -> Option<f64> {
    let height = stated.filter(|height| !matches!(height.trunc(), -999.0 | -9999.0))?;
    if !HEIGHTS.contains(&height) {
        let detail = format!("found {height}");
        findings.push(plausible::outside("height", &HEIGHTS, at(identity.line, 1), detail));
        return None;
    }
    Some(height)
}

/// A writer without a geoid model may fill the column with 0, or with the ellipsoidal height.
fn sea_level_height(
    identity: &Identity,
    ellipsoid: Option<f64>,
    findings: &mut Vec<Finding>,
) -> Option<f64> {
    let is_filler = |height: f64| height == 0.0 || Some(height) == identity.ellipsoid_height;
    let stated = identity.sea_level_height.filter(|&height| !is_filler(height));
    let height = height(stated, identity, findings)?;
    if let Some(ellipsoid) = ellipsoid.filter(|other| (other - height).abs() > MAX_UNDULATION) {
        let cause = "height above sea level left out: it contradicts the ellipsoidal height";
        let detail = format!("found {height} m and {ellipsoid:.1} m");
        findings.push(Finding::new(at(identity.line, 1), Effect::Warning, cause, detail));
        return None;
    }
    Some(height)
}
