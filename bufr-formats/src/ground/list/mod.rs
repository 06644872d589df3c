//! A list of stations, and what it does for the stations of a file.

mod header;
mod read;
mod row;

use std::collections::BTreeMap;
use std::io::Read;

use super::error::ReadError;
use super::identifier;
use super::position::{MAX_UNDULATION, Position};
use crate::Effect;
use crate::cost::{Finding, NOWHERE, Station};
use row::Row;

/// In m. It lets a position with two decimals pass.
const DEFAULT_TOLERANCE: f64 = 1000.0;
/// In m. Geoid models differ by less, and so do the heights of a marker and its antenna, mostly.
const HEIGHT_TOLERANCE: f64 = 10.0;
/// In m. Heights that agree this well are the same height.
const SAME_HEIGHT: f64 = 0.3;

/// Stations with their positions and heights, from a CSV file.
///
/// The first line names the columns, in any order. Only `station` is required.
///
/// | Column | Holds |
/// |---|---|
/// | `station` | The identifier. `ZIMM` and `ZIMM00CHE` match each other |
/// | `latitude`, `longitude` | Degrees north and east |
/// | `x`, `y`, `z` | Earth-centred coordinates in m, in place of those two |
/// | `height_above_sea_level`, `ellipsoid_height` | Of the antenna, in m |
/// | `domes`, `site`, `receiver`, `antenna` | Texts for the header of a COST block |
///
/// ```
/// use bufr_formats::ground::StationList;
///
/// let text = "station;latitude;longitude;height_above_sea_level\nAAAA;46,88;7,47;n/a\nBBBB;north\n";
/// let list = StationList::read(text.as_bytes())?;
/// assert_eq!(list.len(), 1);
/// assert_eq!(list.findings()[0].line, 3);
/// # Ok::<(), bufr_formats::ground::ReadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct StationList {
    rows: BTreeMap<String, Row>,
    /// Whether the column of heights has a name that does not say which height it is.
    has_vague_heights: bool,
    findings: Vec<Finding>,
    tolerance: f64,
}

impl StationList {
    /// Reads a list. A damaged line costs only itself, and leaves one of the [`findings`](Self::findings).
    ///
    /// # Errors
    ///
    /// If reading fails, if no line names the columns, or if the meaning of a column is in doubt.
    pub fn read(input: impl Read) -> Result<Self, ReadError> {
        let read::Contents { rows, has_vague_heights, findings } = read::contents(input)?;
        Ok(Self { rows, has_vague_heights, findings, tolerance: DEFAULT_TOLERANCE })
    }

    /// Sets how many metres a file's position may lie from the list's. The default is 1000.
    #[must_use]
    pub fn with_tolerance(mut self, metres: f64) -> Self {
        self.tolerance = metres;
        self
    }

    /// What was wrong or odd in the list. The column of a finding counts cells.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The number of stations.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether it has no station.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Supplies what a station lacks. What the file has is never replaced.
    pub(super) fn complete(&self, station: &mut Station) -> Option<Finding> {
        let id = station.id.clone();
        let Some(row) = identifier::find(&self.rows, &id) else {
            return Some(Finding::new(NOWHERE, Effect::Note, "station is not in the list", id));
        };
        let warning = |cause: &str, found: String| {
            let detail = format!("station {id}, in line {} of the list: {found}", row.line);
            Some(Finding::new(NOWHERE, Effect::Warning, cause, detail))
        };
        match (Position::of(station), row.position) {
            // It may be another station of the same name, so nothing in its line can be used.
            (Some(own), Some(listed)) if own.distance_to(listed) > self.tolerance => {
                let found = format!("{:.0} m apart", own.distance_to(listed));
                return warning("position contradicts the list, which is not used", found);
            }
            (None, Some(listed)) => listed.give_to(station),
            _ => {}
        }
        row.supply_texts(station);
        station.ellipsoid_height = station.ellipsoid_height.or(row.ellipsoid_height);

        let listed = row.sea_level_height?;
        if let Some(own) = station.geoid_height {
            let found = format!("{own:.1} m in the file, and {listed} m in the list");
            let differs = (own - listed).abs() > HEIGHT_TOLERANCE;
            return warning("height contradicts the list, which is not used", found)
                .filter(|_| differs);
        }
        if let Some(cause) = self.doubt_about(listed, station) {
            return warning(cause, format!("{listed} m"));
        }
        station.geoid_height = Some(listed);
        None
    }

    /// Why a listed height cannot be that of this station above sea level.
    fn doubt_about(&self, listed: f64, station: &Station) -> Option<&'static str> {
        let of_antenna = station.ellipsoid_height?;
        let of_marker = of_antenna - station.marker_height.unwrap_or(0.0);
        let is_ellipsoidal =
            [of_antenna, of_marker].iter().any(|height| (height - listed).abs() < SAME_HEIGHT);
        if self.has_vague_heights && is_ellipsoidal {
            return Some(
                "the list's height is not used, as it equals the ellipsoidal one; if it is right, \
                 name its column height_above_sea_level",
            );
        }
        ((of_antenna - listed).abs() > MAX_UNDULATION)
            .then_some("the list's height is not used, as it contradicts the ellipsoidal one")
    }
}
