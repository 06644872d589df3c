//! Validates WMO BUFR messages. This is the library behind `bufr check`.
//!
//! A [`Checker`] reads a message with the tables that it names, and returns a [`Finding`] for each
//! [`Rule`] that it breaks. Every message is held to the rules of WMO's Manual on Codes. Radio
//! occultations (3 10 026) and ground GNSS delays (3 07 022) are also held to their specifications.
//!
//! ```
//! use bufr_check::{Checker, Rule, Severity};
//! use bufr_runtime::{DateTime, Encode, Message, Number};
//! use bufr_templates::gnss::Observation;
//!
//! let observation = Observation { latitude: Number::new(95.0)?, ..Observation::default() };
//! let header = Observation::header(DateTime::new(2026, 1, 15, 12, 0, 0));
//! let bytes = Observation::encode(&header, &[observation])?;
//!
//! let mut checker = Checker::new().ignoring([Rule::MissingTime]);
//! let findings = checker.check(&Message::parse(&bytes)?);
//! let latitude = findings.iter().find(|it| it.rule() == Rule::ImpossibleValue).unwrap();
//! assert_eq!(latitude.severity(), Severity::Error);
//! assert_eq!(
//!     latitude.to_string(),
//!     "subset 1: latitude (high accuracy) (005001) is 95; it must be -90 to 90"
//! );
//! assert!(findings.iter().all(|it| it.rule() != Rule::MissingTime));
//! # Ok::<(), bufr_runtime::Error>(())
//! ```

mod checker;
mod data;
mod finding;
mod gnss;
mod observations;
mod ranges;
mod ro;
mod rule;
mod sections;

pub use checker::Checker;
pub use finding::Finding;
pub use rule::{ParseRuleError, Rule, Severity};
