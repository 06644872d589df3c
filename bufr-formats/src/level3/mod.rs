//! Monthly zonal means of occultations, in the layout of the ROM SAF's files at level 3.
//!
//! | Step | Type |
//! |---|---|
//! | Screen a profile, and interpolate it to the grid's heights. Any thread can do this | [`Regridded`] |
//! | Add it to the sums of its month and latitude | [`Gridder`] |
//! | Write the `zgrid` and the `trace` file of each month and quantity | [`Grid`], with [`Labels`] |
//! | Read a `zgrid` file | [`ZonalMeans`] |
//!
//! The grid has bands of 5° and a level every 200 m, from 0 to 50 km. The means are weighted by
//! area. They are not corrected for sampling error, since that needs a reanalysis.
//!
//! ```
//! use bufr_formats::level3::{Gridder, Labels, Regridded, ZonalMeans};
//! use bufr_formats::ropp::{Level2a, Profile};
//!
//! let mut profile = Profile::default();
//! profile.leo_id = "METB".into();
//! profile.start = Some(bufr_runtime::DateTime::new(2014, 4, 9, 11, 17, 39));
//! profile.reference.lat = Some(61.0);
//! for (altitude, refractivity) in [(900.0, 280.0), (1100.0, 272.0)] {
//!     let mut level = Level2a::default();
//!     level.alt_refrac = Some(altitude);
//!     level.refrac = Some(refractivity);
//!     profile.level2a.push(level);
//! }
//!
//! let mut gridder = Gridder::default();
//! gridder.add(Regridded::new(profile, &mut Default::default())?);
//! let labels = Labels::new(gridder.mission());
//! let grid = gridder.grids().next().unwrap();
//! assert_eq!(grid.name(&labels).to_string(), "zgrid_orgmet_metop_201404_O_0000_0010.nc");
//!
//! let mut file = Vec::new();
//! grid.write_zgrid(&labels, &mut file)?;
//! let means = &ZonalMeans::from_bytes(file)?[0];
//! assert_eq!((means.heights[5], means.latitudes[30]), (1000.0, 62.5));
//! assert_eq!(means.cell(5, 30).mean.map(f64::round), Some(276.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod axes;
mod file;
mod gridder;
mod interpolation;
mod labels;
mod means;
mod quantity;
mod regridded;
mod sums;
mod trace;
mod zgrid;

pub use gridder::{Grid, Gridder};
pub use labels::{InvalidMission, Labels, Mission};
pub use means::{Cell, ZonalMeans};
pub use quantity::Quantity;
pub use regridded::{Regridded, Unfit};
