//! What happens to a profile on its way into a message.

use std::slice;

use bufr_runtime::gts::{self, Area, Heading};
use bufr_runtime::{DateTime, Encode, Header, Leading};
use bufr_templates::ro::Occultation;

use super::profile::Profile;
use super::thin::Thinning;
use super::{identifiers, leading, selection, to_bufr};
use crate::field::get;
use crate::{Codes, Error, Tally};

/// Turns profiles into reports, with the choices that `ropp2bufr` offers.
/// The [module](super) has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Encoder<'a> {
    /// By default at most 375 levels.
    pub thinning: Thinning,
    /// Whether descending levels stay so. By default they are reversed.
    pub keep_order: bool,
    /// Whether the bending angles of L1 and L2 are left out.
    pub corrected_only: bool,
    /// Whether levels 2b and 2c are left out.
    pub no_meteorology: bool,
    codes: &'a Codes,
}

/// The contents of one message.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// With the processing centre, and the start rounded to a second.
    pub header: Header<'static>,
    /// The only subset.
    pub occultation: Occultation,
    /// The values that stand before the template, such as 0 01 016. Most profiles have none.
    pub leading: Leading,
    /// The ICAO location indicator of the processing centre, if that is known.
    pub origin: Option<String>,
}

impl<'a> Encoder<'a> {
    /// An encoder with ROPP's defaults.
    pub fn new(codes: &'a Codes) -> Self {
        Self {
            thinning: Thinning::default(),
            keep_order: false,
            corrected_only: false,
            no_meteorology: false,
            codes,
        }
    }

    /// Selects, thins and orders the levels, and converts the profile. A value that BUFR cannot
    /// hold becomes missing.
    ///
    /// # Errors
    ///
    /// If the profile has no time, nothing to encode, or more levels than BUFR can count.
    pub fn report(&self, mut profile: Profile, tally: &mut Tally) -> Result<Report, Error> {
        let start =
            profile.start.ok_or_else(|| Error::Invalid("profile without a valid time".into()))?;
        profile.drop_unplaced_levels(tally);
        selection::drop_placeholders(&mut profile, tally);
        if self.no_meteorology {
            selection::drop_meteorology(&mut profile, tally);
        }
        let has_frequencies =
            selection::settle_l1_and_l2(&mut profile, !self.corrected_only, tally);
        if !profile.has_levels() && profile.level2c.is_none() {
            return Err(Error::Invalid("profile without level 1b, 2a, 2b or 2c".into()));
        }
        self.thinning.apply(&mut profile, tally);
        selection::drop_empty_blocks(&mut profile, tally);
        selection::check_level_counts(&profile)?;
        if !self.keep_order {
            profile.make_ascending();
        }

        // Rounding stays within the minute, so that Section 1 agrees with heading and data.
        let second = start.second.saturating_add((profile.msec >= 500).into()).min(59);
        let mut header = Occultation::header(DateTime { second, ..start });
        let origin = identifiers::put_originator(&mut header, &profile, self.codes, tally);
        let occultation = to_bufr::occultation(&profile, start, has_frequencies, self.codes, tally);
        let leading = leading::restore(&profile.bufr, tally)?;
        Ok(Report { header, occultation, leading, origin })
    }
}

impl Report {
    /// The message.
    ///
    /// # Errors
    ///
    /// If the fields have been changed to what BUFR cannot hold.
    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        let encoder = Occultation::encoder(&self.header).leading(slice::from_ref(&self.leading));
        Ok(encoder.encode(slice::from_ref(&self.occultation))?)
    }

    /// The heading `IUT?14` from `origin`, where `?` is the letter of the occultation's area.
    ///
    /// # Errors
    ///
    /// If `origin` is not an ICAO location indicator.
    pub fn heading(&self, origin: &str) -> Result<Heading, gts::Error> {
        let position = get(self.occultation.latitude).zip(get(self.occultation.longitude));
        let area = position.map_or(Area::GLOBAL, |(latitude, longitude)| {
            Area::of_occultation(latitude, longitude)
        });
        Heading::occultation(area, origin, self.header.time)
    }
}
