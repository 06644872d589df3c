//! From the fields of the template to a profile.

use bufr_runtime::{Decode, Message};
use bufr_templates::ro::{
    Band, BendingLevel, Occultation, RefractivityLevel, RetrievalLevel, Statistic,
};

use super::blocks::{Level1a, Level1b, Level2a, Level2b, Level2c, Reference};
use super::gravity::Gravity;
use super::pcd::with_summary;
use super::profile::Profile;
use super::stamp::NO_SECOND;
use super::{identifiers, leading};
use crate::field::{HECTO, MILLI, code, get, get_in};
use crate::{Codes, Error, Tally, calendar};

/// The code in 0 08 023 that ROPP's errors have.
const ROOT_MEAN_SQUARE: u32 = 13;

impl Profile {
    /// A profile for each occultation of a message. The [module](super) has an example.
    ///
    /// This keeps more than [`from_bufr`](Self::from_bufr) can see: the originating centre of
    /// Section 1, and the values that stand before the template.
    ///
    /// # Errors
    ///
    /// If the message does not hold occultations, or its data is damaged.
    pub fn from_message(
        message: &Message<'_>,
        codes: &Codes,
        tally: &mut Tally,
    ) -> Result<Vec<Self>, Error> {
        let mut profiles = Vec::new();
        let occultations = Occultation::decode(message)?;
        for (occultation, before) in occultations.iter().zip(Occultation::decode_leading(message)?)
        {
            let mut profile = Self::from_bufr(occultation, codes, tally);
            leading::keep(&before, &mut profile.bufr);
            identifiers::keep_originator(&mut profile, message.header(), codes);
            profiles.push(profile);
        }
        Ok(profiles)
    }

    /// All of an occultation that ROPP's format can hold, with every level that it has.
    pub fn from_bufr(from: &Occultation, codes: &Codes, tally: &mut Tally) -> Self {
        let gravity = Gravity::at(get(from.latitude));
        let mut profile = Self {
            pcd: flags(from, tally),
            reference: reference(from),
            level1a: vec![orbits(from)],
            level1b: from.bending_levels.iter().map(|level| bending(level, tally)).collect(),
            level2a: from
                .refractivity_levels
                .iter()
                .map(|level| refractivity(level, gravity))
                .collect(),
            level2b: from.retrieval_levels.iter().map(retrieval).collect(),
            level2c: surface(from, tally),
            ..Self::default()
        };
        set_start(&mut profile, from, tally);
        if let Some(version) = get_in(3, from.software) {
            profile.processing.software_version = format!("V{version:06.3}");
        }
        identifiers::name_codes(&mut profile, from, codes, tally);
        if has_other_statistic(from) {
            tally.warn("errors taken as root mean squares, although 0 08 023 says otherwise");
        }
        profile
    }
}

fn set_start(profile: &mut Profile, from: &Occultation, tally: &mut Tally) {
    let second = get(from.second).filter(|&second| second < 61.0);
    profile.start = calendar::from_parts([
        get(from.year),
        get(from.month),
        get(from.day),
        get(from.hour),
        get(from.minute),
        Some(second.map_or(0.0, f64::trunc)),
    ]);
    profile.msec = second.map_or(0, |second| (1000.0 * second.fract()).round() as u16);
    if profile.start.is_none() {
        tally.warn("occultation without a valid time");
    } else if second.is_none() {
        tally.note(NO_SECOND);
    }
}

/// ROPP counts bits from the other end, and its last bit marks the whole word as missing.
fn flags(from: &Occultation, tally: &mut Tally) -> Option<u16> {
    let flags = code::<_, u16>(from.quality)?.reverse_bits();
    if flags >> 15 != 0 {
        tally.missing("the quality flags have their last bit set");
        return None;
    }
    Some(with_summary(flags))
}

fn has_other_statistic(from: &Occultation) -> bool {
    let is_other = |statistic: Statistic| statistic.get().is_some_and(|it| it != ROOT_MEAN_SQUARE);
    let mut signals = from.bending_levels.iter().flat_map(|level| level.signals.iter());
    signals.any(|signal| is_other(signal.error_statistic))
        || from.refractivity_levels.iter().any(|level| is_other(level.error_statistic))
        || from.retrieval_levels.iter().any(|level| is_other(level.error_statistic))
        || is_other(from.surface_error_statistic)
}

fn reference(from: &Occultation) -> Reference {
    Reference {
        overall_qual: get(from.confidence),
        time_offset: get(from.time_increment),
        lat: get(from.latitude),
        lon: get(from.longitude),
        undulation: get(from.geoid_undulation),
        roc: get(from.radius_of_curvature),
        r_coc: [from.curvature_centre_x, from.curvature_centre_y, from.curvature_centre_z].map(get),
        azimuth: get(from.azimuth),
        ..Reference::default()
    }
}

fn orbits(from: &Occultation) -> Level1a {
    Level1a {
        dtime: Some(0.0),
        r_leo: [from.receiver_x, from.receiver_y, from.receiver_z].map(get),
        v_leo: [from.receiver_velocity_x, from.receiver_velocity_y, from.receiver_velocity_z]
            .map(get),
        r_gns: [from.transmitter_x, from.transmitter_y, from.transmitter_z].map(get),
        v_gns: [
            from.transmitter_velocity_x,
            from.transmitter_velocity_y,
            from.transmitter_velocity_z,
        ]
        .map(get),
        ..Level1a::default()
    }
}

fn bending(from: &BendingLevel, tally: &mut Tally) -> Level1b {
    let mut to = Level1b {
        lat_tp: get(from.latitude),
        lon_tp: get(from.longitude),
        azimuth_tp: get(from.azimuth),
        bangle_qual: get(from.confidence),
        ..Level1b::default()
    };
    for signal in &from.signals {
        let values = [
            get(signal.impact_parameter),
            get(signal.bending_angle),
            get(signal.bending_angle_error),
        ];
        if values == [None; 3] {
            continue;
        }
        let places = signal.band().and_then(|band| places_for(band, &mut to));
        match places.filter(|places| places.iter().all(|place| place.is_none())) {
            Some([impact, angle, error]) => [*impact, *angle, *error] = values,
            None => {
                tally.warn("bending angle left out: its frequency is repeated, or not L1, L2 or 0")
            }
        }
    }
    to
}

/// The impact parameter, the bending angle and its error in one band.
fn places_for(band: Band, to: &mut Level1b) -> Option<[&mut Option<f64>; 3]> {
    match band {
        Band::L1 => Some([&mut to.impact_l1, &mut to.bangle_l1, &mut to.bangle_l1_sigma]),
        Band::L2 => Some([&mut to.impact_l2, &mut to.bangle_l2, &mut to.bangle_l2_sigma]),
        Band::Corrected => Some([&mut to.impact, &mut to.bangle, &mut to.bangle_sigma]),
        _ => None,
    }
}

fn refractivity(from: &RefractivityLevel, gravity: Gravity) -> Level2a {
    Level2a {
        alt_refrac: get(from.height),
        geop_refrac: get(from.height).map(|altitude| gravity.geopotential_height(altitude)),
        refrac: get(from.refractivity),
        refrac_sigma: get(from.refractivity_error),
        refrac_qual: get(from.confidence),
        ..Level2a::default()
    }
}

fn retrieval(from: &RetrievalLevel) -> Level2b {
    Level2b {
        geop: get(from.geopotential_height),
        geop_sigma: None,
        press: get_in(HECTO, from.pressure),
        press_sigma: get_in(HECTO, from.pressure_error),
        temp: get(from.temperature),
        temp_sigma: get(from.temperature_error),
        shum: get_in(MILLI, from.specific_humidity),
        shum_sigma: get_in(MILLI, from.specific_humidity_error),
        meteo_qual: get(from.confidence),
    }
}

fn surface(from: &Occultation, tally: &mut Tally) -> Option<Level2c> {
    let surface = Level2c {
        geop_sfc: get(from.surface_geopotential_height),
        press_sfc: get_in(HECTO, from.surface_pressure),
        press_sfc_sigma: get_in(HECTO, from.surface_pressure_error),
        press_sfc_qual: get(from.surface_confidence),
    };
    let surface = Some(surface).filter(|surface| *surface != Level2c::default())?;
    if get(from.surface_significance).is_some_and(|code| code != 0.0) {
        tally.warn("level 2c left out: 0 08 003 says that it is not the surface");
        return None;
    }
    Some(surface)
}
