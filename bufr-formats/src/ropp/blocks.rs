//! ROPP's numeric variables, under their own names.

use super::schema::block;
use super::units::{
    DEGREES, EAST, EPOCH, GEOPOTENTIAL, HECTOPASCALS, HUMIDITY, KELVIN, METRES, N_UNITS, NORTH,
    PERCENT, RADIANS, SECONDS, SPEED, TRUE_DEGREES, VOLT_RATIO, plain,
};

/// X, Y and Z. Positions are Earth-fixed and velocities inertial.
pub type Vector = [Option<f64>; 3];

const UNLIMITED: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
const QUALITY: (f64, f64) = (0.0, 100.0);
const RADIUS: (f64, f64) = (6.2e6, 6.6e6);
const BENDING: (f64, f64) = (-0.001, 0.1);
const BENDING_ERROR: (f64, f64) = (0.0, 0.01);
const VELOCITY: (f64, f64) = (-1e4, 1e4);

block! {
    /// The time and flags, as the file has them.
    pub(super) struct Stamp in None;
    start_time = "Start of the occultation", EPOCH, UNLIMITED, optional();
    year = "Year", plain("years"), (1995.0, 2099.0), integer(9999);
    month = "Month", plain("months"), (1.0, 12.0), integer(99);
    day = "Day", plain("days"), (1.0, 31.0), integer(99);
    hour = "Hour", plain("hours"), (0.0, 23.0), integer(99);
    minute = "Minute", plain("minutes"), (0.0, 59.0), integer(99);
    second = "Second", plain("seconds"), (0.0, 59.0), integer(99);
    msec = "Millisecond", plain("milliseconds"), (0.0, 999.0), integer(9999);
    pcd = "Product confidence data", plain("bits"), (0.0, 32767.0), integer(65535);
    time = "Time at the reference point", EPOCH, UNLIMITED, optional();
}

block! {
    /// The time of a background, as the file has it.
    pub(super) struct BackgroundStamp in None;
    bg_year = "Year of the background", plain("years"), (1995.0, 2099.0), integer(9999);
    bg_month = "Month of the background", plain("months"), (1.0, 12.0), integer(99);
    bg_day = "Day of the background", plain("days"), (1.0, 31.0), integer(99);
    bg_hour = "Hour of the background", plain("hours"), (0.0, 23.0), integer(99);
    bg_minute = "Minute of the background", plain("minutes"), (0.0, 59.0), integer(99);
    bg_fcperiod = "Forecast period of the background", plain("hours"), (0.0, 24.0);
}

block! {
    /// The point that stands for a whole occultation. Units are metres, seconds, degrees and %.
    pub struct Reference in None;
    overall_qual = "Quality of the whole profile", PERCENT, QUALITY;
    time_offset = "Time from the start to the reference point", SECONDS, (-10.0, 239.999);
    lat = "Latitude", NORTH, (-90.0, 90.0);
    lon = "Longitude", EAST, (-180.0, 180.0);
    undulation = "Height of the geoid above the ellipsoid", METRES, (-150.0, 150.0);
    roc = "Local radius of curvature", METRES, RADIUS;
    r_coc: Vector = "Centre of curvature", METRES, (-5e4, 5e4), frame("ECF");
    azimuth = "Azimuth from transmitter to receiver", TRUE_DEGREES, (0.0, 360.0);
    r_leo_ref: Vector = "Position of the receiver", METRES, (-1e7, 1e7), frame("ECF"), optional();
    v_leo_ref: Vector = "Velocity of the receiver", SPEED, VELOCITY, frame("ECI"), optional();
    r_gns_ref: Vector = "Position of the transmitter", METRES, (-4.3e7, 4.3e7), frame("ECF"), optional();
    v_gns_ref: Vector = "Velocity of the transmitter", SPEED, VELOCITY, frame("ECI"), optional();
}

block! {
    /// One sample of the signals and orbits. Units are metres, seconds and %.
    pub struct Level1a in Some("dim_lev1a");
    dtime = "Time since the start", SECONDS, (-1.0, 539.999);
    snr_l1ca as "snr_L1ca" = "Signal-to-noise ratio of L1 C/A", VOLT_RATIO, (0.0, 5e4);
    snr_l1p as "snr_L1p" = "Signal-to-noise ratio of L1 P", VOLT_RATIO, (0.0, 5e4);
    snr_l2p as "snr_L2p" = "Signal-to-noise ratio of L2 P", VOLT_RATIO, (0.0, 5e4);
    phase_l1 as "phase_L1" = "Excess phase of L1", METRES, (-1e6, 1e6);
    phase_l2 as "phase_L2" = "Excess phase of L2", METRES, (-1e6, 1e6);
    r_gns: Vector = "Position of the transmitter", METRES, (-4.3e7, 4.3e7), frame("ECF");
    v_gns: Vector = "Velocity of the transmitter", SPEED, VELOCITY, frame("ECI");
    r_leo: Vector = "Position of the receiver", METRES, (-1e7, 1e7), frame("ECF");
    v_leo: Vector = "Velocity of the receiver", SPEED, VELOCITY, frame("ECI");
    phase_qual = "Quality of the phases", PERCENT, QUALITY;
}

block! {
    /// One level of bending angles, which are in radians. Other units are metres, degrees and %.
    pub struct Level1b in Some("dim_lev1b");
    lat_tp = "Latitude of the tangent point", NORTH, (-90.0, 90.0);
    lon_tp = "Longitude of the tangent point", EAST, (-180.0, 180.0);
    azimuth_tp = "Azimuth at the tangent point", DEGREES, (0.0, 360.0);
    impact_l1 as "impact_L1" = "Impact parameter of L1", METRES, RADIUS;
    impact_l2 as "impact_L2" = "Impact parameter of L2", METRES, RADIUS;
    impact = "Corrected impact parameter", METRES, RADIUS;
    impact_opt = "Optimised impact parameter", METRES, RADIUS, optional();
    bangle_l1 as "bangle_L1" = "Bending angle of L1", RADIANS, BENDING;
    bangle_l2 as "bangle_L2" = "Bending angle of L2", RADIANS, BENDING;
    bangle = "Corrected bending angle", RADIANS, BENDING;
    bangle_opt = "Optimised bending angle", RADIANS, BENDING, optional();
    bangle_l1_sigma as "bangle_L1_sigma" = "Error of the bending angle of L1", RADIANS, BENDING_ERROR;
    bangle_l2_sigma as "bangle_L2_sigma" = "Error of the bending angle of L2", RADIANS, BENDING_ERROR;
    bangle_sigma = "Error of the corrected bending angle", RADIANS, BENDING_ERROR;
    bangle_opt_sigma = "Error of the optimised bending angle", RADIANS, BENDING_ERROR, optional();
    bangle_l1_qual as "bangle_L1_qual" = "Quality of the bending angle of L1", PERCENT, QUALITY;
    bangle_l2_qual as "bangle_L2_qual" = "Quality of the bending angle of L2", PERCENT, QUALITY;
    bangle_qual = "Quality of the corrected bending angle", PERCENT, QUALITY;
    bangle_opt_qual = "Quality of the optimised bending angle", PERCENT, QUALITY, optional();
}

block! {
    /// One level of refractivity, which is in N-units. Other units are metres, K and %.
    pub struct Level2a in Some("dim_lev2a");
    alt_refrac = "Height above the geoid", METRES, (-1000.0, 1.5e5);
    geop_refrac = "Geopotential height above the geoid", GEOPOTENTIAL, (-1000.0, 1.5e5);
    refrac = "Refractivity", N_UNITS, (0.0, 500.0);
    refrac_sigma = "Error of the refractivity", N_UNITS, (0.0, 50.0);
    refrac_qual = "Quality of the refractivity", PERCENT, QUALITY;
    dry_temp = "Dry temperature", KELVIN, (150.0, 350.0), optional();
    dry_temp_sigma = "Error of the dry temperature", KELVIN, (0.0, 50.0), optional();
    dry_temp_qual = "Quality of the dry temperature", PERCENT, QUALITY, optional();
}

block! {
    /// One level of the retrieval. Units are geopotential metres, hPa, K, g/kg and %.
    pub struct Level2b in Some("dim_lev2b");
    geop = "Geopotential height", GEOPOTENTIAL, (-1000.0, 1e5);
    geop_sigma = "Error of the geopotential height", GEOPOTENTIAL, (0.0, 500.0);
    press = "Pressure", HECTOPASCALS, (0.0001, 1100.0);
    press_sigma = "Error of the pressure", HECTOPASCALS, (0.0, 5.0);
    temp = "Temperature", KELVIN, (150.0, 350.0);
    temp_sigma = "Error of the temperature", KELVIN, (0.0, 5.0);
    shum = "Specific humidity", HUMIDITY, (0.0, 50.0);
    shum_sigma = "Error of the specific humidity", HUMIDITY, (0.0, 50.0);
    meteo_qual = "Quality of the retrieval", PERCENT, QUALITY;
}

block! {
    /// The surface. Units are geopotential metres, hPa and %.
    pub struct Level2c in None;
    geop_sfc = "Geopotential height of the surface", GEOPOTENTIAL, (-1000.0, 1e4);
    press_sfc = "Surface pressure", HECTOPASCALS, (250.0, 1100.0);
    press_sfc_sigma = "Error of the surface pressure", HECTOPASCALS, (0.0, 10.0);
    press_sfc_qual = "Quality of the surface pressure", PERCENT, QUALITY;
}
