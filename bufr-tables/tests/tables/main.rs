//! Tests of the bundled tables, the readers and the layout.

mod bundled;
mod layout;
mod readers;
mod select;

use bufr_runtime::Descriptor;

fn descriptor(text: &str) -> Descriptor {
    text.parse().unwrap()
}

fn descriptors(text: &str) -> Vec<Descriptor> {
    text.split_whitespace().map(descriptor).collect()
}
