//! Records to tokens. Everything here takes checked input and cannot fail.

mod columns;
mod packer;
mod read;
mod shape;
#[cfg(feature = "build")]
mod structs;
mod template;
mod write;

use bufr_runtime::Descriptor;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

#[cfg(feature = "build")]
pub use structs::Description;
pub use template::Descriptors;

use crate::model::Binding;

/// Knows how generated code names the runtime.
pub struct Emitter {
    /// The path of the runtime crate.
    pub krate: TokenStream,
    /// The name under which its hidden module is imported.
    pub rt: Ident,
}

impl Emitter {
    pub fn new(krate: TokenStream, alias: &str) -> Self {
        Self { krate, rt: Ident::new(alias, Span::call_site()) }
    }

    pub fn import(&self) -> TokenStream {
        let Self { krate, rt } = self;
        quote!(use #krate::__private as #rt;)
    }
}

/// A literal with no type suffix.
pub fn number(value: impl TryInto<i128>) -> TokenStream {
    let value = value.try_into().unwrap_or(i128::MAX);
    let digits = Literal::u128_unsuffixed(value.unsigned_abs());
    if value < 0 { quote!(-#digits) } else { quote!(#digits) }
}

/// FXXYYY as a decimal literal.
pub fn digits(descriptor: Descriptor) -> TokenStream {
    let (f, x, y) = (descriptor.f(), descriptor.x(), descriptor.y());
    number(100_000 * u32::from(f) + 1000 * u32::from(x) + u32::from(y))
}

pub fn docs(text: &str) -> TokenStream {
    let lines =
        text.lines().map(|line| if line.is_empty() { String::new() } else { format!(" {line}") });
    quote!(#(#[doc = #lines])*)
}

/// The field of `binding` in the item that `owner` refers to.
fn place(owner: &TokenStream, binding: &Binding) -> TokenStream {
    match &binding.name {
        Some(name) => quote_spanned!(binding.span=> #owner.#name),
        None => quote_spanned!(binding.span=> *#owner),
    }
}

/// The constant that describes part `index`.
fn part(index: usize) -> TokenStream {
    let index = number(index);
    quote!(&parts[#index])
}
