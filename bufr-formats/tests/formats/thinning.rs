use bufr_formats::Tally;
use bufr_formats::ropp::{Profile, Thinning};

use crate::causes;
use crate::ropp::{RADIUS, profile};

const FILE: &str = include_str!("../data/synthetic_thinning.dat");

fn parse(text: &str) -> Result<Thinning, String> {
    Thinning::read(text.as_bytes(), &mut Tally::default()).map_err(|error| error.to_string())
}

fn thinned(mut profile: Profile, thinning: &Thinning) -> Profile {
    thinning.apply(&mut profile, &mut Tally::default());
    profile
}

fn to_heights(method: &str, heights: &[f64]) -> Thinning {
    let lines: Vec<_> = heights.iter().map(|height| format!("{height:.1}")).collect();
    parse(&format!("Method={method}\nNlevels={}\nHlevels=\n{}", lines.len(), lines.join("\n")))
        .unwrap()
}

#[track_caller]
fn assert_near(found: Option<f64>, expected: f64, tolerance: f64) {
    assert!(
        found.is_some_and(|found| (found - expected).abs() <= tolerance),
        "{found:?} is not {expected}"
    );
}

#[test]
fn sampling_picks_the_levels_that_ropp_does() {
    let kept = |count, max| {
        let levels = thinned(profile(count, 1.0), &Thinning::sample(max)).level2b;
        Vec::from_iter(levels.iter().map(|level| level.geop.unwrap() as u32))
    };
    assert_eq!(kept(8, 6), [1, 2, 3, 5, 6, 7]);
    assert_eq!(kept(10, 3), [1, 5, 9]);
    assert_eq!([2319, 1231, 1171, 817].map(|count| kept(count, 375).len()), [332, 308, 293, 273]);
    for (count, max) in (1..40).flat_map(|count| (1..20).map(move |max| (count, max))) {
        assert!((1..=max).contains(&kept(count, max).len()), "{count} to {max}");
    }
}

#[test]
fn sampling_never_mixes_heights() {
    let mut profile = profile(900, 50.0);
    for level in &mut profile.level1b[301..] {
        level.impact_l2 = level.impact;
        level.bangle_l2 = level.bangle;
    }
    let levels = thinned(profile.clone(), &Thinning::default()).level1b;
    assert_eq!(levels.len(), 300);
    assert!(levels.iter().all(|level| profile.level1b.contains(level)));
}

#[test]
fn logarithmic_interpolation_follows_an_exponential() {
    let thin = thinned(profile(600, 100.0), &parse(FILE).unwrap());
    assert_eq!((thin.level1b.len(), thin.level1b[1].impact), (12, Some(RADIUS + 4250.5)));
    assert_near(thin.level1b[1].bangle, 0.03 * (-4250.5f64 / 7000.0).exp(), 1e-14);
    for ((bending, level), retrieval) in thin.level1b.iter().zip(&thin.level2a).zip(&thin.level2b) {
        let altitude = level.alt_refrac.unwrap();
        let refractivity = level.refrac.unwrap();
        assert_near(bending.impact, (1.0 + 1e-6 * refractivity) * (altitude + RADIUS + 30.0), 1e-6);
        assert_near(level.refrac, 300.0 * (-altitude / 7000.0).exp(), 0.002);
        assert_eq!(retrieval.geop, level.geop_refrac);
        assert_near(retrieval.temp, 290.0 - retrieval.geop.unwrap() / 1000.0, 1e-9);
    }
}

#[test]
fn interpolation_leaves_gaps_and_ends_missing() {
    let mut profile = profile(100, 100.0);
    profile.level1b.drain(40..60);
    profile.level1b.reverse();
    let below = profile.level1b[60].bangle.unwrap();
    let above = profile.level1b[59].bangle.unwrap();
    let levels =
        thinned(profile, &to_heights("lin", &[50.0, 2025.0, 5000.0, 6500.0, 10_050.0])).level1b;
    assert_eq!(
        Vec::from_iter(levels.iter().map(|level| level.bangle.is_some())),
        [false, true, false, true, false]
    );
    assert_near(levels[1].bangle, 0.75 * below + 0.25 * above, 1e-14);
}

#[test]
fn smoothing_has_savitzky_and_golays_weights() {
    let mut spike = profile(100, 100.0);
    for (index, level) in spike.level1b.iter_mut().enumerate() {
        level.bangle = Some(f64::from(index == 49));
        level.bangle_sigma = Some(0.001);
    }
    let mean = thinned(spike.clone(), &to_heights("SGLIN", &[200.0, 300.0, 5100.0])).level1b;
    assert_eq!(
        [mean[0].bangle, mean[1].bangle, mean[2].bangle],
        [None, Some(0.0), Some(1.0 / 3.0)]
    );
    // Targets 400 m apart make a window of five points, whose middle weight is 17/35.
    let adaptive = thinned(spike, &to_heights("ASGLOG", &[5000.0, 5400.0])).level1b;
    assert_near(adaptive[0].bangle, 17.0 / 35.0, 1e-14);
    assert_near(adaptive[0].bangle_sigma, 0.001 / 5f64.sqrt(), 1e-14);
}

#[test]
fn positions_cross_the_date_line_and_the_pole() {
    let midway = |one: (f64, f64), other: (f64, f64)| {
        let mut profile = profile(2, 100.0);
        for (level, (position, azimuth)) in
            profile.level1b.iter_mut().zip([(one, 359.0), (other, 5.0)])
        {
            level.lat_tp = Some(position.0);
            level.lon_tp = Some(position.1);
            level.azimuth_tp = Some(azimuth);
        }
        thinned(profile, &to_heights("LIN", &[150.0])).level1b[0]
    };
    let date_line = midway((10.0, 179.0), (10.0, -177.0));
    assert_eq!((date_line.lon_tp, date_line.azimuth_tp), (Some(-179.0), Some(2.0)));
    let pole = midway((-89.0, 0.0), (-89.0, 90.0));
    assert_near(pole.lat_tp, -90.0 + 0.5f64.sqrt(), 1e-4);
    assert_near(pole.lon_tp, 45.0, 1e-9);
    assert_near(pole.azimuth_tp, 2.0, 1e-9);
}

#[test]
fn a_short_block_is_kept() {
    let mut short = profile(11, 5000.0);
    short.level2b = profile(100, 500.0).level2b;
    let thin = thinned(short.clone(), &parse(FILE).unwrap());
    assert_eq!(
        (thin.level1b, thin.level2a, thin.level2b),
        (short.level1b, short.level2a, short.level2b)
    );
}

#[test]
fn reads_control_files_as_people_write_them() {
    for (from, to) in [
        ("\n", "\r\n\r\n"),
        ("=", " = "),
        ("Method=LOG", "METHOD=eumetsat ! old name"),
        (".00", ""),
    ] {
        assert_eq!(parse(&FILE.replace(from, to)), parse(FILE), "{to}");
    }
    assert_eq!(
        parse("Method=LIN\nNlevels=2\nHlevels=\n60000000\n2500500"),
        Ok(to_heights("LIN", &[2500.5, 60_000.0]))
    );
    let fault = |from, to| parse(&FILE.replace(from, to)).unwrap_err();
    assert_eq!(
        fault("4250.50", "4250,50"),
        r#"line 7: expected one height in metres, like 2500.0, found "4250,50""#
    );
    assert_eq!(fault("=12", "=13"), "line 17: Nlevels is 13, but 12 heights follow");
    assert!(fault("9000.00", "900.00").starts_with("line 10: height 900 follows 7000"));
    let mut tally = Tally::default();
    assert_eq!(Thinning::read(&b"Method=SPLINE"[..], &mut tally).unwrap(), Thinning::sample(0));
    assert_eq!(causes(&tally), [r#"1 unknown thinning method "SPLINE", so nothing is thinned"#]);
}
