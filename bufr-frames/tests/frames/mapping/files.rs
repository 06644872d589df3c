//! Mapping files: their keys, their faults, and the starter.

use bufr_frames::mapping::starter;
use bufr_runtime::Descriptor;

use super::*;

fn warnings(encoder: &TableEncoder) -> Vec<String> {
    encoder.warnings().iter().map(ToString::to_string).collect()
}

#[test]
fn ranks_count_through_replications() {
    let counts = r#""inputDelayedDescriptorReplicationFactor": [2.0],
        "inputShortDelayedDescriptorReplicationFactor": ["0"],"#;
    let descriptors = "101000, 31000, 12101, 101000, 31001, 12101, 101000, 31001, 12101";
    let entries = [
        "#3#airTemperature data:t",
        "#1#012101 const:250",
        "#1#delayedDescriptorReplicationFactor data:n",
    ];
    let mut encoder = try_encoder(&mapping_file(descriptors, counts, &entries)).unwrap();
    let outcome = encode(&mut encoder, "n,t\n2,280\n3,281\n");
    assert_eq!(outcome.subsets(), ["0 2 250 - 1 280"]);
    assert!(outcome.lost[0].ends_with("`3` is not 2, which the mapping sets for every row"));
}

#[test]
fn attributes_reach_associated_fields_and_quality_values() {
    let mut associated = encoder(
        "204003, 31021, 12101, 12103, 204000",
        &[
            "#1#dewpointTemperature->associatedField data:flag",
            "#1#airTemperature->associatedField->associatedFieldSignificance const:5",
            "#1#dewpointTemperature->associatedField->associatedFieldSignificance const:5",
        ],
    );
    assert_eq!(associated.warnings(), []);
    assert_eq!(encode(&mut associated, "flag\n2\nnan").clean_subsets(), ["5 7 - 2 -", "5 7 - 7 -"]);

    let mut quality = encoder(
        "12101, 12103, 7004, 222000, 101003, 31031, 101002, 33007",
        &["#1#dataPresentIndicator const:1", "#1#pressure->percentConfidence data:q"],
    );
    assert_eq!(encode(&mut quality, "q\n70").clean_subsets(), ["- - - 1 0 0 - 70"]);
}

#[test]
fn doubts_about_a_mapping_are_warnings() {
    let entries = [
        "#1#airTemperature data:t",
        "#1#airTemperature const:1",
        "pressure const:500",
        r#"#2#pressure metadata:p, "valid_mn": "const:0""#,
    ];
    let counts = r#""inputDelayedDescriptorReplicationFactor": [4],"#;
    let mut encoder = try_encoder(&mapping_file("12101, 7004, 7004", counts, &entries)).unwrap();
    let starts = [
        "the member `valid_mn` is unknown, and has no effect; did you mean `valid_min`?",
        "`#2#pressure` names `metadata:`",
        "inputDelayedDescriptorReplicationFactor has 1 numbers, and the descriptors take 0",
        "`#1#airTemperature` is mapped twice; the first entry is used",
        "the message has `pressure` 2 times",
    ];
    let warnings = warnings(&encoder);
    assert_eq!(warnings.len(), starts.len(), "{warnings:?}");
    for (warning, start) in warnings.iter().zip(starts) {
        assert!(warning.starts_with(start), "{warning}");
    }
    assert_eq!(encode(&mut encoder, "t\n280").clean_subsets(), ["280 500 -"]);
}

#[test]
fn faults_of_a_mapping_say_what_would_fit() {
    let with_entry = |entry| mapping_file("12101", "", &[entry]);
    for (json, words) in [
        (with_entry("#1#airTemprature data:t"), "it has `airTemperature`"),
        (with_entry("#2#airTemperature data:t"), "its ranks go from 1 to 1"),
        (with_entry("#0#airTemperature data:t"), "its ranks go from 1 to 1"),
        (with_entry("#1#airTemperature->associatedField data:t"), "has no key"),
        (with_entry("#1#airTemperature t"), "expected `data:COLUMN` or `const:VALUE`"),
        (with_entry("#1#airTemperature const:-1"), "`-1` is outside the range 0 to 655.34 K"),
        (mapping_file("12101", r#""delimiter": "||","#, &[]), "one ASCII character"),
        (mapping_file("12101", r#""column_names_row": 0,"#, &[]), "a row from 1"),
        (mapping_file("12x01", "", &[]), "descriptors such as 307080"),
        (mapping_file("363250", "", &[]), "363250"),
        (mapping_file("", "", &[]), "no descriptors"),
        (STATION_JSON.replace("const:39", "data:version"), "must be a constant"),
        (STATION_JSON.replace("typicalMonth", "typicalMnth"), "it has `typicalMonth`"),
        (STATION_JSON.replace("\"data\":", "\"date\":"), "missing field `data`"),
    ] {
        let error = try_encoder(&json).unwrap_err().to_string();
        assert!(error.contains(words), "no `{words}` in: {error}");
    }
}

#[test]
fn section_1_states_a_version_that_has_the_descriptors() {
    let mut encoder = try_encoder(&STATION_JSON.replace("const:39", "const:22")).unwrap();
    assert!(warnings(&encoder)[0].starts_with("master version 22 lacks some of the descriptors"));
    let outcome = encode(&mut encoder, STATION_CSV);
    assert_eq!(outcome.clean_subsets().len(), 3);
    assert!(outcome.messages()[0].header().master_version > 22);
}

/// Each column gets its entry's greatest value, so every value must be written, and as that.
#[test]
fn a_starter_maps_every_value_once() {
    for list in [
        "301150 307080",
        "307075",
        "309052",
        "310026",
        "12101 12103 222000 101002 31031 101002 33007",
    ] {
        let descriptors: Vec<Descriptor> = list.split(' ').map(|it| it.parse().unwrap()).collect();
        let json = starter(&descriptors, &[], Decoder::new()).unwrap();
        let file: serde_json::Value = serde_json::from_str(&json).unwrap();

        let mut cells = std::collections::BTreeMap::new();
        for entry in file["data"].as_array().unwrap() {
            let Some(column) = entry["value"].as_str().unwrap().strip_prefix("data:") else {
                continue;
            };
            let max = entry["valid_max"].as_str().map_or("X", |max| &max["const:".len()..]);
            assert_eq!(cells.insert(column, max), None);
        }
        cells.extend([
            ("year", "2026"),
            ("month", "1"),
            ("day", "2"),
            ("hour", "3"),
            ("minute", "4"),
        ]);
        let (names, values): (Vec<_>, Vec<_>) = cells.into_iter().unzip();

        let mut encoder = try_encoder(&json).unwrap();
        assert_eq!(encoder.warnings(), []);
        let outcome = encode(&mut encoder, format!("{}\n{}", names.join(","), values.join(",")));
        let subset = &outcome.clean_subsets()[0];
        assert!(!subset.split(' ').any(|value| value == "-"), "{list}: {subset}");
    }
}
