//! What is done to the levels of every product.

use super::source::Values;
use crate::Tally;
use crate::ropp::{Level2b, Profile, geopotential_height};

/// The molar mass of water over that of dry air.
const MASS_RATIO: f64 = 0.621_971;
/// The files have no quality for a level. As in ROPP, one that has a value gets this.
const FULL_QUALITY: f64 = 100.0;
/// Bending angle, refractivity and pressure fall by a factor of e in about this many metres.
const SCALE_HEIGHT: f64 = 7000.0;
/// Above this height in metres, noise and season move them too far from that rule.
const TOP_OF_RULE: f64 = 40_000.0;
/// The real atmosphere stays well within this factor of the rule, and a wrong unit does not.
const MAX_DEPARTURE: f64 = 5.0;

/// Sets one field of each level.
pub(super) fn set<L>(levels: &mut [L], values: Values, field: fn(&mut L) -> &mut Option<f64>) {
    for (level, value) in levels.iter_mut().zip(values) {
        *field(level) = value;
    }
}

/// Gives a specific humidity to the levels that have none, from vapour pressures in hPa.
pub(super) fn supply_humidity(levels: &mut [Level2b], vapour_pressures: Values) {
    for (level, vapour) in levels.iter_mut().zip(vapour_pressures) {
        let both = level.press.zip(vapour).filter(|(total, vapour)| total > vapour);
        let derived = both.map(|(total, vapour)| {
            1000.0 * MASS_RATIO * vapour / (total - (1.0 - MASS_RATIO) * vapour)
        });
        level.shum = level.shum.or(derived);
    }
}

/// Supplies what ROPP's format has and the files lack.
pub(super) fn complete(profile: &mut Profile) {
    let quality = |value: Option<f64>| value.and(Some(FULL_QUALITY));
    for level in &mut profile.level1b {
        level.impact_l1 = level.bangle_l1.and(level.impact);
        level.impact_l2 = level.bangle_l2.and(level.impact);
        level.impact_opt = level.bangle_opt.and(level.impact);
        level.bangle_qual = quality(level.bangle);
        level.bangle_l1_qual = quality(level.bangle_l1);
        level.bangle_l2_qual = quality(level.bangle_l2);
        level.bangle_opt_qual = quality(level.bangle_opt);
    }
    let latitude = profile.reference.lat;
    for level in &mut profile.level2a {
        let derived = level.alt_refrac.map(|altitude| geopotential_height(altitude, latitude));
        level.geop_refrac = level.geop_refrac.or(derived);
        level.refrac_qual = quality(level.refrac);
        level.dry_temp_qual = quality(level.dry_temp);
    }
    for level in &mut profile.level2b {
        level.meteo_qual = quality(level.press.or(level.temp).or(level.shum));
    }
}

/// Warns of a wrong unit that leaves the values in their ranges, such as heights in km called m.
pub(super) fn check_magnitudes(profile: &Profile, tally: &mut Tally) {
    let radius = profile.reference.roc;
    let bending = profile.level1b.iter().map(|it| Some((it.impact? - radius?, it.bangle?)));
    let refractivity = profile.level2a.iter().map(|it| it.alt_refrac.zip(it.refrac));
    let pressure = profile.level2b.iter().map(|it| it.geop.zip(it.press));
    let departures = [
        ("bending angle", departure(bending.flatten(), 0.025)),
        ("refractivity", departure(refractivity.flatten(), 300.0)),
        ("pressure", departure(pressure.flatten(), 1013.0)),
    ];
    let usual = 1.0 / MAX_DEPARTURE..=MAX_DEPARTURE;
    for (name, quartiles) in departures {
        if let Some(factor) = quartiles.into_iter().flatten().find(|it| !usual.contains(it)) {
            tally.warn(format_args!(
                "the {name} is {factor:.1e} times what is usual at its height, \
                 so the unit of one of the two may be wrong"
            ));
        }
    }
}

/// The lower and upper quartile of the values' ratios to an exponential fall from `at_surface`.
fn departure(
    heights_and_values: impl Iterator<Item = (f64, f64)>,
    at_surface: f64,
) -> [Option<f64>; 2] {
    let low = heights_and_values.filter(|&(height, _)| height < TOP_OF_RULE);
    let mut ratios: Vec<f64> =
        low.map(|(height, value)| value / at_surface * (height / SCALE_HEIGHT).exp()).collect();
    ratios.sort_by(f64::total_cmp);
    [1, 3].map(|quarters| ratios.get(ratios.len() * quarters / 4).copied())
}
