//! What survives `bufr2ropp` and then `ropp2bufr`.

use bufr_runtime::{DateTime, Decode, Descriptor, Encode, Header, LeadingValue, Number, messages};
use bufr_tables::common;
use bufr_templates::ro::{
    Band, BendingLevel, Centre, Constellation, Instrument, Occultation, ProductType, Quality,
    Satellite, Signal, TimeSignificance,
};

use crate::scratch::Scratch;

const START: DateTime = DateTime::new(2025, 3, 4, 6, 0, 7);

/// A synthetic occultation of one level, from Metop-B and EUMETSAT.
fn occultation() -> Occultation {
    let corrected = Signal {
        impact_parameter: Number::new(6_380_000.0).unwrap(),
        bending_angle: Number::new(0.02).unwrap(),
        ..Signal::on(Band::Corrected)
    };
    Occultation {
        satellite: Satellite::new(3).unwrap(),
        instrument: Instrument::new(202).unwrap(),
        centre: Centre::new(254).unwrap(),
        year: Number::new(2025.0).unwrap(),
        month: Number::new(3.0).unwrap(),
        day: Number::new(4.0).unwrap(),
        hour: Number::new(6.0).unwrap(),
        minute: Number::new(0.0).unwrap(),
        second: Number::new(7.25).unwrap(),
        bending_levels: [BendingLevel { signals: [corrected].into(), ..BendingLevel::default() }]
            .into(),
        ..Occultation::default()
    }
}

fn header(centre: u16) -> Header<'static> {
    let mut header = Occultation::header(START);
    header.centre = centre;
    header
}

fn message(occultation: Occultation) -> Vec<u8> {
    let centre = occultation.centre.get().unwrap() as u16;
    Occultation::encode(&header(centre), &[occultation]).unwrap()
}

/// Both converters must give these messages back octet for octet. `status` is that of `bufr2ropp`.
#[track_caller]
fn assert_survive(status: i32, sent: &[Vec<u8>]) {
    let scratch = Scratch::new();
    scratch.write("sent", sent.concat());
    scratch.run(status, "bufr2ropp sent -m -o all.nc");
    scratch.run(0, "ropp2bufr all.nc -o back");
    let back = scratch.read("back");
    let back = Vec::from_iter(messages(&back).map(Result::unwrap));
    assert_eq!(back.len(), sent.len());
    for (back, sent) in back.iter().zip(sent) {
        let sent = messages(sent).next().unwrap().unwrap();
        assert_eq!(back.header(), sent.header());
        assert_eq!(Occultation::decode(back).unwrap(), Occultation::decode(&sent).unwrap());
        assert_eq!(back.as_bytes(), sent.as_bytes());
    }
}

#[test]
fn every_satellite_survives_with_any_instrument() {
    let mut instruments = (0..2047).filter(|&code| common::instrument(code).is_some()).cycle();
    let mut sent = Vec::new();
    for satellite in (0..1023).filter(|&code| common::satellite(code).is_some()) {
        sent.push(message(Occultation {
            satellite: Satellite::new(satellite.into()).unwrap(),
            instrument: Instrument::new(instruments.next().unwrap().into()).unwrap(),
            ..occultation()
        }));
    }
    assert!(sent.len() > 250, "{}", sent.len());
    sent.push(message(Occultation { instrument: Instrument::MISSING, ..occultation() }));
    assert_survive(0, &sent);
}

#[test]
fn every_centre_survives_with_its_sub_centres() {
    let mut sent = Vec::new();
    for centre in (0..1000).filter(|&code| common::centre(code).is_some()) {
        // Section 4 has no room for a code above 254.
        let data =
            Occultation { centre: Centre::new(centre.into()).unwrap_or_default(), ..occultation() };
        let mut header = header(centre);
        for sub_centre in (0..256).filter(|&it| it == 0 || common::sub_centre(centre, it).is_some())
        {
            header.sub_centre = sub_centre;
            sent.push(Occultation::encode(&header, std::slice::from_ref(&data)).unwrap());
        }
        if !data.centre.is_missing() {
            sent.push(message(Occultation { quality: Quality::BACKGROUND, ..data }));
        }
    }
    assert!(sent.len() > 500, "{}", sent.len());
    // The warning says that ROPP's own tools will see only the first centre.
    assert_survive(1, &sent);
}

#[test]
fn a_satellite_and_centre_without_names_go_by_their_codes() {
    let spire = message(Occultation {
        satellite: Satellite::new(269).unwrap(),
        instrument: Instrument::new(530).unwrap(),
        centre: Centre::new(178).unwrap(),
        time_significance: TimeSignificance::new(25).unwrap(),
        ..occultation()
    });
    let scratch = Scratch::new();
    scratch.write("sent", &spire);
    scratch.run(0, "bufr2ropp sent");
    let profile = &scratch.profiles("oc_20250304060007_0269_u999_0178.nc")[0];
    assert_eq!(profile.processing.processing_centre, "0178 Spire Global, Inc.");
    assert_eq!(profile.bufr.time_significance, Some(25.0));
    assert_survive(0, &[spire]);
}

#[test]
fn other_values_without_a_place_in_ropp_survive() {
    let mut two_signals = occultation();
    let corrected = two_signals.bending_levels[0].signals[0];
    let at = |hertz| Signal { frequency: Number::new(hertz).unwrap(), ..corrected };
    two_signals.bending_levels[0].signals = [at(1.6e9), at(1.1e9), corrected].into();
    let sent = [
        two_signals,
        Occultation { product_type: ProductType::new(1).unwrap(), ..occultation() },
        Occultation { time_significance: TimeSignificance::MISSING, ..occultation() },
        Occultation { constellation: Constellation::new(406).unwrap(), ..occultation() },
        Occultation { transmitter: Number::new(70_000.0).unwrap(), ..occultation() },
        occultation(),
    ];
    assert_survive(0, &sent.map(message));

    let version = |code| Occultation { software: Number::new(code).unwrap(), ..occultation() };
    assert_survive(1, &[version(11_000.0), version(372.0), occultation()].map(message));
}

#[test]
fn a_time_without_its_second_keeps_its_minute() {
    let scratch = Scratch::new();
    for second in [Number::MISSING, Number::new(63.0).unwrap()] {
        scratch.write("sent", message(Occultation { second, ..occultation() }));
        scratch.run(0, "bufr2ropp sent -o b.nc");
        assert_eq!(scratch.profiles("b.nc")[0].start, Some(DateTime { second: 0, ..START }));
    }
}

#[test]
fn values_before_the_template_survive_and_are_no_obstacle_to_a_plot() {
    let sub_id = Descriptor::new(0, 1, 16);
    let instrument_type = Descriptor::new(0, 2, 6);
    let with = |values: &[(Descriptor, Option<u64>)]| {
        let descriptors = Vec::from_iter(values.iter().map(|&(descriptor, _)| descriptor));
        let mut leading = Occultation::leading(&descriptors).unwrap();
        for &(descriptor, value) in values {
            let value = value.map_or(LeadingValue::Missing, |it| LeadingValue::Number(it.into()));
            leading.set(descriptor, value).unwrap();
        }
        Occultation::encoder(&header(254)).leading(&[leading]).encode(&[occultation()]).unwrap()
    };
    let sent = [
        with(&[(sub_id, Some(117))]),
        with(&[]),
        with(&[(sub_id, None)]),
        with(&[(instrument_type, Some(0))]),
        with(&[(sub_id, Some(65_534)), (instrument_type, Some(7))]),
    ];
    assert_survive(0, &sent);

    let scratch = Scratch::new();
    scratch.write("sent", sent.concat());
    assert!(scratch.run(0, "plot sent -o out.svg").contains("drew 5 occultations"));
}
