use bufr_formats::ropp::Profile;
use bufr_formats::{cost, romsaf};
use bufr_runtime::DateTime;

#[test]
fn romsaf_names_are_built_as_they_were_parsed() {
    for name in [
        "atm20110129_021532_M02_2020404609_N0018_XXXX.nc",
        "bfr20110129_021532_M01_G010_T0372_XXXX.bin",
        "atm_20110129_230533_C004_G010_O_0372_0010.nc",
        "bgf_20210129_230533_SE6A_R014_I_0372_0011.nc",
        "zgrid_rbgmet_metop_201107_R_0372_0010.nc",
        "trace_otgco1_ecmwf@cosmic_201103-201108_O_0372_0010.nc",
    ] {
        assert_eq!(name.parse::<romsaf::FileName>().unwrap().to_string(), name);
    }
    for name in [
        "",
        "atm20110230_021532_M02_G010_N0018_XXXX.nc",
        "atm20110129_021532_../_G010_N0018_XXXX.nc",
        "atm_20110129_230533_C004_G010_Q_0372_0010.nc",
        "até_20110129_230533_C004_G010_O_0372_0010.nc",
        "zgrid_rbgmet_metop_201107_R_372_0010.nc",
    ] {
        assert!(name.parse::<romsaf::FileName>().is_err(), "{name}");
    }
}

#[test]
fn names_from_a_profile_are_safe_in_a_path() {
    let mut profile = Profile::default();
    assert_eq!(profile.occ_id(), "OC_99999999999999_UNKN_U999_UNKN");
    profile.leo_id = "../é".into();
    profile.gns_id = "/007".into();
    profile.processing.processing_centre = "a\\b/c".into();
    profile.start = Some(DateTime::new(2011, 1, 29, 2, 15, 32));
    profile.pcd = Some(1 << 14);
    assert_eq!(profile.occ_id(), "BG_20110129021532_UNKN_U007_A_B_");
    profile.leo_id = "METB".into();
    profile.processing.software_version = "V00.372".into();
    let name = romsaf::ProfileName::of(&profile, "bfr", romsaf::Mode::NearRealTime).unwrap();
    assert_eq!(name.to_string(), "bfr20110129_021532_M01_U007_N0372_XXXX.bin");
}

#[test]
fn a_cost_name_is_checked_against_the_contents() {
    let stations = crate::cost::read(crate::cost::FILE).0;
    let mut name = cost::FileName::of(&stations[0]);
    assert_eq!(
        name.mismatches(&stations[1]),
        ["the file name has site syna, but a block has synb"]
    );
    name.include(&stations[1]);
    assert_eq!(name.to_string(), "cost_h_o_202312312300_202401010059_mult_gfz_.dat");
    assert!(stations.iter().all(|station| name.mismatches(station).is_empty()));
    let wrong: cost::FileName = "cost_s_t_202312312345_202312312359_syna_bkg_.dat".parse().unwrap();
    assert_eq!(wrong.mismatches(&stations[0]).len(), 4);
    assert!("cost_h_t_202511291100_mult_gar1.dat".parse::<cost::FileName>().is_ok());
    assert!("cost_v22a_nga1_20210201.dat".parse::<cost::FileName>().is_err());
}
