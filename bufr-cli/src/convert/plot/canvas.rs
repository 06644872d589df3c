//! What every kind of picture is drawn on, and with.

use plotters::coord::Shift;
use plotters::prelude::{DrawingArea, SVGBackend};

use crate::escape;

pub const FONT: &str = "sans-serif";

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// The backend escapes markup. What XML forbids outright is removed here.
pub fn printable(text: &str) -> String {
    escape::terminal(text).replace(['\u{fffe}', '\u{ffff}'], "?")
}
