use bufr_formats::cost::{self, Batch, Batcher, Sample, Slant, Station};
use bufr_formats::{Codes, Tally};
use bufr_runtime::{DateTime, Decode, Message};
use bufr_templates::gnss::Observation;

use crate::causes;
use crate::cost::{FILE, read};

fn batches(stations: &[Station], tally: &mut Tally) -> Vec<Batch> {
    let codes = Codes::default();
    let mut batcher = Batcher::new(Batcher::E_GVAP, &codes);
    let early: Vec<_> = stations.iter().flat_map(|station| batcher.push(station, tally)).collect();
    [early, batcher.finish()].concat()
}

fn station(number: usize, hour: u8, samples: u8) -> Station {
    let time = |index| DateTime::new(2024, 1, 1, hour, 12 * index, 0);
    let mut station = Station::new(&format!("{number:04}"), "METO", 50.0, -3.0, time(0));
    for index in 0..samples {
        let mut sample = Sample::default();
        sample.time = time(index);
        sample.delay = Some(2400.0);
        station.samples.push(sample);
    }
    station
}

#[test]
fn converts_units_and_flags() {
    let mut tally = Tally::default();
    let [late, midnight] = &batches(&read(FILE).0, &mut tally)[..] else {
        panic!("expected two hours")
    };
    assert_eq!(causes(&tally), ["1 slant delay is outside 1000 to 4276.6, which BUFR can hold"]);
    assert_eq!(
        (late.header.sub_centre, late.header.compressed, midnight.header.compressed),
        (23, true, false)
    );
    let [first, poor, west, _] = &late.observations[..] else {
        panic!("expected four observations")
    };
    assert_eq!(
        [first.latitude.get(), first.height.get(), west.longitude.get()],
        [59.66031, 95.0, -16.4996].map(Some)
    );
    assert_eq!(
        [first.pressure.get(), first.log_electron_content.get()],
        [100_130.0, 17.1].map(Some)
    );
    assert_eq!([first.quality.get(), poor.quality.get()], [Some(234), Some(746)]);
    assert_eq!([first.satellites_used.get(), west.satellites_used.get()], [Some(12.0), None]);
}

#[test]
fn messages_hold_at_most_500_of_one_hour() {
    let stations: Vec<_> =
        (0..214).rev().map(|number| station(number, 3, 5)).chain([station(0, 2, 1)]).collect();
    let batches = batches(&stations, &mut Tally::default());
    let sizes: Vec<_> =
        batches.iter().map(|it| (it.header.time.hour, it.observations.len())).collect();
    assert_eq!(sizes, [(2, 1), (3, 500), (3, 500), (3, 70)]);
    assert_eq!(batches[2].observations[0].name.get(), Some("0100-METO"));
}

#[test]
fn a_long_run_gives_messages_early_and_no_more_of_them() {
    let stations: Vec<_> = (0..4500).map(|number| station(number, (number % 3) as u8, 5)).collect();
    let batches = batches(&stations, &mut Tally::default());
    assert_eq!(Vec::from_iter(batches.iter().map(|it| it.observations.len())), [500; 45]);
}

#[test]
fn random_samples_survive_text_and_bufr() {
    let mut random = fastrand::Rng::with_seed(307_022);
    let mut value = |min: i32, max: i32, steps: i32| {
        (random.u8(..8) > 0)
            .then(|| f64::from(random.i32(min * steps..=max * steps)) / f64::from(steps))
    };
    let mut stations: Vec<_> = (0..40).map(|number| station(number, 3, 5)).collect();
    for sample in stations.iter_mut().flat_map(|station| &mut station.samples) {
        sample.delay = value(1000, 4200, 10);
        sample.delay_error = value(0, 100, 10);
        sample.wet_delay = value(0, 1000, 10);
        sample.water_vapour = value(0, 100, 10);
        sample.pressure = value(300, 1200, 10);
        sample.temperature = value(150, 350, 10);
        sample.north_gradient = value(-9, 100, 100);
        sample.north_gradient_error = value(0, 100, 100);
        sample.east_gradient = value(-100, -10, 100);
        sample.east_gradient_error = value(0, 100, 100);
        sample.relative_humidity = value(0, 100, 1);
        sample.flags = value(0, 30, 1).map(|it| it as u32);
        for prn in 0..value(0, 24, 1).unwrap_or(0.0) as u16 {
            let mut slant = Slant::default();
            slant.constellation = "GREC".chars().nth(usize::from(prn % 5));
            slant.prn = Some(prn);
            slant.delay = value(1000, 4276, 10);
            slant.delay_error = value(0, 102, 10);
            slant.azimuth = value(0, 360, 10);
            slant.elevation = value(0, 90, 10);
            sample.slants.push(slant);
        }
    }
    let mut tally = Tally::default();
    let bytes = batches(&stations, &mut tally)[0].encode().unwrap();
    let observations = Observation::decode(&Message::parse(&bytes).unwrap()).unwrap();
    let mut text = Vec::new();
    for station in cost::stations(&observations, &Codes::default(), &mut tally) {
        cost::write(&station, &mut text).unwrap();
    }
    assert_eq!((read(text).0, tally), (stations, Tally::default()));
}

#[test]
fn slants_that_bufr_can_hold_get_the_places() {
    let mut station = station(1, 3, 1);
    for prn in 1..=26 {
        let mut slant = Slant::default();
        slant.prn = Some(prn);
        slant.delay = Some(if prn == 1 { 9000.0 } else { 3000.0 });
        station.samples[0].slants.push(slant);
    }
    let mut tally = Tally::default();
    let delays = &batches(&[station], &mut tally)[0].observations[0].delays;
    assert_eq!(
        [delays[1].transmitter.get(), delays[24].transmitter.get()],
        [Some(2.0), Some(25.0)]
    );
    assert_eq!(causes(&tally)[1], "2 slant beyond the 24 that BUFR can hold");
}

#[test]
fn a_position_off_the_earth_makes_no_block() {
    let codes = Codes::default();
    let mut tally = Tally::default();
    let mut station = station(1, 3, 2);
    station.latitude = 204.0;
    let observations = cost::observations(&station, &codes, &mut tally);
    assert_eq!(cost::stations(&observations, &codes, &mut tally), []);
    assert_eq!(causes(&tally), ["2 observation without a valid time or position"]);
}
