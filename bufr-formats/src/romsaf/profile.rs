//! The names of files at levels 1 and 2.

use std::fmt;

use bufr_runtime::DateTime;

use super::parts::{Mode, four_digits, is_word};
use crate::calendar;
use crate::ropp::{self, Profile};

const PROFILE_KINDS: [&str; 10] =
    ["atm", "bfr", "bga", "bgf", "bgn", "bgo", "bgr", "dis", "occ", "wet"];
/// What the free field of a near-real-time name holds.
pub(super) const FREE_FIELD: &str = "XXXX";

/// The name of a file with one occultation, at level 1 or 2.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProfileName {
    /// Whether the name has the near-real-time form, and not the offline one.
    pub near_real_time: bool,
    /// `atm`, `wet`, `occ`, `dis`, `bfr`, or `bg` and a letter.
    pub kind: String,
    /// The start of the occultation.
    pub start: DateTime,
    /// The receiving satellite, such as `M02` or `C004`.
    pub mission: String,
    /// The transmitter, such as `G010`, or the mission's own number of the occultation.
    pub occultation: String,
    /// How it was processed.
    pub mode: Mode,
    /// Up to four digits.
    pub software_version: u16,
    /// Offline, four digits for the product's version. In near-real time a free field, `XXXX`.
    pub version: String,
    /// `nc`, or `bin` for BUFR.
    pub extension: String,
}

impl ProfileName {
    /// The name of a file of this `kind` for `profile`, in the form that goes with `mode`, or `None`
    /// if the profile has no time. The software version is the profile's if it has four digits at most.
    pub fn of(profile: &Profile, kind: &str, mode: Mode) -> Option<Self> {
        let near_real_time = mode == Mode::NearRealTime;
        let mission = match ropp::identifier(&profile.leo_id).as_str() {
            "META" => "M02".into(),
            "METB" => "M01".into(),
            "METC" => "M03".into(),
            other => other.replace('_', "X"),
        };
        let digits = profile.processing.software_version.replace(['V', 'v', '.'], "");
        Some(Self {
            near_real_time,
            kind: kind.into(),
            start: profile.start?,
            mission,
            occultation: profile.transmitter_id(),
            mode,
            software_version: digits.parse().ok().filter(|&version| version < 10_000).unwrap_or(0),
            version: if near_real_time { FREE_FIELD } else { "0010" }.into(),
            extension: if kind == "bfr" { "bin" } else { "nc" }.into(),
        })
    }

    pub(super) fn parse(stem: &str, extension: &str) -> Option<Self> {
        let (kind, rest) = stem.split_at_checked(3)?;
        let near_real_time = !rest.starts_with('_');
        let parts: Vec<_> = rest.strip_prefix('_').unwrap_or(rest).split('_').collect();
        let [date, time, mission, occultation, ref processing @ .., version] = parts[..] else {
            return None;
        };
        // The offline form parts the mode from the software, and ends with four digits.
        let (mode, software) = match *processing {
            [both] if near_real_time => both.split_at_checked(1)?,
            [mode, software] if !near_real_time && four_digits(version).is_some() => {
                (mode, software)
            }
            _ => return None,
        };
        let is_valid = PROFILE_KINDS.contains(&kind)
            && matches!(extension, "nc" | "bin")
            && date.len() == 8
            && time.len() == 6
            && [mission, occultation, version].into_iter().all(is_word);
        is_valid.then_some(Self {
            near_real_time,
            kind: kind.into(),
            start: calendar::from_digits(&[date, time].concat())?,
            mission: mission.into(),
            occultation: occultation.into(),
            mode: mode.parse().ok()?,
            software_version: four_digits(software)?,
            version: version.into(),
            extension: extension.into(),
        })
    }
}

impl fmt::Display for ProfileName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kind, mission, occultation, mode, software_version, version, extension, .. } =
            self;
        let gap = if self.near_real_time { "" } else { "_" };
        let digits = calendar::digits(self.start);
        let (date, time) = digits.split_at(8);
        write!(out, "{kind}{gap}{date}_{time}_{mission}_{occultation}_")?;
        write!(out, "{mode}{gap}{software_version:04}_{version}.{extension}")
    }
}
