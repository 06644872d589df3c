//! CDAAC's atmPrf and wetPf2 files.

use super::error::ReadError;
use super::geometry::{self, Track};
use super::header;
use super::levels::{set, supply_humidity};
use super::quantity::{
    BENDING, BENDING_ERROR, DIRECTION, HEIGHT, LATITUDE, PRESSURE, RADIUS, REFRACTIVITY,
    SPECIFIC_HUMIDITY, TEMPERATURE, VAPOUR_PRESSURE,
};
use super::source::{Columns, Source, Values};
use crate::Tally;
use crate::ropp::{Level1b, Level2a, Level2b, Profile, geopotential_height, pcd};

/// An atmPrf file. Its pressure is left out, since ROPP has no place for a dry one.
pub(super) fn dry(source: &Source, tally: &mut Tally) -> Result<Profile, ReadError> {
    let flags_if_bad = pcd::BENDING_NOT_NOMINAL | pcd::REFRACTIVITY_NOT_NOMINAL;
    let mut profile = header::read(source, flags_if_bad, tally);
    let mut columns = source.columns("Bend_ang", tally)?;

    let mut levels = vec![Level2a::default(); columns.len];
    set(&mut levels, columns.read("MSL_alt", &HEIGHT, "km")?, |it| &mut it.alt_refrac);
    set(&mut levels, columns.read("Ref", &REFRACTIVITY, "N")?, |it| &mut it.refrac);
    set(&mut levels, columns.read("Ref_stdv", &REFRACTIVITY, "N")?, |it| &mut it.refrac_sigma);
    set(&mut levels, columns.read("Temp", &TEMPERATURE, "C")?, |it| &mut it.dry_temp);
    profile.level2a = levels;

    let mut levels = vec![Level1b::default(); columns.len];
    set(&mut levels, impact_parameters(&mut columns, &profile)?, |it| &mut it.impact);
    set(&mut levels, columns.read("Bend_ang", &BENDING, "rad")?, |it| &mut it.bangle);
    set(&mut levels, columns.read("Bend_ang1", &BENDING, "rad")?, |it| &mut it.bangle_l1);
    set(&mut levels, columns.read("Bend_ang2", &BENDING, "rad")?, |it| &mut it.bangle_l2);
    set(&mut levels, columns.read("Opt_bend_ang", &BENDING, "rad")?, |it| &mut it.bangle_opt);
    let errors = columns.read("Bend_ang_stdv", &BENDING_ERROR, "rad")?;
    set(&mut levels, errors, |it| &mut it.bangle_sigma);
    let azimuths = columns.read("Azim", &DIRECTION, "deg")?;
    let track = Track {
        latitudes: columns.read("Lat", &LATITUDE, "deg")?,
        longitudes: columns.read("Lon", &DIRECTION, "deg")?,
        azimuths: azimuths.into_iter().map(|it| it.map(geometry::reversed_azimuth)).collect(),
    };
    track.copy_to(&mut levels);
    profile.level1b = levels;
    Ok(profile)
}

/// The profile already has its header and level 2a.
fn impact_parameters(columns: &mut Columns<'_>, profile: &Profile) -> Result<Values, ReadError> {
    let stated = columns.read("Impact_parm", &RADIUS, "km")?;
    if stated.iter().any(Option::is_some) || !columns.source.has("Impact_height") {
        return Ok(stated);
    }
    let heights = columns.read("Impact_height", &HEIGHT, "km")?;
    // UCAR's own recent files count from the geoid. Others follow the format as it was announced.
    let is_from_ucar = profile.processing.processing_centre.starts_with("UCAR");
    Ok(geometry::impact_parameters(
        &heights,
        &profile.level2a,
        &profile.reference,
        is_from_ucar,
        columns.tally,
    ))
}

/// A wetPf2 or wetPrf file. The unit of its `gph` is unconfirmed, so heights come from `MSL_alt`.
pub(super) fn moist(source: &Source, tally: &mut Tally) -> Result<Profile, ReadError> {
    let mut profile = header::read(source, pcd::METEOROLOGY_NOT_NOMINAL, tally);
    let mut columns = source.columns("MSL_alt", tally)?;
    let altitudes = columns.read("MSL_alt", &HEIGHT, "km")?;

    let latitude = profile.reference.lat;
    let heights = altitudes.iter().map(|&it| Some(geopotential_height(it?, latitude)));
    let mut levels = vec![Level2b::default(); columns.len];
    set(&mut levels, heights.collect(), |it| &mut it.geop);
    set(&mut levels, columns.read("Pres", &PRESSURE, "hPa")?, |it| &mut it.press);
    set(&mut levels, columns.read("Temp", &TEMPERATURE, "C")?, |it| &mut it.temp);
    set(&mut levels, columns.read("sph", &SPECIFIC_HUMIDITY, "g/kg")?, |it| &mut it.shum);
    supply_humidity(&mut levels, columns.read("Vp", &VAPOUR_PRESSURE, "hPa")?);
    profile.level2b = levels;

    if let Some(name) = ["ref", "Ref"].into_iter().find(|name| source.has(name)) {
        let mut levels = vec![Level2a::default(); columns.len];
        set(&mut levels, altitudes, |it| &mut it.alt_refrac);
        set(&mut levels, columns.read(name, &REFRACTIVITY, "N")?, |it| &mut it.refrac);
        profile.level2a = levels;
    }
    Ok(profile)
}
