//! ROPP's numeric variables, under their own names.

use super::schema::{Limits, block, limits};
use crate::netcdf::units::{
    DEGREES, EAST, EPOCH, GEOPOTENTIAL, HECTOPASCALS, HUMIDITY, KELVIN, METRES, N_UNITS, NORTH,
    PERCENT, RADIANS, SECONDS, SPEED, TRUE_DEGREES, Unit, VOLT_RATIO, plain,
};

/// X, Y and Z. Positions are Earth-fixed and velocities inertial.
pub type Vector = [Option<f64>; 3];

const UNLIMITED: Limits = limits(f64::NEG_INFINITY, f64::INFINITY);
const QUALITY: Limits = limits(0.0, 100.0);
const RADIUS: Limits = limits(6.2e6, 6.6e6);
const BENDING: Limits = limits(-0.001, 0.1);
const BENDING_ERROR: Limits = limits(0.0, 0.01);
const CODE: Unit = plain("1");
const CODES: Limits = limits(BufrExtras::MISSING, 131_070.0);
const VELOCITY: Limits = limits(-1e4, 1e4);

/// ROPP's mark for a missing forecast period.
pub(super) const NO_FORECAST_PERIOD: f64 = 999.9;

block! {
    /// The time and flags, as the file has them.
    pub(super) struct Stamp in None;
    start_time = "Start of the occultation", EPOCH, UNLIMITED, optional();
    year = "Year", plain("years"), limits(1995.0, 2099.0), integer(9999);
    month = "Month", plain("months"), limits(1.0, 12.0), integer(99);
    day = "Day", plain("days"), limits(1.0, 31.0), integer(99);
    hour = "Hour", plain("hours"), limits(0.0, 23.0), integer(99);
    minute = "Minute", plain("minutes"), limits(0.0, 59.0), integer(99);
    second = "Second", plain("seconds"), limits(0.0, 59.0), integer(99);
    msec = "Millisecond", plain("milliseconds"), limits(0.0, 999.0), integer(9999);
    pcd = "Product confidence data", plain("bits"), limits(0.0, 32767.0), integer(65535);
    time = "Time at the reference point", EPOCH, UNLIMITED, optional();
}

block! {
    /// The time of a background, as the file has it.
    pub(super) struct BackgroundStamp in None;
    bg_year = "Year of the background", plain("years"), limits(1995.0, 2099.0), integer(9999);
    bg_month = "Month of the background", plain("months"), limits(1.0, 12.0), integer(99);
    bg_day = "Day of the background", plain("days"), limits(1.0, 31.0), integer(99);
    bg_hour = "Hour of the background", plain("hours"), limits(0.0, 23.0), integer(99);
    bg_minute = "Minute of the background", plain("minutes"), limits(0.0, 59.0), integer(99);
    bg_fcperiod = "Forecast period of the background", plain("hours"), limits(0.0, 24.0);
}

block! {
    /// The point that stands for a whole occultation. Units are metres, seconds, degrees and %.
    pub struct Reference in None;
    overall_qual = "Quality of the whole profile", PERCENT, QUALITY;
    time_offset = "Time from the start to the reference point", SECONDS, limits(-10.0, 239.999);
    lat = "Latitude", NORTH, limits(-90.0, 90.0);
    lon = "Longitude", EAST, limits(-180.0, 180.0);
    undulation = "Height of the geoid above the ellipsoid", METRES, limits(-150.0, 150.0);
    roc = "Local radius of curvature", METRES, RADIUS;
    r_coc: Vector = "Centre of curvature", METRES, limits(-5e4, 5e4), frame("ECF");
    azimuth = "Azimuth from transmitter to receiver", TRUE_DEGREES, limits(0.0, 360.0);
    r_leo_ref: Vector = "Position of the receiver", METRES, limits(-1e7, 1e7), frame("ECF"), optional();
    v_leo_ref: Vector = "Velocity of the receiver", SPEED, VELOCITY, frame("ECI"), optional();
    r_gns_ref: Vector = "Position of the transmitter", METRES, limits(-4.3e7, 4.3e7), frame("ECF"), optional();
    v_gns_ref: Vector = "Velocity of the transmitter", SPEED, VELOCITY, frame("ECI"), optional();
}

block! {
    /// One sample of the signals and orbits. Units are metres, seconds and %.
    pub struct Level1a in Some("dim_lev1a");
    dtime = "Time since the start", SECONDS, limits(-1.0, 539.999);
    snr_l1ca as "snr_L1ca" = "Signal-to-noise ratio of L1 C/A", VOLT_RATIO, limits(0.0, 5e4);
    snr_l1p as "snr_L1p" = "Signal-to-noise ratio of L1 P", VOLT_RATIO, limits(0.0, 5e4);
    snr_l2p as "snr_L2p" = "Signal-to-noise ratio of L2 P", VOLT_RATIO, limits(0.0, 5e4);
    phase_l1 as "phase_L1" = "Excess phase of L1", METRES, limits(-1e6, 1e6);
    phase_l2 as "phase_L2" = "Excess phase of L2", METRES, limits(-1e6, 1e6);
    r_gns: Vector = "Position of the transmitter", METRES, limits(-4.3e7, 4.3e7), frame("ECF");
    v_gns: Vector = "Velocity of the transmitter", SPEED, VELOCITY, frame("ECI");
    r_leo: Vector = "Position of the receiver", METRES, limits(-1e7, 1e7), frame("ECF");
    v_leo: Vector = "Velocity of the receiver", SPEED, VELOCITY, frame("ECI");
    phase_qual = "Quality of the phases", PERCENT, QUALITY;
}

block! {
    /// One level of bending angles, which are in radians. Other units are metres, degrees and %.
    pub struct Level1b in Some("dim_lev1b");
    lat_tp = "Latitude of the tangent point", NORTH, limits(-90.0, 90.0);
    lon_tp = "Longitude of the tangent point", EAST, limits(-180.0, 180.0);
    azimuth_tp = "Azimuth at the tangent point", DEGREES, limits(0.0, 360.0);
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
    alt_refrac = "Height above the geoid", METRES, limits(-1000.0, 1.5e5);
    geop_refrac = "Geopotential height above the geoid", GEOPOTENTIAL, limits(-1000.0, 1.5e5);
    refrac = "Refractivity", N_UNITS, limits(0.0, 500.0);
    refrac_sigma = "Error of the refractivity", N_UNITS, limits(0.0, 50.0);
    refrac_qual = "Quality of the refractivity", PERCENT, QUALITY;
    dry_temp = "Dry temperature", KELVIN, limits(150.0, 350.0), optional();
    dry_temp_sigma = "Error of the dry temperature", KELVIN, limits(0.0, 50.0), optional();
    dry_temp_qual = "Quality of the dry temperature", PERCENT, QUALITY, optional();
}

block! {
    /// One level of the retrieval. Units are geopotential metres, hPa, K, g/kg and %.
    pub struct Level2b in Some("dim_lev2b");
    geop = "Geopotential height", GEOPOTENTIAL, limits(-1000.0, 1e5);
    geop_sigma = "Error of the geopotential height", GEOPOTENTIAL, limits(0.0, 500.0);
    press = "Pressure", HECTOPASCALS, limits(0.0001, 1100.0);
    press_sigma = "Error of the pressure", HECTOPASCALS, limits(0.0, 5.0);
    temp = "Temperature", KELVIN, limits(150.0, 350.0);
    temp_sigma = "Error of the temperature", KELVIN, limits(0.0, 5.0);
    shum = "Specific humidity", HUMIDITY, limits(0.0, 50.0);
    shum_sigma = "Error of the specific humidity", HUMIDITY, limits(0.0, 50.0);
    meteo_qual = "Quality of the retrieval", PERCENT, QUALITY;
}

block! {
    /// The surface. Units are geopotential metres, hPa and %.
    pub struct Level2c in None;
    geop_sfc = "Geopotential height of the surface", GEOPOTENTIAL, limits(-1000.0, 1e4);
    press_sfc = "Surface pressure", HECTOPASCALS, limits(250.0, 1100.0);
    press_sfc_sigma = "Error of the surface pressure", HECTOPASCALS, limits(0.0, 10.0);
    press_sfc_qual = "Quality of the surface pressure", PERCENT, QUALITY;
}

block! {
    /// What a BUFR message states and ROPP's own variables cannot hold.
    ///
    /// A field is `None` where ROPP's variables give the right value, and -1 where the message has
    /// it as missing. A file gets a variable, named `bufr_` and the field's name, only if one of
    /// its profiles needs it.
    pub struct BufrExtras in None;
    satellite_sub_id as "bufr_satellite_sub_id" = "Satellite sub-identifier, 0 01 016", CODE, CODES, extra();
    instrument_type as "bufr_instrument_type" = "Type of remote sensing instrument, 0 02 006", CODE, CODES, extra();
    instrument as "bufr_instrument" = "Satellite instrument, 0 02 019", CODE, CODES, extra();
    product_type as "bufr_product_type" = "Product type, 0 02 172", CODE, CODES, extra();
    time_significance as "bufr_time_significance" = "Time significance, 0 08 021", CODE, CODES, extra();
    constellation as "bufr_constellation" = "Constellation of the transmitter, 0 02 020", CODE, CODES, extra();
    transmitter as "bufr_transmitter" = "Number of the transmitter, 0 01 050", CODE, CODES, extra();
    frequency_l1 as "bufr_frequency_l1" = "Frequency of L1 in MHz, 0 02 121", plain("MHz"), CODES, extra();
    frequency_l2 as "bufr_frequency_l2" = "Frequency of L2 in MHz, 0 02 121", plain("MHz"), CODES, extra();
    centre as "bufr_centre" = "Originating centre in Section 1", CODE, CODES, extra();
    sub_centre as "bufr_sub_centre" = "Originating sub-centre in Section 1", CODE, CODES, extra();
}

impl BufrExtras {
    /// Says that the message has the value as missing.
    pub(super) const MISSING: f64 = -1.0;
}
