//! Writing changed structs back into their message.

use bufr_derive::Bufr;
use bufr_dynamic::{Decoder, Encoder};
use bufr_runtime::{DataWriter, DateTime, Decode, Format, MessageWriter, Number};
use bufr_templates::ro::Occultation;

use super::{Level, Sounding, Station, message, read, single};
use crate::{OCCULTATION, parse, values};

fn edited<T: Decode>(bytes: &[u8], change: impl FnOnce(&mut Vec<T>)) -> Result<Vec<u8>, String> {
    let mut subsets = read::<T>(bytes);
    change(&mut subsets);
    Decoder::new().edit(&parse(bytes), &subsets).map_err(|error| error.to_string())
}

#[test]
fn only_the_changed_value_changes() {
    for compressed in [false, true] {
        let subsets = ["NORTH 1 280.1 2 5 6 279", "SOUTH 2 281.2 2 7 - 278"];
        let bytes =
            message("001015 001002 012101 101000 031001 020011 012101", &subsets, compressed);
        let new = edited::<Station>(&bytes, |all| all[1].temperature = Some(270.555)).unwrap();
        assert_eq!(values(&new), values(&bytes).replace("281.2", "270.56"));
        assert_eq!(parse(&new).header(), parse(&bytes).header());
        assert!(parse(&new).descriptors().eq(parse(&bytes).descriptors()));
    }
}

#[test]
fn compressed_texts_stay_as_short_as_they_were_while_they_fit() {
    let list = super::descriptors("208004 001015 208000 012101");
    let mut data = DataWriter::new();
    data.text(&[0; 4]);
    data.number(2, 6).unwrap();
    data.text(b"ABAB");
    data.number_column(&[28_000, 28_000], Format::new(16, 2, 0)).unwrap();
    let header = crate::header::<Reading>(true);
    let bytes = MessageWriter::new(&header, &list, 2).write(data.as_bytes()).unwrap();

    let set = |to| move |all: &mut Vec<Reading>| all[1].temperature = Some(to);
    let warmer = edited(&bytes, set(281)).unwrap();
    assert_eq!(values(&warmer), "AB 280 AB 281");
    assert_eq!(edited(&warmer, set(280)).unwrap(), bytes);
    let longer = edited::<Reading>(&bytes, |all| all[1].name = Some("EAST".into())).unwrap();
    assert_eq!(values(&longer), "AB 280 EAST 280");
}

#[test]
fn sections_and_what_follows_the_template_are_kept() {
    let mut encoder = Encoder::new();
    let mut draft = encoder.edit(&parse(OCCULTATION)).unwrap();
    draft.header.section1_local = b"one";
    draft.header.section2 = Some(b"local section");
    draft.descriptors.push("001081".parse().unwrap());
    draft.subsets[0].values.push("SERIAL-17".to_owned().into());
    draft.subsets[0].descriptors.clear();
    let bytes = encoder.encode(&draft).unwrap().to_vec();

    let set = |to| move |all: &mut Vec<Occultation>| all[0].confidence = Number::new(to).unwrap();
    let new = edited(&bytes, set(80.0)).unwrap();
    assert_eq!(read::<Occultation>(&new)[0].confidence.get(), Some(80.0));
    assert!(values(&new).ends_with(" SERIAL-17"));
    assert_eq!(edited(&new, set(100.0)).unwrap(), bytes);
}

#[derive(Bufr)]
#[bufr(template = "301011 301013 001015 012101 011002")]
struct Reading {
    time: Option<DateTime>,
    #[bufr("001015")]
    name: Option<String>,
    #[bufr("012101", lossy)]
    temperature: Option<u16>,
    #[bufr("windSpeed")]
    wind_speed: Option<f64>,
}

#[test]
fn what_a_field_rounded_or_converted_stays_unless_it_is_changed() {
    let list = "011084 012101 301011 301012 207003 004006 207000 001015";
    let bytes = single(list, "7 280.49 2026 1 15 6 30 12.345 NORTH");
    assert_eq!(edited::<Reading>(&bytes, |_| {}).unwrap(), bytes);
    let new = edited::<Reading>(&bytes, |all| {
        all[0].name = Some("SOUTH".into());
        all[0].time = Some(DateTime::new(2026, 1, 16, 6, 30, 12));
    });
    assert_eq!(values(&new.unwrap()), "7 280.49 2026 1 16 6 30 12.345 SOUTH");
    let new = edited::<Reading>(&bytes, |all| {
        all[0] = Reading { time: None, name: None, temperature: Some(281), wind_speed: Some(46.3) };
    });
    let plain = single(list, "90 281 - - - - - - -");
    assert_eq!(new.unwrap(), plain);
}

#[test]
fn a_value_without_room_or_place_is_refused_by_name() {
    let bytes = single("012101 301011 004004 208004 001015", "280 2026 1 15 6 EAST");
    let refusal = |change: fn(&mut Reading)| {
        edited::<Reading>(&bytes, |all| change(&mut all[0])).unwrap_err()
    };
    assert_eq!(
        refusal(|it| it.temperature = Some(700)),
        "subset 1: temperature: 700 is outside the range 0 to 655.34"
    );
    assert!(refusal(|it| it.name = Some("NORTH".into())).starts_with("subset 1: name: "));
    let no_place = "the message has no place for this value";
    assert!(refusal(|it| it.wind_speed = Some(4.0)).contains(no_place));
    assert!(refusal(|it| it.time = Some(DateTime::new(2026, 1, 15, 6, 30, 0))).contains(no_place));
    assert_eq!(
        edited::<Reading>(&bytes, Vec::clear).unwrap_err(),
        "the message has 1 subsets, and 0 structs were given; give one for each"
    );
}

const PARTLY_HELD: &str = "103000 031001 007004 012001 013003 001002";

#[test]
fn a_partly_held_list_grows_and_shrinks_at_its_end() {
    let bytes = single(PARTLY_HELD, "2 85000 280.5 60 70000 270.5 40 260");
    let top = Level { pressure: Some(50_000.0), ..Level::default() };
    let longer = edited::<Sounding>(&bytes, |all| all[0].levels.push(top)).unwrap();
    assert_eq!(values(&longer), "3 85000 280.5 60 70000 270.5 40 50000 - - 260");
    let shorter = edited::<Sounding>(&bytes, |all| {
        all[0].levels.pop();
        all[0].number = Some(261);
    });
    assert_eq!(values(&shorter.unwrap()), "1 85000 280.5 60 261");
}

#[test]
fn removing_from_the_middle_needs_a_struct_that_holds_the_whole_item() {
    let remove_first = |all: &mut Vec<Sounding>| _ = all[0].levels.remove(0);
    let partly = single(PARTLY_HELD, "2 85000 280.5 60 70000 270.5 40 260");
    let refusal = edited(&partly, remove_first).unwrap_err();
    assert!(refusal.starts_with("subset 1: levels: items were added or removed"), "{refusal}");

    let wholly = single("102000 031001 007004 012001 001002", "2 85000 280.5 70000 270.5 260");
    assert_eq!(values(&edited(&wholly, remove_first).unwrap()), "1 70000 270.5 260");
}

#[test]
fn lengths_that_other_values_depend_on_stay() {
    let pop = |all: &mut Vec<Sounding>| _ = all[0].levels.pop();
    let fixed = single("101002 007004", "85000 70000");
    let counted = single("101000 031001 007004 222000 101001 031031 033007", "1 85000 0 70");
    for bytes in [fixed, counted] {
        assert!(edited(&bytes, pop).unwrap_err().contains("can change its length"));
    }
    let compressed = message("101000 031001 007004", &["1 85000", "1 70000"], true);
    assert!(edited(&compressed, pop).is_err());
}

#[test]
fn a_value_that_items_share_is_not_changed_through_one() {
    let bytes = single("012101 101002 007004", "280 85000 70000");
    let refusal = edited::<Sounding>(&bytes, |all| all[0].levels[1].temperature = None);
    assert!(
        refusal.unwrap_err().starts_with("subset 1: levels[1].temperature: the message stores")
    );
}

#[derive(Bufr)]
#[bufr(template = "007032 012101 012001")]
struct Twice {
    #[bufr("012101[007032=2]")]
    at_two_metres: Option<f64>,
    #[bufr("airTemperature", rank = 2)]
    second: Option<f64>,
}

#[test]
fn two_fields_for_one_value_must_not_disagree() {
    let bytes = single("012001 007032 012101", "270 2 280");
    let one = edited::<Twice>(&bytes, |all| all[0].second = Some(281.25)).unwrap();
    assert_eq!(read::<Twice>(&one)[0].at_two_metres, Some(281.25));
    let both = edited::<Twice>(&bytes, |all| {
        all[0] = Twice { at_two_metres: Some(281.0), second: Some(282.0) };
    });
    assert!(both.unwrap_err().starts_with("subset 1: second: another field"));
}
