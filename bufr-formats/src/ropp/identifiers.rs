//! Between the codes of a message and the names in a profile, so that no code is lost.
//!
//! A satellite or centre without a name goes by its code. Whatever the names then do not give
//! back is kept in the profile's [`BufrExtras`].

use bufr_runtime::{DateTime, Header};
use bufr_templates::ro::{Band, Occultation};

use super::blocks::BufrExtras;
use super::profile::{Background, Profile, UNKNOWN};
use crate::codes::code_as_name;
use crate::field::{Field, code, get, put};
use crate::{Codes, Tally};

/// What `gns_id` has in place of a number.
const NO_TRANSMITTER: u32 = 999;
/// What Section 1 has in place of a centre.
const NO_CENTRE: u16 = u16::MAX;
/// The most characters that ROPP reads of `processing_centre`.
const CENTRE_LEN: usize = 40;
const HZ_IN_MHZ: f64 = 1e6;

/// The frequencies of the two signals, in Hz.
#[derive(Clone, Copy)]
pub(super) struct Frequencies {
    pub l1: f64,
    pub l2: f64,
}

impl Frequencies {
    /// Those that ROPP writes. It rounds L1 down.
    const USUAL: Self = Self { l1: 1.5e9, l2: 1.2e9 };

    pub fn of(profile: &Profile) -> Self {
        Self {
            l1: profile.bufr.frequency_l1.map_or(Self::USUAL.l1, |it| it * HZ_IN_MHZ),
            l2: profile.bufr.frequency_l2.map_or(Self::USUAL.l2, |it| it * HZ_IN_MHZ),
        }
    }
}

/// The extra that keeps `field`, unless it has the value that it would get anyway.
fn extra_for(field: impl Field, implied: Option<impl Into<f64>>) -> Option<f64> {
    let value = get(field);
    (value != implied.map(Into::into)).then(|| value.unwrap_or(BufrExtras::MISSING))
}

/// The inverse of [`extra_for`].
fn value_of(extra: Option<f64>, implied: Option<impl Into<f64>>) -> Option<f64> {
    extra.or(implied.map(Into::into)).filter(|&value| value != BufrExtras::MISSING)
}

/// Names the satellites and the centre of an occultation. The profile already has its flags and time.
pub(super) fn name_codes(
    profile: &mut Profile,
    from: &Occultation,
    codes: &Codes,
    tally: &mut Tally,
) {
    name_receiver(profile, from, codes, tally);
    name_transmitter(profile, from, codes, tally);
    name_centre(profile, code(from.centre), codes, tally);

    let usual = Occultation::default();
    profile.bufr.product_type = extra_for(from.product_type, get(usual.product_type));
    profile.bufr.time_significance =
        extra_for(from.time_significance, get(usual.time_significance));
    let unusual_frequency = |band, usual: f64| {
        let signal = from.bending_levels.iter().find_map(|level| level.signal(band))?;
        extra_for(signal.frequency, Some(usual)).map(|hertz| hertz / HZ_IN_MHZ)
    };
    profile.bufr.frequency_l1 = unusual_frequency(Band::L1, Frequencies::USUAL.l1);
    profile.bufr.frequency_l2 = unusual_frequency(Band::L2, Frequencies::USUAL.l2);
}

fn name_receiver(profile: &mut Profile, from: &Occultation, codes: &Codes, tally: &mut Tally) {
    profile.leo_id = match code(from.satellite) {
        None => "UNKN".into(),
        Some(satellite) => {
            // A longer name would be cut in the file, and then mean nothing.
            let name = codes.satellite_name(satellite, code(from.instrument));
            name.filter(|name| name.len() <= 4).map_or_else(
                || {
                    tally.note(format_args!(
                        "unknown satellite code {satellite} serves as its name"
                    ));
                    code_as_name(satellite)
                },
                String::from,
            )
        }
    };
    let listed = codes.satellite(&profile.leo_id).and_then(|entry| entry.instrument);
    profile.bufr.instrument = extra_for(from.instrument, listed);
}

fn name_transmitter(profile: &mut Profile, from: &Occultation, codes: &Codes, tally: &mut Tally) {
    let constellation = code(from.constellation);
    let letter = constellation.and_then(|code| codes.constellation_letter(code));
    if let (Some(code), None) = (constellation, letter) {
        tally.note(format_args!("unknown constellation code {code} kept in bufr_constellation"));
    }
    let number = code(from.transmitter).filter(|&number| number < NO_TRANSMITTER);
    profile.gns_id = format!("{}{:03}", letter.unwrap_or('U'), number.unwrap_or(NO_TRANSMITTER));

    let listed = letter.and_then(|letter| codes.constellation(letter));
    profile.bufr.constellation = extra_for(from.constellation, listed);
    profile.bufr.transmitter = extra_for(from.transmitter, number);
}

fn name_centre(profile: &mut Profile, centre: Option<u16>, codes: &Codes, tally: &mut Tally) {
    if let Some(centre) = centre {
        profile.processing.processing_centre = match codes.centre_name(centre) {
            Some(name) => name.into(),
            None => {
                tally.note(format_args!("unknown centre code {centre} serves as its name"));
                let title = bufr_tables::common::centre(centre).unwrap_or_default();
                let name = format!("{} {title}", code_as_name(centre));
                format!("{name:.CENTRE_LEN$}").trim_end().into()
            }
        };
    }
    if profile.is_background() {
        let name =
            |code| codes.background_name(code).map_or_else(|| code_as_name(code), Into::into);
        profile.background = Some(Background {
            source: centre.map(name).unwrap_or_default(),
            time: profile.start.map(|start| DateTime { second: 0, ..start }),
            forecast_period: None,
        });
    }
}

/// Keeps what Section 1 adds to the processing centre: its sub-centre, or the centre itself where
/// the data names none, as it cannot for a code above 254.
///
/// Any other centre in Section 1 has only encoded the message, so it has no claim to the next one.
pub(super) fn keep_originator(profile: &mut Profile, header: &Header<'_>, codes: &Codes) {
    let listed_sub_centre = match codes.centre(&profile.processing.processing_centre) {
        Some(listed) if listed.centre == header.centre => listed.sub_centre,
        None if header.centre != NO_CENTRE => {
            profile.bufr.centre = Some(header.centre.into());
            0
        }
        _ => return,
    };
    if header.sub_centre != listed_sub_centre {
        profile.bufr.sub_centre = Some(header.sub_centre.into());
    }
}

/// Sets the centre and sub-centre of Section 1, and returns the centre's ICAO location indicator.
pub(super) fn put_originator(
    header: &mut Header<'_>,
    profile: &Profile,
    codes: &Codes,
    tally: &mut Tally,
) -> Option<String> {
    let name = &profile.processing.processing_centre;
    let listed = codes.centre(name);
    let as_code = |extra: f64| u16::try_from(extra as i64).ok();
    let centre = profile.bufr.centre.and_then(as_code);
    let centre = listed.as_ref().map(|entry| entry.centre).or(centre);
    if centre.is_none() {
        let name = if name.is_empty() { UNKNOWN } else { name };
        tally.warn(format_args!("unknown processing centre {name:?}"));
    }
    let sub_centre = profile.bufr.sub_centre.and_then(as_code);
    header.centre = centre.unwrap_or(NO_CENTRE);
    header.sub_centre = sub_centre.or(listed.as_ref().map(|entry| entry.sub_centre)).unwrap_or(0);
    listed.and_then(|entry| entry.icao).or_else(|| Some(codes.origin(centre?)?.into()))
}

/// The inverse of [`name_codes`].
pub(super) fn put_codes(to: &mut Occultation, profile: &Profile, codes: &Codes, tally: &mut Tally) {
    let extras = &profile.bufr;
    let satellite = codes.satellite(&profile.leo_id);
    if satellite.is_none() {
        tally.warn(format_args!("unknown satellite {:?}", profile.leo_id));
    }
    let instrument = value_of(extras.instrument, satellite.and_then(|entry| entry.instrument));
    to.satellite = put("satellite code", satellite.map(|entry| entry.satellite), tally);
    to.instrument = put("instrument code", instrument, tally);
    put_transmitter(to, profile, codes, tally);
    to.centre = put("centre code", centre_of_data(profile, codes, tally), tally);

    let product_type = value_of(extras.product_type, get(to.product_type));
    let time_significance = value_of(extras.time_significance, get(to.time_significance));
    to.product_type = put("product type", product_type, tally);
    to.time_significance = put("time significance", time_significance, tally);
}

fn put_transmitter(to: &mut Occultation, profile: &Profile, codes: &Codes, tally: &mut Tally) {
    let (letter, number) = profile.transmitter();
    let constellation = letter.and_then(|letter| codes.constellation(letter));
    if let (Some(letter), None) = (letter, constellation) {
        tally.warn(format_args!("unknown constellation {letter:?}"));
    }
    let is_marked_missing = profile.gns_id.is_empty() || profile.gns_id.ends_with("999");
    if number.is_none() && !is_marked_missing {
        tally.warn(format_args!("gns_id {:?} has no number", profile.gns_id));
    }
    let constellation = value_of(profile.bufr.constellation, constellation);
    to.constellation = put("constellation code", constellation, tally);
    to.transmitter = put("gns_id", value_of(profile.bufr.transmitter, number), tally);
}

/// The processing centre, or for a background the centre whose model made it.
fn centre_of_data(profile: &Profile, codes: &Codes, tally: &mut Tally) -> Option<u16> {
    if !profile.is_background() {
        return codes.centre(&profile.processing.processing_centre).map(|entry| entry.centre);
    }
    let source = profile.background.as_ref().map_or(UNKNOWN, |background| &background.source);
    let code = codes.background(source);
    if code.is_none() {
        tally.warn(format_args!("unknown background source {source:?}"));
    }
    code
}
