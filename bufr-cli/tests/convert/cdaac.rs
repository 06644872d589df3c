//! Synthetic files in the layouts of CDAAC and of the AWS archive.

use bufr_runtime::DateTime;
use netcdf3::{DataSet, FileWriter, Version};

use crate::grid::{BAND, means};
use crate::scratch::Scratch;

const STAMP: &str = "C2E1.2017.001.00.00.G13";
/// 2017-01-01 00:00:10 in GPS time, which is still 2016 in UTC.
const GPS_SECONDS: f64 = 1_167_264_010.0;
const RADIUS_KM: f64 = 6380.0;
const UNDULATION_KM: f64 = 0.04;
const ALTITUDES_KM: [f64; 4] = [9.0, 6.0, 3.0, 0.0];
const REFRACTIVITIES: [f64; 4] = [100.0, 150.0, 220.0, 300.0];
const BENDING_ANGLES: [f64; 4] = [0.007, 0.01, 0.015, 0.022];

/// A classic netCDF file in the making.
#[derive(Default)]
struct Draft {
    set: DataSet,
    values: Vec<(&'static str, Vec<f64>)>,
}

impl Draft {
    fn text(mut self, name: &str, text: &str) -> Self {
        self.set.add_global_attr_string(name, text).unwrap();
        self
    }

    fn numbers(mut self, name: &str, numbers: &[f64]) -> Self {
        self.set.add_global_attr_f64(name, numbers.into()).unwrap();
        self
    }

    fn variable(mut self, name: &'static str, unit: &str, values: &[f64]) -> Self {
        let dimension = format!("n{}", values.len());
        if !self.set.has_dim(&dimension) {
            self.set.add_fixed_dim(&dimension, values.len()).unwrap();
        }
        self.set.add_var_f64(name, &[dimension]).unwrap();
        self.set.add_var_attr_string(name, "units", unit).unwrap();
        self.values.push((name, values.into()));
        self
    }

    fn write(self, scratch: &Scratch, name: &str) {
        let mut writer = FileWriter::open(scratch.path(name)).unwrap();
        writer.set_def(&self.set, Version::Classic, 0).unwrap();
        for (name, values) in &self.values {
            writer.write_var_f64(name, values).unwrap();
        }
        writer.close().unwrap();
    }
}

fn impact_parameters_km() -> [f64; 4] {
    let radius = |level: usize| ALTITUDES_KM[level] + RADIUS_KM + UNDULATION_KM;
    std::array::from_fn(|level| (1.0 + 1e-6 * REFRACTIVITIES[level]) * radius(level))
}

fn metres(kilometres: [f64; 4]) -> [f64; 4] {
    kilometres.map(|kilometres| 1000.0 * kilometres)
}

fn cdaac(bad: &str) -> Draft {
    Draft::default()
        .text("fileStamp", STAMP)
        .text("center", "UCAR/CDAAC")
        .text("bad", bad)
        .numbers("start_time", &[GPS_SECONDS])
        .numbers("lat", &[45.0])
        .numbers("lon", &[26.243])
        .variable("MSL_alt", "km", &ALTITUDES_KM)
}

/// An atmPrf file without its bending angles, whose impact heights count from `base_km`.
fn dry_without_angles(base_km: f64) -> Draft {
    cdaac("0")
        .numbers("rfict", &[RADIUS_KM])
        .numbers("rgeoid", &[UNDULATION_KM])
        .numbers("curv", &[4.888, 33.171, 2.454])
        .numbers("azim", &[-30.0])
        .numbers("irs", &[-1.0])
        .variable("Impact_height", "km", &impact_parameters_km().map(|it| it - base_km))
        .variable("Ref", "N", &REFRACTIVITIES)
        .variable("Azim", "de", &[170.0; 4])
}

fn dry(base_km: f64) -> Draft {
    dry_without_angles(base_km).variable("Bend_ang", "rad", &BENDING_ANGLES)
}

fn moist(bad: &str) -> Draft {
    cdaac(bad)
        .variable("ref", "N", &REFRACTIVITIES)
        .variable("Pres", "mb", &[300.0, 470.0, 700.0, 1000.0])
        .variable("Temp", "C", &[-40.0, -20.0, 0.0, 20.0])
        .variable("Vp", "mb", &[0.1, 1.0, 4.0, 10.0])
}

fn aws_header() -> Draft {
    Draft::default()
        .text("leo", "cosmic2e1")
        .text("occGnss", "G13")
        .text("processing_center", "ucar")
        .variable("refTime", "GPS seconds", &[GPS_SECONDS])
        .variable("refLatitude", "degrees north", &[45.0])
        .variable("refLongitude", "degrees east", &[26.243])
        .variable("setting", "", &[0.0])
}

fn aws_moist() -> Draft {
    aws_header()
        .variable("geopotential", "J/kg", &metres(ALTITUDES_KM).map(|it| 9.806_65 * it))
        .variable("pressure", "Pa", &[30e3, 47e3, 70e3, 100e3])
        .variable("temperature", "K", &[233.15, 253.15, 273.15, 293.15])
        .variable("waterVaporPressure", "Pa", &[-9.99e20, 100.0, 400.0, 1000.0])
}

fn aws_dry() -> Draft {
    aws_header()
        .variable("radiusOfCurvature", "m", &[1000.0 * RADIUS_KM])
        .variable("undulation", "m", &[1000.0 * UNDULATION_KM])
        .variable("centerOfCurvature", "m", &[30_073.0, 14_826.0, 2454.0])
        .variable("impactParameter", "m", &metres(impact_parameters_km()))
        .variable("bendingAngle", "radians", &BENDING_ANGLES)
        .variable("altitude", "m", &metres(ALTITUDES_KM))
        .variable("refractivity", "N-units", &REFRACTIVITIES)
        .variable("orientation", "degrees", &[350.0; 4])
}

#[test]
fn time_azimuth_centre_and_impact_reach_bufr_in_its_conventions() {
    let scratch = Scratch::new();
    dry(RADIUS_KM).write(&scratch, "from_radius");
    dry(RADIUS_KM + UNDULATION_KM).write(&scratch, "from_geoid");
    aws_dry().write(&scratch, "aws");
    scratch.run(0, "ropp2bufr from_radius from_geoid aws -u -o all.bufr");
    scratch.run(0, "bufr2ropp all.bufr -m -o all.nc");
    let profiles = scratch.profiles("all.nc");
    assert_eq!(profiles.len(), 3);
    assert_eq!(profiles[0].reference.azimuth, Some(150.0));
    for profile in profiles {
        assert_eq!(profile.occ_id(), "OC_20161231235953_C2E1_G013_UCAR");
        assert_eq!(profile.start, Some(DateTime::new(2016, 12, 31, 23, 59, 53)));
        assert_eq!(profile.pcd, Some(4));
        let centre = profile.reference.r_coc.map(|metres| (metres.unwrap() / 10.0).round());
        assert_eq!(centre, [3007.0, 1483.0, 245.0]);
        assert_eq!(profile.level1b.len(), 4);
        for (index, level) in profile.level1b.iter().enumerate() {
            assert!((level.impact.unwrap() - metres(impact_parameters_km())[index]).abs() <= 0.05);
            assert_eq!(level.bangle, Some(BENDING_ANGLES[index]));
            assert_eq!(level.azimuth_tp, Some(350.0));
        }
    }
}

#[test]
fn the_halves_of_an_occultation_count_once_in_the_month_of_utc() {
    let scratch = Scratch::new();
    dry(RADIUS_KM).write(&scratch, "dry");
    moist("0").write(&scratch, "moist");
    moist("1").write(&scratch, "bad");
    scratch.run(0, "ropp2bufr a.nc -o a.bufr");
    for files in ["dry a.bufr moist", "moist a.nc dry"] {
        let errors = scratch.run(1, &format!("grid {files} --mission x"));
        assert!(errors.contains("wrote 6 grids from 4 of 4 occultations"), "{errors}");
        let surface = |letter| {
            means(&scratch, &format!("zgrid_o{letter}gxxx_x_201612_O_0000_0010.nc")).cell(0, BAND)
        };
        assert_eq!(surface('r').count, 1);
        assert!((surface('t').mean.unwrap() - 293.15).abs() < 1e-4);
        assert!((surface('h').mean.unwrap() - 6.2433).abs() < 1e-4);
    }
    assert!(scratch.run(1, "grid dry bad").contains("1 x left out: occultation flagged"));
}

#[test]
fn the_archives_retrieval_joins_its_refractivity() {
    let scratch = Scratch::new();
    aws_dry().write(&scratch, "dry");
    aws_moist().write(&scratch, "moist");
    scratch.run(0, "ucar2ropp moist dry -o out.nc");
    let [profile] = &scratch.profiles("out.nc")[..] else { panic!("not one profile") };
    assert_eq!(profile.level1b.len(), 4);
    let [lowest, .., highest] = profile.level2b[..] else { panic!("no retrieval") };
    assert_eq!((lowest.press, lowest.temp), (Some(1000.0), Some(293.15)));
    assert!((lowest.shum.unwrap() - 6.2433).abs() < 1e-4);
    assert!((highest.geop.unwrap() - 9000.0).abs() < 1e-9);
    assert_eq!(highest.shum, None);
}

#[test]
fn bad_input_never_becomes_a_value() {
    let scratch = Scratch::new();
    let with_angles = |unit, angles: &[f64]| {
        dry_without_angles(RADIUS_KM).variable("Bend_ang", unit, angles).write(&scratch, "dry");
    };
    let angles =
        || scratch.profiles("out.nc")[0].level1b.iter().map(|it| it.bangle).collect::<Vec<_>>();
    let convert = |status| scratch.run(status, "ucar2ropp dry -u -o out.nc");

    with_angles("rad", &[-999.0, 0.01, 7.0, 0.02]);
    assert!(convert(0).contains("set to missing: 1 x Bend_ang is outside -0.001 to 0.1"));
    assert_eq!(angles(), [None, Some(0.01), None, Some(0.02)]);
    with_angles("rad", &[0.07, 10.0, 15.0, 22.0]);
    assert!(convert(1).contains("Bend_ang contradicts its unit \"rad\""));
    assert_eq!(angles(), [None; 4]);
    with_angles("rad", &BENDING_ANGLES.map(|angle| angle / 10.0));
    assert!(convert(1).contains("the unit of one of the two may be wrong"));
    with_angles("rad", &BENDING_ANGLES[..3]);
    assert!(convert(3).contains("dry: MSL_alt has 4 values, where 3 would fit"));

    with_angles("rad", &BENDING_ANGLES);
    let whole = scratch.read("dry");
    scratch.write("dry", &whole[..whole.len() - 8]);
    assert!(convert(3).contains("dry: damaged netCDF"));
    cdaac("0").variable("exL1", "m", &[0.0; 4]).write(&scratch, "dry");
    assert!(convert(3).contains("it holds excess phases"));
    cdaac("0").write(&scratch, "dry");
    assert!(convert(3).contains("not a ROPP file"));
}
