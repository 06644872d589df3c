//! Monthly zonal means.

use bufr_formats::Tally;
use bufr_formats::level3::{Gridder, Labels, Mission, Quantity, Regridded, Unfit, ZonalMeans};
use bufr_formats::romsaf::Mode;
use bufr_formats::ropp::{Level1b, Level2a, Level2b, Profile};
use bufr_runtime::DateTime;

use crate::{causes, damaged};

/// The band from 60°N to 65°N.
const BAND: usize = 30;

/// Each level is an altitude and a refractivity, which has an error of 1.
fn profile(latitude: f64, levels: &[(f64, Option<f64>)]) -> Profile {
    let mut profile = Profile::default();
    profile.leo_id = "METB".into();
    profile.start = Some(DateTime::new(2014, 4, 30, 23, 59, 59));
    profile.reference.lat = Some(latitude);
    for &(altitude, refractivity) in levels {
        let mut level = Level2a::default();
        level.alt_refrac = Some(altitude);
        level.refrac = refractivity;
        level.refrac_sigma = Some(1.0);
        profile.level2a.push(level);
    }
    profile
}

fn gridded(profiles: impl IntoIterator<Item = Profile>) -> Gridder {
    let mut gridder = Gridder::default();
    for profile in profiles {
        gridder.add(Regridded::new(profile, &mut Tally::default()).unwrap());
    }
    gridder
}

fn means_of(gridder: &Gridder, quantity: Quantity) -> ZonalMeans {
    gridder.grids().find(|grid| grid.quantity() == quantity).unwrap().means()
}

/// The lowest levels of [`BAND`], to six decimals.
fn column<const N: usize>(profile: Profile, quantity: Quantity) -> [Option<f64>; N] {
    let means = means_of(&gridded([profile]), quantity);
    std::array::from_fn(|level| rounded(means.cell(level, BAND).mean))
}

fn rounded(value: Option<f64>) -> Option<f64> {
    value.map(|value| (value * 1e6).round() / 1e6)
}

#[test]
fn each_half_of_a_band_counts_by_its_area() {
    let values = [(60.0, 10.0), (62.4, 12.0), (62.5, 20.0), (65.0, 99.0)];
    let gridder = gridded(values.map(|(latitude, value)| profile(latitude, &[(0.0, Some(value))])));
    let means = means_of(&gridder, Quantity::Refractivity);
    let cell = means.cell(0, BAND);
    assert_eq!(cell.count, 3);
    assert_eq!(rounded(cell.mean), Some(15.311_378));
    assert_eq!(rounded(cell.deviation), Some(5.577_013));
    assert_eq!(rounded(cell.uncertainty), Some(0.604_301));

    let alone = means.cell(0, BAND + 1);
    assert_eq!((alone.count, rounded(alone.mean), alone.deviation), (1, Some(99.0), None));
    assert_eq!(means.cells.iter().filter(|cell| cell.mean.is_some()).count(), 2);
}

#[test]
fn one_value_without_an_error_leaves_the_uncertainty_unknown() {
    let complete = profile(61.0, &[(0.0, Some(300.0)), (200.0, Some(290.0))]);
    let mut lacking = complete.clone();
    lacking.level2a[1].refrac_sigma = None;
    let means = means_of(&gridded([complete, lacking]), Quantity::Refractivity);
    assert_eq!(rounded(means.cell(0, BAND).uncertainty), rounded(Some(0.5_f64.sqrt())));
    assert_eq!(means.cell(1, BAND).uncertainty, None);
    assert_eq!(means.cell(1, BAND).deviation, Some(0.0));
}

#[test]
fn an_exponential_profile_is_met_exactly_in_any_order_and_never_extended() {
    let exponential = |altitude: f64| 300.0 * (-altitude / 7000.0).exp();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let mut altitudes: Vec<_> =
            (0..30).map(|_| f64::from(random.i32(-5..600)) * 100.0).collect();
        let levels: Vec<_> = altitudes.iter().map(|&it| (it, Some(exponential(it)))).collect();
        let found: [_; 251] = column(profile(61.0, &levels), Quantity::Refractivity);
        altitudes.sort_by(f64::total_cmp);
        for (level, found) in found.into_iter().enumerate() {
            let height = 200.0 * level as f64;
            let is_covered = (altitudes[0]..=altitudes[29]).contains(&height);
            assert_eq!(found, rounded(is_covered.then(|| exponential(height))), "{height}");
        }
    }
}

#[test]
fn only_a_narrow_gap_is_bridged_and_implausible_values_are_counted() {
    let value = Some(100.0);
    let levels =
        [(0.0, value), (500.0, None), (1000.0, value), (1500.0, Some(501.0)), (2200.0, value)];
    let found: [_; 13] = column(profile(61.0, &levels), Quantity::Refractivity);
    assert_eq!(found[..6], [value; 6]);
    assert_eq!(found[6..], [None, None, None, None, None, value, None]);

    let mut tally = Tally::default();
    Regridded::new(profile(61.0, &levels), &mut tally).unwrap();
    assert_eq!(causes(&tally), ["1 refractivity is outside 0 to 500"]);
}

#[test]
fn bending_angles_count_from_the_geoid_and_may_be_negative() {
    let mut profile = profile(61.0, &[(0.0, Some(300.0))]);
    for (height, angle) in [(0.0, 0.04), (400.0, 0.01), (800.0, -0.0004)] {
        let mut level = Level1b::default();
        level.impact = Some(6_380_050.0 + height);
        level.bangle = Some(angle);
        profile.level1b.push(level);
    }
    profile.reference.roc = Some(6_380_000.0);
    let mut tally = Tally::default();
    Regridded::new(profile.clone(), &mut tally).unwrap();
    assert!(causes(&tally)[0].starts_with("1 bending angles left out"));

    profile.reference.undulation = Some(50.0);
    assert_eq!(
        column(profile, Quantity::BendingAngle),
        [0.04, 0.02, 0.01, 0.0048, -0.0004].map(Some)
    );
}

#[test]
fn the_retrieval_has_two_axes() {
    let mut profile = profile(61.0, &[]);
    // The second and third level have one pressure, and the last has none that gives a height.
    let high = 1013.25 * (-2.0_f64).exp();
    for (height, pressure) in [(0.0, 1013.25), (13_000.0, high), (15_000.0, high), (60e3, 0.0)] {
        let mut level = Level2b::default();
        level.geop = Some(height);
        level.press = Some(pressure);
        level.temp = Some(200.0 + height / 1000.0);
        level.shum = Some(1.0);
        profile.level2b.push(level);
    }
    let heights: [_; 72] = column(profile.clone(), Quantity::GeopotentialHeight);
    assert_eq!([heights[35], heights[71]], [Some(7000.0), None]);
    let humidities: [_; 62] = column(profile.clone(), Quantity::SpecificHumidity);
    assert_eq!(humidities[60..], [Some(1.0), None]);
    // At 61°N, 13 km of geopotential height are an altitude of 13,008.9 m.
    let temperatures: [_; 66] = column(profile, Quantity::Temperature);
    assert!((temperatures[65].unwrap() - 212.9911).abs() < 1e-4, "{:?}", temperatures[65]);
}

#[test]
fn unfit_profiles_say_why() {
    let fault = |change: fn(&mut Profile)| {
        let mut profile = profile(61.0, &[(0.0, Some(300.0))]);
        change(&mut profile);
        Regridded::new(profile, &mut Tally::default()).err()
    };
    assert_eq!(fault(|it| it.pcd = Some(4 + 128)), None);
    assert_eq!(fault(|it| it.pcd = Some(1)), Some(Unfit::NotNominal));
    assert_eq!(fault(|it| it.pcd = Some(32)), Some(Unfit::NotNominal));
    assert_eq!(fault(|it| it.pcd = Some(1 << 14)), Some(Unfit::Background));
    assert_eq!(
        fault(|it| it.start = Some(DateTime::new(1994, 1, 1, 0, 0, 0))),
        Some(Unfit::NoTime)
    );
    assert_eq!(
        fault(|it| it.start = Some(DateTime::new(2014, 13, 1, 0, 0, 0))),
        Some(Unfit::NoTime)
    );
    assert_eq!(fault(|it| it.reference.lat = Some(f64::NAN)), Some(Unfit::NoLatitude));
    assert_eq!(fault(|it| it.reference.lat = Some(90.1)), Some(Unfit::NoLatitude));
    assert_eq!(fault(|it| it.level2a[0].alt_refrac = Some(50_200.0)), Some(Unfit::NoValues));
    assert_eq!(fault(|it| it.level2a[0].refrac = Some(0.0)), Some(Unfit::NoValues));
}

#[test]
fn names_follow_the_receivers_and_the_labels() {
    let of_receivers = |receivers: &[&str]| {
        gridded(receivers.iter().map(|&receiver| {
            let mut profile = profile(61.0, &[(0.0, Some(300.0))]);
            profile.leo_id = receiver.into();
            profile
        }))
    };
    for (receivers, start) in [
        (&["C001", "C006"][..], "zgrid_orgco1_cosmic_"),
        (&["C001", "C2E1"], "zgrid_orgmul_multi_"),
        (&["a/b"], "zgrid_orgaxb_axbx_"),
    ] {
        let gridder = of_receivers(receivers);
        let name = gridder.grids().next().unwrap().name(&Labels::new(gridder.mission()));
        assert_eq!(name.to_string(), format!("{start}201404_O_0000_0010.nc"));
    }

    let gridder = of_receivers(&["META"]);
    let name = |labels: &Labels| gridder.grids().next().unwrap().name(labels).to_string();
    let mut labels = Labels::new("era5@metop".parse().unwrap());
    labels.mode = Mode::Interim;
    assert_eq!(name(&labels), "zgrid_irgmet_era5@metop_201404_I_0000_0010.nc");
    assert_eq!(name(&Labels::new("m".repeat(29).parse().unwrap())).len(), 64);
    assert!(["", "a_b", "../a", &"m".repeat(30)].iter().all(|it| it.parse::<Mission>().is_err()));
}

#[test]
fn a_damaged_file_never_panics() {
    let gridder = gridded([profile(61.0, &[(0.0, Some(300.0))])]);
    let mut file = Vec::new();
    gridder
        .grids()
        .next()
        .unwrap()
        .write_zgrid(&Labels::new(gridder.mission()), &mut file)
        .unwrap();
    assert_eq!(ZonalMeans::from_bytes(file.clone()).unwrap()[0].cell(0, BAND).mean, Some(300.0));
    assert!(ZonalMeans::from_bytes(file[..file.len() / 2].into()).is_err());

    let mut absurd = file.clone();
    let top = file.windows(4).position(|octets| octets == 50_000_f32.to_be_bytes()).unwrap();
    absurd[top..][..4].copy_from_slice(&1e35_f32.to_be_bytes());
    let error = ZonalMeans::from_bytes(absurd).unwrap_err().to_string();
    assert_eq!(error, "alt must have 251 values, each from -1000 to 150000");

    let (header, data) = file.split_at(3000);
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..100 {
        let read = ZonalMeans::from_bytes([&damaged(header, &mut random), data].concat());
        for means in read.unwrap_or_default() {
            assert_eq!(means.cells.len(), means.heights.len() * means.latitudes.len());
        }
    }
}
