//! One struct for any message: `decode_as` and `edit`.

mod agreement;
mod corpus;
mod editing;
mod reading;

use bufr_derive::Bufr;
use bufr_dynamic::{Decoder, Draft, Encoder, Input};
use bufr_runtime::{Decode, Descriptor, Header};

use crate::{TIME, parse};

#[derive(Bufr, Clone, Debug, PartialEq)]
#[bufr(template = "307080", template = "307086", template = "307096")]
struct Station {
    #[bufr("stationNumber")]
    number: Option<u16>,
    #[bufr("latitude", rank = 1)]
    latitude: Option<f64>,
    #[bufr("airTemperature", rank = 1)]
    temperature: Option<f64>,
}

#[derive(Bufr, Clone, Debug, PartialEq)]
#[bufr(template = "309052")]
struct Sounding {
    #[bufr("stationNumber")]
    number: Option<u16>,
    levels: Vec<Level>,
}

#[derive(Bufr, Clone, Debug, Default, PartialEq)]
struct Level {
    #[bufr("pressure")]
    pressure: Option<f64>,
    #[bufr("airTemperature")]
    temperature: Option<f64>,
    #[bufr("windSpeed")]
    wind_speed: Option<f64>,
}

fn descriptors(list: &str) -> Vec<Descriptor> {
    list.split_whitespace().map(|descriptor| descriptor.parse().unwrap()).collect()
}

/// A message of the descriptors in `list`. Each subset is its values separated by blanks, with `-`
/// for a missing one.
fn message(list: &str, subsets: &[&str], compressed: bool) -> Vec<u8> {
    let mut header = Header::new(40, TIME);
    header.compressed = compressed;
    let mut draft = Draft::new(header, descriptors(list));
    for subset in subsets {
        draft.push_subset(subset.split_whitespace().map(|word| match word.parse() {
            Ok(number) => Input::Number(number),
            Err(_) if word == "-" => Input::Missing,
            Err(_) => Input::from(word.to_owned()),
        }));
    }
    Encoder::new().encode(&draft).unwrap().to_vec()
}

fn single(list: &str, values: &str) -> Vec<u8> {
    message(list, &[values], false)
}

fn read<T: Decode>(bytes: &[u8]) -> Vec<T> {
    Decoder::new().decode_as(&parse(bytes)).unwrap()
}

fn read_one<T: Decode>(list: &str, values: &str) -> T {
    read(&single(list, values)).remove(0)
}

fn refusal<T: Decode>(list: &str, values: &str) -> String {
    let bytes = single(list, values);
    Decoder::new().decode_as::<T>(&parse(&bytes)).err().expect("it is refused").to_string()
}

/// The same message with a text before its values, so that it fits no compiled template.
fn disguised(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = Encoder::new();
    let mut draft = encoder.edit(&parse(bytes)).unwrap();
    draft.descriptors.insert(0, Descriptor::new(2, 5, 13));
    for subset in &mut draft.subsets {
        subset.values.insert(0, Input::from("DISGUISE".to_owned()));
        subset.descriptors.clear();
    }
    encoder.encode(&draft).unwrap().to_vec()
}
