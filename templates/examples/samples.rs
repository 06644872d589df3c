//! Writes the synthetic messages in `samples/`: `cargo run -p bufr-templates --example samples`.
//!
//! The values follow an idealised atmosphere. Nothing here was observed.

use bufr_runtime::{DateTime, Encode, Error, Number, Text};
use bufr_templates::{gnss, rass, ro};

const TIME: DateTime = DateTime::new(2026, 1, 15, 12, 0, 0);
const RADIUS: f64 = 6_378_500.0;
const SCALE_HEIGHT: f64 = 7_000.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../samples");
    let occultation = ro::Occultation::encode(&ro::Occultation::header(TIME), &[occultation()?])?;
    std::fs::write(folder.join("synthetic-occultation.bufr"), occultation)?;

    let observations: Vec<_> = (0..16).map(observation).collect::<Result<_, _>>()?;
    let network = gnss::Observation::encode(&gnss::Observation::header(TIME), &observations)?;
    std::fs::write(folder.join("synthetic-gnss.bufr"), network)?;

    let sounding = rass::Profile::encode(&rass::Profile::header(TIME), &[profile()?])?;
    Ok(std::fs::write(folder.join("synthetic-rass.bufr"), sounding)?)
}

/// Sets each field from a number in its unit.
macro_rules! set {
    ($record:ident: $($field:ident = $value:expr),* $(,)?) => {
        $($record.$field = Number::new(f64::from($value))?;)*
    };
}

macro_rules! set_time {
    ($record:ident, $minute:expr) => {
        set!($record: year = TIME.year, month = TIME.month, day = TIME.day, hour = TIME.hour, minute = $minute)
    };
}

fn occultation() -> Result<ro::Occultation, Error> {
    let mut whole = ro::Occultation {
        satellite: ro::Satellite::new(5)?,
        instrument: ro::Instrument::new(202)?,
        quality: ro::Quality::ASCENDING | ro::Quality::OPEN_LOOP,
        constellation: ro::Constellation::GPS,
        bending_levels: (0..200).map(bending_level).collect::<Result<_, _>>()?,
        refractivity_levels: (0..150).map(refractivity_level).collect::<Result<_, _>>()?,
        retrieval_levels: (0..100).map(retrieval_level).collect::<Result<_, _>>()?,
        ..Default::default()
    };
    set_time!(whole, 0);
    set!(whole:
        second = 7.25, confidence = 100, transmitter = 12, time_increment = 41.5,
        receiver_x = 5_721_402.15, receiver_y = -1_902_113.4, receiver_z = 3_931_877.02,
        transmitter_x = -17_012_654.3, transmitter_y = 12_344_901.8, transmitter_z = 16_240_118.6,
        latitude = 55.7, longitude = 12.55, radius_of_curvature = RADIUS, azimuth = 143.2,
        geoid_undulation = 36.1, surface_geopotential_height = 12, surface_pressure = 101_320,
        surface_pressure_error = 80, surface_confidence = 100,
    );
    Ok(whole)
}

fn bending_level(index: u32) -> Result<ro::BendingLevel, Error> {
    let height = 2_000.0 + 290.0 * f64::from(index);
    let neutral = 0.03 * (-height / SCALE_HEIGHT).exp();
    let mut level = ro::BendingLevel::default();
    set!(level: latitude = 55.7 - height * 1e-5, longitude = 12.55 + height * 2e-5, azimuth = 143.2, confidence = 100);
    for (band, ionosphere) in
        [(ro::Band::L1, 2e-5), (ro::Band::L2, 3.3e-5), (ro::Band::Corrected, 0.0)]
    {
        let mut signal = ro::Signal::on(band);
        set!(signal:
            impact_parameter = RADIUS + height,
            bending_angle = neutral + ionosphere,
            bending_angle_error = 2e-6 + neutral / 100.0,
        );
        level.signals.push(signal);
    }
    Ok(level)
}

fn refractivity_level(index: u32) -> Result<ro::RefractivityLevel, Error> {
    let height = 200.0 + 330.0 * f64::from(index);
    let refractivity = 315.0 * (-height / SCALE_HEIGHT).exp();
    let mut level = ro::RefractivityLevel::default();
    set!(level: height = height, refractivity = refractivity, refractivity_error = refractivity / 100.0, confidence = 100);
    Ok(level)
}

fn retrieval_level(index: u32) -> Result<ro::RetrievalLevel, Error> {
    let height = 200.0 + 300.0 * f64::from(index);
    let pressure = 101_320.0 * (-height / SCALE_HEIGHT).exp();
    let humidity = 0.006 * (-height / 2_200.0).exp();
    let mut level = ro::RetrievalLevel::default();
    set!(level:
        geopotential_height = height, pressure = pressure, pressure_error = pressure / 1000.0,
        temperature = (288.15 - 0.0065 * height).max(216.65).max(196.65 + 0.001 * height), temperature_error = 0.8,
        specific_humidity = humidity, specific_humidity_error = humidity / 10.0, confidence = 100,
    );
    Ok(level)
}

/// Four stations, every quarter of an hour.
fn observation(index: u32) -> Result<gnss::Observation, Error> {
    let (station, quarter) = (f64::from(index / 4), f64::from(index % 4));
    let (height, wet) = (40.0 + 150.0 * station, 0.09 + 0.004 * quarter - 0.01 * station);
    let mut observation = gnss::Observation {
        name: Text::new(&format!("SYN{}-TEST", index / 4 + 1))?,
        quality: gnss::Quality::GPS | gnss::Quality::NEAR_REAL_TIME,
        ..Default::default()
    };
    set_time!(observation, 15.0 * quarter);
    set!(observation:
        latitude = 50.0 + station, longitude = 4.0 + 1.5 * station, height = height, period = 15,
        satellites_used = 9, zenith_wet_delay = wet, precipitable_water = 155.0 * wet,
    );
    let mut zenith = gnss::Delay::at_zenith();
    set!(zenith: delay = 2.306 * (-height / 8_400.0).exp() + wet, delay_error = 0.0012);
    observation.delays[0] = zenith;
    Ok(observation)
}

fn profile() -> Result<rass::Profile, Error> {
    let mut profile = rass::Profile { name: Text::new("SYNTH")?, ..Default::default() };
    set_time!(profile, 0);
    set!(profile: latitude = 52.2, longitude = 14.1, height = 100, period = -1800);
    for gate in 1..=12 {
        let mut level = rass::Level { quality: rass::Quality::EMPTY, ..Default::default() };
        set!(level: height = 150 * gate, virtual_temperature = 281.0 - 0.9 * f64::from(gate));
        profile.levels.push(level);
    }
    Ok(profile)
}
