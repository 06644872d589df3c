//! ROPP netCDF files of radio occultations, and their BUFR form, 3 10 026.
//!
//! ROPP is the ROM SAF's Radio Occultation Processing Package. Its files hold one [`Profile`] for
//! each occultation, with blocks of levels: 1b for bending angles, 2a for refractivity, and 2b for
//! pressure, temperature and humidity.
//!
//! | From | To | Use |
//! |---|---|---|
//! | netCDF | profiles | [`Reader`] |
//! | a profile | a message | [`Encoder`], with a [`Thinning`] |
//! | a message | profiles | [`Profile::from_message`] |
//! | profiles | netCDF | [`write()`], or [`Layout`] and [`Writer`] for many |
//!
//! ```
//! use bufr_formats::ropp::{self, Encoder, Level1b, Profile, Reader};
//! use bufr_formats::{Codes, Tally};
//! use bufr_runtime::{DateTime, Message};
//!
//! let mut level = Level1b::default();
//! level.impact = Some(6_384_212.5);
//! level.bangle = Some(0.022_382_6);
//! let mut profile = Profile::default();
//! profile.leo_id = "META".into();
//! profile.start = Some(DateTime::new(2015, 3, 17, 11, 17, 39));
//! profile.reference.lat = Some(-14.659);
//! profile.reference.lon = Some(175.168);
//! profile.level1b.push(level);
//!
//! // To netCDF and back.
//! let mut tally = Tally::default();
//! let mut file = Vec::new();
//! ropp::write(&[profile], &mut file, &mut tally)?;
//! let profile = Reader::from_bytes(file)?.profile(0, &mut tally)?;
//!
//! // To BUFR and back.
//! let codes = Codes::default();
//! let report = Encoder::new(&codes).report(profile, &mut tally)?;
//! assert_eq!(report.heading("EKMI")?.as_str(), "IUTG14 EKMI 171117");
//! let bytes = report.encode()?;
//! let profiles = Profile::from_message(&Message::parse(&bytes)?, &codes, &mut tally)?;
//! assert_eq!(profiles[0].level1b, [level]);
//! # Ok::<(), bufr_formats::Error>(())
//! ```

mod append;
mod blocks;
mod decoding;
mod encoder;
mod entries;
mod from_bufr;
mod gravity;
mod identifiers;
mod layout;
mod leading;
pub(crate) mod pcd;
mod profile;
mod read;
mod schema;
mod selection;
mod stamp;
mod thin;
mod to_bufr;
mod write;

pub use append::AppendError;
pub use blocks::{BufrExtras, Level1a, Level1b, Level2a, Level2b, Level2c, Reference, Vector};
pub use encoder::{Encoder, Report};
pub(crate) use gravity::{Gravity, geopotential_height};
pub use layout::Layout;
pub(crate) use profile::identifier;
pub use profile::{Background, Processing, Profile};
pub use read::Reader;
pub(crate) use selection::drop_placeholders;
pub use thin::Thinning;
pub use write::{Writer, write};
