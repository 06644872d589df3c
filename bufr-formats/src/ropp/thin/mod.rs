//! Thinning: fewer levels, by sampling or by interpolation to fixed impact heights.

mod control;
mod levels;
mod series;

use super::{Level1b, Level2a, Level2b, Profile};
use crate::{Effect, Tally};

/// A way to thin profiles. The default samples at most 375 levels, as ROPP does.
///
/// ```
/// use bufr_formats::ropp::{Level2a, Profile, Thinning};
///
/// let mut level = Level2a::default();
/// (level.alt_refrac, level.refrac) = (Some(1000.0), Some(280.0));
/// let (mut profile, mut tally) = (Profile::default(), Default::default());
/// profile.level2a = vec![level; 817];
///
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

#[derive(Clone, Copy, Debug, PartialEq)]
struct Scheme {
    smoothing: Smoothing,
    logarithmic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Smoothing {
    None,
    ThreePoints,
    /// Over as many points as lie between two target heights.
    Adaptive,
}

const SCHEMES: [(&str, Scheme); 6] = [
    ("LIN", Scheme { smoothing: Smoothing::None, logarithmic: false }),
    ("LOG", Scheme { smoothing: Smoothing::None, logarithmic: true }),
    ("SGLIN", Scheme { smoothing: Smoothing::ThreePoints, logarithmic: false }),
    ("SGLOG", Scheme { smoothing: Smoothing::ThreePoints, logarithmic: true }),
    ("ASGLIN", Scheme { smoothing: Smoothing::Adaptive, logarithmic: false }),
    ("ASGLOG", Scheme { smoothing: Smoothing::Adaptive, logarithmic: true }),
];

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

    /// Thins levels 1b, 2a and 2b. A block that is short enough already stays as it is.
    pub fn apply(&self, profile: &mut Profile, tally: &mut Tally) {
        let count = |profile: &Profile| {
            profile.level1b.len() + profile.level2a.len() + profile.level2b.len()
        };
        let before = count(profile);
        let name = match &self.method {
            Method::None => return,
            &Method::Sample(max) => {
                sample(&mut profile.level1b, max, Level1b::has_data);
                sample(&mut profile.level2a, max, Level2a::has_data);
                sample(&mut profile.level2b, max, Level2b::has_data);
                "SAMPLE"
            }
            Method::Interpolate(scheme, heights) => {
                levels::interpolate(profile, *scheme, heights);
                SCHEMES.iter().find(|entry| entry.1 == *scheme).map_or("", |entry| entry.0)
            }
        };
        profile.processing.thin_method = format!("{name} ({})", self.title);
        tally.add(
            Effect::Note,
            before - count(profile),
            format_args!("level left out by thinning with {name}"),
        );
    }
}

fn sample<L>(levels: &mut Vec<L>, max: usize, has_data: fn(&L) -> bool) {
    if levels.len() > max {
        levels.retain(has_data);
    }
    let count = levels.len();
    if count <= max {
        return;
    }
    let mut number = 0;
    levels.retain(|_| {
        number += 1;
        if count <= 2 * max {
            number % (count / (count - max)).max(2) != 0
        } else {
            (number - 1) % (1 + (count - 1) / max) == 0
        }
    });
}
