//! From a profile to the fields of the template.

use bufr_runtime::DateTime;
use bufr_templates::ro::{
    Band, BendingLevel, Occultation, RefractivityLevel, RetrievalLevel, Signal,
};

use super::blocks::{Level1b, Level2a, Level2b, Vector};
use super::identifiers::{self, Frequencies};
use super::pcd::with_summary;
use super::profile::Profile;
use crate::field::{HECTO, MILLI, put, put_in};
use crate::{Codes, Effect, Tally};

/// No orbit is this low, in metres from the Earth's centre.
const MIN_ORBIT_RADIUS: f64 = 6.2e6;
/// No satellite is this slow, in metres a second.
const MIN_ORBIT_SPEED: f64 = 1.0;

/// Sets three fields from the components of a vector.
macro_rules! put_vector {
    ($name:literal, $vector:expr, $tally:ident => $x:expr, $y:expr, $z:expr) => {
        [$x, $y, $z] = $vector.map(|component| put($name, component, $tally))
    };
}

pub(super) fn occultation(
    profile: &Profile,
    start: DateTime,
    has_frequencies: bool,
    codes: &Codes,
    tally: &mut Tally,
) -> Occultation {
    let reference = &profile.reference;
    let surface = profile.level2c.unwrap_or_default();
    let frequencies = has_frequencies.then(|| Frequencies::of(profile));
    let milliseconds = 1000.0 * f64::from(start.second) + f64::from(profile.msec);
    // BUFR counts bits from the other end. ROPP's last bit marks the whole word as missing.
    let flags =
        profile.pcd.filter(|pcd| pcd >> 15 == 0).map(|pcd| with_summary(pcd).reverse_bits());
    let mut to = Occultation {
        software: put_in(3, "software_version", software_version(profile, tally), tally),
        year: put("year", Some(start.year), tally),
        month: put("month", Some(start.month), tally),
        day: put("day", Some(start.day), tally),
        hour: put("hour", Some(start.hour), tally),
        minute: put("minute", Some(start.minute), tally),
        second: put("second", Some(milliseconds / 1000.0), tally),
        quality: put("pcd", flags, tally),
        confidence: put("overall_qual", reference.overall_qual, tally),
        time_increment: put("time_offset", reference.time_offset, tally),
        latitude: put("lat", reference.lat, tally),
        longitude: put("lon", reference.lon, tally),
        radius_of_curvature: put("roc", reference.roc, tally),
        azimuth: put("azimuth", reference.azimuth, tally),
        geoid_undulation: put("undulation", reference.undulation, tally),
        bending_levels: profile
            .level1b
            .iter()
            .map(|level| bending(level, frequencies, tally))
            .collect(),
        refractivity_levels: profile
            .level2a
            .iter()
            .map(|level| refractivity(level, tally))
            .collect(),
        retrieval_levels: profile.level2b.iter().map(|level| retrieval(level, tally)).collect(),
        surface_geopotential_height: put("geop_sfc", surface.geop_sfc, tally),
        surface_pressure: put_in(HECTO, "press_sfc", surface.press_sfc, tally),
        surface_pressure_error: put_in(HECTO, "press_sfc_sigma", surface.press_sfc_sigma, tally),
        surface_confidence: put("press_sfc_qual", surface.press_sfc_qual, tally),
        ..Occultation::default()
    };
    put_vector!("r_coc", reference.r_coc, tally => to.curvature_centre_x, to.curvature_centre_y, to.curvature_centre_z);
    put_orbits(&mut to, profile, tally);
    identifiers::put_codes(&mut to, profile, codes, tally);
    to
}

fn software_version(profile: &Profile, tally: &mut Tally) -> Option<f64> {
    let text = &profile.processing.software_version;
    let number = profile.processing.version_number();
    if number.is_none() && !text.is_empty() {
        tally.missing(format_args!("software_version {text:?} is not V and a number"));
    }
    number
}

/// All four vectors come from one moment: the reference point's if that has both positions.
fn put_orbits(to: &mut Occultation, profile: &Profile, tally: &mut Tally) {
    let reference = &profile.reference;
    let first = profile.level1a.first().copied().unwrap_or_default();
    let has_reference = [reference.r_leo_ref, reference.r_gns_ref]
        .iter()
        .all(|position| is_longer(position, MIN_ORBIT_RADIUS));
    let [r_leo, v_leo, r_gns, v_gns] = if has_reference || profile.level1a.is_empty() {
        [reference.r_leo_ref, reference.v_leo_ref, reference.r_gns_ref, reference.v_gns_ref]
    } else {
        [first.r_leo, first.v_leo, first.r_gns, first.v_gns]
    };
    let mut checked = |vector: Vector, min_length| {
        let is_placeholder = vector.iter().all(Option::is_some) && !is_longer(&vector, min_length);
        tally.add(
            Effect::Missing,
            3 * usize::from(is_placeholder),
            "an orbit vector is zero, or lies inside the Earth",
        );
        if is_placeholder { [None; 3] } else { vector }
    };
    let r_leo = checked(r_leo, MIN_ORBIT_RADIUS);
    let r_gns = checked(r_gns, MIN_ORBIT_RADIUS);
    let v_leo = checked(v_leo, MIN_ORBIT_SPEED);
    let v_gns = checked(v_gns, MIN_ORBIT_SPEED);
    put_vector!("r_leo", r_leo, tally => to.receiver_x, to.receiver_y, to.receiver_z);
    put_vector!("v_leo", v_leo, tally => to.receiver_velocity_x, to.receiver_velocity_y, to.receiver_velocity_z);
    put_vector!("r_gns", r_gns, tally => to.transmitter_x, to.transmitter_y, to.transmitter_z);
    put_vector!("v_gns", v_gns, tally => to.transmitter_velocity_x, to.transmitter_velocity_y, to.transmitter_velocity_z);
}

fn is_longer(vector: &Vector, length: f64) -> bool {
    vector.iter().map(|component| component.map(|it| it * it)).sum::<Option<f64>>()
        >= Some(length * length)
}

/// Without `frequencies`, the level has only the corrected angle.
fn bending(level: &Level1b, frequencies: Option<Frequencies>, tally: &mut Tally) -> BendingLevel {
    let l1 = frequencies.map(|frequencies| Signal {
        frequency: put("frequency", Some(frequencies.l1), tally),
        impact_parameter: put("impact_L1", level.impact_l1, tally),
        bending_angle: put("bangle_L1", level.bangle_l1, tally),
        bending_angle_error: put("bangle_L1_sigma", level.bangle_l1_sigma, tally),
        ..Signal::default()
    });
    let l2 = frequencies.map(|frequencies| Signal {
        frequency: put("frequency", Some(frequencies.l2), tally),
        impact_parameter: put("impact_L2", level.impact_l2, tally),
        bending_angle: put("bangle_L2", level.bangle_l2, tally),
        bending_angle_error: put("bangle_L2_sigma", level.bangle_l2_sigma, tally),
        ..Signal::default()
    });
    let corrected = Signal {
        impact_parameter: put("impact", level.impact, tally),
        bending_angle: put("bangle", level.bangle, tally),
        bending_angle_error: put("bangle_sigma", level.bangle_sigma, tally),
        ..Signal::on(Band::Corrected)
    };
    BendingLevel {
        signals: l1.into_iter().chain(l2).chain([corrected]).collect(),
        latitude: put("lat_tp", level.lat_tp, tally),
        longitude: put("lon_tp", level.lon_tp, tally),
        azimuth: put("azimuth_tp", level.azimuth_tp, tally),
        confidence: put("bangle_qual", level.bangle_qual, tally),
    }
}

fn refractivity(level: &Level2a, tally: &mut Tally) -> RefractivityLevel {
    RefractivityLevel {
        height: put("alt_refrac", level.alt_refrac, tally),
        refractivity: put("refrac", level.refrac, tally),
        refractivity_error: put("refrac_sigma", level.refrac_sigma, tally),
        confidence: put("refrac_qual", level.refrac_qual, tally),
        ..RefractivityLevel::default()
    }
}

fn retrieval(level: &Level2b, tally: &mut Tally) -> RetrievalLevel {
    RetrievalLevel {
        geopotential_height: put("geop", level.geop, tally),
        pressure: put_in(HECTO, "press", level.press, tally),
        temperature: put("temp", level.temp, tally),
        specific_humidity: put_in(MILLI, "shum", level.shum, tally),
        pressure_error: put_in(HECTO, "press_sigma", level.press_sigma, tally),
        temperature_error: put("temp_sigma", level.temp_sigma, tally),
        specific_humidity_error: put_in(MILLI, "shum_sigma", level.shum_sigma, tally),
        confidence: put("meteo_qual", level.meteo_qual, tally),
        ..RetrievalLevel::default()
    }
}
