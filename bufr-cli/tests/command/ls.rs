use crate::support::{bufr, bufr_on};
use crate::synthetic::*;

fn mixed() -> Vec<u8> {
    let occultation = bulletin("001", "IUTG14 EKMI 311200 RRA", &occultation(4, 0, &[]).pack());
    [b"The word BUFR in text\n", &occultation[..], &temperature().pack()].concat()
}

#[test]
fn lists_headers_headings_and_templates() {
    let csv = bufr("ls --format csv", mixed()).text();
    let rows: Vec<_> = csv.lines().skip(1).collect();
    assert_eq!(
        rows,
        [
            "standard input,1,57,154,IUTG14 EKMI 311200 RRA,4,74,0,3,50,14,13,0,2024-01-31T12:00:00Z,1,false,ro,310026",
            "standard input,2,215,49,,4,74,0,0,14,14,13,0,2024-01-31T12:00:00Z,1,false,,012101",
        ]
    );
    let json = bufr("ls --format json", mixed()).text();
    let first: serde_json::Value = serde_json::from_str(json.lines().next().unwrap()).unwrap();
    assert_eq!((&first["offset"], &first["header"]["centre"]), (&57.into(), &74.into()));

    let text = bufr("ls", mixed()).text();
    let lines: Vec<_> = text.lines().collect();
    for (title, value) in [("time", "2024"), ("heading", "IUTG14"), ("descriptors", "310026")] {
        assert_eq!(lines[0].find(title), lines[1].find(value), "{text}");
    }
}

#[test]
fn names_the_category_and_the_centre() {
    let text = bufr("ls", mixed()).text();
    let names =
        "Vertical soundings (satellite): Radio occultation sounding; UK Meteorological Office";
    assert!(text.lines().nth(1).unwrap().contains(names), "{text}");
    let entry: serde_json::Value =
        serde_json::from_str(&bufr("ls --format json", temperature().pack()).text()).unwrap();
    assert_eq!(entry["category_name"], "Surface data - land");
    assert!(entry["sub_centre_name"].is_null());

    let unassigned = Draft { category: [200, 200], ..temperature() };
    assert!(bufr("ls", unassigned.pack()).text().contains("012101         UK Met"));
}

#[test]
fn says_what_a_file_without_messages_is() {
    bufr("ls", b"BZh91AY").ending(1, &["no BUFR message in its 7 octets", "bzip2"]);
    bufr("ls", b"").ending(0, &["warning", "nothing in it"]);
}

#[test]
fn every_command_has_help_and_completions() {
    for command in ["decode", "encode", "ls", "check", "completions"] {
        assert!(bufr_on(command, &["--help"]).text().contains(&format!("Usage: bufr {command}")));
        bufr_on(command, &["--no-such-flag"]).ending(2, &["--no-such-flag"]);
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(bufr_on("completions", &[shell]).text().contains("list-fields"), "{shell}");
    }
}
