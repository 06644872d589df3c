//! Tests of the bundled tables, the readers and the layout.

mod bundled;
mod common;
mod layout;
mod published;
mod readers;
mod select;

use std::path::{Path, PathBuf};

use bufr_runtime::Descriptor;

fn descriptor(text: &str) -> Descriptor {
    text.parse().unwrap()
}

fn descriptors(text: &str) -> Vec<Descriptor> {
    text.split_whitespace().map(descriptor).collect()
}

/// A path in the folder of test material that is kept outside the repository.
fn shared(path: &str) -> PathBuf {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared");
    std::env::var_os("BUFR_SHARED").map_or_else(beside, PathBuf::from).join(path)
}
