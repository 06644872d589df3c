//! A folder to work in, with synthetic inputs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use bufr_formats::cost::{self, Station};
use bufr_formats::ropp::{self, Level1b, Level2a, Profile};
use bufr_runtime::{DateTime, gts};
use tempfile::TempDir;

pub const BUFR: &str = env!("CARGO_BIN_EXE_bufr");
pub const COST: &str = include_str!("../../../bufr-formats/tests/data/synthetic_v22a.dat");

/// Holds `a.dat` with two stations, and `a.nc` with three profiles.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        let scratch = Self(TempDir::new().unwrap());
        scratch.write("a.dat", COST);
        scratch.write_profiles("a.nc", &[profile(1, 400), profile(2, 20), profile(3, 30)]);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn write_profiles(&self, name: &str, profiles: &[Profile]) {
        let file = fs::File::create(self.path(name)).unwrap();
        ropp::write(profiles, file, &mut Default::default()).unwrap();
    }

    pub fn write_stations(&self, name: &str, stations: &[Station]) {
        let mut text = Vec::new();
        stations.iter().for_each(|station| cost::write(station, &mut text).unwrap());
        self.write(name, text);
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn profiles(&self, name: &str) -> Vec<Profile> {
        let reader = ropp::Reader::open(self.path(name)).unwrap();
        (0..reader.len())
            .map(|index| reader.profile(index, &mut Default::default()).unwrap())
            .collect()
    }

    /// Each bulletin's number and heading.
    pub fn headings(&self, name: &str) -> Vec<String> {
        let line = |it: gts::Bulletin<'_>| format!("{:03} {}", it.sequence.unwrap(), it.heading);
        gts::bulletins(&self.read(name)).map(|bulletin| line(bulletin.unwrap())).collect()
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs `bufr` with these words, checks its exit status, and returns its standard error.
    #[track_caller]
    pub fn run(&self, status: i32, words: &str) -> String {
        self.run_as(Path::new(BUFR), status, words)
    }

    #[track_caller]
    pub fn run_as(&self, program: &Path, status: i32, words: &str) -> String {
        let mut command = Command::new(program);
        for name in ["BUFR_CODES", "BUFR_TABLES", "BUFR_LIBRARY"] {
            command.env_remove(name);
        }
        let output = command.args(words.split(' ')).current_dir(self.0.path()).output().unwrap();
        let errors = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "{words}: {errors}");
        errors
    }
}

/// A synthetic profile from transmitter `prn`.
pub fn profile(prn: u8, levels: u32) -> Profile {
    let mut profile = Profile::default();
    profile.leo_id = "META".into();
    profile.gns_id = format!("G{prn:03}");
    profile.start = Some(DateTime::new(2020, 2, 29, 12, prn, 7));
    profile.processing.processing_centre = "DMI  (ROM SAF)".into();
    profile.reference.lat = Some(45.0);
    profile.reference.lon = Some(-10.0);
    for height in (0..levels).map(|level| 10.0 * f64::from(level)) {
        let mut bending = Level1b::default();
        let mut refractivity = Level2a::default();
        bending.impact = Some(6.38e6 + height);
        bending.bangle = Some(0.03 * (-height / 7e3).exp());
        refractivity.alt_refrac = Some(height);
        refractivity.refrac = Some(300.0 * (-height / 7e3).exp());
        profile.level1b.push(bending);
        profile.level2a.push(refractivity);
    }
    profile
}
