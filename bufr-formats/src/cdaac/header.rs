//! The global attributes of CDAAC's files.

use bufr_runtime::DateTime;

use super::quantity::{CENTRE, DIRECTION, DURATION, GPS_TIME, LATITUDE, RADIUS, UNDULATION};
use super::source::Source;
use super::{geometry, receivers, time};
use crate::ropp::{Profile, Reference, pcd};
use crate::{Effect, Tally, calendar};

/// The calendar attributes are GPS time or UTC, which differ by less than this many seconds.
const TOLERANCE_SECONDS: f64 = 60.0;
/// The length of a ground station's name. Some files have a word such as `placeholder` instead.
const STATION_LEN: usize = 4;

/// A profile without levels. `flags_if_bad` go into its PCD if the file is marked as bad.
pub(super) fn read(source: &Source, flags_if_bad: u16, tally: &mut Tally) -> Profile {
    let mut profile = Profile { reference: reference(source, tally), ..Profile::default() };
    let stamp = source.text("fileStamp").unwrap_or_default();
    let stamp: Vec<&str> = stamp.split('.').collect();
    if let [receiver, _, _, _, _, transmitter, ..] = stamp[..] {
        profile.leo_id = receivers::receiver(receiver);
        profile.gns_id = receivers::transmitter(transmitter);
    } else {
        tally.warn("the satellites are unknown: no fileStamp such as C002.2007.274.03.02.G13");
    }
    let station = source.text("fiducial_id").filter(|name| name.len() <= STATION_LEN);
    profile.stn_id = station.unwrap_or_default();
    profile.processing.processing_centre = source.text("center").unwrap_or_default();
    match start(source, &stamp, tally) {
        Some(gps_seconds) => time::set_start(&mut profile, gps_seconds),
        None => tally.warn("occultation without a valid time"),
    }

    let is_bad = source.number("bad").map(|bad| bad != 0.0);
    let flag = |is_set: bool, flags: u16| if is_set { flags } else { 0 };
    profile.pcd = Some(
        flag(is_bad == Some(true), pcd::NOT_NOMINAL | flags_if_bad)
            | flag(source.number("irs") == Some(-1.0), pcd::RISING)
            | flag(source.number("iol") == Some(1.0), pcd::OPEN_LOOP),
    );
    profile.reference.overall_qual = is_bad.map(|is_bad| if is_bad { 0.0 } else { 100.0 });
    profile
}

fn reference(source: &Source, tally: &mut Tally) -> Reference {
    let [time_offset] = source.attribute("occpt_offset", &DURATION, "s", tally);
    let [lat] = source.attribute("lat", &LATITUDE, "deg", tally);
    let [lon] = source.attribute("lon", &DIRECTION, "deg", tally);
    let [azimuth] = source.attribute("azim", &DIRECTION, "deg", tally);
    let [roc] = source.attribute("rfict", &RADIUS, "km", tally);
    let [undulation] = source.attribute("rgeoid", &UNDULATION, "km", tally);
    let centre = source.attribute("curv", &CENTRE, "km", tally);
    let r_coc = geometry::earth_fixed_centre(centre, lon).unwrap_or_else(|| {
        let present = centre.iter().flatten().count();
        tally.add(Effect::Missing, present, "curv is incomplete, or has no lon to fix its frame");
        [None; 3]
    });
    Reference {
        time_offset,
        lat,
        lon: lon.map(geometry::longitude),
        azimuth: azimuth.map(geometry::reversed_azimuth),
        roc,
        undulation,
        r_coc,
        ..Reference::default()
    }
}

/// In GPS seconds. `start_time` comes first, since the calendar is UTC in some producers' files.
fn start(source: &Source, stamp: &[&str], tally: &mut Tally) -> Option<f64> {
    let [stated] = source.attribute("start_time", &GPS_TIME, "GPS seconds", tally);
    let calendar = calendar_time(source);
    if stated.zip(calendar).is_some_and(|(one, other)| (one - other).abs() > TOLERANCE_SECONDS) {
        tally.warn("year to second disagree with start_time, which was used");
    }
    if stated.is_some() {
        return stated;
    }
    if calendar.is_some() {
        tally.note("year to second taken as GPS time, as there is no start_time");
        return calendar;
    }
    let minute = stamp_time(stamp)?;
    tally.note("time taken from fileStamp, which has no second");
    Some(minute)
}

fn calendar_time(source: &Source) -> Option<f64> {
    let [year, month, day, hour, minute] =
        ["year", "month", "day", "hour", "minute"].map(|name| source.number(name));
    let minute = calendar::from_parts([year, month, day, hour, minute, Some(0.0)])?;
    let second = source.number("second").filter(|second| (0.0..=61.0).contains(second))?;
    Some(time::gps_seconds(minute)? + second)
}

fn stamp_time(stamp: &[&str]) -> Option<f64> {
    let [_, year, day, hour, minute, ..] = stamp else { return None };
    let on_new_year =
        DateTime::new(year.parse().ok()?, 1, 1, hour.parse().ok()?, minute.parse().ok()?, 0);
    let day: u16 = day.parse().ok().filter(|day| (1..=366).contains(day))?;
    Some(time::gps_seconds(on_new_year)? + f64::from(day - 1) * calendar::DAY as f64)
}
