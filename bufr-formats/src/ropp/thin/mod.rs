//! Thinning: fewer levels, by sampling or by interpolation to fixed impact heights.

mod control;
mod levels;
mod scheme;
mod series;

use super::blocks::{Level1b, Level2a, Level2b};
use super::profile::Profile;
use crate::{Effect, Tally};
use scheme::Scheme;

/// A way to thin profiles. The default samples at most 375 levels, as ROPP does.
///
/// ```
/// use bufr_formats::ropp::{Level2a, Profile, Thinning};
///
/// let mut level = Level2a::default();
/// level.alt_refrac = Some(1000.0);
/// level.refrac = Some(280.0);
/// let mut profile = Profile::default();
/// profile.level2a = vec![level; 817];
///
/// let mut tally = bufr_formats::Tally::default();
/// let thinning = Thinning::read(&b"Method=SAMPLE\nNlevels=375\n"[..], &mut tally)?;
/// assert_eq!(thinning, Thinning::sample(375));
/// thinning.apply(&mut profile, &mut tally);
/// assert_eq!(profile.level2a.len(), 273);
/// # Ok::<(), bufr_formats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Thinning {
    title: String,
    method: Method,
}

#[derive(Clone, Debug, PartialEq)]
enum Method {
    None,
    Sample(usize),
    /// To these impact heights, which ascend.
    Interpolate(Scheme, Vec<f64>),
}

impl Default for Thinning {
    fn default() -> Self {
        Self::sample(375)
    }
}

impl Thinning {
    /// Keeps at most `max_levels` whole levels of each block, evenly spread. 0 keeps all.
    pub fn sample(max_levels: usize) -> Self {
        let method = if max_levels == 0 { Method::None } else { Method::Sample(max_levels) };
        Self { title: String::new(), method }
    }

    /// As [`apply`](Self::apply), but the heights of a control file count from the geoid, and not
    /// from the radius of curvature.
    pub fn apply_above_geoid(&self, profile: &mut Profile, tally: &mut Tally) {
        let reference = profile.reference;
        let undulation = profile.reference.undulation.take().unwrap_or(0.0);
        profile.reference.roc = reference.roc.map(|radius| radius + undulation);
        self.apply(profile, tally);
        profile.reference = reference;
    }

    /// Thins levels 1b, 2a and 2b. A block that is short enough already stays as it is.
    pub fn apply(&self, profile: &mut Profile, tally: &mut Tally) {
        let before = profile.level_count();
        let name = match &self.method {
            Method::None => return,
            &Method::Sample(max) => {
                sample_bending(&mut profile.level1b, max);
                sample(&mut profile.level2a, max, Level2a::has_data);
                sample(&mut profile.level2b, max, Level2b::has_data);
                "SAMPLE"
            }
            Method::Interpolate(scheme, heights) => {
                levels::interpolate(profile, *scheme, heights);
                scheme.name()
            }
        };
        profile.processing.thin_method = format!("{name} ({})", self.title);
        tally.add(
            Effect::Note,
            before - profile.level_count(),
            format_args!("level left out by thinning with {name}"),
        );
    }
}

/// The corrected angle is the one that users assimilate, so the levels that have it come first.
fn sample_bending(levels: &mut Vec<Level1b>, max: usize) {
    let is_corrected = |level: &Level1b| level.bangle.is_some();
    if levels.iter().any(is_corrected) {
        sample(levels, max, is_corrected);
    } else {
        sample(levels, max, Level1b::has_data);
    }
}

/// Keeps the levels that ROPP's rule picks from those that have data.
fn sample<L>(levels: &mut Vec<L>, max: usize, has_data: fn(&L) -> bool) {
    if levels.len() > max {
        levels.retain(has_data);
    }
    let count = levels.len();
    if count <= max {
        return;
    }
    let is_kept = |number: usize| {
        if count <= 2 * max {
            let dropped_every = (count / (count - max)).max(2);
            !number.is_multiple_of(dropped_every)
        } else {
            let kept_every = 1 + (count - 1) / max;
            (number - 1).is_multiple_of(kept_every)
        }
    };
    let mut number = 0;
    levels.retain(|_| {
        number += 1;
        is_kept(number)
    });
}
