//! The parts that all forms of names have.

use std::fmt;
use std::str::FromStr;

use crate::Error;

const MODES: [(Mode, &str); 6] = [
    (Mode::NearRealTime, "N"),
    (Mode::Offline, "O"),
    (Mode::Reprocessing, "R"),
    (Mode::Validation, "V"),
    (Mode::Test, "T"),
    (Mode::Interim, "I"),
];

/// The processing mode, which a name gives as one letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// `N`.
    NearRealTime,
    /// `O`: offline, or not time-critical.
    Offline,
    /// `R`.
    Reprocessing,
    /// `V`.
    Validation,
    /// `T`.
    Test,
    /// `I`: an interim climate data record.
    Interim,
}

impl Mode {
    /// Whether names of this mode can have the near-real-time form.
    pub(super) fn has_near_real_time_form(self) -> bool {
        matches!(self, Self::NearRealTime | Self::Test | Self::Validation)
    }
}

impl FromStr for Mode {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mode = MODES.iter().find(|&&(_, letter)| letter == text).map(|&(mode, _)| mode);
        mode.ok_or_else(|| {
            Error::Invalid(format!("expected N, O, R, V, T or I as the mode, found {text:?}"))
        })
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(MODES.iter().find(|(mode, _)| mode == self).map_or("", |&(_, letter)| letter))
    }
}

pub(crate) fn is_word(text: &str) -> bool {
    !text.is_empty()
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'@' | b'-'))
}

pub(super) fn four_digits(text: &str) -> Option<u16> {
    text.parse().ok().filter(|_| text.len() == 4 && !text.starts_with('+'))
}
