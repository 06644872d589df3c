//! A struct that picks from several templates in every table version, with fields by meaning.

use bufr_runtime::{DateTime, Decimal, Decode, Encode, Message};

#[derive(bufr_derive::Bufr, PartialEq)]
#[bufr(template = "307080", template = "307086", leading = "301150")]
struct Station {
    #[bufr("wigosIssuerOfIdentifier")]
    issuer: Option<u16>,
    time: DateTime,
    position: Position,
    #[bufr("airTemperature[007032=2]")]
    temperature: Option<Decimal>,
}

#[derive(bufr_derive::Bufr, PartialEq)]
struct Position {
    #[bufr("latitude")]
    latitude: Option<Decimal>,
}

pub const LEN: usize = 320;

pub fn write_and_read_back(out: &mut [u8]) -> Option<usize> {
    let sent = [Station {
        issuer: Some(20_000),
        time: crate::TIME,
        position: Position { latitude: Some(Decimal::new(4_737_793, 5)) },
        temperature: Some(Decimal::new(27_135, 2)),
    }];
    let encoder = Station::encoder(&Station::HEADER).template(Station::TEMPLATES[1]);
    let len = encoder.encode_to_slice(&sent, out).ok()?;
    let message = Message::parse(core::hint::black_box(out)).ok()?;
    (Station::decode_subset(&message, 0).ok()?.as_ref() == sent.first()).then_some(len)
}
