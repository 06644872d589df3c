//! `#[derive(Bufr)]`: a compiled WMO BUFR codec for a struct of your own.
//!
//! The struct either picks fields from a template, or defines a template by its fields. Both get
//! `Decode` and `Encode` from `bufr-runtime`, and a columnar companion named `…Columns`.
//!
//! ```
//! use bufr_runtime::{DateTime, Decode, Encode, Message};
//!
//! #[derive(bufr_derive::Bufr, Debug, PartialEq)]
//! #[bufr(template = "307022")]
//! struct Zenith {
//!     #[bufr("001015")]
//!     station: String,
//!     #[bufr("005001")]
//!     latitude: Option<f64>,
//!     #[bufr("015031", rank = 1)]
//!     delay: Option<f64>,
//! }
//!
//! let sent = [Zenith { station: "ZIMM-LPT_".into(), latitude: Some(46.8771), delay: Some(2.1834) }];
//! let bytes = Zenith::encode(&Zenith::header(DateTime::new(2026, 1, 1, 0, 0, 0)), &sent)?;
//! assert_eq!(Zenith::decode(&Message::parse(&bytes)?)?, sent);
//! # Ok::<(), bufr_runtime::Error>(())
//! ```
//!
#![doc = include_str!("../attributes.md")]

use proc_macro::TokenStream;

/// Derives a codec for a struct, or a code table for an enum. See the [crate's page](crate).
#[proc_macro_derive(Bufr, attributes(bufr))]
pub fn derive_bufr(input: TokenStream) -> TokenStream {
    bufr_codegen::derive(input.into()).into()
}

/// Goes on with a derive once it has the definition of a nested struct.
#[doc(hidden)]
#[proc_macro]
pub fn __resume(input: TokenStream) -> TokenStream {
    bufr_codegen::resume(input.into()).into()
}
