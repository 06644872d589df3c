//! The retrievals of the AWS archive. They already have BUFR's azimuth and frame.

use super::error::ReadError;
use super::geometry::{self, Track};
use super::levels::{set, supply_humidity};
use super::quantity::{
    BENDING, BENDING_ERROR, CENTRE, DIRECTION, FLAG, FREQUENCY, GEOPOTENTIAL, GPS_TIME, HEIGHT,
    LATITUDE, PRESSURE, RADIUS, REFRACTIVITY, TEMPERATURE, UNDULATION, VAPOUR_PRESSURE,
};
use super::source::{Columns, Source, Values};
use super::{receivers, time};
use crate::Tally;
use crate::ropp::{Level1b, Level2a, Level2b, Profile, Reference, pcd};

const STANDARD_GRAVITY: f64 = 9.806_65;
/// Carriers above this many Hz are in the band L1, and the others count as L2.
const BETWEEN_BANDS: f64 = 1.4e9;
const UCAR: &str = "UCAR/CDAAC";
const ROM_SAF: &str = "DMI (ROM SAF)";

/// The variables whose names differ between the archive's versions.
pub(super) struct Names {
    time: &'static str,
    latitude: &'static str,
    longitude: &'static str,
    undulation: &'static str,
    radius: &'static str,
    centre: &'static str,
    pub impact: &'static str,
    bending: &'static str,
    optimised_bending: &'static str,
    raw_bending: &'static str,
    frequency: &'static str,
    pub vapour_pressure: &'static str,
}

/// Version 1.1.
pub(super) const FIRST: Names = Names {
    time: "refTime",
    latitude: "refLatitude",
    longitude: "refLongitude",
    undulation: "undulation",
    radius: "radiusOfCurvature",
    centre: "centerOfCurvature",
    impact: "impactParameter",
    bending: "bendingAngle",
    optimised_bending: "optimizedBendingAngle",
    raw_bending: "rawBendingAngle",
    frequency: "carrierFrequency",
    vapour_pressure: "waterVaporPressure",
};

/// Version 2.0.
pub(super) const SECOND: Names = Names {
    time: "time",
    latitude: "reference_latitude",
    longitude: "reference_longitude",
    undulation: "pre_Abel/geoid_undulation",
    radius: "pre_Abel/radius_of_curvature",
    centre: "pre_Abel/center_of_curvature",
    impact: "pre_Abel/impact_parameter",
    bending: "pre_Abel/bending_angle",
    optimised_bending: "pre_Abel/optimized_bending_angle",
    raw_bending: "pre_Abel/raw_bending_angle",
    frequency: "pre_Abel/carrier_frequency",
    vapour_pressure: "water_vapor_pressure",
};

fn is_first_version(source: &Source) -> bool {
    [FIRST.time, FIRST.impact, FIRST.vapour_pressure].iter().any(|name| source.has(name))
}

fn names(source: &Source) -> &'static Names {
    if is_first_version(source) { &FIRST } else { &SECOND }
}

fn receiver(source: &Source) -> Option<String> {
    Some(receivers::receiver(&source.text("leo").or_else(|| source.text("receiver"))?))
}

fn transmitter(source: &Source) -> Option<String> {
    Some(receivers::transmitter(&source.text("occGnss").or_else(|| source.text("transmitter"))?))
}

fn centre(source: &Source) -> Option<String> {
    let name = source.text("processing_center").or_else(|| source.text("institution"))?;
    Some(match name.to_uppercase().as_str() {
        "UCAR" => UCAR.into(),
        "ROMSAF" | "ROM SAF" => ROM_SAF.into(),
        other => other.into(),
    })
}

/// A text that the two files of an occultation share.
pub(super) fn occultation(source: &Source) -> Option<String> {
    let calendar = ["year", "month", "day", "hour", "minute"].map(|name| source.number(name));
    let time = if calendar.contains(&None) {
        let ignored = &mut Tally::default();
        let [seconds] = source.fixed(names(source).time, &GPS_TIME, "GPS seconds", ignored).ok()?;
        format!("{:.0}", seconds?)
    } else {
        format!("{calendar:?}")
    };
    let centre = centre(source).unwrap_or_default();
    Some(format!("{centre} {} {} {time}", receiver(source)?, transmitter(source)?))
}

/// A profile without levels.
fn header(source: &Source, tally: &mut Tally) -> Result<Profile, ReadError> {
    let names = names(source);
    let [lat] = source.fixed(names.latitude, &LATITUDE, "deg", tally)?;
    let [lon] = source.fixed(names.longitude, &DIRECTION, "deg", tally)?;
    let [roc] = source.fixed(names.radius, &RADIUS, "m", tally)?;
    let [undulation] = source.fixed(names.undulation, &UNDULATION, "m", tally)?;
    let [setting] = source.fixed("setting", &FLAG, "none", tally)?;
    let mut profile = Profile {
        leo_id: receiver(source).unwrap_or_default(),
        gns_id: transmitter(source).unwrap_or_default(),
        pcd: Some(if setting == Some(0.0) { pcd::RISING } else { 0 }),
        reference: Reference {
            // That version leaves bad profiles out.
            overall_qual: is_first_version(source).then_some(100.0),
            lat,
            lon: lon.map(geometry::longitude),
            roc,
            undulation,
            r_coc: source.fixed(names.centre, &CENTRE, "m", tally)?,
            ..Reference::default()
        },
        ..Profile::default()
    };
    profile.processing.processing_centre = centre(source).unwrap_or_default();
    match source.fixed(names.time, &GPS_TIME, "GPS seconds", tally)? {
        [Some(gps_seconds)] => time::set_start(&mut profile, gps_seconds),
        [None] => tally.warn("occultation without a valid time"),
    }
    if profile.processing.processing_centre == ROM_SAF {
        tally.note("the time of the reference point serves as the start, which the file lacks");
    }
    Ok(profile)
}

/// A refractivityRetrieval file.
pub(super) fn dry(source: &Source, tally: &mut Tally) -> Result<Profile, ReadError> {
    let mut profile = header(source, tally)?;
    profile.level1b = bending_levels(source, tally)?;

    let group = if is_first_version(source) { "" } else { "post_Abel/" };
    let mut columns = source.columns(&format!("{group}altitude"), tally)?;
    profile.level2a = refractivity_levels(&mut columns, group)?;
    let track = Track {
        latitudes: columns.read(&format!("{group}latitude"), &LATITUDE, "deg")?,
        longitudes: columns.read(&format!("{group}longitude"), &DIRECTION, "deg")?,
        azimuths: columns.read(&format!("{group}orientation"), &DIRECTION, "deg")?,
    };
    if profile.processing.processing_centre == UCAR && columns.len == profile.level1b.len() {
        track.copy_to(&mut profile.level1b);
    } else {
        track.interpolate_to(&mut profile.level1b, &profile.level2a, &profile.reference);
    }
    Ok(profile)
}

fn bending_levels(source: &Source, tally: &mut Tally) -> Result<Vec<Level1b>, ReadError> {
    let names = names(source);
    let mut columns = source.columns(names.impact, tally)?;
    let mut levels = vec![Level1b::default(); columns.len];
    set(&mut levels, columns.read(names.impact, &RADIUS, "m")?, |it| &mut it.impact);
    set(&mut levels, columns.read(names.bending, &BENDING, "rad")?, |it| &mut it.bangle);
    let optimised = columns.read(names.optimised_bending, &BENDING, "rad")?;
    set(&mut levels, optimised, |it| &mut it.bangle_opt);
    let errors = columns.read("pre_Abel/bending_angle_uncertainty", &BENDING_ERROR, "rad")?;
    set(&mut levels, errors, |it| &mut it.bangle_sigma);
    add_signals(&mut levels, source, tally)?;
    Ok(levels)
}

/// Adds the bending angles of L1 and L2.
fn add_signals(
    levels: &mut [Level1b],
    source: &Source,
    tally: &mut Tally,
) -> Result<(), ReadError> {
    let names = names(source);
    let Some(variable) = source.file.variable_at(names.raw_bending) else { return Ok(()) };
    let frequencies: [_; 2] = source.fixed(names.frequency, &FREQUENCY, "Hz", tally)?;
    let count = levels.len();
    let angles =
        Columns { source, len: 2 * count, tally }.read(names.raw_bending, &BENDING, "rad")?;
    let levels_come_first = variable.shape().first() == Some(&(count as u64));
    for (signal, frequency) in frequencies.into_iter().enumerate() {
        let place =
            |level| if levels_come_first { 2 * level + signal } else { signal * count + level };
        let values: Values = (0..count).map(|level| angles[place(level)]).collect();
        if frequency.map_or(signal == 0, |hertz| hertz > BETWEEN_BANDS) {
            set(levels, values, |it| &mut it.bangle_l1);
        } else {
            set(levels, values, |it| &mut it.bangle_l2);
        }
    }
    Ok(())
}

fn refractivity_levels(columns: &mut Columns<'_>, group: &str) -> Result<Vec<Level2a>, ReadError> {
    let mut levels = vec![Level2a::default(); columns.len];
    let altitudes = columns.read(&format!("{group}altitude"), &HEIGHT, "m")?;
    let refractivities = columns.read(&format!("{group}refractivity"), &REFRACTIVITY, "N")?;
    let geopotentials = columns.read(&format!("{group}geopotential"), &GEOPOTENTIAL, "J/kg")?;
    let heights = geopotentials.into_iter().map(|it| Some(it? / STANDARD_GRAVITY));
    set(&mut levels, altitudes, |it| &mut it.alt_refrac);
    set(&mut levels, refractivities, |it| &mut it.refrac);
    set(&mut levels, heights.collect(), |it| &mut it.geop_refrac);
    Ok(levels)
}

/// An atmosphericRetrieval file.
pub(super) fn moist(source: &Source, tally: &mut Tally) -> Result<Profile, ReadError> {
    let mut profile = header(source, tally)?;
    let vapour_pressure = names(source).vapour_pressure;
    let mut columns = source.columns(vapour_pressure, tally)?;
    let mut own_levels = refractivity_levels(&mut columns, "")?;

    let mut levels = vec![Level2b::default(); columns.len];
    set(&mut levels, own_levels.iter().map(|it| it.geop_refrac).collect(), |it| &mut it.geop);
    set(&mut levels, columns.read("pressure", &PRESSURE, "Pa")?, |it| &mut it.press);
    set(&mut levels, columns.read("temperature", &TEMPERATURE, "K")?, |it| &mut it.temp);
    supply_humidity(&mut levels, columns.read(vapour_pressure, &VAPOUR_PRESSURE, "Pa")?);
    profile.level2b = levels;

    own_levels.retain(|level| level.refrac.is_some());
    profile.level2a = own_levels;
    Ok(profile)
}
