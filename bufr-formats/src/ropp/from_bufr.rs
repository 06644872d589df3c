//! From the fields of the template to a profile.

use bufr_runtime::DateTime;
use bufr_templates::ro::{Band, BendingLevel, Occultation, RefractivityLevel, RetrievalLevel};

use super::profile::{geopotential_height, with_summary};
use super::{Background, Level1a, Level1b, Level2a, Level2b, Level2c, Profile, Reference};
use crate::field::{HECTO, MILLI, code, get, get_in};
use crate::{Codes, Effect, Tally, calendar};

impl Profile {
    /// All of an occultation that ROPP's format can hold, with every level that it has.
    /// The [module](super) has an example.
    pub fn from_bufr(from: &Occultation, codes: &Codes, tally: &mut Tally) -> Self {
        let second = get(from.second);
        let start = [
            get(from.year),
            get(from.month),
            get(from.day),
            get(from.hour),
            get(from.minute),
            second.map(f64::trunc),
        ];
        let flags = code::<_, u16>(from.quality).map(u16::reverse_bits);
        let mut profile = Self {
            start: calendar::from_parts(start),
            msec: second.map_or(0, |second| (1000.0 * second.fract()).round() as u16),
            pcd: flags.filter(|pcd| pcd >> 15 == 0).map(with_summary),
            reference: reference(from),
            level1a: vec![orbits(from)],
            level1b: from.bending_levels.iter().map(|level| bending(level, tally)).collect(),
            level2a: from
                .refractivity_levels
                .iter()
                .map(|level| refractivity(level, get(from.latitude)))
                .collect(),
            level2b: from.retrieval_levels.iter().map(retrieval).collect(),
            level2c: surface(from, tally),
            ..Self::default()
        };
        tally.add(
            Effect::Missing,
            (flags.is_some() && profile.pcd.is_none()).into(),
            "the quality flags have their last bit set",
        );
        tally.add(
            Effect::Warning,
            profile.start.is_none().into(),
            "occultation without a valid time",
        );
        if let Some(version) = get_in(3, from.software) {
            profile.processing.software_version = format!("V{version:06.3}");
        }
        name_satellites(&mut profile, from, codes, tally);
        name_centre(&mut profile, code(from.centre), codes, tally);
        profile
    }
}

/// The name for a code, with a warning if there is a code but no name.
fn named<T>(
    what: &str,
    code: Option<u16>,
    name: impl FnOnce(u16) -> Option<T>,
    tally: &mut Tally,
) -> Option<T> {
    let (code, name) = (code?, name(code?));
    tally.add(Effect::Warning, name.is_none().into(), format_args!("unknown {what} code {code}"));
    name
}

fn name_satellites(profile: &mut Profile, from: &Occultation, codes: &Codes, tally: &mut Tally) {
    let instrument = code(from.instrument);
    let name = named(
        "satellite",
        code(from.satellite),
        |code| codes.satellite_name(code, instrument),
        tally,
    );
    profile.leo_id = name.unwrap_or("UNKN").into();
    let listed = codes.satellite(&profile.leo_id).and_then(|entry| entry.instrument);
    if let Some(instrument) = instrument.filter(|_| instrument != listed) {
        tally.add(
            Effect::Warning,
            1,
            format_args!(
                "instrument code {instrument} is not listed for {}, and is lost",
                profile.leo_id
            ),
        );
    }
    let letter = named(
        "constellation",
        code(from.constellation),
        |code| codes.constellation_letter(code),
        tally,
    );
    let prn = get(from.transmitter).map(|prn| prn as u32);
    tally.add(
        Effect::Missing,
        (prn > Some(998)).into(),
        "the transmitter's number is above 998, which gns_id can hold",
    );
    profile.gns_id = format!("{}{:03}", letter.unwrap_or('U'), prn.unwrap_or(999).min(999));
}

fn name_centre(profile: &mut Profile, code: Option<u16>, codes: &Codes, tally: &mut Tally) {
    let centre = |code| {
        codes.centre_with_code(code).map(|(key, entry)| entry.name.as_deref().unwrap_or(key))
    };
    profile.processing.processing_centre = code.and_then(centre).unwrap_or_default().into();
    if profile.is_background() {
        let source = named(
            "background",
            code,
            |code| codes.background_name(code).or_else(|| centre(code)),
            tally,
        );
        let time = profile.start.map(|start| DateTime { second: 0, ..start });
        profile.background = Some(Background {
            source: source.unwrap_or_default().into(),
            time,
            forecast_period: None,
        });
    } else {
        named("centre", code, centre, tally);
    }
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
    let mut series = [
        (Band::L1, Some([&mut to.impact_l1, &mut to.bangle_l1, &mut to.bangle_l1_sigma])),
        (Band::L2, Some([&mut to.impact_l2, &mut to.bangle_l2, &mut to.bangle_l2_sigma])),
        (Band::Corrected, Some([&mut to.impact, &mut to.bangle, &mut to.bangle_sigma])),
    ];
    for signal in &from.signals {
        let values = [
            get(signal.impact_parameter),
            get(signal.bending_angle),
            get(signal.bending_angle_error),
        ];
        if values == [None; 3] {
            continue;
        }
        let band = series.iter_mut().find(|band| Some(band.0) == signal.band());
        match band.and_then(|band| band.1.take()) {
            Some(slots) => slots.into_iter().zip(values).for_each(|(slot, value)| *slot = value),
            None => tally.add(
                Effect::Warning,
                1,
                "bending angle left out: its frequency is repeated, or not L1, L2 or 0",
            ),
        }
    }
    to
}

fn refractivity(from: &RefractivityLevel, latitude: Option<f64>) -> Level2a {
    Level2a {
        alt_refrac: get(from.height),
        geop_refrac: get(from.height).map(|altitude| geopotential_height(altitude, latitude)),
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
    let is_elsewhere = get(from.surface_significance).is_some_and(|code| code != 0.0);
    tally.add(
        Effect::Warning,
        is_elsewhere.into(),
        "level 2c left out: 0 08 003 says that it is not the surface",
    );
    (!is_elsewhere).then_some(surface)
}
