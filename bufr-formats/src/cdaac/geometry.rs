//! Directions, the centre of curvature, and the ties between height and impact parameter.

use super::source::Values;
use crate::Tally;
use crate::ropp::{Level1b, Level2a, Reference, Vector};

/// An Earth-fixed centre of curvature lies within this many degrees of its meridian.
const MERIDIAN_TOLERANCE: f64 = 0.02;

/// From -180 to 180.
pub(super) fn longitude(degrees: f64) -> f64 {
    if degrees > 180.0 { degrees - 360.0 } else { degrees }
}

/// From 0 to 360.
pub(super) fn azimuth(degrees: f64) -> f64 {
    degrees.rem_euclid(360.0)
}

/// CDAAC's azimuth points to the transmitter, and BUFR's to the receiver.
pub(super) fn reversed_azimuth(degrees: f64) -> f64 {
    azimuth(degrees + 180.0)
}

/// The Earth-fixed centre of curvature, given one that is either that or inertial.
///
/// The frames differ by a turn about the axis, and the Earth-fixed centre lies in the plane of the
/// meridian. It is on the occultation's side of the axis, since no radius of curvature is longer
/// than the normal from the surface to the axis.
pub(super) fn earth_fixed_centre(centre: Vector, longitude: Option<f64>) -> Option<Vector> {
    let [x, y, z] = centre;
    let off_meridian = self::longitude(azimuth(y?.atan2(x?).to_degrees() - longitude?));
    if off_meridian.abs() <= MERIDIAN_TOLERANCE {
        return Some(centre);
    }
    let from_axis = x?.hypot(y?);
    let (sine, cosine) = longitude?.to_radians().sin_cos();
    Some([Some(from_axis * cosine), Some(from_axis * sine), z])
}

/// The impact parameter of the ray that has its lowest point at this level.
fn impact_of(level: &Level2a, reference: &Reference) -> Option<f64> {
    let radius = level.alt_refrac? + reference.roc? + reference.undulation?;
    Some((1.0 + 1e-6 * level.refrac?) * radius)
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// Impact parameters from CDAAC's impact heights, which belong to `levels` one by one.
///
/// Some files count them from the radius of curvature, and others from the geoid. The refractivity
/// tells which. Where it does not, `is_usually_above_geoid` decides.
pub(super) fn impact_parameters(
    heights: &[Option<f64>],
    levels: &[Level2a],
    reference: &Reference,
    is_usually_above_geoid: bool,
    tally: &mut Tally,
) -> Values {
    let Some((radius, undulation)) = reference.roc.zip(reference.undulation) else {
        tally.warn("Impact_height gives no impact parameter without rfict and rgeoid");
        return vec![None; heights.len()];
    };
    let misfit = |base: f64| {
        let of_level = |(height, level): (&Option<f64>, _)| {
            Some((impact_of(level, reference)? - base - (*height)?).abs())
        };
        median(heights.iter().zip(levels).filter_map(of_level)).unwrap_or(f64::INFINITY)
    };
    let geoid = radius + undulation;
    let misfit_of_geoid = misfit(geoid);
    let misfit_of_radius = misfit(radius);
    let tolerance = (undulation.abs() / 10.0).max(1.0);
    let is_above_geoid = if misfit_of_geoid.min(misfit_of_radius) <= tolerance {
        misfit_of_geoid < misfit_of_radius
    } else {
        let base = if is_usually_above_geoid { "rfict + rgeoid" } else { "rfict" };
        tally.warn(format_args!(
            "Impact_height taken to count from {base}, which Ref and MSL_alt do not confirm"
        ));
        is_usually_above_geoid
    };
    let base = if is_above_geoid { geoid } else { radius };
    heights.iter().map(|height| Some((*height)? + base)).collect()
}

/// The tangent points of the levels of refractivity.
pub(super) struct Track {
    pub latitudes: Values,
    pub longitudes: Values,
    pub azimuths: Values,
}

impl Track {
    /// For bending angles that belong to the same levels.
    pub fn copy_to(&self, bending: &mut [Level1b]) {
        for (index, level) in bending.iter_mut().enumerate() {
            level.lat_tp = self.latitudes[index];
            level.lon_tp = self.longitudes[index].map(longitude);
            level.azimuth_tp = self.azimuths[index].map(azimuth);
        }
    }

    /// For bending angles on levels of their own. Those beyond the track get no position.
    pub fn interpolate_to(&self, bending: &mut [Level1b], own: &[Level2a], reference: &Reference) {
        let placed = |(index, level)| Some((impact_of(level, reference)?, index));
        let mut points: Vec<(f64, usize)> = own.iter().enumerate().filter_map(placed).collect();
        points.sort_by(|one, other| one.0.total_cmp(&other.0));
        points.dedup_by_key(|point| point.0);
        for level in bending {
            let Some(impact) = level.impact else { continue };
            let above = points.partition_point(|point| point.0 < impact).max(1);
            let Some(&[(low, first), (high, second)]) = points.get(above - 1..=above) else {
                continue;
            };
            if impact < low {
                continue;
            }
            // Angles go the short way round.
            let between = |angles: &Values| {
                let turn = longitude(azimuth(angles[second]? - angles[first]?));
                Some(angles[first]? + turn * (impact - low) / (high - low))
            };
            level.lat_tp = between(&self.latitudes);
            level.lon_tp = between(&self.longitudes).map(azimuth).map(longitude);
            level.azimuth_tp = between(&self.azimuths).map(azimuth);
        }
    }
}
