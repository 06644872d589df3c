//! What ROPP files have in place of values, and other ways in which they differ.

use bufr_formats::ropp::{Encoder, Level1a, Profile, Reader, Thinning};
use bufr_formats::{Effect, Tally};
use bufr_runtime::DateTime;

use crate::ropp::{profile, through_bufr, written};

fn read(file: Vec<u8>) -> Profile {
    let mut tally = Tally::default();
    let profile = Reader::from_bytes(file).unwrap().profile(0, &mut tally).unwrap();
    assert!(tally.gravest() <= Some(Effect::Note), "{tally:?}");
    profile
}

/// Replaces each `old` in a file by `new`, which is padded with NULs to its length.
fn replace(file: &mut [u8], old: &[u8], new: &[u8]) {
    let mut replaced = 0;
    while let Some(start) = file.windows(old.len()).position(|window| window == old) {
        file[start..][..old.len()].fill(0);
        file[start..][..new.len()].copy_from_slice(new);
        replaced += 1;
    }
    assert_ne!(replaced, 0);
}

#[test]
fn old_marks_within_the_range_of_a_vector_are_missing() {
    for mark in [-999.0, -9999.0, -9999.9] {
        let mut sample = Level1a::default();
        sample.dtime = Some(0.0);
        sample.phase_l1 = Some(-9999.0);
        sample.v_leo = [Some(mark); 3];
        sample.v_gns = [-9999.0, -999.0, 2.0].map(Some);
        let mut sent = profile(1, 100.0);
        sent.reference.r_coc = [Some(mark); 3];
        sent.level1a.push(sample);

        let found = read(written(&[sent]));
        assert_eq!(found.reference.r_coc, [None; 3]);
        assert_eq!(found.level1a[0].phase_l1, None);
        assert_eq!(found.level1a[0].v_leo, [None; 3]);
        assert_eq!(found.level1a[0].v_gns, [None, Some(-999.0), Some(2.0)]);
    }
    let mut real = profile(1, 100.0);
    real.reference.r_coc = [-9999.0, -20_000.0, 5.0].map(Some);
    assert_eq!(read(written(&[real.clone()])), real);
}

#[test]
fn other_spellings_of_units_are_read() {
    let mut sent = profile(2, 100.0);
    sent.level2b[0].shum = Some(12.5);
    sent.reference.azimuth = Some(30.0);
    let mut file = written(&[sent.clone()]);
    replace(&mut file, b"kelvin", b"deg K");
    replace(&mut file, b"gram / kilogram", b"grams/kilogram");
    replace(&mut file, b"degrees_east", b"degree_e");
    replace(&mut file, b"degrees_T", b"deg_T");
    assert_eq!(read(file), sent);
}

#[test]
fn a_file_without_a_valid_second_keeps_its_minute() {
    let mut sent = profile(1, 100.0);
    sent.start = Some(DateTime::new(2000, 1, 1, 0, 0, 57));
    sent.msec = 0;
    let mut file = written(&[sent]);
    replace(&mut file, &57f64.to_be_bytes(), &[]);
    replace(&mut file, &57i32.to_be_bytes(), &99i32.to_be_bytes());
    assert_eq!(read(file).start, Some(DateTime::new(2000, 1, 1, 0, 0, 0)));
}

#[test]
fn l1_and_l2_need_a_real_angle_of_l1() {
    let angles_after = |l1: [f64; 2], l2: [f64; 2]| {
        let mut sent = profile(2, 100.0);
        for (index, level) in sent.level1b.iter_mut().enumerate() {
            level.impact_l1 = level.impact;
            level.impact_l2 = level.impact;
            level.bangle_l1 = Some(l1[index]);
            level.bangle_l2 = Some(l2[index]);
        }
        let level = through_bufr(sent, |_| {}).0.level1b[0];
        assert!(level.bangle.is_some());
        [level.bangle_l1, level.bangle_l2]
    };
    assert_eq!(angles_after([0.0, 0.0], [0.0, 0.0]), [None, None]);
    assert_eq!(angles_after([-0.0001, 0.082], [0.01, 0.01]), [None, None]);
    assert_eq!(angles_after([0.0, 0.01], [0.0, 0.01]), [Some(0.0), Some(0.0)]);
    assert_eq!(angles_after([0.02, 0.01], [0.0, 0.0]), [Some(0.02), None]);
}

#[test]
fn a_block_of_zeros_is_left_out() {
    let mut sent = profile(3, 100.0);
    sent.level2a.iter_mut().for_each(|level| level.refrac = Some(0.0));
    sent.level2b.iter_mut().for_each(|level| level.shum = Some(0.0));
    let (dry, _) = through_bufr(sent.clone(), |_| {});
    assert_eq!(dry.level2a, []);
    assert_eq!(dry.level2b[0].shum, Some(0.0));

    sent.level2b.iter_mut().for_each(|level| level.temp = None);
    assert_eq!(through_bufr(sent, |_| {}).0.level2b, []);
}

#[test]
fn levels_are_sampled_and_ordered_by_their_corrected_angles() {
    let mut sent = profile(1000, 40.0);
    let top = sent.level1b[999].impact.map(|impact| impact + 1.0);
    for (index, level) in sent.level1b.iter_mut().enumerate() {
        level.impact_l1 = level.impact;
        level.bangle_l1 = level.bangle;
        if index < 500 {
            level.bangle = None;
            level.impact = top;
        }
    }
    let levels = through_bufr(sent.clone(), |_| {}).0.level1b;
    assert_eq!(levels.len(), 375);
    assert!(levels.iter().all(|level| level.bangle.is_some()));
    assert!(levels.is_sorted_by_key(|level| level.impact));

    let keep_all = |encoder: &mut Encoder<'_>| encoder.thinning = Thinning::sample(0);
    let levels = through_bufr(sent, keep_all).0.level1b;
    assert_eq!(levels.len(), 1000);
    assert!(levels.is_sorted_by_key(|level| level.impact_l1));
}
