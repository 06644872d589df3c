use crate::support::{bufr, bufr_on, samples};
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
        "error: subset 1: the zenith delay must come first, but the first elevation is 45"
    );
    assert!(
        finding(of(Station { latitude: 91, ..ZIMMERWALD }), 1)
            .ends_with("(005001) is 91; it must be -90 to 90")
    );
    assert!(
        finding(of(Station { longitude: 181, ..ZIMMERWALD }), 0)
            .ends_with("nominal is -180 to 180")
    );
    assert!(finding(of(Station { minute: 61, ..ZIMMERWALD }), 1).contains("not in the calendar"));
    assert!(finding(of(Station { minute: 5, ..ZIMMERWALD }), 0).contains("first observation"));
    assert!(finding(of(Station { name: b"A\x1b\nB", ..ZIMMERWALD }), 0).contains(r"`A\u001b\nB`"));
    assert!(finding(ground_gnss(&[ZIMMERWALD; 2]).pack(), 0).contains("should be compressed"));
    assert_eq!(
        finding(Draft { category: [2, 14], ..ground_gnss(&[ZIMMERWALD]) }.pack(), 1),
        "error: Section 1 has category 2; ground GNSS is 0"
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
