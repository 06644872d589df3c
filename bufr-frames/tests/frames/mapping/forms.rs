//! The forms in which loggers, spreadsheets and people save CSV.

use bufr_frames::mapping::ErrorKind;

use super::*;

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn pair() -> TableEncoder {
    encoder("1015, 12101", &["#1#stationOrSiteName data:name", "#1#airTemperature data:t"])
}

#[test]
fn the_form_of_a_file_changes_nothing() {
    let csv = STATION_CSV;
    let (names, rows) = csv.split_once('\n').unwrap();
    let quoted = format!("\"{}\"", csv.trim().replace(',', "\",\"").replace('\n', "\"\n\""));
    let texts = [
        format!("\u{feff}{csv}"),
        format!("\n{}\n \n,,,\n\u{1a}", csv.replace('\n', "\n\n")),
        csv.replace('\n', "\r\n"),
        csv.replace('\n', "\r"),
        csv.replace('\n', ",\n"),
        csv.replace(',', ";"),
        format!("sep=;\n{}", csv.replace(',', ";").replace('.', ",")),
        csv.replace(',', "\t"),
        csv.replace(',', " | "),
        quoted.replace(',', ", "),
        quoted.replace('.', ","),
        quoted,
        format!(
            "Hourly reports\nyear,2026\n{}\n# checked\n{rows}{}",
            names.to_uppercase(),
            names.to_uppercase()
        ),
    ];
    let wide = [
        utf16(&format!("\u{feff}{csv}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{csv}"), u16::to_be_bytes),
        utf16(csv, u16::to_le_bytes),
    ];
    let mut encoder = station_encoder();
    let expected = encode(&mut encoder, csv).clean_subsets();
    assert!(expected[0].contains(" 100340 - - - - - - 2 271.35 - 93 "), "{}", expected[0]);
    for form in texts.map(String::into_bytes).into_iter().chain(wide) {
        let outcome = encode(&mut encoder, &form);
        assert_eq!(outcome.clean_subsets(), expected, "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn windows_1252_gives_the_same_text_and_says_that_it_is_a_guess() {
    let outcome = encode(&mut pair(), b"name,t\nZ\xfcrich,280\n");
    assert_eq!(outcome.reports, encode(&mut pair(), "name,t\nZürich,280\n").reports);
    assert_eq!(outcome.subsets(), ["Zürich 280"]);
    assert!(outcome.warnings[0].contains("Windows-1252"));
}

#[test]
fn a_mark_that_may_be_for_thousands_is_never_guessed() {
    let mut encoder = encoder("7004, 12101", &["#1#pressure data:p", "#1#airTemperature data:t"]);
    for csv in ["p;t\n100.940;280,5", "p,t\n\"100,940\",280.5", "p\tt\n100,940\t280"] {
        let outcome = encode(&mut encoder, csv);
        assert!(outcome.reports.is_empty() && outcome.lost[0].contains("thousands"), "{csv}");
    }
    for csv in ["p;t\n100940;280,125", "p;t\n100940;280.125", "p\tt\n100940,0\t280,125"] {
        assert_eq!(encode(&mut encoder, csv).clean_subsets(), ["100940 280.13"], "{csv}");
    }
}

#[test]
fn rows_of_another_width_are_reported() {
    let outcome = encode(&mut pair(), "name,t\nA,280\nB\nC,280,5\nD,280,\n");
    assert_eq!(outcome.subsets(), ["A 280", "B -", "D 280"]);
    assert!(outcome.warnings[0].starts_with("row 3 has 1 cells"));
    assert!(outcome.warnings[1].starts_with("row 5 has 3 cells"));
    assert!(outcome.lost[0].starts_with("row 4: it has 3 cells, and the table has 2 columns"));
}

#[test]
fn a_stray_quotation_mark_loses_only_its_own_row() {
    let csv = "name,t,remark\nA,1,\"two\n\nlines, \"\"here\"\"\"\nB,2,\"open\nC,3,\nD,4,\"open";
    let outcome = encode(&mut pair(), csv);
    assert_eq!(outcome.subsets(), ["A 1", "C 3"]);
    let open = |row| format!("row {row}: a quotation mark is not closed");
    assert_eq!(outcome.lost, [open(5), open(7)]);
}

#[test]
fn the_heading_of_a_logger_is_passed_over() {
    let members = r#""number_header_rows": 4, "column_names_row": 2,"#;
    let mut encoder =
        try_encoder(&mapping_file("12101", members, &["#1#airTemperature data:t"])).unwrap();
    for heading in
        ["TOA5,t2\nn,t\nRN,K\n,Avg\n", "TOA5\nn,t\nRN,K\n\n", "TOA5\n\nn,t\n\nRN,K\n\n,Avg\n"]
    {
        let csv =
            format!("{heading}1,280\n{heading_again}2,281\n", heading_again = "n,t\nRN,K\n,Avg\n");
        assert_eq!(encode(&mut encoder, csv).clean_subsets(), ["280", "281"], "{heading}");
    }
    let outcome = encode(&mut encoder, "TOA5\nn,t\nRN,K\n1,280\n2,281\n");
    assert_eq!(outcome.subsets(), ["281"]);
    assert!(outcome.warnings[0].starts_with("row 4 looks like data"));
}

#[test]
fn faults_of_the_columns_are_reported_once() {
    let outcome = encode(&mut pair(), "t\n280\n281\n");
    assert_eq!(outcome.subsets(), ["- 280", "- 281"]);
    assert_eq!(outcome.warnings, ["the table has no column `name`; the values are missing"]);
    assert_eq!(encode(&mut pair(), "name,t\n").warnings, ["the table has no rows"]);

    let refusal = |mut encoder: TableEncoder, csv: &[u8]| encoder.encode_csv(csv).unwrap_err();
    assert!(matches!(refusal(pair(), b"name,t,t\n").kind(), ErrorKind::RepeatedColumn { .. }));
    assert!(matches!(refusal(pair(), b"\n").kind(), ErrorKind::Empty));
    assert!(matches!(refusal(pair(), b"PK\x03\x04...").kind(), ErrorKind::NotText));
    assert!(matches!(refusal(pair(), b"a,b\n1,2\n").kind(), ErrorKind::NoColumn { .. }));
    let error = refusal(station_encoder(), STATION_CSV.replace("minute", "min").as_bytes());
    assert!(error.to_string().starts_with("the table has no column `minute`; it has `station`, "));
}

#[test]
fn damage_never_panics_and_leaves_whole_messages() {
    let mut random = fastrand::Rng::with_seed(16);
    let mut damaged = |text: &str| {
        let mut octets = text.as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let position = random.usize(..octets.len());
            octets[position] = *random.choice(b"\"\n\r,;.-#e019\0\xff").unwrap();
        }
        octets
    };
    let mut encoder = station_encoder().with_rows_per_message(2);
    let mut subsets = 0;
    for _ in 0..300 {
        if let Ok(events) = encoder.encode_csv(&damaged(STATION_CSV)[..]) {
            subsets += Outcome::of(Ok(events)).subsets().len();
        }
        let other =
            Mapping::from_json(&damaged(STATION_JSON)).and_then(|it| TableEncoder::new(&it));
        if let Ok(mut other) = other
            && let Ok(events) = other.encode_csv(STATION_CSV.as_bytes())
        {
            subsets += Outcome::of(Ok(events)).subsets().len();
        }
    }
    assert!(subsets > 300, "{subsets}");
}
