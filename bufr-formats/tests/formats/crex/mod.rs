//! CREX: reading, and converting to and from BUFR.

mod convert;
mod corpus;
mod read;
mod wreport;

use bufr_dynamic::{Datum, Decoder};
use bufr_formats::crex::{self, Converted, Edition, Message, Options, Reader};
use bufr_runtime::Descriptor;

const SAMPLE: &str = include_str!("../../../../samples/synthetic-stations.crex");

/// A message of edition 1 with these descriptors and values.
fn text(descriptors: &str, values: &str) -> String {
    format!("CREX++\nT000145 A000 {descriptors}++\n{values}++\n7777\n")
}

#[track_caller]
fn read_one(text: impl AsRef<[u8]>) -> Message {
    let mut messages: Vec<_> = Reader::new(text.as_ref()).map(Result::unwrap).collect();
    assert_eq!(messages.len(), 1);
    messages.remove(0)
}

/// A number has no trailing zeros, so that equal values print alike.
fn shown(datum: Datum<'_>) -> String {
    match datum {
        Datum::Missing => "missing".to_owned(),
        Datum::Number(number) => {
            let text = number.to_string();
            match text.contains('.') {
                true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
                false => text,
            }
        }
        Datum::Text(text) => format!("'{}'", text.escape_ascii()),
    }
}

fn values_of(message: &Message) -> String {
    let values = message.subsets().flat_map(|subset| subset.values());
    Vec::from_iter(values.map(|value| shown(value.datum()))).join(" ")
}

/// The subset, descriptor and value of each value. All delayed counts get one descriptor.
fn bufr_values(decoded: bufr_dynamic::Decoded<'_>) -> Vec<(usize, Descriptor, String)> {
    let values = decoded.values().map(|value| {
        let descriptor = value.descriptor();
        let descriptor = if descriptor.x() == 31 { Descriptor::new(0, 31, 2) } else { descriptor };
        (value.subset(), descriptor, shown(value.datum()))
    });
    values.collect()
}

fn values_in(bufr: &[u8]) -> Vec<(usize, Descriptor, String)> {
    bufr_values(Decoder::new().decode(&bufr_runtime::Message::parse(bufr).unwrap()).unwrap())
}

fn options(edition: Edition, check_digits: bool) -> Options {
    let mut options = Options::default();
    options.edition = edition;
    options.check_digits = check_digits;
    options
}

fn to_crex(bufr: &[u8], options: Options) -> Result<Converted, crex::Error> {
    let message = bufr_runtime::Message::parse(bufr).unwrap();
    crex::from_bufr(&message, Decoder::new().decode(&message).unwrap(), options)
}
