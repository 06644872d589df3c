//! Naming fields by their meaning, and finding them in a [`Layout`](crate::Layout).
//!
//! Queries, derived structs and `decode_as` all name fields by these rules.
//!
//! | A [`Selector`] | Means |
//! |---|---|
//! | `airTemperature` | The first element with that key of ecCodes. A key stands for all its descriptors. |
//! | `012101` | The first element with that descriptor. |
//! | `TMDB` | The first element with that mnemonic, in a file that carries NCEP's tables. |
//! | `#2#airTemperature` | The second such element in the subset. |
//! | `airTemperature[007032=2]` | The first one for which the sensor's height in force is 2 m. |
//! | `airTemperature->percentConfidence` | The value that a bitmap or an associated field ties to it. |
//!
//! A coordinate or qualifier is *in force* from where it stands until it occurs again, or until the
//! item of the replication that holds it ends. So a value never takes its coordinates from another
//! item, and the field that holds them is known from the layout alone.
//!
//! ```
//! use bufr_tables::select::{Places, Selector};
//! use bufr_tables::{Layout, Tables};
//!
//! // The sensor's height and the temperature, twice.
//! let descriptors = ["007032".parse()?, "012101".parse()?, "007032".parse()?, "012101".parse()?];
//! let places = Places::new(&Layout::resolve(&Tables::default(), &descriptors)?);
//!
//! let selector: Selector = "airTemperature[007032=2]".parse()?;
//! let candidates = places.find(&selector);
//! // The value at place 3 is a match if the value at place 2 is 2 m.
//! assert_eq!(candidates[1].place, 3);
//! assert_eq!(candidates[1].holders, [[2]]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod computed;
mod find;
mod name;
mod of_schema;
mod parse;
mod places;
mod selector;
mod units;

pub use computed::Computed;
pub use find::{Candidate, Occurrence, Tie};
pub use name::{Name, near_keys};
pub use parse::{ParseSelectorError, ParseSelectorErrorKind};
pub use places::{Part, Place, Places, Scope};
pub use selector::{Attribute, Condition, Literal, Selector};
pub use units::Conversion;
