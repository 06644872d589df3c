//! ROPP netCDF files of radio occultations, and their BUFR form, 3 10 026.
//!
//! ```
//! use bufr_formats::ropp::{self, Encoder, Level1b, Profile, Reader};
//! use bufr_formats::{Codes, Tally};
//!
//! let mut level = Level1b::default();
//! (level.impact, level.bangle) = (Some(6_384_212.5), Some(0.022_382_6));
//! let mut profile = Profile::default();
//! profile.leo_id = "META".into();
//! profile.start = Some(bufr_runtime::DateTime::new(2015, 3, 17, 11, 17, 39));
//! (profile.reference.lat, profile.reference.lon) = (Some(-14.659), Some(175.168));
//! profile.level1b.push(level);
//!
//! let (codes, mut tally, mut file) = (Codes::default(), Tally::default(), Vec::new());
//! ropp::write(&[profile], &mut file, &mut tally)?;
//! let profile = Reader::from_bytes(file)?.profile(0, &mut tally)?;
//!
//! let report = Encoder::new(&codes).report(profile, &mut tally)?;
//! assert_eq!(report.heading("EKMI")?.as_str(), "IUTG14 EKMI 171117");
//! assert!(report.encode()?.starts_with(b"BUFR"));
//! assert_eq!(Profile::from_bufr(&report.occultation, &codes, &mut tally).level1b, [level]);
//! # Ok::<(), bufr_formats::Error>(())
//! ```

mod blocks;
mod decoding;
mod encoder;
mod from_bufr;
mod layout;
mod profile;
mod read;
mod schema;
mod stamp;
mod thin;
mod to_bufr;
mod units;
mod write;

pub use blocks::{Level1a, Level1b, Level2a, Level2b, Level2c, Reference, Vector};
pub use encoder::{Encoder, Report};
pub use layout::Layout;
pub(crate) use profile::identifier;
pub use profile::{Background, Processing, Profile};
pub use read::Reader;
pub use thin::Thinning;
pub use write::{Writer, write};
