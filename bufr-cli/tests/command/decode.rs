use std::fs;

use bufr_runtime::{Decode, Message};
use serde_json::{Value, json};

use crate::support::{bufr, bufr_on, gzip, samples};
use crate::synthetic::*;

fn network() -> [Station; 3] {
    [
        ZIMMERWALD,
        Station { name: b"SUVA-GFZ", minute: 15, latitude: -18, longitude: 178, ..ZIMMERWALD },
        Station { name: b"ZIMMX-GFZ", minute: 30, longitude: -5, ..ZIMMERWALD },
    ]
}

#[test]
fn subsets_are_what_the_templates_serialize() {
    fn serialized<T: Decode + serde::Serialize>(message: &Message<'_>) -> Option<Value> {
        Some(serde_json::to_value(T::decode(message).ok()?).unwrap())
    }
    macro_rules! serializers {
        ($($template:ty),* $(,)?) => { [$(serialized::<$template> as fn(&Message<'_>) -> _),*] };
    }
    for path in samples() {
        let (octets, text) = (fs::read(&path).unwrap(), bufr_on("decode", &[&path]).text());
        assert_eq!(text.lines().count(), bufr_runtime::messages(&octets).count());
        for (message, line) in bufr_runtime::messages(&octets).zip(text.lines()) {
            let mut line: Value = serde_json::from_str(line).unwrap();
            let candidates =
                bufr_templates::for_each_template!(serializers).map(|each| each(&message.unwrap()));
            assert!(candidates.contains(&Some(line["subsets"].take())), "{}", path.display());
        }
    }
}

#[test]
fn a_row_of_an_occultation_is_a_level_with_its_signals_by_frequency() {
    let message = occultation(4, 0, &[0, 100]).pack();
    let csv = |flags: &str| bufr(&format!("decode --format csv {flags}"), &message).text();
    assert_eq!(csv("").lines().count(), 3);
    assert_eq!(
        csv(
            "--fields time,latitude,subset_latitude,impact_parameter,bending_angle,l1_bending_angle,l2_bending_angle"
        ),
        "time,latitude,subset_latitude,impact_parameter,bending_angle,l1_bending_angle,l2_bending_angle\n\
         2024-01-31T12:00:01.500Z,-11,-10,6370000,0.01,0.02,\n\
         2024-01-31T12:00:01.500Z,-11,-10,6370100,0.009999,0.019999,\n"
    );
    assert_eq!(
        csv("--fields height,refractivity"),
        "height,refractivity\n0,300.125\n100,300.125\n"
    );
    assert_eq!(csv("--fields latitude"), "latitude\n-10\n");
    assert_eq!(csv("--block subsets").lines().count(), 2);
}

#[test]
fn a_row_of_ground_gnss_is_an_observation() {
    let message = ground_gnss(&network()[..2]).pack();
    assert_eq!(bufr("decode --format csv", &message).text().lines().count(), 3);
    assert_eq!(
        bufr("decode --format csv --fields subset,name,zenith_delay,012001", &message).text(),
        "subset,name,zenith_delay,temperature\n1,ZIMM-KNMI,2.3456,\n2,SUVA-GFZ,2.3456,\n"
    );
    assert_eq!(
        bufr("decode --format csv --fields temperature", &message).text(),
        "temperature\n\"\"\n\"\"\n"
    );
}

#[test]
fn fields_narrow_json_and_flat_too() {
    let message = occultation(4, 0, &[7]).pack();
    let flat = bufr("decode --format flat --fields satellite,007007", &message).text();
    assert_eq!(flat, "1\t1\t001007\t4\n1\t1\t007007\t7\n");
    let line: Value =
        serde_json::from_str(&bufr("decode --fields satellite,007007", &message).text()).unwrap();
    assert_eq!(line["subsets"], json!([{"satellite": 4, "refractivity_levels": [{"height": 7}]}]));
    assert_eq!(line["partial"], true);
}

#[test]
fn mistaken_flags_are_wrong_usage() {
    for (flags, words) in [
        ("--fields latitud", "did you mean `latitude`?"),
        ("--fields time", "--format csv"),
        ("--block subsets", "--format csv"),
        ("--format csv --block none", "--list-fields"),
        ("--format csv --template ro --block none", "only subsets, "),
        ("--template ro --station ZIMM", "ro has no station"),
        ("--area 0,50,10,40", "SOUTH and NORTH"),
        ("--from 2024-02-30", "expected a date"),
        ("--from 2024-02-02 --before 2024-02-01", "earlier"),
        ("--threads 0", "--threads"),
    ] {
        bufr(&format!("decode {flags}"), b"").ending(2, &[words]);
    }
}

#[test]
fn filters_choose_subsets_and_keep_their_numbers() {
    for draft in [ground_gnss(&network()), compressed_ground_gnss(&network())] {
        for (flags, subsets) in [
            ("--station zimm", "1"),
            ("--station SUVA-GFZ,ZIMMX", "2 3"),
            ("--from 2024-01-31T12:15", "2 3"),
            ("--before 2024-01-31T12:15", "1"),
            ("--area -5,40,7,47", "1 3"),
            ("--area 170,-90,-170,90", "2"),
            ("--area -5,40,7,47 --from 2024-01-31T12:01 --station ZIMM,ZIMMX", "3"),
        ] {
            let csv =
                bufr(&format!("decode --format csv --fields subset {flags}"), draft.pack()).text();
            assert_eq!(csv.lines().skip(1).collect::<Vec<_>>().join(" "), subsets, "{flags}");
            let line: Value =
                serde_json::from_str(&bufr(&format!("decode {flags}"), draft.pack()).text())
                    .unwrap();
            assert_eq!(line["subsets"].as_array().unwrap().len(), subsets.split(' ').count());
        }
        assert_eq!(bufr("decode --station NONE", draft.pack()).ending(0, &["no subset"]), "");
    }
    let satellites = [3, 4, 5].map(|satellite| occultation(satellite, 0, &[]).pack()).concat();
    assert_eq!(
        bufr("decode --format csv --fields message --satellite 3,5", satellites).text(),
        "message\n1\n3\n"
    );
}

#[test]
fn searching_by_name_gives_the_rows_that_decoding_everything_gives() {
    let names =
        [&b"TR\xd8M-NGA1"[..], "TRØM-NGA2".as_bytes(), b"ONSA\0\0", b"ONSA1-GFZ", b"ZIMM-KNMI"];
    let station = |minute| Station {
        name: names[(minute as usize % 20).min(4)],
        minute,
        latitude: 20 - minute as i64,
        ..ZIMMERWALD
    };
    let stations: Vec<_> = (0..60).map(station).collect();
    for draft in
        [ground_gnss(&stations), ground_gnss(&stations[..20]), compressed_ground_gnss(&stations)]
    {
        let all = bufr("decode --format csv", draft.pack()).text();
        for (name, cell) in [("TRØM", ",TRØM-"), ("onsa", ",ONSA,"), ("ZIMM", ",ZIMM-")] {
            let found = bufr(&format!("decode --format csv --station {name}"), draft.pack()).text();
            let expected: Vec<_> = all.lines().filter(|row| row.contains(cell)).collect();
            assert!(!expected.is_empty() && found.lines().skip(1).eq(expected), "{name}");
        }
    }
}

#[test]
fn a_wmo_number_names_a_station() {
    let json = r#"{"template":"rass","header":{"time":"2024-01-31T12:00Z"},"subsets":
        [{"block":74,"station":646,"name":"LMNO2"},{"block":3,"station":5,"name":"LER"}]}"#;
    let message = bufr("encode", json).octets();
    let names = |station| {
        bufr(&format!("decode --format csv --fields name --station {station}"), &message).text()
    };
    assert_eq!([names("03005"), names("lmno2")], ["name\nLER\n", "name\nLMNO2\n"]);
}

#[test]
fn other_templates_are_counted_and_named() {
    let (other, known) = (temperature().pack(), ground_gnss(&[ZIMMERWALD]).pack());
    let output =
        bufr("decode", [&other[..], &known, &other].concat()).ending(0, &["2 messages", "012101"]);
    assert_eq!(output.lines().count(), 1);
    bufr("decode", other).ending(1, &["no message was decoded", "bufr dump"]);
}

#[test]
fn a_table_holds_one_template() {
    let mixed = [ground_gnss(&[ZIMMERWALD]).pack(), occultation(4, 0, &[0]).pack()].concat();
    let first = bufr("decode --format csv --fields message", &mixed)
        .ending(1, &["1 message of ro", "--template"]);
    assert_eq!(first, "message\n1\n");
    let chosen = bufr("decode --format csv --fields message --template ro", &mixed)
        .ending(0, &["skipped 1"]);
    assert_eq!(chosen, "message\n2\n");
}

#[test]
fn damage_is_reported_and_passed() {
    let good = ground_gnss(&[ZIMMERWALD]).pack();
    let short = Draft { subsets: 2, ..ground_gnss(&[ZIMMERWALD]) }.pack();
    let old_tables = Draft { version: 2, ..ground_gnss(&[ZIMMERWALD]) }.pack();
    let input = [&good[..100], &good, &short, &old_tables, &good].concat();
    let words = [
        "message 1 at offset 0",
        "7777",
        "message 3 at offset 458",
        "ends early",
        "message 4",
        "version 2",
    ];
    assert_eq!(
        bufr("decode --format csv --fields message", input).ending(1, &words),
        "message\n2\n5\n"
    );
}

#[test]
fn files_gzip_and_threads_give_the_same_output() {
    let messages = (0..600).map(|index| match index % 50 {
        0 => b"BUFR\0\0\0\x04".to_vec(),
        1 => ground_gnss(&network()).pack(),
        _ => occultation(index, 0, &[index, 700]).pack(),
    });
    let messages: Vec<_> = messages.collect();
    let folder = tempfile::tempdir().unwrap();
    let paths = ["plain", "packed"].map(|name| folder.path().join(name));
    fs::write(&paths[0], messages[..200].concat()).unwrap();
    fs::write(
        &paths[1],
        [gzip(&messages[200..300].concat()), gzip(&messages[300..].concat())].concat(),
    )
    .unwrap();
    for format in ["json", "flat", "csv --template ro"] {
        let expected = bufr(&format!("decode --threads 1 --format {format}"), messages.concat())
            .ending(1, &[]);
        let [one, three] = [1, 3].map(|threads| {
            bufr_on(&format!("decode --threads {threads} --format {format}"), &paths)
        });
        assert_eq!(one.stderr, three.stderr);
        assert!(expected.len() > 100_000 && three.ending(1, &[]) == expected, "{format}");
    }
}

#[test]
fn what_precedes_damage_in_gzip_is_delivered() {
    let packed = gzip(&ground_gnss(&[ZIMMERWALD]).pack());
    let output = bufr("decode", &packed[..packed.len() - 3]).ending(1, &["gzip"]);
    assert_eq!(output.lines().count(), 1);
}

#[test]
fn text_stays_text() {
    let message =
        ground_gnss(&[Station { name: b"=A1,\"\xf8\"\n\x1b[2J\x9b", ..ZIMMERWALD }]).pack();
    let output =
        |format: &str| bufr(&format!("decode --fields 001015 --format {format}"), &message).text();
    assert_eq!(output("csv").lines().nth(1), Some(r#""'=A1,""ø""\n\u001b[2J\u009b""#));
    let quoted = r#""=A1,\"ø\"\n\u001b[2J\u009b""#;
    assert_eq!(output("flat"), format!("1\t1\t001015\t{quoted}\n"));
    assert!(output("json").contains(quoted));
}
