//! One occultation, as a ROPP file holds it.

use bufr_runtime::DateTime;

use super::blocks::{BufrExtras, Level1a, Level1b, Level2a, Level2b, Level2c, Reference};
use super::pcd::IS_BACKGROUND;
use crate::{Effect, Tally, calendar};

pub(super) const UNKNOWN: &str = "UNKNOWN";

/// One occultation. Fields have ROPP's names, and `None` is missing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// The receiving satellite, such as `META`, or its WMO code in four digits, such as `0269`.
    pub leo_id: String,
    /// The transmitter's constellation letter and number, such as `G027`.
    pub gns_id: String,
    /// The ground station used for differencing.
    pub stn_id: String,
    /// The start, in UTC.
    pub start: Option<DateTime>,
    /// The milliseconds of the start.
    pub msec: u16,
    /// The product confidence data (PCD), which are quality flags, with ROPP's bit 0 as the least significant.
    pub pcd: Option<u16>,
    /// Who made the profile, and how. The profiles of a file share this, but for centre and version.
    pub processing: Processing,
    /// The point that stands for the occultation.
    pub reference: Reference,
    /// The model field behind the retrieval.
    pub background: Option<Background>,
    /// Signals and orbits.
    pub level1a: Vec<Level1a>,
    /// Bending angles.
    pub level1b: Vec<Level1b>,
    /// Refractivity.
    pub level2a: Vec<Level2a>,
    /// Pressure, temperature and humidity.
    pub level2b: Vec<Level2b>,
    /// The surface.
    pub level2c: Option<Level2c>,
    /// What BUFR states and ROPP's own variables cannot hold.
    pub bufr: BufrExtras,
}

/// The global attributes of a file. An empty one is unknown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "these are ROPP's attributes of the same names")]
pub struct Processing {
    pub processing_centre: String,
    pub processing_software: String,
    pub processing_date: String,
    pub pod_method: String,
    pub phase_method: String,
    pub bangle_method: String,
    pub refrac_method: String,
    pub meteo_method: String,
    pub thin_method: String,
    pub software_version: String,
}

/// The model field behind a retrieval.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Background {
    /// The centre that made it, such as `ECMWF`.
    pub source: String,
    /// The time for which it is valid.
    pub time: Option<DateTime>,
    /// The length of the forecast, in hours.
    pub forecast_period: Option<f64>,
}

impl Processing {
    /// The number in a `software_version` of the form `Vnn.nnn`.
    pub(crate) fn version_number(&self) -> Option<f64> {
        let text = self.software_version.as_str();
        let number = text.get(..7).unwrap_or(text).strip_prefix(['V', 'v'])?;
        crate::text::number(number.trim())
    }

    /// `V11.0` and `V11.000` are one version.
    pub(super) fn has_version_of(&self, other: &Self) -> bool {
        match self.version_number() {
            Some(number) => other.version_number() == Some(number),
            None => self.software_version == other.software_version,
        }
    }

    /// The first word identifies a centre, so `DMI` and `DMI (ROM SAF)` are one.
    pub(super) fn has_centre_of(&self, other: &Self) -> bool {
        let first_word = |text: &str| text.split(' ').next().map(str::to_uppercase);
        first_word(&self.processing_centre) == first_word(&other.processing_centre)
    }

    pub(super) fn attributes(&mut self) -> [(&'static str, &mut String); 10] {
        [
            ("processing_centre", &mut self.processing_centre),
            ("processing_software", &mut self.processing_software),
            ("processing_date", &mut self.processing_date),
            ("pod_method", &mut self.pod_method),
            ("phase_method", &mut self.phase_method),
            ("bangle_method", &mut self.bangle_method),
            ("refrac_method", &mut self.refrac_method),
            ("meteo_method", &mut self.meteo_method),
            ("thin_method", &mut self.thin_method),
            ("software_version", &mut self.software_version),
        ]
    }
}

impl Profile {
    /// The identifier that ROPP builds from the header. It holds only `A`-`Z`, digits and `_`, so
    /// it is safe in a path.
    ///
    /// ```
    /// let mut profile = bufr_formats::ropp::Profile::default();
    /// profile.start = Some(bufr_runtime::DateTime::new(2009, 8, 17, 21, 58, 7));
    /// profile.leo_id = "META".into();
    /// profile.gns_id = "G27".into();
    /// profile.processing.processing_centre = "DMI (ROM SAF)".into();
    /// assert_eq!(profile.occ_id(), "OC_20090817215807_META_G027_DMI_");
    /// ```
    pub fn occ_id(&self) -> String {
        let kind = if self.is_background() { "BG" } else { "OC" };
        let time = self.start.map_or_else(|| "9".repeat(14), calendar::digits);
        let centre = identifier(&self.processing.processing_centre);
        format!("{kind}_{time}_{}_{}_{centre}", identifier(&self.leo_id), self.transmitter_id())
    }

    /// Whether there is any level of bending angle, refractivity or retrieval.
    pub fn has_levels(&self) -> bool {
        self.level_count() > 0
    }

    /// The levels of 1b, 2a and 2b together.
    pub(super) fn level_count(&self) -> usize {
        self.level1b.len() + self.level2a.len() + self.level2b.len()
    }

    pub(crate) fn is_background(&self) -> bool {
        self.pcd.is_some_and(|pcd| pcd & IS_BACKGROUND != 0)
    }

    /// The constellation's letter and the PRN.
    pub(super) fn transmitter(&self) -> (Option<char>, Option<u32>) {
        let mut characters = self.gns_id.chars();
        let letter = characters.next().filter(char::is_ascii_alphabetic);
        let prn = characters.as_str().trim().parse().ok().filter(|&prn| prn != 999);
        (letter.map(|letter| letter.to_ascii_uppercase()).filter(|&letter| letter != 'U'), prn)
    }

    pub(crate) fn transmitter_id(&self) -> String {
        let (letter, prn) = self.transmitter();
        format!(
            "{}{:03}",
            letter.unwrap_or('U'),
            prn.filter(|prn| (1..999).contains(prn)).unwrap_or(999)
        )
    }

    /// Drops the levels that have no coordinate, which is also how files pad short profiles.
    pub(crate) fn drop_unplaced_levels(&mut self, tally: &mut Tally) {
        fn retain<L>(levels: &mut Vec<L>, placed: fn(&L) -> bool) -> usize {
            levels.extract_if(.., |level| !placed(level)).count()
        }
        let counts = [
            ("1a", retain(&mut self.level1a, |level| level.dtime.is_some())),
            ("1b", retain(&mut self.level1b, |level| level.coordinate().is_some())),
            ("2a", retain(&mut self.level2a, |level| level.alt_refrac.is_some())),
            ("2b", retain(&mut self.level2b, |level| level.geop.is_some())),
        ];
        for (block, count) in counts {
            tally.add(
                Effect::Note,
                count,
                format_args!("level {block} left out: it is padding, or has no coordinate"),
            );
        }
    }
}

impl Level1b {
    pub(super) fn coordinate(&self) -> Option<f64> {
        self.impact.or(self.impact_l1).or(self.impact_l2).or(self.impact_opt)
    }

    pub(super) fn has_data(&self) -> bool {
        self.bangle.or(self.bangle_l1).or(self.bangle_l2).is_some()
    }
}

impl Level2a {
    pub(super) fn has_data(&self) -> bool {
        self.refrac.is_some()
    }
}

impl Level2b {
    pub(super) fn has_data(&self) -> bool {
        self.press.or(self.temp).or(self.shum).is_some()
    }
}

/// Four characters of `A`-`Z`, digits and `_`.
pub(crate) fn identifier(text: &str) -> String {
    let safe = |character: char| if character.is_ascii_alphanumeric() { character } else { '_' };
    let identifier = format!("{:_<4.4}", text.chars().map(safe).collect::<String>());
    if identifier == "____" { "UNKN".into() } else { identifier.to_ascii_uppercase() }
}
