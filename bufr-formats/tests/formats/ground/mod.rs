//! Delays from other producers' files. All inputs are synthetic.

mod list;
mod netcdf;
mod sinex;

use std::io::Read;

use bufr_formats::Effect;
use bufr_formats::cost::{Finding, Station};
use bufr_formats::ground::Reader;

const SINEX: &str = include_str!("../../data/synthetic_v200.tro");

/// All that a reader gives.
#[derive(Default)]
struct Contents {
    stations: Vec<Station>,
    findings: Vec<Finding>,
}

impl Contents {
    fn of(reader: Reader<'_, impl Read>) -> Self {
        let mut contents = Self::default();
        for block in reader {
            let block = block.unwrap();
            contents.stations.extend(block.station);
            contents.findings.extend(block.findings);
        }
        contents
    }

    /// The findings that change the exit status, as a user sees them.
    fn faults(&self) -> Vec<String> {
        let grave = self.findings.iter().filter(|finding| finding.effect >= Effect::Warning);
        grave.map(Finding::to_string).collect()
    }

    #[track_caller]
    fn assert_one_fault(&self, start: &str) {
        let faults = self.faults();
        assert!(matches!(&faults[..], [fault] if fault.starts_with(start)), "{faults:#?}");
    }

    fn count(&self, cause: &str) -> usize {
        self.findings.iter().filter(|finding| finding.cause.contains(cause)).count()
    }
}

fn read(file: impl AsRef<[u8]>) -> Contents {
    Contents::of(Reader::new(file.as_ref()).unwrap())
}

#[track_caller]
fn assert_near(found: Option<f64>, expected: f64, tolerance: f64) {
    assert!(found.is_some_and(|it| (it - expected).abs() <= tolerance), "{found:?} != {expected}");
}
