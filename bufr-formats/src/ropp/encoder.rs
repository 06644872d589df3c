//! What happens to a profile on its way into a message.

use bufr_runtime::gts::{self, Area, Heading};
use bufr_runtime::{DateTime, Encode, Header};
use bufr_templates::ro::Occultation;

use super::{Level1b, Level2a, Level2b, Profile, Thinning, to_bufr};
use crate::field::get;
use crate::{Codes, Effect, Error, Tally};

/// As many as BUFR's replication factor can count.
const MAX_LEVELS: usize = 65_535;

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
        let has_frequencies = self.select(&mut profile, tally);
        if profile.level1b.len() + profile.level2a.len() + profile.level2b.len() == 0
            && profile.level2c.is_none()
        {
            return Err(Error::Invalid("profile without level 1b, 2a, 2b or 2c".into()));
        }
        self.thinning.apply(&mut profile, tally);
        self.arrange(&mut profile.level1b, "1b", Level1b::coordinate, Level1b::has_data, tally)?;
        self.arrange(
            &mut profile.level2a,
            "2a",
            |level| level.alt_refrac,
            Level2a::has_data,
            tally,
        )?;
        self.arrange(&mut profile.level2b, "2b", |level| level.geop, Level2b::has_data, tally)?;

        // Rounding stays within the minute, so that Section 1 agrees with heading and data.
        let second = start.second.saturating_add((profile.msec >= 500).into()).min(59);
        let mut header = Occultation::header(DateTime { second, ..start });
        let name = &profile.processing.processing_centre;
        let centre = self.codes.centre(name);
        if centre.is_none() {
            let name = if name.is_empty() { super::profile::UNKNOWN } else { name };
            tally.add(Effect::Warning, 1, format_args!("unknown processing centre {name:?}"));
        }
        (header.centre, header.sub_centre) =
            centre.map_or((u16::MAX, 0), |it| (it.centre, it.sub_centre));
        let occultation = to_bufr::occultation(&profile, start, has_frequencies, self.codes, tally);
        Ok(Report { header, occultation, origin: centre.and_then(|centre| centre.icao.clone()) })
    }

    /// Removes what is not wanted, and returns whether L1 and L2 remain.
    fn select(&self, profile: &mut Profile, tally: &mut Tally) -> bool {
        if self.no_meteorology {
            let has_any = !profile.level2b.is_empty() || profile.level2c.is_some();
            tally.add(
                Effect::Note,
                has_any.into(),
                "levels 2b and 2c of a profile left out on request",
            );
            (profile.level2b, profile.level2c) = (Vec::new(), None);
        }
        let has_frequencies =
            profile.level1b.iter().any(|level| level.bangle_l1.or(level.bangle_l2).is_some());
        if has_frequencies && !self.corrected_only {
            return true;
        }
        if has_frequencies {
            tally.add(Effect::Note, 1, "L1 and L2 of a profile left out on request");
        } else if profile.level1b.iter().any(|level| level.impact_l1.is_some()) {
            tally.add(
                Effect::Note,
                1,
                "L1 and L2 of a profile left out: they have no bending angle",
            );
        }
        for level in &mut profile.level1b {
            (level.impact_l1, level.impact_l2, level.bangle_l1, level.bangle_l2) =
                (None, None, None, None);
        }
        profile.level1b.retain(|level| level.impact.is_some());
        false
    }

    fn arrange<L>(
        &self,
        levels: &mut Vec<L>,
        block: &str,
        coordinate: fn(&L) -> Option<f64>,
        has_data: fn(&L) -> bool,
        tally: &mut Tally,
    ) -> Result<(), Error> {
        if !levels.iter().any(has_data) {
            tally.add(
                Effect::Note,
                levels.len(),
                format_args!("level {block} left out: its block has no data"),
            );
            levels.clear();
        }
        if levels.len() > MAX_LEVELS {
            return Err(Error::TooLarge(format!(
                "profile with more than {MAX_LEVELS} levels {block}; thin it"
            )));
        }
        if !self.keep_order
            && levels.last().and_then(coordinate) < levels.first().and_then(coordinate)
        {
            levels.reverse();
        }
        Ok(())
    }
}

impl Report {
    /// The message.
    ///
    /// # Errors
    ///
    /// If the fields have been changed to what BUFR cannot hold.
    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        Ok(Occultation::encode(&self.header, std::slice::from_ref(&self.occultation))?)
    }

    /// `IUT?14` from `origin`.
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
