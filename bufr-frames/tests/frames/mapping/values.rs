//! What becomes of each kind of value, and of the rows of one message.

use bufr_frames::mapping::Invalid;

use super::*;

const TEMPERATURE: &str = "#1#airTemperature data:t";
const LIMITED: &str =
    r#"#1#airTemperature data:t, "valid_min": "const:200", "valid_max": "const:330""#;

#[test]
fn every_spelling_of_missing_is_missing() {
    let mut encoder = encoder("12101", &[TEMPERATURE]).with_missing("-999").with_missing("M");
    for cell in
        ["nan", "NaN", "NAN", "NA", "None", "null", "/", "///", "#N/A", " ", "", "-999.0", "M"]
    {
        assert_eq!(encode(&mut encoder, format!("n,t\n1,{cell}")).clean_subsets(), ["-"], "{cell}");
    }
}

#[test]
fn a_lost_row_names_its_row_column_value_and_range() {
    let outcome = encode(&mut encoder("12101", &[TEMPERATURE]), "t\n280\n\n-5\nwarm\ninf\n281\n");
    assert_eq!(outcome.subsets(), ["280", "281"]);
    let expected = [
        "row 4, column `t` for #1#airTemperature: `-5` is outside the range 0 to 655.34 K",
        "row 5, column `t` for #1#airTemperature: `warm` is not a number",
        "row 6, column `t` for #1#airTemperature: `inf` is not a number",
    ];
    assert_eq!(outcome.lost, expected);
}

#[test]
fn the_policy_decides_between_a_missing_value_and_a_lost_row() {
    let csv = "t\n330\n330.01\nwarm\n";
    for (invalid, subsets, warnings, lost) in [
        (Invalid::AsMapped, &["330", "-"][..], 1, 1),
        (Invalid::LoseRow, &["330"], 0, 2),
        (Invalid::Missing, &["330", "-", "-"], 2, 0),
    ] {
        let outcome = encode(&mut encoder("12101", &[LIMITED]).with_invalid(invalid), csv);
        assert_eq!(outcome.subsets(), subsets);
        assert_eq!([outcome.warnings.len(), outcome.lost.len()], [warnings, lost]);
    }
}

#[test]
fn the_bits_for_missing_get_a_warning_unless_they_are_a_code() {
    let mut encoder = encoder("12101, 2001", &[TEMPERATURE, "#1#stationType data:type"]);
    let outcome = encode(&mut encoder, "t,type\n655.35,3");
    assert_eq!(outcome.subsets(), ["- -"]);
    assert!(matches!(&outcome.warnings[..], [only] if only.contains("`655.35`")));
}

#[test]
fn halves_are_rounded_as_csv2bufr_rounds_them() {
    let entries = [TEMPERATURE, "#1#timePeriod data:n", "#1#pressure data:p"];
    let csv = "t,n,p\n290.125,80.5,100945\n1.005,81.5,100944.6\n2.9e2,-2.50,5\n0,80.501,4\n";
    assert_eq!(
        encode(&mut encoder("12101, 4024, 7004", &entries), csv).clean_subsets(),
        ["290.13 80 100950", "1.01 82 100940", "290 -2 10", "0 81 0"]
    );
}

#[test]
fn limits_come_before_scaling_and_only_in_pairs() {
    let celsius = r#"#1#airTemperature data:t, "scale": "data:power", "offset": "const:273.15",
        "valid_min": "const:-500", "valid_max": "data:max""#;
    let snow = r#"#1#totalSnowDepth data:snow, "valid_min": "const:0""#;
    let csv = "t,power,max,snow\n-125,-2,50,-0.01\n60,0,50,0\n60,,70,0\n60,1,,0\n";
    let outcome = encode(&mut encoder("12101, 13013", &[celsius, snow]), csv);
    assert_eq!(outcome.subsets(), ["271.9 -0.01", "- 0", "- 0"]);
    assert!(
        outcome.lost[0].ends_with("`60` gives 873.15, which is outside the range 0 to 655.34 K")
    );
}

#[test]
fn random_numbers_are_scaled_and_rounded_as_integers_would_be() {
    let mut random = fastrand::Rng::with_seed(16);
    let entry = r#"#1#airTemperature data:t, "scale": "const:-1", "offset": "const:273.15""#;
    let mut csv = String::from("t\n");
    let mut expected = Vec::new();
    for _ in 0..2000 {
        // Hundredths of a tenth of a degree, so that one in ten is a tie.
        let given = random.i64(-80_000..60_000);
        csv += &format!("{}\n", bufr_runtime::Decimal::new(given, 2));
        expected.push(bufr_runtime::Decimal::new((given + 273_150 + 5) / 10, 2).to_string());
    }
    let mut encoder = encoder("12101", &[entry]).with_rows_per_message(333).with_compression(true);
    assert_eq!(encode(&mut encoder, csv).clean_subsets(), expected);
}

#[test]
fn text_keeps_its_zeros_and_must_fit() {
    let mut encoder = encoder("1018", &["#1#shortStationName data:name"]);
    let outcome = encode(&mut encoder, "n,name\n1,007\n2,Nan\n3,NA\n4,SIX123\n");
    assert_eq!(outcome.subsets(), ["007", "Nan", "-"]);
    assert!(outcome.lost[0].ends_with("`SIX123` is longer than the 5 octets of its element"));
}

#[test]
fn a_row_needs_a_time_that_exists() {
    let csv = STATION_CSV.replace("2026,1,15,6", "2026,2,29,6").replace("15,7,0", "15,7,");
    let outcome = encode(&mut station_encoder().with_invalid(Invalid::Missing), csv);
    assert_eq!(outcome.reports.len(), 1);
    assert_eq!(outcome.lost[0], "row 2: the calendar has no 2026-02-29T06:00:00Z");
    assert!(
        outcome.lost[1]
            .starts_with("row 3, column `minute` for typicalMinute: the value is missing")
    );
}

#[test]
fn a_local_identifier_may_have_hyphens_and_never_leaves_the_folder() {
    let outcome = encode(&mut station_encoder(), STATION_CSV.replace("99901", "../A-1"));
    assert!(outcome.clean_subsets()[0].starts_with("0 20000 0 ../A-1 "));
    assert_eq!(outcome.reports[0].file_name(), "WIGOS_0-20000-0-.._A-1_20260115T060000.bufr4");
}

#[test]
fn no_centre_is_claimed() {
    let empty_centre = r#""header": [{"eccodes_key": "bufrHeaderCentre", "value": ""},"#;
    let mut encoder = try_encoder(&STATION_JSON.replace(r#""header": ["#, empty_centre)).unwrap();
    let outcome = encode(&mut encoder, STATION_CSV);
    let messages = outcome.messages();
    let header = messages[0].header();
    assert_eq!([header.centre, header.sub_centre], [65535; 2]);
    assert_eq!(header.local_subcategory, 255);
}

#[test]
fn rows_share_a_message_while_their_headers_agree() {
    let descriptors = ["301011".parse().unwrap(), "012101".parse().unwrap()];
    let names = ["bufrHeaderCentre", "year", "month", "day", "airTemperature"];
    let mapping = Mapping::for_columns(&descriptors, names).unwrap();
    let mut encoder = TableEncoder::new(&mapping).unwrap().with_rows_per_message(3);
    let rows = "7,2026,1,9,1\n7,2026,1,8,-2\n7,2026,1,5,3\n8,2026,1,4,4\n8,2026,1,4,5\n8,2026,1,4,6\n8,2026,1,4,7";
    let outcome = encode(&mut encoder, format!("{}\n{rows}", names.join(",")));

    let temperatures: String = outcome.subsets().iter().map(|it| &it[9..]).collect();
    assert_eq!(temperatures, "134567");
    assert_eq!(outcome.reports.iter().map(Report::rows).collect::<Vec<_>>(), [2..=4, 5..=7, 8..=8]);
    let messages = outcome.messages();
    let headers: Vec<_> = messages.iter().map(Message::header).collect();
    assert_eq!([headers[0].centre, headers[1].centre], [7, 8]);
    assert_eq!(headers[0].time, DateTime::new(2026, 1, 5, 0, 0, 0));
    assert_eq!(outcome.reports[0].file_name(), "ROW_2_20260105T000000.bufr4");
}
