//! What a sender of GTS bulletins needs, besides the headings and envelopes of
//! [`bufr_runtime::gts`]: to know which data is current, and to number bulletins across runs.

mod sequence_file;
mod window;

pub use sequence_file::{Reservation, SequenceFault, reserve_numbers};
pub use window::{TimeWindow, Untimely};
