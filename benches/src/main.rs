//! Times us and our peers in turn, after checking that the values agree. Run it through `benches/run`.
//!
//! Each line is `case, our ns, fastest peer, its ns, ratio`, separated by tabs.

mod compiled;
mod csv2bufr;
mod dynamic;
mod earth;
mod eccodes;
mod encoding;
mod feed;
mod grib;
mod query;
mod timing;
mod tiny;

use std::path::PathBuf;

use anyhow::Context;
use bufr_templates::{gnss::Observation, ro::Occultation};

use crate::eccodes::Eccodes;

/// What every case needs.
pub struct Bench {
    eccodes: Eccodes,
    corpus: PathBuf,
    /// Only cases whose names contain one of these run. All do, if there are none.
    filters: Vec<String>,
}

impl Bench {
    fn wants(&self, case: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| case.contains(filter))
    }

    /// The first message of a file in the corpus.
    fn message(&self, file: &str) -> anyhow::Result<Vec<u8>> {
        let path = self.corpus.join(file);
        let bytes = std::fs::read(&path).with_context(|| path.display().to_string())?;
        Ok(bufr_runtime::messages(&bytes).next().context("no message")??.as_bytes().into())
    }
}

fn main() -> anyhow::Result<()> {
    let variable = |name| std::env::var_os(name).with_context(|| format!("{name} is not set"));
    let bench = Bench {
        eccodes: Eccodes::load(&variable("ECCODES_LIBRARY")?)?,
        corpus: PathBuf::from(variable("BUFR_SHARED")?).join("corpus"),
        filters: std::env::args().skip(1).collect(),
    };
    let occultation = bench.message("ro/bfrPrf_C2E3.2020.349.21.26.R18_0001.0001_bufr")?;
    let sparse = bench.message("gnss/pgps_110.bufr")?;
    let dense = bench.message("gnss/synthetic_dense_500.bufr")?;
    compiled::structs::<Occultation>(&bench, "ro", &occultation)?;
    compiled::structs::<Observation>(&bench, "gnss", &sparse)?;
    compiled::structs::<Observation>(&bench, "gnss-dense", &dense)?;
    compiled::pick(&bench, &sparse)?;
    compiled::columns::<Occultation>(&bench, "ro", &occultation)?;
    compiled::columns::<Observation>(&bench, "gnss", &sparse)?;
    compiled::columns::<Observation>(&bench, "gnss-dense", &dense)?;
    compiled::stream(&bench, &occultation)?;
    feed::stations(&bench)?;
    grib::values(&bench)?;
    encoding::general(&bench)?;
    csv2bufr::stations(&bench)?;
    dynamic::general(&bench)?;
    // These come last, because they make the allocator keep its memory.
    query::jobs(&bench)
}
