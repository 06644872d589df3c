//! Occultations from UCAR's data centre CDAAC, and from the AWS archive that republishes them.
//!
//! A file of either source is a [`Product`], and holds one half of one occultation.
//!
//! | Source | Bending angle and refractivity | Pressure, temperature and humidity |
//! |---|---|---|
//! | CDAAC | atmPrf | wetPf2, or the older wetPrf |
//! | AWS, versions 1.1 and 2.0 | refractivityRetrieval | atmosphericRetrieval |
//!
//! [`Contents`] knows these and ROPP's files by what they hold. A product gives a
//! [`Profile`](crate::ropp::Profile) with ROPP's conventions: the time is UTC, the azimuth points
//! from the transmitter to the receiver, and the centre of curvature is Earth-fixed.
//!
//! ```no_run
//! use bufr_formats::cdaac::{self, Contents};
//! use bufr_formats::{Tally, ropp};
//!
//! let dry = Contents::open("atmPrf_C2E1.2023.001.00.04.G10_0001.0001_nc")?;
//! let moist = Contents::open("wetPf2_C2E1.2023.001.00.04.G10_0001.0001_nc")?;
//! if let (Contents::Product(dry), Contents::Product(moist)) = (dry, moist)
//!     && dry.half().map(|half| half.other()) == moist.half()
//! {
//!     let mut tally = Tally::default();
//!     let profile = cdaac::join(dry.profile(&mut tally)?, moist.profile(&mut tally)?);
//!     ropp::write(&[profile], std::fs::File::create("profile.nc")?, &mut tally)?;
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod aws;
mod error;
mod geometry;
mod header;
mod levels;
mod product;
mod quantity;
mod receivers;
mod source;
mod time;
mod ucar;

pub use error::ReadError;
pub use product::{Contents, Half, Product, join};
