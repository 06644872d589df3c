//! Synthetic ground GNSS observations, compressed from a slice and read back through views.

use bufr_runtime::{Encode, Message, Number, Text, View, max_len};
use bufr_templates::gnss::{Delay, Observation};

pub const STATIONS: usize = 16;
pub const LEN: usize = max_len::<Observation>(&Observation::HEADER, STATIONS, &[]);

pub fn observation(station: usize) -> Observation {
    let mut name = *b"SYN?-TEST";
    let millimetres = 2300 + 7 * station as i64;
    name[3] = b'A' + station as u8;
    let mut observation = Observation {
        name: Text::from_bytes(&name).unwrap_or_default(),
        latitude: Number::from_scaled(50 + station as i64, 0).unwrap_or_default(),
        ..Default::default()
    };
    observation.delays[0] = Delay {
        delay: Number::from_scaled(millimetres, 3).unwrap_or_default(),
        ..Delay::at_zenith()
    };
    observation
}

#[inline(never)]
pub fn write(observations: &[Observation], out: &mut [u8]) -> Option<usize> {
    Observation::encode_to_slice(&Observation::header(crate::TIME), observations, out).ok()
}

#[inline(never)]
pub fn reads_back(observations: &[Observation], bytes: &[u8]) -> Option<()> {
    let views = Observation::views(&Message::parse(bytes).ok()?).ok()?;
    let is_whole = views.len() == observations.len();
    let is_same = views.zip(observations).all(|(view, sent)| {
        view.name() == sent.name
            && view.latitude() == sent.latitude
            && view.delays().map(|path| path.delay()).eq(sent.delays.iter().map(|path| path.delay))
    });
    (is_whole && is_same).then_some(())
}
