//! Interpolating the blocks of a profile to fixed impact heights.

use super::scheme::Scheme;
use super::series::Kind::{Angle, Error, Exponential, ExponentialError, Label, Linear};
use super::series::{Kind, resample};
use crate::ropp::blocks::{Level1b, Level2a, Level2b};
use crate::ropp::gravity::geopotential_height;
use crate::ropp::profile::Profile;

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
/// Beyond this latitude, longitude changes too fast to be interpolated.
const POLAR_LATITUDE: f64 = 85.0;
/// Where refractivity is missing, it is taken to fall exponentially from this at height 0.
const SURFACE_REFRACTIVITY: f64 = 300.0;
const SCALE_HEIGHT: f64 = 7000.0;

pub(super) fn interpolate(profile: &mut Profile, scheme: Scheme, heights: &[f64]) {
    let radius = profile.reference.roc.unwrap_or(EQUATORIAL_RADIUS);
    let latitude = profile.reference.lat;
    let impacts: Vec<_> = heights.iter().map(|height| height + radius).collect();
    if profile.level1b.len() >= heights.len() {
        profile.level1b = bending(&profile.level1b, scheme, &impacts);
    }
    // The heights of level 2b follow from those of 2a, so it cannot be thinned alone.
    if profile.level2a.len() <= heights.len() {
        return;
    }
    let geoid = radius + profile.reference.undulation.unwrap_or(0.0);
    profile.level2a = refractivity(&profile.level2a, scheme, &impacts, geoid);
    for level in &mut profile.level2a {
        level.geop_refrac =
            level.alt_refrac.map(|altitude| geopotential_height(altitude, latitude));
    }
    if profile.level2b.len() > heights.len() {
        let targets: Vec<_> =
            profile.level2a.iter().filter_map(|level| level.geop_refrac).collect();
        profile.level2b = retrieval(&profile.level2b, scheme, &targets);
    }
}

/// Fills fields of `$new` from the same fields of `$old`, whose coordinates are `$coordinates`.
macro_rules! resample_fields {
    ($old:ident => $new:ident, $coordinates:expr, $scheme:ident, $targets:ident; $($field:ident: $kind:expr),+) => {$(
        let points = $coordinates.zip($old.iter().map(|level| level.$field));
        for (level, value) in $new.iter_mut().zip(resample(points, $kind, $scheme, $targets)) {
            level.$field = value;
        }
    )+};
}

fn bending(old: &[Level1b], scheme: Scheme, impacts: &[f64]) -> Vec<Level1b> {
    let mut new = vec![Level1b::default(); impacts.len()];
    macro_rules! series {
        ($impact:ident, $angle:ident, $error:ident, $quality:ident) => {
            resample_fields!(old => new, old.iter().map(|level| level.$impact), scheme, impacts;
                $angle: Exponential, $error: Error, $quality: Label);
            let exists = old.iter().any(|level| level.$impact.is_some());
            for (level, &impact) in new.iter_mut().zip(impacts) {
                level.$impact = exists.then_some(impact);
            }
        };
    }
    series!(impact, bangle, bangle_sigma, bangle_qual);
    series!(impact_l1, bangle_l1, bangle_l1_sigma, bangle_l1_qual);
    series!(impact_l2, bangle_l2, bangle_l2_sigma, bangle_l2_qual);
    series!(impact_opt, bangle_opt, bangle_opt_sigma, bangle_opt_qual);

    resample_fields!(old => new, old.iter().map(|level| level.impact), scheme, impacts;
        lat_tp: Label, lon_tp: Angle, azimuth_tp: Angle);
    if let Some(polar) =
        old.iter().filter_map(|level| level.lat_tp).find(|latitude| latitude.abs() > POLAR_LATITUDE)
    {
        polar_positions(old, &mut new, polar.signum(), scheme, impacts);
    }
    for level in &mut new {
        level.lon_tp = level
            .lon_tp
            .map(|east| if east.abs() > 180.0 { east - 360f64.copysign(east) } else { east });
        level.azimuth_tp = level.azimuth_tp.map(|azimuth| azimuth.rem_euclid(360.0));
    }
    new
}

/// Interpolates positions in the stereographic plane of the pole at latitude 90 × `pole`, and
/// azimuths as unit vectors.
fn polar_positions(
    old: &[Level1b],
    new: &mut [Level1b],
    pole: f64,
    scheme: Scheme,
    impacts: &[f64],
) {
    // From and to (length, degrees), by way of the two components.
    let in_plane = |polar: &dyn Fn(&Level1b) -> Option<(f64, f64)>| {
        let [x, y] = [f64::cos, f64::sin].map(|part| {
            let component =
                |level| polar(level).map(|(length, angle)| length * part(angle.to_radians()));
            resample(
                old.iter().map(|level| (level.impact, component(level))),
                Kind::Label,
                scheme,
                impacts,
            )
        });
        x.into_iter()
            .zip(y)
            .map(|(x, y)| x.zip(y).map(|(x, y)| (x.hypot(y), y.atan2(x).to_degrees())))
    };
    let distance = |latitude: f64| ((90.0 - pole * latitude) / 2.0).to_radians().tan();
    let positions = in_plane(&|level| level.lat_tp.map(distance).zip(level.lon_tp));
    let azimuths = in_plane(&|level| Some((1.0, level.azimuth_tp?)));
    for ((level, position), azimuth) in new.iter_mut().zip(positions).zip(azimuths) {
        level.lat_tp =
            position.map(|(distance, _)| pole * (90.0 - 2.0 * distance.atan().to_degrees()));
        level.lon_tp = position.map(|(_, longitude)| longitude);
        level.azimuth_tp = azimuth.map(|(_, azimuth)| azimuth);
    }
}

/// `geoid` is the distance of height 0 from the centre of curvature.
fn refractivity(old: &[Level2a], scheme: Scheme, impacts: &[f64], geoid: f64) -> Vec<Level2a> {
    let known = old.iter().filter_map(|level| level.alt_refrac.zip(level.refrac));
    let mut known: Vec<_> =
        known.filter(|&(altitude, refractivity)| altitude > 0.0 && refractivity > 0.0).collect();
    known.sort_by(|one, other| one.0.total_cmp(&other.0));
    let refractive_index = |refractivity: Option<f64>, altitude: f64| {
        1.0 + 1e-6 * refractivity.unwrap_or_else(|| estimated_refractivity(&known, altitude))
    };
    let impact = |level: &Level2a| {
        level
            .alt_refrac
            .map(|altitude| refractive_index(level.refrac, altitude) * (altitude + geoid))
    };
    let coordinates: Vec<_> = old.iter().map(impact).collect();

    let mut new = vec![Level2a::default(); impacts.len()];
    resample_fields!(old => new, coordinates.iter().copied(), scheme, impacts;
        refrac: Exponential, refrac_sigma: Error, refrac_qual: Label,
        dry_temp: Linear, dry_temp_sigma: Error, dry_temp_qual: Label);
    for (level, impact) in new.iter_mut().zip(impacts) {
        // An estimate depends on the altitude that it is to give, and converges within a few rounds.
        let refine = |altitude, _| impact / refractive_index(level.refrac, altitude) - geoid;
        level.alt_refrac = Some((0..12).fold(impact - geoid, refine));
    }
    new
}

/// ln N is taken as linear from the surface to the nearest known value above, or else the highest.
fn estimated_refractivity(known: &[(f64, f64)], altitude: f64) -> f64 {
    let nearest = known.get(known.partition_point(|point| point.0 < altitude)).or(known.last());
    let slope =
        nearest.map_or(-1.0 / SCALE_HEIGHT, |(at, value)| (value / SURFACE_REFRACTIVITY).ln() / at);
    // A known value just above the surface can give any slope at all.
    (SURFACE_REFRACTIVITY * (slope * altitude).exp()).min(2.0 * SURFACE_REFRACTIVITY)
}

fn retrieval(old: &[Level2b], scheme: Scheme, heights: &[f64]) -> Vec<Level2b> {
    let mut new: Vec<_> = heights
        .iter()
        .map(|&height| Level2b { geop: Some(height), ..Level2b::default() })
        .collect();
    resample_fields!(old => new, old.iter().map(|level| level.geop), scheme, heights;
        geop_sigma: Error, press: Exponential, press_sigma: Error, temp: Linear, temp_sigma: Error,
        shum: Exponential, shum_sigma: ExponentialError, meteo_qual: Label);
    new
}
