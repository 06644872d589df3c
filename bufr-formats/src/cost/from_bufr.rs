//! From observations to stations.

use std::collections::BTreeMap;

use bufr_runtime::DateTime;
use bufr_templates::gnss::{Delay, Observation};

use super::flags;
use super::layout::{MAX_ID_LEN, is_identifier};
use super::station::{Sample, Slant, Station};
use super::to_bufr::LOG_TECU;
use crate::field::{HECTO, MILLI, code, get, get_in};
use crate::{Codes, Effect, Tally, calendar};

const UNKNOWN_ID: &str = "XXXX";
const CENTRE_ID_LEN: usize = 4;
/// 0 02 020. ROPP writes `B` for BeiDou, but COST follows RINEX.
const BEIDOU: u16 = 404;
/// The most that the format's column can hold, in TECU.
const MAX_ELECTRON_CONTENT: f64 = 9999.999;

/// The observations as blocks, in the order in which stations first appear. Observations share a
/// block if they share all that its header states, and their half of the day.
/// [`observations`](super::observations) has an example.
pub fn stations(observations: &[Observation], codes: &Codes, tally: &mut Tally) -> Vec<Station> {
    let mut stations = Vec::new();
    let mut indexes = BTreeMap::new();
    for observation in observations {
        let latitude = get(observation.latitude).filter(|north| *north <= 90.0);
        let longitude = get(observation.longitude).filter(|east| *east <= 360.0);
        let (Some(time), Some(latitude), Some(longitude)) =
            (time(observation), latitude, longitude)
        else {
            tally.add(Effect::Skipped, 1, "observation without a valid time or position");
            continue;
        };
        let geoid_height = get(observation.height);
        let sample_interval = get(observation.period).map(f64::abs);
        let flags = flags::header(code(observation.quality));
        let numbers = [Some(latitude), Some(longitude), geoid_height, sample_interval];
        let key = BlockKey {
            name: observation.name.bytes(),
            numbers: numbers.map(|number| number.map(f64::to_bits)),
            flags,
            half_day: DateTime { hour: time.hour / 12, minute: 0, ..time },
        };
        let index = *indexes.entry(key).or_insert(stations.len());
        if index == stations.len() {
            let [id, centre] = identifiers(observation, tally);
            let station = Station::new(&id, &centre, latitude, longitude, time);
            stations.push(Station { geoid_height, sample_interval, flags, ..station });
        }
        let station = &mut stations[index];
        station.start = station.start.min(time);
        station.samples.push(sample(observation, time, codes, tally));
    }
    stations.iter_mut().for_each(|station| station.samples.sort_by_key(|sample| sample.time));
    stations
}

/// What the observations of one block share.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct BlockKey<'a> {
    name: Option<&'a [u8]>,
    /// Position, height and interval, as bits so that they can be ordered.
    numbers: [Option<u64>; 4],
    flags: Option<u32>,
    /// Samples state only their time of day, and a longer gap would give them the wrong date.
    half_day: DateTime,
}

pub(super) fn time(observation: &Observation) -> Option<DateTime> {
    let Observation { year, month, day, hour, minute, .. } = *observation;
    calendar::from_parts([get(year), get(month), get(day), get(hour), get(minute), Some(0.0)])
}

/// Station and centre, from `SSSS-CCCC`.
fn identifiers(observation: &Observation, tally: &mut Tally) -> [String; 2] {
    let name = String::from_utf8_lossy(observation.name.bytes().unwrap_or_default());
    let (id, centre) = name.rsplit_once('-').unwrap_or((&name, ""));
    let fitted_id = fitted(id, MAX_ID_LEN);
    let fitted_centre = fitted(centre, CENTRE_ID_LEN);
    if fitted_id != id.trim() || fitted_centre != centre.trim() {
        tally.warn(format_args!("the name {name:?} became {fitted_id}-{fitted_centre}"));
    }
    [fitted_id, fitted_centre]
}

/// The nearest to `text` that can stand in a file as an identifier.
fn fitted(text: &str, max_len: usize) -> String {
    let safe = |character: char| if character.is_ascii_graphic() { character } else { '_' };
    let text: String = text.trim().chars().take(max_len).map(safe).collect();
    if is_identifier(&text) { text } else { UNKNOWN_ID.into() }
}

fn sample(from: &Observation, time: DateTime, codes: &Codes, tally: &mut Tally) -> Sample {
    let zenith = from.zenith();
    // A slant whose delay did not fit in BUFR still has its direction and error.
    let is_slant = |delay: &&Delay| {
        **delay != Delay::default() && !zenith.is_some_and(|zenith| std::ptr::eq(zenith, *delay))
    };
    let satellites = code(from.satellites_used);
    tally.add(
        Effect::Missing,
        (satellites > Some(30)).into(),
        "the number of satellites is above 30, which COST can hold",
    );
    let mut electron_content =
        get(from.log_electron_content).map(|logarithm| 10f64.powf(logarithm - LOG_TECU));
    let too_large = electron_content.take_if(|content| *content > MAX_ELECTRON_CONTENT).is_some();
    tally.add(
        Effect::Missing,
        too_large.into(),
        "electron content is above 9999.999 TECU, which COST can hold",
    );
    Sample {
        time,
        flags: flags::sample(code(from.quality), satellites),
        delay: zenith.and_then(|zenith| get_in(MILLI, zenith.delay)),
        delay_error: zenith.and_then(|zenith| get_in(MILLI, zenith.delay_error)),
        wet_delay: get_in(MILLI, from.zenith_wet_delay),
        water_vapour: get(from.precipitable_water),
        pressure: get_in(HECTO, from.pressure),
        temperature: get(from.temperature),
        relative_humidity: get(from.relative_humidity),
        north_gradient: get_in(MILLI, from.north_south_gradient),
        east_gradient: get_in(MILLI, from.east_west_gradient),
        north_gradient_error: get_in(MILLI, from.north_south_gradient_error),
        east_gradient_error: get_in(MILLI, from.east_west_gradient_error),
        electron_content,
        slants: from
            .delays
            .iter()
            .filter(is_slant)
            .map(|delay| slant(delay, codes, tally))
            .collect(),
    }
}

fn slant(from: &Delay, codes: &Codes, tally: &mut Tally) -> Slant {
    let class = code(from.constellation);
    let constellation =
        class.and_then(
            |class| if class == BEIDOU { Some('C') } else { codes.constellation_letter(class) },
        );
    if let (Some(class), None) = (class, constellation) {
        tally.add(Effect::Warning, 1, format_args!("unknown constellation code {class}"));
    }
    let prn = code(from.transmitter).filter(|&prn| prn < 999);
    let is_lost = prn.is_none() && get(from.transmitter).is_some();
    tally.add(
        Effect::Missing,
        is_lost.into(),
        "a satellite number is above 998, which COST can hold",
    );
    Slant {
        constellation,
        prn,
        delay: get_in(MILLI, from.delay),
        delay_error: get_in(MILLI, from.delay_error),
        azimuth: get(from.azimuth),
        elevation: get(from.elevation),
    }
}
