use serde_json::{Value, json};

use crate::support::{bufr, bufr_on, samples, workspace};
use crate::synthetic::*;

/// The one line that `check` prints for `message`, after its place.
#[track_caller]
fn finding(message: Vec<u8>, status: i32) -> String {
    let text = bufr("check", message).ending(status, &["checked 1 message"]);
    assert_eq!(text.lines().count(), 1, "{text}");
    text.trim_end().replace("standard input: message 1 at offset 0: ", "")
}

#[test]
fn sound_messages_pass_even_strictly() {
    let stations = compressed_ground_gnss(&[ZIMMERWALD, Station { minute: 15, ..ZIMMERWALD }]);
    let drafts =
        [occultation(4, 0x8400, &[0, 100]), ground_gnss(&[ZIMMERWALD]), stations, temperature()];
    let run = bufr("check --strict", drafts.map(|draft| draft.pack()).concat());
    assert_eq!(run.ending(0, &["checked 4 messages: 0 errors, 0 warnings"]), "");
    bufr_on("check", &samples()).ending(0, &["0 errors"]);
}

#[test]
fn the_summary_flag_follows_the_non_nominal_bits() {
    for bit in 2..=15 {
        let is_non_nominal = [4, 5, 6, 7, 14].contains(&bit);
        for summary in [0, 1] {
            let message = occultation(4, summary << 15 | 1 << (16 - bit), &[]).pack();
            let is_wrong = is_non_nominal != (summary == 1);
            let text = bufr("check", message).ending(is_wrong.into(), &[]);
            assert_eq!(text.contains("summary bit"), is_wrong, "bit {bit}");
        }
    }
}

#[test]
fn levels_rise_in_each_block() {
    let text = bufr("check", occultation(4, 0, &[300, 200, 100]).pack()).ending(1, &["3 errors"]);
    for block in [
        "impact parameter falls from 6370300 to 6370200",
        "but height falls from 300 to 200",
        "geopotential height falls from 300 to 200",
    ] {
        assert!(text.contains(&format!("{block} at level 2 (and 1 more)")), "{text}");
    }
}

#[test]
fn ground_gnss_has_its_rules() {
    let of = |station| ground_gnss(&[station]).pack();
    assert_eq!(
        finding(of(Station { elevation: 45, ..ZIMMERWALD }), 1),
        "error: subset 1: the zenith delay must come first, but the first elevation is 45 [zenith-first]"
    );
    assert!(
        finding(of(Station { latitude: 91, ..ZIMMERWALD }), 1)
            .ends_with("(005001) is 91; it must be -90 to 90 [impossible-value]")
    );
    assert!(
        finding(of(Station { longitude: 181, ..ZIMMERWALD }), 0)
            .ends_with("nominal is -180 to 180 [nominal-range]")
    );
    assert!(finding(of(Station { minute: 61, ..ZIMMERWALD }), 1).contains("not in the calendar"));
    assert!(finding(of(Station { minute: 5, ..ZIMMERWALD }), 0).contains("first observation"));
    assert!(finding(of(Station { name: b"A\x1b\nB", ..ZIMMERWALD }), 0).contains(r"`A\u001b\nB`"));
    assert!(finding(ground_gnss(&[ZIMMERWALD; 2]).pack(), 0).contains("should be compressed"));
    assert_eq!(
        finding(Draft { category: [2, 14], ..ground_gnss(&[ZIMMERWALD]) }.pack(), 1),
        "error: Section 1 has category 2; ground GNSS is 0 [category]"
    );
}

#[test]
fn tolerated_irregularities_are_warnings() {
    let spare = Draft { fields: vec![(16, 0), (32, 0)], ..temperature() }.pack();
    assert!(finding(spare.clone(), 0).starts_with("warning: Section 4 has 4 octets after"));
    bufr("check --strict", spare).ending(1, &["0 errors, 1 warning"]);
    assert!(finding(Draft { version: 200, ..temperature() }.pack(), 0).contains("version 200"));

    let changed = |change: fn(&mut Vec<u8>)| {
        let mut message = temperature().pack();
        change(&mut message);
        finding(message, 0)
    };
    assert!(changed(|message| message[25] = 13).contains("2024-13-31"));
    assert!(changed(|message| message[33] = 1).contains("Section 3 has reserved bits"));
    let gap = changed(|message| {
        message.insert(message.len() - 4, 0);
        message[6] += 1;
    });
    assert!(gap.contains("1 octet before `7777`"));
}

#[test]
fn unreadable_messages_are_errors() {
    assert!(finding(Draft { fields: vec![], ..temperature() }.pack(), 1).contains("ends early"));
    assert!(finding(Draft::new(&[63250], vec![]).pack(), 1).contains("250"));
    assert!(
        bufr("check", &temperature().pack()[..40]).ending(1, &["1 error"]).contains("cut short")
    );
}

#[test]
fn a_count_outside_a_replication_is_a_warning() {
    let lone = Draft::new(&[31001, 12101], vec![(8, 1), (16, 28_815)]);
    assert!(finding(lone.pack(), 0).ends_with("[lone-count]"));
    let replicated = Draft { descriptors: vec![101000, 31001, 12101], ..lone };
    assert_eq!(bufr("check --strict", replicated.pack()).ending(0, &[]), "");
}

#[test]
fn text_beyond_ascii_is_a_warning() {
    for name in ["TRØM-NGA1".as_bytes(), b"TR\xd8M-NGA1"] {
        let stations = [ZIMMERWALD, Station { name, ..ZIMMERWALD }, Station { name, ..ZIMMERWALD }];
        for draft in [ground_gnss(&stations), compressed_ground_gnss(&stations)] {
            let text = bufr("check --ignore station-name,compression", draft.pack())
                .ending(0, &["1 warning"]);
            assert!(text.contains("subset 2: `TRØM-NGA1` in 001015 is not CCITT IA5"), "{text}");
            assert!(text.ends_with("(and 1 more) [non-ascii-text]\n"), "{text}");
        }
    }
    let inserted = Draft::new(&[205002], vec![(8, 0x41), (8, 0xe9)]);
    assert!(finding(inserted.pack(), 0).contains("`Aé` in 205002"));
    let missing = Draft::new(&[1015], vec![(8, MISSING); 20]);
    assert_eq!(bufr("check --strict", missing.pack()).ending(0, &[]), "");
}

#[test]
fn the_rules_of_a_template_hold_after_leading_elements() {
    let plain = occultation(4, 0x8000, &[]);
    let expected = finding(plain.pack(), 1);
    assert!(expected.ends_with("[summary-flag]"));
    for draft in with_leading(&plain) {
        assert_eq!(finding(draft.pack(), 1), expected);
    }
    let mut station = ground_gnss(&[Station { elevation: 45, ..ZIMMERWALD }]);
    station.descriptors.insert(0, 1001);
    station.fields.insert(0, (7, 6));
    assert!(finding(station.pack(), 1).ends_with("[zenith-first]"));
}

#[test]
fn an_ignored_rule_leaves_the_status_alone() {
    let message = occultation(4, 0x8000, &[100, 0]).pack();
    bufr("check --ignore level-order", &message).ending(1, &["1 error,"]);
    let run = bufr("check --strict --ignore level-order --ignore summary-flag", &message);
    assert_eq!(run.ending(0, &["0 errors"]), "");
    bufr("check --ignore level-ordre", &message).ending(2, &["did you mean `level-order`?"]);
    bufr("check --ignore damaged-message", &message[..40]).ending(0, &["0 errors"]);
}

#[test]
fn findings_come_as_json() {
    let far_north = Station { latitude: 91, ..ZIMMERWALD };
    let message = compressed_ground_gnss(&[ZIMMERWALD, far_north, far_north]).pack();
    let text = bufr("check --format json", [&message, &message[..40]].concat()).ending(1, &[]);
    let lines: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let expected = json!({
        "file": "standard input", "message": 1, "offset": 0, "subset": 2,
        "rule": "impossible-value", "severity": "error", "descriptor": "005001", "count": 2,
        "text": "latitude (high accuracy) (005001) is 91; it must be -90 to 90",
    });
    assert_eq!(lines[0], expected);
    assert_eq!(
        (&lines[1]["rule"], &lines[1]["offset"]),
        (&json!("damaged-message"), &json!(message.len()))
    );

    let empty: Value =
        serde_json::from_str(&bufr("check --format json", b"").ending(0, &[])).unwrap();
    assert_eq!((&empty["rule"], &empty["message"]), (&json!("empty-file"), &Value::Null));
}

#[test]
fn every_listed_rule_can_be_ignored() {
    let list = bufr_on("check", &["--list-rules"]).text();
    let names: Vec<_> = list.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(names.len(), std::collections::HashSet::<_>::from_iter(&names).len());
    let flags = format!("check --strict --ignore {}", names.join(","));
    bufr(&flags, occultation(4, 0x8000, &[100, 0]).pack()).ending(0, &["0 errors, 0 warnings"]);
    assert_eq!(
        bufr_on("check --format json", &["--list-rules"]).text().lines().count(),
        names.len()
    );
    bufr_on("check", &["--strict"]).ending(2, &["FILE"]);
}

#[test]
fn the_manual_has_every_rule() {
    let manual = std::fs::read_to_string(workspace().join("docs/check.md")).unwrap();
    for rule in bufr_check::Rule::ALL {
        let row = format!("| `{rule}` | {} | {} |", rule.severity(), rule.description());
        assert!(manual.contains(&row), "docs/check.md lacks: {row}");
    }
}
