//! `bufr grid`, and plots of its files.

use std::fs;

use bufr_formats::level3::ZonalMeans;
use bufr_runtime::DateTime;

use crate::scratch::{Scratch, profile};

const REFRACTIVITY: &str = "zgrid_orgmet_metop_202002_O_0000_0010.nc";
/// The band that starts at 45°N.
pub const BAND: usize = 27;

pub fn means(scratch: &Scratch, path: &str) -> ZonalMeans {
    ZonalMeans::from_bytes(scratch.read(path)).unwrap().remove(0)
}

#[test]
fn each_month_and_quantity_gets_two_files() {
    let scratch = Scratch::new();
    let mut march = profile(4, 30);
    march.start = Some(DateTime::new(2020, 3, 1, 0, 0, 0));
    march.reference.roc = Some(6.38e6);
    march.reference.undulation = Some(0.0);
    let mut bad = profile(5, 30);
    bad.pcd = Some(1);
    scratch.write_profiles("b.nc", &[march, bad]);
    scratch.run(0, "ropp2bufr b.nc -o b.bufr");

    // The profiles of a.nc lack a radius of curvature.
    let errors = scratch.run(1, "grid a.nc b.bufr -o out --umarf out.json");
    assert!(
        errors.contains("wrote 3 grids from 4 of 5 occultations to out; skipped 0"),
        "{errors}"
    );
    assert!(errors.contains("1 x left out: occultation flagged as not nominal"));
    assert!(errors.contains("a.nc: profile 2 (OC_20200229120207_META_G002_DMI_): bending angles"));
    let stems = ["obgmet_metop_202003", "orgmet_metop_202002", "orgmet_metop_202003"];
    let names =
        ["trace", "zgrid"].map(|kind| stems.map(|it| format!("{kind}_{it}_O_0000_0010.nc")));
    assert_eq!(scratch.list("out"), names.concat());
    let february = means(&scratch, &format!("out/{REFRACTIVITY}"));
    assert_eq!([0, 1, 2, 20].map(|level| february.cell(level, BAND).count), [3, 2, 1, 0]);
    assert_eq!(february.cell(0, BAND).mean, Some(300.0));

    let products: serde_json::Value = serde_json::from_slice(&scratch.read("out.json")).unwrap();
    assert_eq!(products.as_array().unwrap().len(), 6);
    let first = &products[0];
    assert_eq!([&first["APNA"], &first["APNM"], &first["GPLV"]], [REFRACTIVITY, "orgmet", "3"]);
    assert_eq!(first["APAS"], scratch.read(&format!("out/{REFRACTIVITY}")).len());
    assert_eq!(first["LODT"][2], "2020-02-29T12:03:07Z");

    let files: Vec<_> = names.concat().iter().map(|name| format!("out/{name}")).collect();
    let errors = scratch.run(0, &format!("plot {} --only 2020-03 -o out.svg", files.join(" ")));
    assert_eq!(errors, "bufr: drew 2 grids\n");
    let svg = scratch.text("out.svg");
    for words in ["2020-03: monthly mean bending angle", "impact altitude (km)", "Mean (N-units)"] {
        assert!(svg.contains(words), "{words}");
    }
    assert!(scratch.run(3, "grid out -o again").contains("it is a zgrid or trace file"));
}

#[test]
fn threads_change_no_digit() {
    let scratch = Scratch::new();
    let mut random = fastrand::Rng::with_seed(1);
    let profiles = [(); 50].map(|()| {
        let mut profile = profile(1, 25);
        profile.level1b.clear();
        profile.reference.lat = Some(40.0 + 10.0 * random.f64());
        profile.level2a[0].refrac = Some(250.0 + 100.0 * random.f64());
        profile
    });
    scratch.write_profiles("b.nc", &profiles);
    scratch.run(0, "ropp2bufr b.nc -o b.bufr");
    scratch.write("b.bufr", scratch.read("b.bufr").repeat(20));
    let [one, three] = [1, 3].map(|threads| {
        let errors = scratch.run(0, &format!("grid b.bufr b.nc b.bufr --threads {threads}"));
        assert!(errors.contains("grid with occultations that were given more than once"));
        let trace = scratch.read(&REFRACTIVITY.replace("zgrid", "trace"));
        // The header has the time of processing.
        (means(&scratch, REFRACTIVITY), trace[4000..].to_vec())
    });
    assert!(one == three);
    assert_eq!(one.0.cell(0, BAND - 1).count + one.0.cell(0, BAND).count, 2050);
}

#[test]
fn a_folder_stands_for_its_files_but_not_for_the_output() {
    let scratch = Scratch::new();
    fs::create_dir_all(scratch.path("in/deeper")).unwrap();
    for (number, name) in [(1, "in/a.nc"), (2, "in/deeper/b.nc"), (3, "in/.hidden.nc")] {
        let mut profile = profile(number, 5);
        profile.level1b.clear();
        scratch.write_profiles(name, &[profile]);
    }
    for _ in 0..2 {
        let errors =
            scratch.run(0, "grid in -o in/out --mission mine --mode R --product-version 21");
        assert!(errors.contains("wrote 1 grid from 2 of 2 occultations"), "{errors}");
    }
    assert_eq!(scratch.list("in/out")[1], "zgrid_rrgmin_mine_202002_R_0000_0021.nc");
}

#[test]
fn bad_input_is_reported_and_the_rest_is_gridded() {
    let scratch = Scratch::new();
    scratch.run(0, "cost2bufr a.dat -o ground.bufr");
    scratch.run(0, "ropp2bufr a.nc -o a.bufr");
    let whole = scratch.read("a.bufr");
    scratch.write("cut.bufr", &whole[..whole.len() - 9]);
    let errors = scratch.run(2, "grid cut.bufr absent a.dat ground.bufr -o out");
    for words in ["cut.bufr: ", "absent: ", "no BUFR message", "another template", "from 2 of 2"] {
        assert!(errors.contains(words), "{words}: {errors}");
    }
    assert!(scratch.run(2, "grid a.bufr --max-values 2000 -o out").contains("larger --max-values"));

    assert!(scratch.run(1, "grid ground.bufr -o none").contains("nothing to grid"));
    assert!(scratch.list("none").is_empty());
    assert!(scratch.run(3, "grid a.bufr -o a.dat").contains("cannot create"));
    assert!(scratch.run(3, "grid a.bufr -o -").contains("must name a folder"));
    assert!(scratch.run(2, "grid a.bufr --mission a_b").contains("letters, digits"));
}
