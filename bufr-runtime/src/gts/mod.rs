//! GTS bulletins: the wrapping in which messages travel between centres. Nothing here allocates.
//!
//! ```text
//! [length 8][format 2] SOH CR CR LF nnn CR CR LF TTAAii CCCC YYGGgg [BBB] CR CR LF
//! BUFR...7777 CR CR LF ETX
//! ```
//!
//! [`messages`](crate::messages) passes over all of this, so decoding needs nothing from here.
//!
//! ```
//! use bufr_runtime::DateTime;
//! use bufr_runtime::gts::{self, Area, Envelope, Framing, Heading, Sequence};
//!
//! let message = b"BUFR...7777";
//! let start = DateTime::new(2015, 3, 17, 11, 17, 42);
//! let heading = Heading::occultation(Area::of_occultation(-8.2, 131.0), "EKMI", start)?;
//! let envelope = Envelope::new(&heading, Sequence::FIRST, Framing::Prefixed, message.len())?;
//! let bytes = [envelope.head(), message, envelope.trailer()].concat();
//!
//! let bulletin = gts::bulletins(&bytes).next().unwrap()?;
//! assert_eq!(bulletin.heading.to_string(), "IUTG14 EKMI 171117");
//! assert_eq!(bulletin.body, message);
//! # Ok::<(), gts::Error>(())
//! ```

mod area;
mod envelope;
mod error;
mod heading;
mod read;
#[cfg(test)]
mod tests;

pub use area::Area;
pub use envelope::{Envelope, Framing, Sequence};
pub use error::Error;
pub use heading::{Heading, Status};
pub use read::{Bulletin, Bulletins, bulletins};

/// The most octets that a bulletin may have, from SOH to ETX (WMO-No. 386).
pub const MAX_LEN: usize = 500_000;

/// The most octets that the GNSS specifications advise for a bulletin, since some older systems
/// cannot carry more.
pub const ADVISED_LEN: usize = 25_000;

const START: &[u8] = b"\x01\r\r\n";
const LINE_END: &[u8] = b"\r\r\n";
const TRAILER: &[u8] = b"\r\r\n\x03";
const PREFIX_LEN: usize = 10;

/// The value of up to nine ASCII digits.
fn number(digits: &[u8]) -> Option<u32> {
    if !(1..=9).contains(&digits.len()) {
        return None;
    }
    digits.iter().try_fold(0, |sum, &digit| Some(10 * sum + char::from(digit).to_digit(10)?))
}
