//! The flags that change messages. Each works on both JSON forms.

use bufr_runtime::{Message, messages};
use serde_json::{Value, json};

use super::dumps::dumped;
use crate::support::bufr;
use crate::synthetic::*;

fn both_forms(messages: &[u8]) -> [Vec<u8>; 2] {
    [bufr("decode", messages).octets(), dumped(messages)]
}

fn flat(messages: &[u8]) -> String {
    bufr("dump --format flat", messages).text()
}

fn temperatures(raws: &[u64]) -> Draft {
    let fields = raws.iter().map(|&raw| (16, raw)).collect();
    Draft { subsets: raws.len() as u16, ..Draft::new(&[12101], fields) }
}

#[test]
fn compression_is_switched_on_and_off() {
    let plain = ground_gnss(&[ZIMMERWALD, Station { longitude: 8, ..ZIMMERWALD }]).pack();
    for json in both_forms(&plain) {
        let compressed = bufr("encode --compress", json).octets();
        assert!(Message::parse(&compressed).unwrap().header().compressed);
        assert_eq!(flat(&compressed), flat(&plain));
        for json in both_forms(&compressed) {
            assert_eq!(bufr("encode --no-compress", json).octets(), plain);
        }
    }
}

#[test]
fn profiles_of_different_lengths_are_joined_uncompressed() {
    let parts = [occultation(4, 0, &[0]), occultation(4, 0, &[0, 100])];
    let fields = parts.iter().flat_map(|part| part.fields.clone()).collect();
    let joined = Draft { subsets: 2, fields, ..parts[0].clone() }.pack();
    for json in both_forms(&parts.map(|part| part.pack()).concat()) {
        assert_eq!(bufr("encode --join", &json).octets(), joined);
        let run = bufr("encode --join --compress", &json);
        assert_eq!(run.stdout, joined);
        run.ending(0, &["written uncompressed", "replication counts"]);
    }
}

#[test]
fn only_messages_of_one_layout_and_origin_are_joined() {
    let pressure = Draft::new(&[10004], vec![(14, 10130)]);
    let of_other_category = Draft { category: [1, 0], ..temperatures(&[4]) };
    let parts = [&temperatures(&[1]), &pressure, &of_other_category, &temperatures(&[2, 3])];
    let expected = [&temperatures(&[1, 2, 3]), &pressure, &of_other_category];
    let json = dumped(&parts.map(Draft::pack).concat());
    assert_eq!(bufr("encode --join", json).octets(), expected.map(Draft::pack).concat());
}

#[test]
fn a_joined_message_has_the_earliest_time_and_only_shared_local_octets() {
    let part = |time: &str, section2: &str| {
        let header = json!({"time": time, "section2": section2});
        json!({"header": header, "descriptors": ["012101"], "subsets": [[{"descriptor": "012101", "value": 1}]]})
    };
    let late = part("2024-01-31 12:00", "01");
    for (section2, kept) in [("01", Some(&[1][..])), ("02", None)] {
        let run = bufr("encode --join", format!("{late}{}", part("2024-01-31 06:00", section2)));
        let message = Message::parse(&run.stdout).unwrap();
        assert_eq!((message.header().time.hour, message.header().section2), (6, kept));
        assert_eq!(run.stderr.contains("Section 2"), kept.is_none());
    }
}

#[test]
fn joining_starts_a_new_message_at_a_limit() {
    let subsets = |written: Vec<u8>| -> Vec<_> {
        messages(&written).map(|message| message.unwrap().subsets()).collect()
    };
    let json = dumped(&temperatures(&[1, 2]).pack().repeat(5));
    assert_eq!(subsets(bufr("encode --join --max-values 5", json).octets()), [4, 4, 2]);

    let empty_subsets = vec![json!([]); 30_000];
    let header = json!({"time": "2024-01-31 12:00"});
    let json = json!({"header": header, "descriptors": ["201000"], "subsets": empty_subsets});
    assert_eq!(
        subsets(bufr("encode --join", json.to_string().repeat(3)).octets()),
        [60_000, 30_000]
    );
}

#[test]
fn the_edition_is_changed_and_edition_2_is_raised() {
    let original = ground_gnss(&[ZIMMERWALD]).pack();
    let edition = |message: &[u8]| Message::parse(message).unwrap().header().edition;
    for json in both_forms(&original) {
        let run = bufr("encode --edition 3", &json);
        assert_eq!((edition(&run.stdout), flat(&run.stdout)), (3, flat(&original)));
        for json in both_forms(&run.stdout) {
            assert_eq!(edition(&bufr("encode --edition 4", &json).octets()), 4);
            let mut json: Value = serde_json::from_slice(&json).unwrap();
            json["header"]["edition"] = json!(2);
            assert_eq!(bufr("encode", json.to_string()).octets(), run.stdout);
            json["header"]["centre"] = json!(300);
            assert_eq!(edition(&bufr("encode", json.to_string()).octets()), 4);
            bufr("encode --edition 3", json.to_string()).ending(1, &["centre: 300 is outside"]);
        }
        run.ending(0, &["edition 3 has no place for the international sub-category (14)"]);
        bufr("encode --edition 2", &json).ending(2, &["--edition"]);
    }
}

#[test]
fn numbers_out_of_range_are_made_missing() {
    let good: Value =
        serde_json::from_slice(&bufr("decode", occultation(4, 0, &[0, 100]).pack()).octets())
            .unwrap();
    let with = |latitude: Value, refractivity: Value| {
        let mut json = good.clone();
        json["subsets"][0]["latitude"] = latitude;
        json["subsets"][0]["refractivity_levels"][1]["refractivity"] = refractivity;
        format!("{json:#}")
    };
    let run = bufr("encode --out-of-range-as-missing", with(json!(-91), json!(1e30)));
    assert_eq!(run.stdout, bufr("encode", with(Value::Null, Value::Null)).octets());
    run.ending(0, &["subsets[0].latitude: -91 is", "refractivity_levels[1].refractivity: 1000"]);
    bufr("encode --out-of-range-as-missing", with(json!(-91), json!(true))).ending(1, &["boolean"]);

    let json = String::from_utf8(dumped(&temperatures(&[100; 25]).pack())).unwrap();
    let run =
        bufr("encode --out-of-range-as-missing", json.replace(r#""value":1,"#, r#""value":-1,"#));
    assert_eq!(run.stdout, temperatures(&[MISSING; 25]).pack());
    run.ending(0, &["subset 20: value 1 (012101", "5 more values out of range"]);
}
