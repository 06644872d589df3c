use crate::scratch::{Scratch, profile};

const FIRST: &str = "oc_20200229120107_meta_g001_dmi_";

fn transmitters(scratch: &Scratch, name: &str) -> String {
    Vec::from_iter(scratch.profiles(name).into_iter().map(|profile| profile.gns_id)).join(" ")
}

#[test]
fn defaults_and_names_are_the_originals() {
    let scratch = Scratch::new();
    scratch.run(0, "ropp2bufr a.nc");
    scratch.run(0, &format!("bufr2ropp {FIRST}.bufr -o first.nc"));
    let others = ["oc_20200229120207_meta_g002_dmi_.nc", "oc_20200229120307_meta_g003_dmi_.nc"];
    assert_eq!(scratch.list("")[2..], ["first.nc", &format!("{FIRST}.bufr"), others[0], others[1]]);
    assert_eq!(scratch.profiles("first.nc")[0].level1b.len(), 375);
}

#[cfg(unix)]
#[test]
fn old_scripts_run_unchanged() {
    let scratch = Scratch::new();
    let [encode, decode] = ["ropp2bufr", "bufr2ropp"].map(|name| scratch.path(name));
    for link in [&encode, &decode] {
        std::os::unix::fs::symlink(crate::scratch::BUFR, link).unwrap();
    }
    let errors = scratch.run_as(&encode, 0, "-GI -P10 a.nc -oropp.bufr -t -1:00 -z -r thinned");
    assert!(errors.contains("ignored the unknown option -r thinned"), "{errors}");
    assert!(errors.contains("ignored the unknown option -z"), "{errors}");
    assert_eq!(scratch.headings("ropp.bufr")[2], "003 IUTA14 EKMI 291203");
    scratch.run_as(&decode, 0, "-M -oall.nc");
    assert_eq!(scratch.profiles("all.nc")[0].level2a.len(), 10);
    for words in ["?", "-V", "-H"] {
        assert_eq!(scratch.run_as(&decode, 0, words), "");
    }
}

#[test]
fn selects_and_appends() {
    let scratch = Scratch::new();
    scratch.run(0, "ropp2bufr a.nc -o a.bufr");
    scratch.run(0, "bufr2ropp a.bufr a.bufr -f 2 -n 1 -a -o all.nc");
    let before = scratch.profiles("all.nc");
    scratch.run(0, "bufr2ropp a.bufr -n1 -a -o all.nc");
    assert_eq!(transmitters(&scratch, "all.nc"), "G002 G002 G001");
    assert_eq!(scratch.profiles("all.nc")[..2], before);
    scratch.run(0, "bufr2ropp a.bufr -f3 -m -o all.nc");
    assert_eq!(transmitters(&scratch, "all.nc"), "G003");
    scratch.run(0, "bufr2ropp a.bufr -f 0 -n 0 -m -o all.nc");
    assert_eq!(transmitters(&scratch, "all.nc"), "G001 G002 G003");
    assert!(scratch.run(3, "bufr2ropp a.bufr -a -o a.dat").contains("not a netCDF file"));
}

#[test]
fn no_profile_replaces_another() {
    let scratch = Scratch::new();
    scratch.run(0, "ropp2bufr a.nc -o out/ --romsaf-names N");
    let name = "out/bfr20200229_120107_M02_G001_N0000_XXXX.bin";
    scratch.run(
        1,
        &format!("bufr2ropp {name} {name} -n 1 -o nc/ --romsaf-names R --product-version 11"),
    );
    let stem = "atm_20200229_120107_M02_G001_R_0000_0011";
    assert_eq!(scratch.list("nc"), [format!("{stem}.nc"), format!("{stem}_2.nc")]);
}

#[test]
fn a_bad_profile_does_not_stop_the_rest() {
    let scratch = Scratch::new();
    scratch.write_profiles("b.nc", &[profile(4, 0), profile(5, 20_000), profile(6, 1)]);
    let errors = scratch.run(2, "ropp2bufr b.nc a.dat -p 0 -g -t -1:00 -o out");
    for words in
        ["profile without level 1b", "the GTS takes at most 500000", "a.dat: not a netCDF file"]
    {
        assert!(errors.contains(words), "{errors}");
    }
    assert_eq!(scratch.headings("out"), ["001 IUTA14 EKMI 291206"]);
    assert!(scratch.run(1, "ropp2bufr a.nc -g").contains("wrote nothing; skipped 3"));
    assert!(scratch.run(3, "ropp2bufr a.nc -p a.dat").contains("cannot read the thinning file"));
}

#[test]
fn other_templates_are_counted() {
    let scratch = Scratch::new();
    scratch.run(0, "cost2bufr a.dat");
    assert!(
        scratch.run(1, "bufr2ropp a.bufr").contains("2 x message of another template (307022)")
    );
}

#[test]
fn a_user_can_add_codes() {
    let scratch = Scratch::new();
    let mut new = profile(1, 2);
    new.leo_id = "KMS5".into();
    scratch.write_profiles("b.nc", &[new]);
    assert!(scratch.run(1, "ropp2bufr b.nc -o b.bufr").contains(r#"unknown satellite "KMS5""#));
    scratch.write("mine.toml", "[satellites]\nKMS5 = { satellite = 825, instrument = 103 }");
    scratch.run(0, "ropp2bufr b.nc -o b.bufr --codes mine.toml");
    assert!(scratch.run(0, "bufr2ropp b.bufr -o c.nc").contains("unknown satellite code 825"));
    assert_eq!(scratch.profiles("c.nc")[0].leo_id, "0825");
    scratch.write("roppbufrcodes.nl", "&LEOcodes LEOlist='KMP5' LEOcode=825 InsCode=103 /");
    scratch.run(0, "bufr2ropp b.bufr -o c.nc");
    assert_eq!(scratch.profiles("c.nc")[0].leo_id, "KMP5");
}

#[test]
fn test_and_validation_names_have_both_forms() {
    let scratch = Scratch::new();
    for flags in ["T", "T --romsaf-form nrt --software-version 372", "V --romsaf-form nrt"] {
        scratch.run(0, &format!("ropp2bufr a.nc -o out/ --romsaf-names {flags}"));
    }
    let expected = [
        "bfr20200229_120107_M02_G001_T0372_XXXX.bin",
        "bfr20200229_120107_M02_G001_V0000_XXXX.bin",
        "bfr_20200229_120107_M02_G001_T_0000_0010.bin",
    ];
    assert_eq!(scratch.list("out"), expected);
    let errors = scratch.run(3, "ropp2bufr a.nc --romsaf-names O --romsaf-form nrt");
    assert!(errors.contains("names of mode O have only one form"), "{errors}");
}
