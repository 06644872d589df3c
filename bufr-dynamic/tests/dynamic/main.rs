//! Tests with messages that are put together bit by bit from the rules.

mod bitmaps;
mod columns;
mod encoder;
mod limits;
mod tables;
mod values;

use bufr_dynamic::{Datum, Decoded, Decoder, Value};
use bufr_runtime::{Descriptor, Message};

/// An edition 4 message.
#[derive(Clone)]
struct Sample {
    descriptors: String,
    bits: Vec<bool>,
    subsets: u16,
    compressed: bool,
    centre: (u8, u8),
    category: u8,
    master_table: u8,
    versions: (u8, u8),
}

/// `data` is a list of `value:width`.
fn sample(descriptors: &str, data: &str) -> Sample {
    let empty = Sample {
        descriptors: descriptors.into(),
        bits: Vec::new(),
        subsets: 1,
        compressed: false,
        centre: (0, 0),
        category: 0,
        master_table: 0,
        versions: (46, 0),
    };
    empty.then(data)
}

impl Sample {
    fn then(mut self, data: &str) -> Self {
        for (value, width) in data.split_whitespace().map(|it| it.split_once(':').unwrap()) {
            let (value, width): (u64, u32) = (value.parse().unwrap(), width.parse().unwrap());
            self.bits.extend((0..width).rev().map(|bit| value >> bit & 1 == 1));
        }
        self
    }

    fn text(self, text: &str, len: usize) -> Self {
        format!("{text:len$}")
            .bytes()
            .fold(self, |sample, octet| sample.then(&format!("{octet}:8")))
    }

    fn compressed(self, subsets: u16) -> Self {
        Self { subsets, compressed: true, ..self }
    }

    fn bytes(&self) -> Vec<u8> {
        let Self { centre: (centre, sub_centre), versions: (master, local), category, .. } = *self;
        let section1 =
            [self.master_table, 0, centre, 0, sub_centre, 0, 0, category, 0, 0, master, local];
        let section1 = [&section1[..], &[7, 232, 1, 1, 0, 0, 0]].concat();
        let [high, low] = self.subsets.to_be_bytes();
        let mut section3 = vec![0, high, low, if self.compressed { 0xc0 } else { 0x80 }];
        for descriptor in self.descriptors.split_whitespace() {
            section3.extend(descriptor.parse::<Descriptor>().unwrap().to_bits().to_be_bytes());
        }
        let octet =
            |bits: &[bool]| (0..).zip(bits).map(|(at, &bit)| u8::from(bit) << (7 - at)).sum();
        let section4 = std::iter::once(0).chain(self.bits.chunks(8).map(octet)).collect();
        let length = |len: usize| (len as u32).to_be_bytes()[1..].to_vec();
        let body =
            [section1, section3, section4].map(|it| [length(it.len() + 3), it].concat()).concat();
        [b"BUFR", &length(body.len() + 12)[..], &[4], &body, b"7777"].concat()
    }

    /// What `describe` says of the message, or the text of its error.
    fn with(&self, decoder: &mut Decoder, describe: fn(Decoded<'_>) -> String) -> String {
        let decoded = decoder.decode(&Message::parse(&self.bytes()).unwrap());
        decoded.map_or_else(|error| error.to_string(), describe)
    }

    fn values(&self) -> String {
        self.with(&mut Decoder::new(), values)
    }

    fn warnings(&self) -> String {
        self.with(&mut Decoder::new(), |it| it.warnings().map(ToString::to_string).collect())
    }
}

/// The values with `|` between subsets, `-` for missing and `>index` for a subject.
fn values(decoded: Decoded<'_>) -> String {
    let mut doubles = vec![0.0];
    decoded.fill_f64(&mut doubles);
    let doubles = doubles.iter().map(|&double| Some(double).filter(|it| !it.is_nan()));
    assert!(doubles.eq(decoded.values().map(Value::to_f64)));
    assert_eq!(decoded.len(), decoded.values().count());

    let spell = |value: Value<'_>| {
        let subject = value.subject().map(|it| format!(">{}", it.index())).unwrap_or_default();
        match value.datum() {
            Datum::Missing => format!("-{subject}"),
            Datum::Number(number) => format!("{number}{subject}"),
            Datum::Text(text) => format!("{}{subject}", text.escape_ascii()),
        }
    };
    let subsets = decoded.subsets().map(|it| Vec::from_iter(it.values().map(spell)).join(" "));
    Vec::from_iter(subsets).join(" | ")
}
