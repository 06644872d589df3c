use bufr_formats::ropp::{
    self, Encoder, Layout, Level1a, Level1b, Level2a, Level2b, Level2c, Profile, Reader, Writer,
};
use bufr_formats::{Codes, Effect, Error, Tally};
use bufr_runtime::{DateTime, Decode, Message};
use bufr_templates::ro::Occultation;

use crate::causes;

pub const RADIUS: f64 = 6_370_000.0;

/// A synthetic profile with a level every `step` metres.
pub fn profile(levels: u32, step: f64) -> Profile {
    let mut profile = Profile::default();
    profile.leo_id = "C2E3".into();
    profile.gns_id = "E036".into();
    profile.stn_id = "UNKN".into();
    profile.start = Some(DateTime::new(2020, 2, 29, 23, 59, 59));
    profile.msec = 814;
    profile.pcd = Some(4);
    profile.processing.processing_centre = "DMI  (ROM SAF)".into();
    profile.reference.lat = Some(45.0);
    profile.reference.lon = Some(179.12345);
    profile.reference.roc = Some(RADIUS);
    profile.reference.undulation = Some(30.0);
    for height in (1..=levels).map(|level| f64::from(level) * step) {
        let mut bending = Level1b::default();
        let mut refractivity = Level2a::default();
        let mut retrieval = Level2b::default();
        bending.impact = Some(RADIUS + height);
        bending.bangle = Some(0.03 * (-height / 7000.0).exp());
        refractivity.alt_refrac = Some(height);
        refractivity.refrac = Some(300.0 * (-height / 7000.0).exp());
        retrieval.geop = Some(height);
        retrieval.temp = Some(290.0 - height / 1000.0);
        profile.level1b.push(bending);
        profile.level2a.push(refractivity);
        profile.level2b.push(retrieval);
    }
    profile
}

pub fn written(profiles: &[Profile]) -> Vec<u8> {
    let mut file = Vec::new();
    ropp::write(profiles, &mut file, &mut Tally::default()).unwrap();
    file
}

pub fn through_bufr(profile: Profile, choose: fn(&mut Encoder<'_>)) -> (Profile, Vec<String>) {
    let codes = Codes::default();
    let mut tally = Tally::default();
    let mut encoder = Encoder::new(&codes);
    choose(&mut encoder);
    let bytes = encoder.report(profile, &mut tally).unwrap().encode().unwrap();
    let occultations = Occultation::decode(&Message::parse(&bytes).unwrap()).unwrap();
    (Profile::from_bufr(&occultations[0], &codes, &mut tally), causes(&tally))
}

#[test]
fn a_file_keeps_profiles_of_any_length_and_values_beyond_the_usual_ranges() {
    let mut profiles = [profile(3, 100.1), profile(7, 100.1), profile(0, 0.0)];
    profiles[0].reference.r_coc = [Some(-82_500.01), None, Some(1.0)];
    profiles[1].level2b[0].press = Some(0.0);
    let mut sample = Level1a::default();
    sample.dtime = Some(0.0);
    sample.r_gns = [1.5e7, -2e7, 3.0].map(Some);
    profiles[1].level1a = vec![sample; 2];
    profiles[2].level2c.insert(Level2c::default()).press_sfc = Some(1013.2);
    let reader = Reader::from_bytes(written(&profiles)).unwrap();
    let mut tally = Tally::default();
    let read: Vec<_> =
        (0..reader.len()).map(|index| reader.profile(index, &mut tally).unwrap()).collect();
    assert_eq!((&read[..], tally.gravest()), (&profiles[..], Some(Effect::Note)));
    assert_eq!(reader.other_variables(), [""; 0]);
}

#[test]
fn absurd_sizes_are_refused() {
    let file = written(&[profile(1234, 10.0)]);
    let claiming = |from: u32, to: u32| {
        let at = file.windows(4).position(|four| four == from.to_be_bytes()).unwrap();
        Reader::from_bytes([&file[..at], &to.to_be_bytes(), &file[at + 4..]].concat())
    };
    assert!(matches!(claiming(1, 0x7fff_ffff), Err(Error::TooLarge(_) | Error::Invalid(_))));
    assert!(matches!(claiming(1234, 0x7fff_ffff), Err(Error::TooLarge(_) | Error::Invalid(_))));
    let reader = Reader::from_bytes(file).unwrap().with_max_levels(1233);
    let error = reader.profile(0, &mut Tally::default()).unwrap_err();
    assert_eq!(error.to_string(), "lat_tp has 1234 levels, but the limit is 1233");
}

#[test]
fn no_truncation_passes_and_no_damage_panics() {
    let file = written(&[profile(2, 100.0)]);
    let codes = Codes::default();
    let read = |bytes| Reader::from_bytes(bytes)?.profile(0, &mut Tally::default());
    for len in (0..file.len()).step_by(29) {
        assert!(read(file[..len].to_vec()).is_err(), "{len}");
    }
    let mut random = fastrand::Rng::with_seed(310_026);
    for _ in 0..1000 {
        let profile = read(crate::damaged(&file, &mut random));
        if let Ok(report) =
            profile.and_then(|it| Encoder::new(&codes).report(it, &mut Tally::default()))
        {
            report.encode().unwrap();
        }
    }
}

#[test]
fn keeps_all_that_bufr_can_hold() {
    let mut sent = profile(2, 100.1);
    sent.reference.r_coc = [-82_500.01, 2e6, 1.0].map(Some);
    sent.reference.time_offset = Some(-1.5);
    sent.reference.azimuth = Some(360.0);
    sent.level2b[0].press = Some(1013.25);
    sent.level2b[0].shum = Some(17.185);
    sent.level1b[1].bangle = Some(0.09);
    sent.pcd = Some(0x10);
    sent.processing.software_version = "v1.006".into();
    let (back, causes) = through_bufr(sent.clone(), |_| {});
    assert_eq!(causes, ["1 bangle is outside -0.001 to 0.08288606, which BUFR can hold"]);
    assert_eq!((back.occ_id(), back.msec, back.reference), (sent.occ_id(), 814, sent.reference));
    assert_eq!((back.pcd, back.processing.software_version.as_str()), (Some(0x11), "V01.006"));
    assert_eq!((back.level1b[0].impact, back.level1b[1].bangle), (Some(6_370_100.1), None));
    assert_eq!((back.level2b[0].press, back.level2b[0].shum), (Some(1013.3), Some(17.19)));
}

#[test]
fn options_choose_and_order_the_levels() {
    let mut sent = profile(3, 100.0);
    sent.level2a.reverse();
    sent.level1b[0].impact_l2 = Some(RADIUS);
    sent.level1b[0].bangle_l2 = Some(0.02);
    sent.level2c.insert(Level2c::default()).geop_sfc = Some(12.0);
    let (plain, _) = through_bufr(sent.clone(), |_| {});
    assert_eq!(
        (plain.level2a[0].alt_refrac, plain.level1b[0].bangle_l2),
        (Some(100.0), Some(0.02))
    );
    assert_eq!((plain.level2b.len(), plain.level2c), (3, sent.level2c));
    let (chosen, _) = through_bufr(sent, |it| {
        it.keep_order = true;
        it.corrected_only = true;
        it.no_meteorology = true;
    });
    assert_eq!((chosen.level2a[0].alt_refrac, chosen.level1b[0].bangle_l2), (Some(300.0), None));
    assert_eq!((chosen.level2b.len(), chosen.level2c), (0, None));
}

#[test]
fn unknown_names_are_named() {
    let mut sent = profile(1, 100.0);
    sent.leo_id = "NEW1".into();
    sent.gns_id = "Q001".into();
    sent.processing.processing_centre = "Elsewhere".into();
    let (back, causes) = through_bufr(sent, |_| {});
    assert_eq!(
        causes,
        [
            r#"1 unknown constellation 'Q'"#,
            r#"1 unknown processing centre "Elsewhere""#,
            r#"1 unknown satellite "NEW1""#
        ]
    );
    assert_eq!(back.occ_id(), "OC_20200229235959_UNKN_U001_UNKN");
}

/// Release 0c5f24c wrote the first file from the second, which holds three levels of the sample.
#[test]
fn a_file_of_the_first_release_opens_whole_and_can_be_extended() {
    let file = include_bytes!("../data/synthetic_released.nc");
    let message = include_bytes!("../data/synthetic_released.bufr");
    let reader = Reader::from_bytes(file.to_vec()).unwrap();
    let mut tally = Tally::default();
    let profile = reader.profile(0, &mut tally).unwrap();
    let report = Encoder::new(&Codes::default()).report(profile.clone(), &mut tally).unwrap();
    assert_eq!(report.encode().unwrap(), message);
    assert_eq!(causes(&tally), [r#"1 unknown processing centre "UNKNOWN""#]);

    let mut longer = profile.clone();
    longer.level1b.extend_from_within(..);
    longer.bufr.satellite_sub_id = Some(117.0);
    let mut layout = Layout::extending(&reader).unwrap();
    layout.include(&longer, &mut tally);
    let mut writer = Writer::new(layout, Vec::new()).unwrap();
    writer.copy(&reader).unwrap();
    writer.write(&longer).unwrap();
    let both = Reader::from_bytes(writer.finish().unwrap()).unwrap();
    assert_eq!([0, 1].map(|index| both.profile(index, &mut tally).unwrap()), [profile, longer]);
}
