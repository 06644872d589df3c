//! `bufr encode`.

mod changes;
mod dumps;

use serde_json::{Value, json};

use crate::support::{bufr, bufr_on, gzip, samples};
use crate::synthetic::*;

fn decoded(message: &[u8]) -> Value {
    serde_json::from_slice(&bufr("decode", message).stdout).unwrap()
}

#[test]
fn gives_back_the_same_octets() {
    let mut spelled_out = occultation(4, 0, &[0, 100]);
    spelled_out.descriptors = expansion();
    let drafts = [
        occultation(4, 0x8400, &[0, 100, 200]),
        Draft { section2: Some(vec![0, 1, 0xfe]), ..ground_gnss(&[ZIMMERWALD; 2]) },
        Draft { section2: Some(vec![]), version: 7, ..ground_gnss(&[]) },
        spelled_out,
    ];
    let messages = drafts.map(|draft| draft.pack()).concat().repeat(100);
    let json = bufr("decode", &messages).octets();
    for threads in [1, 3] {
        assert!(bufr(&format!("encode --threads {threads}"), &json).octets() == messages);
    }
    for path in samples() {
        let json = bufr_on("decode", &[&path]).text();
        assert!(
            bufr("decode", bufr("encode", &json).octets()).text() == json,
            "{}",
            path.display()
        );
    }
}

/// The members of 3 10 026.
fn expansion() -> Vec<u32> {
    let members = "310022 025060 008021 301011 301012 201138 202131 004006 202000 201000 033039 033007 \
        304030 304031 002020 001050 202127 304030 202000 304031 201133 202131 004016 202000 201000 \
        301021 304030 010035 005021 010036 113000 031002 301021 005021 108000 031001 002121 007040 \
        015037 008023 201125 015037 201000 008023 033007 108000 031002 007007 015036 008023 201123 \
        015036 201000 008023 033007 116000 031002 007009 010004 012001 013001 008023 201120 010004 \
        201000 201122 012001 201000 201123 013001 201000 008023 033007 008003 007009 010004 008023 \
        201120 010004 201000 008023 033007";
    members.split(' ').map(|member| member.parse().unwrap()).collect()
}

#[test]
fn accepts_json_as_editors_save_it() {
    let message = ground_gnss(&[ZIMMERWALD]).pack();
    // This also sorts the keys, so that `template` comes last.
    let pretty = serde_json::to_string_pretty(&decoded(&message)).unwrap();
    let windows = format!("\u{feff}\r\n{pretty}\r\n\r\n{pretty}").replace("\n ", "\r\n\t");
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let array = format!("[{pretty},\n{pretty}]").into_bytes();
    for input in [gzip(&array), array, utf16, windows.into_bytes()] {
        assert_eq!(bufr("encode", input).octets(), message.repeat(2));
    }
}

#[test]
fn what_is_left_out_takes_the_templates_defaults() {
    let json = r#"{"template": "gnss", "header": {"centre": 74}, "subsets":
        [{"year": 2024, "month": 1, "day": 31, "hour": 12, "minute": 5, "latitude": 47.000005}]}"#;
    let line = decoded(&bufr("encode", json).octets());
    let header = ["centre", "international_subcategory", "time", "compressed"]
        .map(|key| line["header"][key].clone());
    assert_eq!(header, [json!(74), json!(14), json!("2024-01-31T12:05:00Z"), json!(false)]);
    assert_eq!(line["subsets"][0]["latitude"], 47.00001);
    assert_eq!(line["subsets"][0]["longitude"], Value::Null);
}

#[test]
fn a_time_with_an_offset_becomes_utc() {
    for time in ["2024-01-31T23:30:00+00:00", "2024-02-01T05:00:00.000+0530", "2024-01-31 23:30"] {
        let json = json!({"template": "ro", "header": {"time": time}, "subsets": []});
        let line = decoded(&bufr("encode", json.to_string()).octets());
        assert_eq!(line["header"]["time"], "2024-01-31T23:30:00Z", "{time}");
    }
}

#[test]
fn errors_name_the_line_the_path_and_what_would_fit() {
    let good = decoded(&occultation(4, 0, &[0, 100]).pack());
    let refused = |change: fn(&mut Value), words: &[&str]| {
        let mut bad = good.clone();
        change(&mut bad);
        let run = bufr("encode", format!("{good}\n{bad:#}\n{good}\n"));
        assert_eq!(bufr_runtime::messages(&run.stdout).count(), 2, "{}", run.stderr);
        run.ending(1, &[words, &["message at line 2"]].concat());
    };
    refused(
        |json| json["subsets"][0]["refractivity_levels"][1]["refractivity"] = json!(600),
        &["subsets[0].refractivity_levels[1].refractivity: 600 is outside the range 0 to 524.286"],
    );
    refused(
        |json| json["subsets"][0]["latitud"] = json!(1),
        &["subsets[0]: unknown field `latitud`"],
    );
    refused(|json| json["header"]["center"] = json!(1), &["header: unknown field `center`"]);
    refused(|json| json["subset"] = json!([]), &["unknown field `subset`"]);
    refused(|json| json["header"]["centre"] = json!(70_000), &["header.centre", "70000"]);
    refused(|json| json["header"]["section2"] = json!("abc"), &["header.section2", "hexadecimal"]);
    refused(|json| json["header"]["master_version"] = json!(2), &["version 2"]);
    refused(|json| json["format"] = json!(2), &["this is format 2"]);
    refused(|json| json["template"] = json!("synop"), &["no template `synop`", "gnss"]);
    refused(|json| json["descriptors"] = json!(["307022"]), &["`descriptors`"]);
    refused(|json| json["descriptors"] = json!(["310026", "001001"]), &["`descriptors`"]);
    bufr("encode", "\n\n{\"template\": \"ro\",\n \"subsets\": [,]}")
        .ending(1, &["line 4, column 14"]);
    bufr("encode", temperature().pack()).ending(1, &["BUFR already"]);
    bufr("encode", "").ending(1, &["no message"]);
}

#[test]
fn a_tail_is_never_lost_in_silence() {
    let mut draft = ground_gnss(&[ZIMMERWALD]);
    draft.descriptors.push(12101);
    draft.fields.push((16, 28_815));
    let json = bufr("decode", draft.pack()).ending(0, &["warning", "012101"]);
    assert!(json.contains(r#""descriptors":["307022"],"unread_tail":["012101"]"#));
    bufr("encode", &json).ending(1, &["012101", "--allow-partial"]);
    assert_eq!(bufr("encode --allow-partial", &json).octets(), ground_gnss(&[ZIMMERWALD]).pack());

    draft.subsets = 2;
    draft.fields = draft.fields.repeat(2);
    assert_eq!(bufr("decode", draft.pack()).ending(1, &["012101", "bufr dump"]), "");

    let some_fields = bufr("decode --fields latitude", ground_gnss(&[ZIMMERWALD]).pack()).text();
    bufr("encode", some_fields).ending(1, &["--fields", "--allow-partial"]);
}

#[test]
fn bulletins_keep_their_headings_or_get_new_ones() {
    let (profile, station) = (occultation(4, 0, &[]).pack(), ground_gnss(&[ZIMMERWALD]).pack());
    let original = bulletin("001", "IUTA14 KWBC 010203 CCA", &profile);
    assert_eq!(bufr("encode --gts", bufr("decode", &original).octets()).octets(), original);

    let json = bufr("decode", [&profile[..], &station].concat()).octets();
    assert_eq!(
        bufr("encode --gts --origin EKMI --sequence 999", &json).octets(),
        [
            bulletin("999", "IUTG14 EKMI 311200", &profile),
            bulletin("001", "ISXD14 EKMI 311200", &station)
        ]
        .concat()
    );
    let prefixed = bufr("encode --gts-prefix --origin EKMI --designator IXXX01", &json).octets();
    assert!(prefixed.starts_with(b"0000018900\x01\r\r\n001\r\r\nIXXX01 EKMI 311200"));
    bufr("encode --gts", &json).ending(1, &["--origin"]);
    bufr("encode --gts --origin toolong", &json).ending(2, &[]);
    bufr("encode --origin EKMI", &json).ending(2, &["--gts"]);
}

#[test]
fn an_error_in_the_last_key_or_item_names_it() {
    for (subset, path) in [
        (r#"{"year": 2024, "pressure": -5}"#, "subsets[0].pressure: -5 is outside"),
        ("{\"pressure\": 1e9\n }", "subsets[0].pressure: 1000000000 is outside"),
        (r#"{"pressure": "-5"}"#, "subsets[0].pressure: -5 is outside"),
        (r#"{"name": "more than twenty characters"}"#, "subsets[0].name: the text has"),
    ] {
        let json = format!(r#"{{"template": "gnss", "subsets": [{subset}]}}"#);
        bufr("encode", json).ending(1, &[path]);
    }
    bufr("encode", r#"{"template": "ro", "header": {"time": "noon"}}"#)
        .ending(1, &["header.time: "]);
    bufr("encode", r#"{"template": "ro", "descriptors": ["x"]}"#).ending(1, &["descriptors[0]: "]);
}

#[test]
fn text_outside_ascii_is_written_with_a_warning() {
    for name in ["Zürich", r"Z\u00fcrich"] {
        let json = format!(
            r#"{{"template": "gnss", "header": {{"time": "2024-01-31 12:00"}},
                "subsets": [{{"name": "Bern"}}, {{"name": "{name}"}}]}}"#
        );
        let run = bufr("encode", json);
        assert_eq!(decoded(&run.stdout)["subsets"][1]["name"], "Zürich");
        run.ending(0, &["warning", "001015", "outside ASCII"]);
    }
}

/// An occultation after 0 01 016, the satellite's sub-identifier.
fn commercial_occultation() -> Draft {
    let mut draft = Draft { version: 39, ..occultation(4, 0, &[0, 100]) };
    draft.descriptors.insert(0, 1016);
    draft.fields.insert(0, (16, 117));
    draft
}

#[test]
fn leading_values_are_written_before_the_template() {
    let expected = commercial_occultation().pack();
    let mut json = decoded(&Draft { version: 39, ..occultation(4, 0, &[0, 100]) }.pack());
    json["subsets"][0]["satellite_sub_identifier"] = json!(117);
    bufr("encode", json.to_string()).ending(1, &["subsets[0].satellite_sub_identifier", "001016"]);

    json["descriptors"] = json!(["001016", "310026"]);
    assert_eq!(bufr("encode", json.to_string()).octets(), expected);
    json.as_object_mut().unwrap().remove("descriptors");
    assert_eq!(bufr("encode", json.to_string()).octets(), expected);

    json["subsets"][0]["satellite_sub_identifier"] = json!(70_000);
    bufr("encode", json.to_string()).ending(1, &["sub_identifier: 70000 is outside the range"]);
    bufr("encode --out-of-range-as-missing", json.to_string()).ending(0, &["written as missing"]);
}

#[test]
fn leading_values_survive_decode_and_encode() {
    let mut spelled_out = commercial_occultation();
    spelled_out.descriptors.splice(1.., expansion());
    let mut airborne = commercial_occultation();
    airborne.descriptors.insert(0, 2006);
    airborne.fields.insert(0, (6, 3));
    for message in [commercial_occultation(), spelled_out, airborne].map(|draft| draft.pack()) {
        assert_eq!(bufr("encode", bufr("decode", &message).octets()).octets(), message);
    }
}
