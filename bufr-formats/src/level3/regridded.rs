//! One occultation, screened and on the heights of the grid.

use std::ops::RangeInclusive;

use super::axes::{self, Month, YEARS};
use super::interpolation::{self, Point, Sample};
use super::quantity::Quantity;
use crate::Tally;
use crate::romsaf::Summary;
use crate::ropp::{self, Gravity, Level2b, Profile, pcd};

/// The pressure height is this many metres times the logarithm of the ratio to standard pressure.
const SCALE_HEIGHT: f64 = 7000.0;
const STANDARD_HECTOPASCALS: f64 = 1013.25;
const PLAUSIBLE_HECTOPASCALS: RangeInclusive<f64> = 0.0..=1100.0;

/// Why a profile has no part in the means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unfit {
    /// Its quality flags say that it is bad.
    #[error("occultation flagged as not nominal")]
    NotNominal,
    /// It comes from a model.
    #[error("background profile, which is no measurement")]
    Background,
    /// It belongs to no month that a file can hold.
    #[error("occultation without a time from {} to {}", YEARS.start(), YEARS.end())]
    NoTime,
    /// It belongs to no band.
    #[error("occultation without a latitude from -90 to 90")]
    NoLatitude,
    /// It gives no level of any grid a value.
    #[error("occultation without a value at any height of the grid")]
    NoValues,
}

/// An occultation that is ready for a [`Gridder`](super::Gridder). The [module](super) has an example.
#[derive(Clone, Debug)]
pub struct Regridded {
    pub(super) summary: Summary,
    pub(super) month: Month,
    pub(super) half_band: usize,
    /// The samples of each of [`Quantity::ALL`], from the lowest level. Empty if it has none.
    pub(super) columns: [Vec<Sample>; Quantity::ALL.len()],
}

impl Regridded {
    /// Interpolates each quantity, without extrapolating. Implausible values count as missing.
    ///
    /// # Errors
    ///
    /// If the profile is screened out.
    pub fn new(mut profile: Profile, tally: &mut Tally) -> Result<Self, Unfit> {
        if profile.is_background() {
            return Err(Unfit::Background);
        }
        if profile.pcd.is_some_and(|flags| pcd::with_summary(flags) & pcd::NOT_NOMINAL != 0) {
            return Err(Unfit::NotNominal);
        }
        let month = profile.start.and_then(Month::of).ok_or(Unfit::NoTime)?;
        let latitude = profile.reference.lat.filter(|latitude| latitude.abs() <= 90.0);
        let half_band = axes::half_band(latitude.ok_or(Unfit::NoLatitude)?);

        ropp::drop_placeholders(&mut profile, tally);
        let reference = &mut profile.reference;
        keep_within(&mut reference.lon, "longitude", &(-180.0..=360.0), tally);
        keep_within(&mut reference.azimuth, "azimuth", &(0.0..=360.0), tally);
        for level in &mut profile.level2b {
            keep_within(&mut level.press, "pressure", &PLAUSIBLE_HECTOPASCALS, tally);
        }

        let columns = Quantity::ALL.map(|quantity| {
            interpolation::to_grid(points(&profile, quantity, tally), quantity.description())
        });
        if columns.iter().all(Vec::is_empty) {
            return Err(Unfit::NoValues);
        }
        Ok(Self { summary: Summary::of(&profile), month, half_band, columns })
    }
}

/// What a level of a profile says about one quantity.
struct Reading {
    /// On the quantity's vertical axis.
    height: Option<f64>,
    value: Option<f64>,
    error: Option<f64>,
}

fn points(profile: &Profile, quantity: Quantity, tally: &mut Tally) -> Vec<Point> {
    let gravity = Gravity::at(profile.reference.lat);
    let altitude = |level: &Level2b| Some(gravity.altitude(level.geop?));
    match quantity {
        Quantity::BendingAngle => {
            let geoid = radius_of_geoid(profile, tally);
            collect(&profile.level1b, quantity, tally, |level| Reading {
                height: level.impact.zip(geoid).map(|(impact, geoid)| impact - geoid),
                value: level.bangle,
                error: level.bangle_sigma,
            })
        }
        Quantity::Refractivity => collect(&profile.level2a, quantity, tally, |level| Reading {
            height: level.alt_refrac,
            value: level.refrac,
            error: level.refrac_sigma,
        }),
        Quantity::Temperature => collect(&profile.level2b, quantity, tally, |level| Reading {
            height: altitude(level),
            value: level.temp,
            error: level.temp_sigma,
        }),
        Quantity::SpecificHumidity => collect(&profile.level2b, quantity, tally, |level| Reading {
            height: altitude(level),
            value: level.shum,
            error: level.shum_sigma,
        }),
        Quantity::GeopotentialHeight => {
            collect(&profile.level2b, quantity, tally, |level| Reading {
                height: level
                    .press
                    .map(|press| SCALE_HEIGHT * (STANDARD_HECTOPASCALS / press).ln()),
                value: level.geop,
                error: level.geop_sigma,
            })
        }
    }
}

/// The impact parameter at which the impact altitude is 0.
fn radius_of_geoid(profile: &Profile, tally: &mut Tally) -> Option<f64> {
    let both = profile.reference.roc.zip(profile.reference.undulation);
    if both.is_none() && profile.level1b.iter().any(|level| level.bangle.is_some()) {
        tally.warn("bending angles left out: the radius of curvature or the undulation is missing");
    }
    both.map(|(radius, undulation)| radius + undulation)
}

/// A point for each level that has a height.
fn collect<L>(
    levels: &[L],
    quantity: Quantity,
    tally: &mut Tally,
    read: impl Fn(&L) -> Reading,
) -> Vec<Point> {
    let description = quantity.description();
    let mut points = Vec::with_capacity(levels.len());
    for Reading { height, mut value, error } in levels.iter().map(read) {
        let Some(height) = height.filter(|height| height.is_finite()) else { continue };
        keep_within(&mut value, description.name, &description.plausible, tally);
        let error = error.filter(|error| (0.0..=description.max_spread).contains(error));
        let sample = Sample { value: value.unwrap_or(f64::NAN), error: error.unwrap_or(f64::NAN) };
        points.push(Point { height, sample });
    }
    points
}

#[inline]
fn keep_within(
    value: &mut Option<f64>,
    name: &str,
    range: &RangeInclusive<f64>,
    tally: &mut Tally,
) {
    if value.take_if(|value| !range.contains(value)).is_some() {
        tally.missing(format_args!("{name} is outside {} to {}", range.start(), range.end()));
    }
}
