//! Tests of generated code.

mod allocation;
mod any_message;
mod columns;
mod consumers;
mod define;
mod diagnostics;
mod errors;
mod fitting;
mod in_place;
mod leading;
mod local_counts;
mod peers;
mod pick;
mod properties;
mod random_lists;
mod serialisation;
mod specs;
mod templates;

use bufr_runtime::{DateTime, Decode, Encode, Header, Message};
use bufr_tests::agree::Subject;

macro_rules! subjects {
    ($($template:ty),*) => { &[$(Subject::of::<$template>()),*] };
}

const BUNDLED: &[Subject] = bufr_templates::for_each_template!(subjects);
const TIME: DateTime = DateTime::new(2026, 1, 15, 12, 0, 0);

const OCCULTATION: &[u8] = include_bytes!("../../samples/synthetic-occultation.bufr");
const NETWORK: &[u8] = include_bytes!("../../samples/synthetic-gnss.bufr");

fn parse(bytes: &[u8]) -> Message<'_> {
    Message::parse(bytes).unwrap()
}

fn decode<T: Decode>(bytes: &[u8]) -> Vec<T> {
    T::decode(&parse(bytes)).unwrap()
}

fn header<T: Encode>(compressed: bool) -> Header<'static> {
    let mut header = T::header(TIME);
    header.compressed = compressed;
    header
}

fn encode<T: Encode>(subsets: &[T], compressed: bool) -> Vec<u8> {
    T::encode(&header::<T>(compressed), subsets).unwrap()
}

/// Random messages of `T`, uncompressed and compressed in turn.
fn random<T: bufr_tests::agree::Generated>(count: u64) -> impl Iterator<Item = Vec<u8>> {
    Subject::of::<T>().check_random(0..count, &[3, 1, 11]).into_iter().map(|sample| sample.bytes)
}

/// The values of a message as `bufr-dynamic` reads them, separated by blanks.
fn values(bytes: &[u8]) -> String {
    use bufr_tests::flat::{Value, of_dynamic};
    let flat = of_dynamic(bufr_dynamic::Decoder::new().decode(&parse(bytes)).unwrap());
    let shown = flat.into_iter().map(|(_, value)| match value {
        Value::Missing => "-".into(),
        Value::Number(number) => number.to_string(),
        Value::Text(text) => text,
    });
    shown.collect::<Vec<_>>().join(" ")
}
