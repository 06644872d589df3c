//! Gathering errors, so that a user sees them all at once.

use std::fmt::Display;

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;

#[derive(Default)]
pub struct Faults(Vec<syn::Error>);

impl Faults {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn add(&mut self, error: syn::Error) {
        self.0.push(error);
    }

    /// The value, or else `None` with the error noted.
    pub fn keep<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.add(error)).ok()
    }

    pub fn at(&mut self, span: Span, message: impl Display) {
        self.add(syn::Error::new(span, message));
    }

    pub fn on(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.add(syn::Error::new_spanned(tokens, message));
    }

    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    /// `tokens` if there has been no fault, and otherwise the errors.
    pub fn or(self, tokens: Option<TokenStream>) -> TokenStream {
        if self.is_empty() {
            return tokens.unwrap_or_default();
        }
        self.0.iter().map(syn::Error::to_compile_error).collect()
    }
}
