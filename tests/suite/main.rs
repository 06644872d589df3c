//! Tests of generated code.

mod allocation;
mod any_message;
mod columns;
mod compression;
mod consumers;
mod define;
mod derived_in_place;
mod diagnostics;
mod errors;
mod feed;
mod fitting;
mod in_place;
mod layouts;
mod leading;
mod local_counts;
mod meaning;
mod peers;
mod pick;
mod plain;
mod properties;
mod random_lists;
mod serialisation;
mod specs;
mod templates;

use bufr_runtime::{DateTime, Decode, Encode, Header, Message};
use bufr_tests::agree::Subject;
use bufr_tests::flat::{Flat, Value, of_dynamic};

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

/// Random messages of `descriptors` in table `version`, from the bit-at-a-time reference, each with
/// the values of its subsets. They are uncompressed and compressed in turn.
fn samples(
    descriptors: &str,
    version: u8,
    count: u64,
) -> impl Iterator<Item = (Vec<u8>, Vec<Flat>)> {
    let descriptors: Vec<_> = descriptors.split(' ').map(|text| text.parse().unwrap()).collect();
    let tables = bufr_tables::Tables::wmo(version).with_fallback();
    let layout = bufr_tables::Layout::resolve(&tables, &descriptors).unwrap();
    (0..count).map(move |seed| {
        let mut header = Header::new(version, TIME);
        header.compressed = seed % 2 == 1;
        let subsets = [3, 5, 1][seed as usize % 3];
        let rng = &mut fastrand::Rng::with_seed(seed);
        let bytes =
            bufr_tests::reference::sample(&layout, &descriptors, &header, subsets, rng).bytes;
        let values = subsets_of(&bytes);
        (bytes, values)
    })
}

/// The values of each subset, as `bufr-dynamic` reads them.
fn subsets_of(bytes: &[u8]) -> Vec<Flat> {
    let mut decoder = bufr_dynamic::Decoder::new();
    let decoded = decoder.decode(&parse(bytes)).unwrap();
    let flat = |subset: bufr_dynamic::Subset<'_>| {
        subset.values().map(|value| (value.descriptor(), value.datum().into())).collect()
    };
    decoded.subsets().map(flat).collect()
}

/// Every number of `descriptor` in a subset.
fn numbers(subset: &Flat, descriptor: &str) -> Vec<Option<f64>> {
    let descriptor = descriptor.parse().unwrap();
    let values = subset.iter().filter(|(own, _)| *own == descriptor);
    values.map(|(_, value)| number(value)).collect()
}

fn number(value: &Value) -> Option<f64> {
    match value {
        Value::Number(number) => Some(number.to_f64()),
        _ => None,
    }
}

/// The values of a message as `bufr-dynamic` reads them, separated by blanks.
fn values(bytes: &[u8]) -> String {
    let flat = of_dynamic(bufr_dynamic::Decoder::new().decode(&parse(bytes)).unwrap());
    let shown = flat.into_iter().map(|(_, value)| match value {
        Value::Missing => "-".into(),
        Value::Number(number) => number.to_string(),
        Value::Text(text) => text,
    });
    shown.collect::<Vec<_>>().join(" ")
}
