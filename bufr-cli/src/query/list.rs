//! `bufr query --list-fields`.

use bufr_dynamic::Decoder;
use bufr_frames::{Frame, Inventory};

use super::faults::explain;
use crate::input::InputArgs;
use crate::report;

/// A row for each field that the input has.
pub fn fields(input: &InputArgs, decoder: Decoder) -> anyhow::Result<Frame> {
    let mut inventory = Inventory::new(decoder);
    let mut file_index = 0;
    input.for_each(|found| {
        if found.place.file_index != file_index {
            file_index = found.place.file_index;
            inventory.start_file();
        }
        if let Err(error) = inventory.add(&found.message) {
            report::failure(format_args!("{}: {}", found.place, explain(&error)));
        }
        Ok(())
    })?;
    Ok(inventory.to_frame())
}
