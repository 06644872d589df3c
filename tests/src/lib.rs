//! The references that generated code is compared with, shared by the tests, the sweep, the
//! benchmarks and the fuzz targets.

pub mod agree;
pub mod eccodes;
pub mod flat;
pub mod random;
pub mod reference;
pub mod shapes;
pub mod sweep;

use std::path::{Path, PathBuf};

/// The root of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests lie in the checkout")
}

/// The folder of reference files: `$BUFR_SHARED`, or `shared` beside the checkout.
pub fn shared() -> PathBuf {
    std::env::var_os("BUFR_SHARED").map_or_else(|| root().join("../shared"), PathBuf::from)
}

/// The files of one folder of the corpus that have expected values, in order.
pub fn corpus(folder: &str) -> Vec<PathBuf> {
    let folder = shared().join("corpus").join(folder);
    let entries = folder.read_dir().unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let mut files: Vec<_> =
        names.filter_map(|name| Some(folder.join(name.strip_suffix(".flat.gz")?))).collect();
    files.sort();
    files
}

/// One small template for each construct of the standard.
pub mod constructs {
    use crate::agree::Subject;

    bufr_runtime::include_module!("constructs");

    /// All of them.
    pub const ALL: &[Subject] = &[
        Subject::of::<Alignments>(),
        Subject::of::<NestedCounts>(),
        Subject::of::<DelayedInFixed>(),
        Subject::of::<FixedInDelayed>(),
        Subject::of::<BigArray>(),
        Subject::of::<Precision>(),
        Subject::of::<Wide>(),
        Subject::of::<Texts>(),
        Subject::of::<Associated>(),
        Subject::of::<Local>(),
        Subject::of::<References>(),
        Subject::of::<Repeated>(),
        Subject::of::<Events>(),
        Subject::of::<Quality>(),
        Subject::of::<Markers>(),
        Subject::of::<BitmapPastMarker>(),
    ];
}

/// The manual's examples are compiled and run.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/embedded.md")]
#[doc = include_str!("../../docs/tutorial.md")]
#[doc = include_str!("../../docs/library.md")]
#[doc = include_str!("../../docs/writing.md")]
mod manual {}
