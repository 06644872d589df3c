//! Places on the Earth.

use crate::cost::{HEIGHTS, Station};

/// The semi-major axis of the ellipsoid GRS80, in m.
const AXIS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_222_101;
const ECCENTRICITY_SQUARED: f64 = FLATTENING * (2.0 - FLATTENING);

/// Sea level lies nowhere further than 107 m from the ellipsoid. The rest allows for a mast.
pub(super) const MAX_UNDULATION: f64 = 120.0;

/// In degrees north and east.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Position {
    latitude: f64,
    longitude: f64,
}

/// A position with its height above the ellipsoid, in m.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub position: Position,
    pub height: f64,
}

impl Position {
    /// `None` if there is no such place. Writers put 0, 0 for a place that they do not know.
    pub fn new(latitude: f64, longitude: f64) -> Option<Self> {
        let exists = (-90.0..=90.0).contains(&latitude) && (-180.0..=360.0).contains(&longitude);
        (exists && (latitude != 0.0 || longitude != 0.0)).then_some(Self { latitude, longitude })
    }

    /// While a file is being read, a station without a position has NaN for it.
    pub fn of(station: &Station) -> Option<Self> {
        let Station { latitude, longitude, .. } = *station;
        (!latitude.is_nan() && !longitude.is_nan()).then_some(Self { latitude, longitude })
    }

    pub fn give_to(self, station: &mut Station) {
        station.latitude = self.latitude;
        station.longitude = self.longitude;
    }

    /// The unit vector that points straight up, in X, Y and Z.
    pub fn up(self) -> [f64; 3] {
        let latitude = self.latitude.to_radians();
        let longitude = self.longitude.to_radians();
        [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
    }

    /// In m along a sphere, which is good to 1 %.
    pub fn distance_to(self, other: Self) -> f64 {
        let squares = self.up().into_iter().zip(other.up()).map(|(a, b)| (a - b).powi(2));
        let chord = squares.sum::<f64>().sqrt();
        2.0 * AXIS * (chord / 2.0).min(1.0).asin()
    }
}

impl Point {
    /// From Earth-centred coordinates in m. `None` if they are not near the ground.
    pub fn from_xyz([x, y, z]: [f64; 3]) -> Option<Self> {
        let from_axis = x.hypot(y);
        let flatness = |latitude: f64| (1.0 - ECCENTRICITY_SQUARED * latitude.sin().powi(2)).sqrt();
        // Each round gains more than two digits.
        let mut latitude = z.atan2(from_axis);
        for _ in 0..6 {
            let normal = AXIS / flatness(latitude);
            latitude = (z + ECCENTRICITY_SQUARED * normal * latitude.sin()).atan2(from_axis);
        }
        let height = from_axis * latitude.cos() + z * latitude.sin() - AXIS * flatness(latitude);
        let position = Position::new(latitude.to_degrees(), y.atan2(x).to_degrees())?;
        HEIGHTS.contains(&height).then_some(Self { position, height })
    }
}
