//! SuomiNet and GPS-Met.

use bufr_formats::ground::{Format, ReadError, Reader};
use bufr_runtime::DateTime;
use netcdf3::{DataSet, FileWriter, Version};

use super::{assert_near, read};
use crate::damaged;

/// Builds a classic netCDF file.
#[derive(Default)]
struct Builder {
    set: DataSet,
    numbers: Vec<(&'static str, Vec<f64>)>,
    texts: Vec<(&'static str, &'static str)>,
}

impl Builder {
    fn new(dimensions: &[(&str, usize)]) -> Self {
        let mut builder = Self::default();
        for &(name, len) in dimensions {
            builder.set.add_fixed_dim(name, len).unwrap();
        }
        builder
    }

    fn numbers(&mut self, name: &'static str, dimensions: &[&str], unit: &str, values: &[f64]) {
        self.set.add_var_f64(name, dimensions).unwrap();
        if !unit.is_empty() {
            self.set.add_var_attr_string(name, "units", unit).unwrap();
        }
        self.numbers.push((name, values.to_vec()));
    }

    fn text(&mut self, name: &'static str, dimensions: &[&str], text: &'static str) {
        self.set.add_var_u8(name, dimensions).unwrap();
        self.texts.push((name, text));
    }

    fn finish(self) -> Vec<u8> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("file.nc");
        let mut writer = FileWriter::open(&path).unwrap();
        writer.set_def(&self.set, Version::Classic, 0).unwrap();
        for (name, values) in &self.numbers {
            writer.write_var_f64(name, values).unwrap();
        }
        for (name, text) in &self.texts {
            writer.write_var_u8(name, text.as_bytes()).unwrap();
        }
        writer.close().unwrap();
        std::fs::read(path).unwrap()
    }
}

fn suominet() -> Vec<u8> {
    let mut file = Builder::new(&[("station", 3), ("name", 4), ("time_offset", 2)]);
    file.set.add_global_attr_string("start_date", "2012.060.23.45.00").unwrap();
    file.text("station", &["station", "name"], "AAAABBBBCCCC");
    file.numbers("time_offset", &["time_offset"], "seconds", &[0.0, 1800.0]);
    file.numbers("lat", &["station"], "Degrees North(-90 to 90)", &[40.0, -9.9, -999.0]);
    file.numbers("lon", &["station"], "Degrees East(-180 to 180)", &[-99.9, 10.0, -999.0]);
    file.numbers("height", &["station"], "meters", &[700.5, -999.0, -999.0]);
    let both = ["station", "time_offset"];
    for (name, unit, values) in [
        ("duration", "minutes", [30.0, 30.0, -999.0, 30.0, 30.0, 30.0]),
        ("total_delay", "millimeters", [2200.1, 2200.2, -999.0, 2500.0, 2300.0, 2300.0]),
        ("pwv", "millimeters", [10.0, -9.9, -999.0, -0.4, 12.0, 12.0]),
        ("pwv_err", "millimeters", [0.5, 0.5, -999.0, 0.0, 0.5, 0.5]),
        ("pifact", "millimeters", [6.4, -9.9, -999.0, 6.0, 6.0, 6.0]),
        ("temperature", "degrees C", [-9.9, -99.9, -999.0, 22030.0, 5.0, 5.0]),
    ] {
        file.numbers(name, &both, unit, &values);
    }
    file.text("met_flag", &both, "AU\0IAA");
    file.finish()
}

fn gps_met(delay_unit: &str, vapour_unit: &str, time_unit: &str) -> Vec<u8> {
    let mut file = Builder::new(&[("recNum", 3), ("name", 5)]);
    file.text("staNam", &["recNum", "name"], "aaaa\0bbbb\0aaaa\0");
    for (name, unit, values) in [
        ("timeObs", time_unit, [1_456_790_400.0, 1_456_790_400.0, 1_456_788_600.0]),
        ("staLat", "", [40.0, 41.0, 40.0]),
        ("staLon", "", [-105.0, -99.9, -105.0]),
        ("staElev", "", [1600.0, 700.0, 1600.0]),
        ("totalDelay", delay_unit, [2.0, 2.25, 2.125]),
        ("wetDelay", "", [0.0625, -99.9, 0.125]),
        ("waterVapor", vapour_unit, [1.0, -9.9, 2.0]),
        ("pressure", "Pa", [83_000.0, 1234.0, 83_100.0]),
    ] {
        file.numbers(name, &["recNum"], unit, &values);
    }
    file.set.add_var_attr_f64("pressure", "_fillValue", vec![1234.0]).unwrap();
    file.finish()
}

#[test]
fn suominet_marks_never_become_values() {
    let file = suominet();
    assert_eq!(Reader::new(&file[..]).unwrap().format(), Some(Format::SuomiNet));
    let contents = read(file);
    contents.assert_one_fault("station left out: no position");
    let [first, second] = &contents.stations[..] else { panic!() };
    assert_eq!([first.longitude, second.latitude], [-99.9, -9.9]);
    assert_eq!([first.geoid_height, second.geoid_height], [Some(700.5), None]);
    assert_eq!([first.flags, second.flags], [Some(0x70), Some(0x60)]);
    assert_eq!([first.sample_interval, second.sample_interval], [Some(30.0); 2]);

    let [measured, bare] = &first.samples[..] else { panic!() };
    assert_near(measured.temperature, 263.25, 1e-9);
    assert_near(measured.delay_error, 3.2, 1e-9);
    assert_eq!([measured.flags, bare.flags], [Some(0x3f), Some(0x1f)]);
    assert_eq!((bare.time, bare.delay), (DateTime::new(2012, 3, 1, 0, 15, 0), Some(2200.2)));
    let [faulty] = &second.samples[..] else { panic!() };
    for sample in [bare, faulty] {
        assert_eq!([sample.delay_error, sample.water_vapour, sample.temperature], [None; 3]);
    }
    assert_eq!(contents.count("is outside"), 2);
}

#[test]
fn gps_met_records_become_stations() {
    let contents = read(gps_met("", "", "seconds since 1970-1-1 00:00:00.0"));
    assert_eq!(contents.faults(), [""; 0]);
    let [first, second] = &contents.stations[..] else { panic!() };
    assert_eq!([&first.id, &first.centre], ["AAAA", "NOAA"]);
    assert_eq!(first.start, DateTime::new(2016, 2, 29, 23, 30, 0));
    let values =
        |it: &bufr_formats::cost::Sample| [it.delay, it.wet_delay, it.water_vapour, it.pressure];
    assert_eq!(values(&first.samples[0]), [2125.0, 125.0, 20.0, 831.0].map(Some));
    assert_eq!(values(&second.samples[0]), [Some(2250.0), None, None, None]);
    assert_eq!(contents.count("is outside"), 0);
}

#[test]
fn a_wrong_unit_is_named_and_gives_no_value() {
    for (unit, fault) in
        [("cm", "its unit contradicts the data"), ("furlong", "its unit is unknown")]
    {
        let contents = read(gps_met(unit, "cm", ""));
        contents.assert_one_fault(&format!("totalDelay left out: {fault}"));
        assert_eq!(contents.stations[0].samples[0].delay, None);
    }
    let contents = read(gps_met("m", "mm", ""));
    contents.assert_one_fault("wet delay and water vapour left out");
    assert_eq!(contents.stations[0].samples[0].water_vapour, None);

    for unit in ["seconds since 1980-01-06", "hours since 1970-01-01"] {
        let file = gps_met("m", "cm", unit);
        assert!(matches!(Reader::new(&file[..]), Err(ReadError::TimeUnit { .. })));
    }
}

#[test]
fn what_is_read_from_damaged_netcdf_can_be_written() {
    let mut random = fastrand::Rng::with_seed(146);
    let mut written = 0;
    for file in [suominet(), gps_met("m", "cm", "s")] {
        for _ in 0..300 {
            let file = damaged(&file, &mut random);
            let Ok(reader) = Reader::new(&file[..]) else { continue };
            for station in reader.map_while(Result::ok).filter_map(|block| block.station) {
                bufr_formats::cost::write(&station, std::io::sink()).unwrap();
                written += 1;
            }
        }
    }
    assert!(written > 50, "{written}");
}
