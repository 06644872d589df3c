//! From stations to observations.

use bufr_runtime::{DateTime, Text};
use bufr_templates::gnss::{Delay, Observation};

use super::flags;
use super::station::{Sample, Slant, Station};
use crate::field::{HECTO, MILLI, get, put, put_in};
use crate::{Codes, Effect, Tally};

/// The logarithm of one TEC unit, in electrons per m².
pub(super) const LOG_TECU: f64 = 16.0;

/// One observation for each sample that has a measurement. A value that BUFR cannot hold becomes
/// missing. [`Batcher`](super::Batcher) does this, and also groups them into messages.
///
/// ```
/// use bufr_formats::cost::{self, Sample, Station};
///
/// let mut sample = Sample::default();
/// sample.time = bufr_runtime::DateTime::new(2021, 2, 1, 3, 0, 0);
/// sample.delay = Some(2287.9);
/// let mut station = Station::new("AASC", "NGA1", 59.6603, 10.7817, sample.time);
/// station.samples.push(sample);
///
/// let codes = bufr_formats::Codes::default();
/// let mut tally = bufr_formats::Tally::default();
/// let observations = cost::observations(&station, &codes, &mut tally);
/// assert_eq!(observations[0].name.get(), Some("AASC-NGA1"));
/// assert_eq!(cost::stations(&observations, &codes, &mut tally)[0].samples, station.samples);
/// ```
pub fn observations(station: &Station, codes: &Codes, tally: &mut Tally) -> Vec<Observation> {
    let name = Text::new(&format!("{}-{}", station.id, station.centre_id()));
    tally.add(
        Effect::Missing,
        name.is_err().into(),
        "the station's name is longer than BUFR can hold",
    );
    // Rounding removes the noise of the subtraction, which could tip a tie.
    let longitude = if station.longitude > 180.0 {
        ((station.longitude - 360.0) * 1e9).round() / 1e9
    } else {
        station.longitude
    };
    let site = Observation {
        name: name.unwrap_or_default(),
        latitude: put("latitude", Some(station.latitude), tally),
        longitude: put("longitude", Some(longitude), tally),
        height: put("height above the geoid", station.geoid_height, tally),
        period: put("sample interval", station.sample_interval, tally),
        ..Observation::default()
    };
    let mut observations = Vec::with_capacity(station.samples.len());
    for sample in &station.samples {
        if sample.has_measurement() {
            let mut observation = site;
            put_sample(&mut observation, sample, station.flags, tally);
            put_slants(&mut observation, &sample.slants, codes, tally);
            observations.push(observation);
        } else {
            tally.add(Effect::Skipped, 1, "sample without a valid measurement");
        }
    }
    observations
}

fn put_sample(to: &mut Observation, sample: &Sample, header_flags: Option<u32>, tally: &mut Tally) {
    let DateTime { year, month, day, hour, minute, second } = sample.time;
    tally.add(Effect::Note, (second != 0).into(), "time cut to the minute");
    to.year = put("year", Some(year), tally);
    to.month = put("month", Some(month), tally);
    to.day = put("day", Some(day), tally);
    to.hour = put("hour", Some(hour), tally);
    to.minute = put("minute", Some(minute), tally);
    to.pressure = put_in(HECTO, "pressure", sample.pressure, tally);
    to.temperature = put("temperature", sample.temperature, tally);
    to.relative_humidity = put("relative humidity", sample.relative_humidity, tally);
    to.quality = put("quality flags", flags::quality(header_flags, sample.flags), tally);
    to.satellites_used = put("number of satellites", flags::satellites(sample.flags), tally);
    let zenith = &mut to.delays[0];
    *zenith = Delay::at_zenith();
    zenith.delay = put_in(MILLI, "zenith total delay", sample.delay, tally);
    zenith.delay_error = put_in(MILLI, "zenith delay error", sample.delay_error, tally);
    to.north_south_gradient = put_in(MILLI, "north gradient", sample.north_gradient, tally);
    to.north_south_gradient_error =
        put_in(MILLI, "north gradient error", sample.north_gradient_error, tally);
    to.east_west_gradient = put_in(MILLI, "east gradient", sample.east_gradient, tally);
    to.east_west_gradient_error =
        put_in(MILLI, "east gradient error", sample.east_gradient_error, tally);
    to.zenith_wet_delay = put_in(MILLI, "zenith wet delay", sample.wet_delay, tally);
    to.precipitable_water = put("water vapour", sample.water_vapour, tally);
    let logarithm = sample.electron_content.map(|content| content.log10() + LOG_TECU);
    to.log_electron_content = put("log10 of electron content", logarithm, tally);
}

/// Where there are more slants than places, those whose delays BUFR can hold come first.
fn put_slants(to: &mut Observation, slants: &[Slant], codes: &Codes, tally: &mut Tally) {
    let places = &mut to.delays[1..];
    let mut delays = vec![Delay::default(); slants.len()];
    for (to, slant) in delays.iter_mut().zip(slants) {
        let constellation = slant.constellation.and_then(|letter| codes.constellation(letter));
        if let (Some(letter), None) = (slant.constellation, constellation) {
            tally.add(Effect::Warning, 1, format_args!("unknown constellation {letter:?}"));
        }
        to.constellation = put("constellation", constellation, tally);
        to.transmitter = put("satellite number", slant.prn, tally);
        to.azimuth = put(
            "azimuth",
            slant.azimuth.map(|azimuth| if azimuth < 0.0 { azimuth + 360.0 } else { azimuth }),
            tally,
        );
        to.elevation = put("elevation", slant.elevation, tally);
        to.delay = put_in(MILLI, "slant delay", slant.delay, tally);
        to.delay_error = put_in(MILLI, "slant delay error", slant.delay_error, tally);
    }
    if delays.len() > places.len() {
        delays.sort_by_key(|delay| get(delay.delay).is_none());
        tally.add(
            Effect::Skipped,
            delays.len() - places.len(),
            "slant beyond the 24 that BUFR can hold",
        );
    }
    places.iter_mut().zip(delays).for_each(|(place, delay)| *place = delay);
}
