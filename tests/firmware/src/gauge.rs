//! A derived struct with containers of fixed capacity.

use bufr_runtime::{Decimal, Decode, Encode, Message, max_len};

#[derive(bufr_derive::Bufr, PartialEq)]
#[bufr(category = 0)]
struct Gauge {
    #[bufr("001018")]
    name: heapless::String<5>,
    #[bufr("012101")]
    temperature: Option<Decimal>,
    #[bufr("010004", count_bits = 8)]
    pressures: heapless::Vec<u32, 6>,
}

pub const LEN: usize = max_len::<Gauge>(&Gauge::HEADER, 1, &[6]);

fn reading() -> Option<Gauge> {
    Some(Gauge {
        name: "SYNTH".try_into().ok()?,
        temperature: Some(Decimal::new(28_815, 2)),
        pressures: [101_320, 101_290].into(),
    })
}

pub fn write(out: &mut [u8]) -> Option<usize> {
    // Real values come from sensors, so the compiler must not know these.
    let sent = [reading()?];
    let (sent, time) = core::hint::black_box((&sent, &crate::TIME));
    Gauge::encode_to_slice(&Gauge::header(*time), sent, out).ok()
}

pub fn write_and_read_back(out: &mut [u8]) -> Option<usize> {
    let sent = [reading()?];
    let len = Gauge::encode_to_slice(&Gauge::header(crate::TIME), &sent, out).ok()?;
    let mut received = heapless::Vec::<Gauge, 1>::new();
    Gauge::decode_into(&Message::parse(core::hint::black_box(out)).ok()?, &mut received).ok()?;
    (received == sent).then_some(len)
}
