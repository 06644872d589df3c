//! The shape of the Earth that a grid assumes (code table 3.2).

use std::fmt;

use super::section::Section;

/// The grid templates that have the shape in octet 15, and a radius and two axes after it.
const GRIDS_WITH_A_SHAPE: [u16; 16] =
    [0, 1, 2, 3, 10, 20, 30, 31, 40, 41, 42, 43, 90, 110, 1000, 1100];

/// The shape of the Earth that a grid assumes. It prints as in `sphere of 6371229 m`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Earth {
    code: u8,
    axes_m: Option<[f64; 2]>,
}

impl Earth {
    pub(super) fn of_grid(template: u16, grid: Section<'_>) -> Option<Self> {
        if !GRIDS_WITH_A_SHAPE.contains(&template) {
            return None;
        }
        let grid = grid.require(30).ok()?;
        let stated_axes = |metres_per_unit| {
            Some([length_m(grid, 21, metres_per_unit)?, length_m(grid, 26, metres_per_unit)?])
        };
        let code = grid.octet(15);
        let axes_m = match code {
            0 => Some([6_367_470.0; 2]),
            1 => length_m(grid, 16, 1.0).map(|radius| [radius; 2]),
            3 => stated_axes(1000.0),
            6 => Some([6_371_229.0; 2]),
            7 => stated_axes(1.0),
            8 => Some([6_371_200.0; 2]),
            _ => None,
        };
        Some(Self { code, axes_m })
    }

    /// The entry of code table 3.2.
    pub fn code(self) -> u8 {
        self.code
    }

    /// The major and minor semi-axes in metres, for a sphere or for axes that the message states.
    pub fn axes_m(self) -> Option<[f64; 2]> {
        self.axes_m
    }
}

/// A length stored as one octet of decimal scale and four of value. All ones means missing.
fn length_m(grid: Section<'_>, at: usize, metres_per_unit: f64) -> Option<f64> {
    let scale = grid.octet(at);
    let value = grid.u32(at + 1);
    if scale == u8::MAX || value == u32::MAX {
        return None;
    }
    let metres = f64::from(value) * metres_per_unit;
    let factor = 10_f64.powi(i32::from(scale & 0x7f));
    Some(if scale & 0x80 == 0 { metres / factor } else { metres * factor })
}

impl fmt::Display for Earth {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.code, self.axes_m) {
            (3 | 7, Some([major, minor])) => write!(out, "spheroid of {major} by {minor} m"),
            (_, Some([radius, _])) => write!(out, "sphere of {radius} m"),
            (1, None) => out.write_str("sphere of missing radius"),
            (3 | 7, None) => out.write_str("spheroid of missing axes"),
            (2, None) => out.write_str("IAU 1965 spheroid"),
            (4, None) => out.write_str("GRS80 spheroid"),
            (5, None) => out.write_str("WGS-84"),
            (9, None) => out.write_str("OSGB 1936"),
            (code, None) => write!(out, "shape {code}"),
        }
    }
}
