//! On random messages, a bound struct gets the values of the compiled code and of the decoder.

use std::fmt::Debug;

use bufr_derive::Bufr;
use bufr_dynamic::Decoder;
use bufr_runtime::{DateTime, Decimal, Decode, Encode, Header};
use bufr_tables::{Layout, Tables};
use bufr_templates::{gnss, ro};
use bufr_tests::constructs;
use bufr_tests::random::Case;

use super::{Sounding, Station, descriptors, disguised, read};
use crate::{TIME, decode, parse, random, values};

/// Random messages of `list` in `version`, uncompressed and compressed in turn.
fn messages_of(list: &str, version: u8) -> impl Iterator<Item = Vec<u8>> {
    let descriptors = descriptors(list);
    let layout = Layout::resolve(&Tables::wmo(version), &descriptors).unwrap();
    (0..6).map(move |seed| {
        let mut header = Header::new(version, TIME);
        header.compressed = seed % 2 == 1;
        let mut random = fastrand::Rng::with_seed(seed);
        bufr_tests::reference::sample(&layout, &descriptors, &header, 3, &mut random).bytes
    })
}

fn assert_bound_like_compiled<T: Decode + Debug + PartialEq>(bytes: &[u8]) {
    let compiled = decode::<T>(bytes);
    let other = disguised(bytes);
    assert!(T::fit(&parse(&other)).is_err());
    assert_eq!(read::<T>(&other), compiled);
    // An edit binds the fields to the template itself, and must find nothing to change.
    assert_eq!(Decoder::new().edit(&parse(bytes), &compiled).unwrap(), bytes);
}

#[derive(Bufr, Debug, PartialEq)]
#[bufr(template = "307080", template = "307086", template = "307096")]
struct Report {
    time: Option<DateTime>,
    #[bufr("stationOrSiteName")]
    name: Option<String>,
    #[bufr("timePeriod", rank = 1)]
    period: Option<f64>,
    #[bufr("007032", rank = 2)]
    second_height: Option<Decimal>,
    #[bufr("010004", rank = 1)]
    pressure: Option<u32>,
    #[bufr("airTemperature[007032=missing]")]
    temperature_without_height: Option<f64>,
    #[bufr("020062")]
    ground: Option<u8>,
    #[bufr("020003")]
    weather: Option<u16>,
}

#[test]
fn picking_structs_agree_in_every_template_and_version() {
    for (list, version) in [("307080", 13), ("307080", 40), ("307086", 18), ("307096", 30)] {
        for bytes in messages_of(list, version) {
            assert_bound_like_compiled::<Station>(&bytes);
            assert_bound_like_compiled::<Report>(&bytes);
        }
    }
    messages_of("309052", 18).for_each(|bytes| assert_bound_like_compiled::<Sounding>(&bytes));
}

/// The two templates have their replications in another order, and their blocks differ.
#[derive(Bufr, Debug, PartialEq)]
#[bufr(
    template = "102000 031001 007004 012101 101000 031000 011041 104002 002001 011002 002001 011002"
)]
#[bufr(template = "104003 002001 011002 002001 011002 104000 031000 102000 031001 007004 012101")]
#[bufr(leading = "001016")]
struct Assorted {
    #[bufr("001016")]
    leading: Option<u16>,
    #[bufr(in_replication = 1)]
    levels: Vec<Layer>,
    #[bufr("windSpeed[002001=0/1]")]
    winds: Vec<Option<f64>>,
    #[bufr("011041")]
    gust: Option<f64>,
}

#[derive(Bufr, Debug, PartialEq)]
struct Layer {
    #[bufr("pressure")]
    pressure: Option<f64>,
    #[bufr("airTemperature")]
    temperature: Option<f64>,
}

#[test]
fn lists_conditions_blocks_and_leading_values_agree() {
    for template in Assorted::TEMPLATES {
        let list = template.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
        for list in [format!("001016 {list}"), list] {
            messages_of(&list, 40).for_each(|bytes| assert_bound_like_compiled::<Assorted>(&bytes));
        }
    }
}

fn assert_whole_struct_agrees<T>()
where
    T: bufr_tests::agree::Generated + Debug + PartialEq,
{
    random::<T>(4).for_each(|bytes| assert_bound_like_compiled::<T>(&bytes));
}

#[test]
fn generated_structs_agree_for_each_construct() {
    assert_whole_struct_agrees::<constructs::Alignments>();
    assert_whole_struct_agrees::<constructs::NestedCounts>();
    assert_whole_struct_agrees::<constructs::DelayedInFixed>();
    assert_whole_struct_agrees::<constructs::FixedInDelayed>();
    assert_whole_struct_agrees::<constructs::Precision>();
    assert_whole_struct_agrees::<constructs::Wide>();
    assert_whole_struct_agrees::<constructs::Texts>();
    assert_whole_struct_agrees::<constructs::Associated>();
    assert_whole_struct_agrees::<constructs::Local>();
    assert_whole_struct_agrees::<constructs::Repeated>();
    assert_whole_struct_agrees::<constructs::Quality>();
    assert_whole_struct_agrees::<constructs::Markers>();
    assert_whole_struct_agrees::<gnss::Observation>();
    assert_whole_struct_agrees::<ro::Occultation>();
}

fn assert_edits_turn_one_into_another<T: bufr_tests::agree::Generated + Encode>() {
    let list: Vec<_> = T::DESCRIPTORS.iter().map(ToString::to_string).collect();
    let messages: Vec<_> = messages_of(&list.join(" "), Tables::LATEST_VERSION).collect();
    // Messages two apart are alike in compression.
    for (old, new) in messages.iter().zip(&messages[2..]) {
        let edited = Decoder::new().edit(&parse(old), &decode::<T>(new)).unwrap();
        assert_eq!(values(&edited), values(new));
    }
}

#[test]
fn an_edit_with_the_structs_of_another_message_gives_its_values() {
    assert_edits_turn_one_into_another::<constructs::Alignments>();
    assert_edits_turn_one_into_another::<constructs::NestedCounts>();
    assert_edits_turn_one_into_another::<constructs::DelayedInFixed>();
    assert_edits_turn_one_into_another::<constructs::FixedInDelayed>();
    assert_edits_turn_one_into_another::<constructs::Associated>();
    assert_edits_turn_one_into_another::<constructs::Repeated>();
    assert_edits_turn_one_into_another::<ro::Occultation>();
}

#[derive(Bufr, Debug)]
#[bufr(template = "012101 010004 101002 011002")]
struct Firsts {
    #[bufr("012101", rank = 1)]
    temperature: Option<Decimal>,
    #[bufr("010004", rank = 1)]
    pressure: Option<Decimal>,
}

#[test]
fn first_values_equal_the_decoders_in_random_layouts() {
    let mut decoder = Decoder::new().with_tables(bufr_tests::random::tables());
    let mut found = 0;
    for case in (0..300).map(Case::new) {
        let structs = decoder.decode_as::<Firsts>(&case.message()).unwrap();
        let decoded = decoder.decode(&case.message()).unwrap();
        assert_eq!(structs.len(), decoded.subsets().len());
        for (firsts, subset) in structs.iter().zip(decoded.subsets()) {
            for (value, name) in [(firsts.temperature, "012101"), (firsts.pressure, "010004")] {
                let first = subset.values().find(|it| it.descriptor().to_string() == name);
                let expected = first.and_then(|it| it.format()?.to_decimal(it.raw()?));
                assert_eq!(value, expected, "{name} in {case}");
                found += usize::from(value.is_some());
            }
        }
    }
    assert!(found > 100, "only {found} values were compared");
}
