//! SINEX_TRO.

use bufr_formats::cost;
use bufr_formats::ground::{ReadError, Reader};
use bufr_runtime::DateTime;

use super::{SINEX, assert_near, read};
use crate::damaged;

/// A product of one station, with `description` from line 3 on.
fn product(description: &str, solution: &str) -> String {
    format!(
        "%=TRO 0.01 GFZ 99:365:00000 GFZ 99:364:00000 99:365:00000 P MIX\n\
         +TROP/DESCRIPTION\n{description}\n-TROP/DESCRIPTION\n\
         +TROP/SOLUTION\n{solution}\n-TROP/SOLUTION\n\
         +SITE/ID\n CCCC  A 99913M001 P Pier 4                 359 30  0.0  -0 15 36.0    12.5\n-SITE/ID\n\
         %=ENDTRO\n"
    )
}

/// A product with one sample, whose units stand in line 4.
fn with_units(names: &str, units: &str, values: &str) -> String {
    let description = format!(" TROPO PARAMETER NAMES {names}\n TROPO PARAMETER UNITS {units}");
    product(&description, &format!(" CCCC 99:364:00000 {values}"))
}

#[test]
fn reads_version_2() {
    let contents = read(SINEX);
    assert_eq!(contents.faults(), [""; 0]);
    let [first, second] = &contents.stations[..] else { panic!() };
    assert_eq!([&first.id, &first.domes], ["AAAA00CHE", "99911M001"]);
    assert_eq!([&first.centre, &first.site], ["GFZ", "Zürich roof 2.5"]);
    assert_eq!([&first.receiver, &first.antenna], ["TRIMBLE ALLOY", "TRM59800.00     NONE"]);
    assert_eq!([&first.software, &second.receiver], ["A program with a lon", ""]);
    assert_eq!((first.flags, first.sample_interval), (Some(0x164), Some(60.0)));
    assert_near(Some(first.latitude), 47.25, 1e-8);
    assert_near(Some(second.longitude), -58.25, 1e-8);
    assert_near(first.ellipsoid_height, 460.0, 1e-3);
    assert_near(second.ellipsoid_height, 41.5, 1e-3);
    assert_eq!([first.geoid_height, second.geoid_height], [None, Some(25.75)]);
    assert_eq!(contents.count("no height above sea level"), 1);

    let sample = &first.samples[1];
    assert_eq!(sample.time, DateTime::new(2023, 1, 1, 0, 0, 0));
    assert_eq!(
        [sample.delay, sample.delay_error, sample.wet_delay],
        [2303.0, 1.3, 105.8].map(Some)
    );
    assert_eq!([sample.north_gradient, sample.north_gradient_error], [-0.48, 0.13].map(Some));
    assert_eq!([sample.east_gradient, sample.east_gradient_error], [0.29, 0.14].map(Some));
    let weather = [sample.water_vapour, sample.pressure, sample.temperature];
    assert_eq!(weather, [16.4, 965.1, 274.0].map(Some));
    let marked = &second.samples[1];
    assert_eq!([marked.wet_delay, marked.water_vapour, marked.pressure], [None; 3]);
    assert_eq!(contents.count("is outside"), 0);
}

#[test]
fn reads_version_0_with_its_blocks_in_any_order() {
    let contents =
        read(product(" SOLUTION_FIELDS_1 TROTOT STDDEV", " cccc 99:364:01800 2400.5 1.5"));
    let station = &contents.stations[0];
    assert_eq!([&station.id, &station.site], ["CCCC", "Pier 4"]);
    assert_eq!([station.latitude, station.longitude], [-0.26, 359.5]);
    assert_eq!([station.ellipsoid_height, station.geoid_height], [Some(12.5), None]);
    assert_eq!(station.start, DateTime::new(1999, 12, 30, 0, 30, 0));
    assert_eq!((station.flags, station.samples[0].delay), (None, Some(2400.5)));
}

#[test]
fn the_ellipsoidal_height_never_stands_for_that_above_sea_level() {
    for filler in ["40.000", "0.000", "-999.000", "240.000"] {
        let contents = read(SINEX.replace("24.250", filler));
        assert_eq!(contents.stations[1].geoid_height, None, "{filler}");
    }
}

#[test]
fn coordinates_that_contradict_each_other_are_reported() {
    let contents = read(SINEX.replace("-34.500000", " 34.500000"));
    contents.assert_one_fault("line 19, column 1: SITE/ID contradicts the coordinates");
    assert_near(Some(contents.stations[1].latitude), -34.5, 1e-8);
    assert_eq!(contents.stations[1].geoid_height, None);
}

#[test]
fn true_units_are_applied() {
    let contents =
        read(with_units("TROTOT STDDEV IWV PRESS", "1 1 1e1 100", "2.4005 0.0015 123 98760"));
    assert_eq!(contents.faults(), [""; 0]);
    let sample = &contents.stations[0].samples[0];
    assert_near(sample.delay, 2400.5, 1e-9);
    assert_near(sample.delay_error, 1.5, 1e-9);
    assert_near(sample.water_vapour, 12.3, 1e-9);
    assert_near(sample.pressure, 987.6, 1e-9);
}

#[test]
fn false_units_are_named_and_overruled() {
    for units in
        ["1e3 1e-1 1e3 1e2", "1e3 1e3 1e3 1e2", "1e3 1e3 1e3 10", "1e4 1e3 1e3 1", "1e3 mm"]
    {
        let contents = read(with_units("TROTOT STDDEV TROWET IWV", units, "2400.5 1.5 260 40"));
        contents.assert_one_fault("line 4,");
        let sample = &contents.stations[0].samples[0];
        let values = [sample.delay, sample.delay_error, sample.wet_delay, sample.water_vapour];
        assert_eq!(values, [2400.5, 1.5, 260.0, 40.0].map(Some), "{units}");
    }
    read(with_units("TROTOT STDDEV", "1e3 1e2", "2400.5 1.5")).assert_one_fault("line 4,");
}

#[test]
fn a_column_that_fits_no_unit_is_left_out() {
    for (names, units, values) in [
        ("TROTOT TROWET", "1e3 1e3", "2400.5 0.26"),
        ("TROTOT TEMDRY", "1e3 1", "2400.5 21.5"),
        ("TROTOT TROWET IWV", "1e3 1e3 1", "2400.5 260 4"),
    ] {
        let contents = read(with_units(names, units, values));
        contents.assert_one_fault("line 4,");
        let sample = &contents.stations[0].samples[0];
        let values = [sample.delay, sample.wet_delay, sample.water_vapour, sample.temperature];
        assert_eq!(values, [Some(2400.5), None, None, None]);
    }
}

#[test]
fn the_data_decides_between_two_lists_of_columns() {
    let right = "TROTOT STDDEV TROWET";
    for wrong in ["TRODRY TROWET STDDEV", "TROWET STDDEV TROTOT", "TROTOT STDDEV"] {
        for (described, heading, line) in [(wrong, right, 3), (right, wrong, 6)] {
            let solution = format!("*SITE EPOCH {heading}\n CCCC 99:364:00000 2400.5 1.5 260");
            let contents = read(product(&format!(" SOLUTION_FIELDS_1 {described}"), &solution));
            contents.assert_one_fault(&format!("line {line}, column 1: the two lists"));
            let sample = &contents.stations[0].samples[0];
            assert_eq!([sample.delay, sample.wet_delay], [Some(2400.5), Some(260.0)]);
        }
    }
    let contents = read(product(" SOLUTION_FIELDS_1 TROTOT", " CCCC 99:364:00000 2400.5 1.5"));
    contents.assert_one_fault("line 3, column 1: solution left out: the list of columns");
    assert!(contents.stations.is_empty());
}

#[test]
fn a_bad_line_or_value_costs_only_itself() {
    let solution = " CCCC 99:364:00600 2401.0 250.0\n CCCC 99:364:00000 2400.0 *****\n \
                    CCCC 99:366:00000 2402.0 1.0\n CCCC 99:364:00900 24o3.0 1.0\n \
                    CCCC 99:364:01200 1.0\n CCCC 99:364:00600 2409.0 1.0";
    let contents = read(product(" SOLUTION_FIELDS_1 TROTOT STDDEV", solution));
    let samples = contents.stations[0].samples.iter();
    let found = Vec::from_iter(samples.map(|it| (it.delay.unwrap(), it.delay_error, it.flags)));
    // The second is flagged as poor.
    assert_eq!(found, [(2400.0, None, None), (2401.0, None, Some(0x5f))]);
    assert_eq!(contents.count("zenith delay error is outside"), 2);
    let faults = contents.faults();
    let starts = ["line 8, column 7:", "line 9, column 20:", "line 10,", "sample with the time"];
    assert_eq!(faults.len(), starts.len());
    assert!(
        faults.iter().zip(starts).all(|(fault, start)| fault.starts_with(start)),
        "{faults:#?}"
    );
}

#[test]
fn joined_files_and_long_gaps_give_blocks_that_cost_can_hold() {
    let solution = " CCCC 99:362:00000 2400\n CCCC 99:362:43199 2401\n CCCC 99:364:00000 2402";
    let contents = read(product(" SOLUTION_FIELDS_1 TROTOT", solution) + SINEX);
    assert_eq!(contents.faults(), [""; 0]);
    assert_eq!(Vec::from_iter(contents.stations.iter().map(|it| it.samples.len())), [2, 1, 3, 2]);
    let mut file = Vec::new();
    contents.stations.iter().for_each(|station| cost::write(station, &mut file).unwrap());
    for (again, station) in read(file).stations.iter().zip(&contents.stations) {
        assert_eq!(again.samples, station.samples);
    }
}

#[test]
fn a_file_that_is_cut_anywhere_says_so_and_gives_no_wrong_value() {
    let whole = read(SINEX).stations;
    for len in (SINEX.find("+TROP/SOLUTION").unwrap()..SINEX.len() - 1).step_by(3) {
        let contents = read(&SINEX[..len]);
        assert_eq!(contents.count("cut short"), 1, "{len}");
        for (station, whole) in contents.stations.iter().zip(&whole) {
            assert!(whole.samples.starts_with(&station.samples), "{len}");
        }
    }
}

#[test]
fn what_is_read_from_a_damaged_file_can_be_written() {
    let mut random = fastrand::Rng::with_seed(200);
    let mut written = 0;
    for _ in 0..500 {
        let file = damaged(SINEX.as_bytes(), &mut random);
        let blocks = Reader::new(&file[..]).unwrap().map_while(Result::ok);
        for station in blocks.filter_map(|block| block.station) {
            cost::write(&station, std::io::sink()).unwrap();
            written += 1;
        }
    }
    assert!(written > 900, "{written}");
}

#[test]
fn a_packed_file_is_recognised() {
    assert!(matches!(Reader::new(&b"\x1f\x9d\x90%z"[..]), Err(ReadError::Packed)));
}
