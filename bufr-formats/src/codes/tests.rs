use super::*;

#[test]
fn finds_old_spellings_and_variants() {
    let codes = Codes::default();
    let satellite = |name| codes.satellite(name).map(|entry| entry.satellite);
    assert_eq!(
        ["META", "mtpb", "CO03", "NONE"].map(satellite),
        [Some(4), Some(3), Some(742), None]
    );
    let streams = ["GOPG", "KNM3", "NKGS", "NKG_", "BKG_", "GA__"];
    let expected = [Some(24), Some(33), Some(28), Some(27), Some(30), None];
    assert_eq!(streams.map(|name| codes.analysis_centre(name)), expected);
    assert_eq!(codes.centre("gfz Potsdam").unwrap().sub_centre, 173);
}

#[test]
fn a_users_entries_come_first() {
    let mut codes = Codes::default();
    let file = "[centres]\nMETEO = { centre = 85 }\n[satellites]\nFY3C = { satellite = 522, instrument = 956 }";
    codes.add_toml(file.as_bytes()).unwrap();
    assert_eq!(codes.centre("Meteo-France").unwrap().centre, 85);
    assert_eq!(codes.centre("METO").unwrap().centre, 74);
    assert_eq!(codes.satellite("FY3C").unwrap().instrument, Some(956));
    let error = codes.add_toml(&b"\n\n[satelites]"[..]).unwrap_err().to_string();
    assert!(error.starts_with("line 3: unknown field `satelites`"), "{error}");
}

#[test]
fn reads_a_namelist() {
    let mut codes = Codes::default();
    let file = "Synthetic codes\n&LEOcodes ! comment, with 'quote\n LEOlist = 'UNKN', \"KOM5\",\n 'AB/!'\n\
        LEOcode = -9999999 825, 826, InsCode=-9999999, 2*103\n LEOlist(4)='LAST', LEOcode(4)=1 /\n\
        &ORGcodes ORGlist='UNKNOWN','SPIRE' ORGcode=-9999999,178 ICAOcode='ZZZZ','KWBC' ORGname=' ','Inc.' /";
    codes.add_namelist(file.as_bytes()).unwrap();
    assert_eq!(codes.satellite("AB/!").unwrap().instrument, Some(103));
    assert_eq!(codes.satellite_name(1, None), Some("LAST"));
    assert!(codes.satellite("UNKN").is_none());
    assert_eq!(codes.centre("SPI").unwrap().name.as_deref(), Some("SPIRE Inc."));
    assert!(codes.add_namelist(&b"&LEOcodes LEOlist='A' LEOcode=x /"[..]).is_err());
}
