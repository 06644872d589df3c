//! Records to tokens. Everything here takes checked input and cannot fail.

mod columns;
mod layouts;
mod leading;
mod mapping;
mod packer;
mod placed;
mod read;
mod read_fields;
mod search;
mod shape;
mod stream;
#[cfg(feature = "build")]
mod structs;
mod template;
mod view;
mod write;

use bufr_runtime::{Descriptor, Encoding};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

pub use layouts::CompiledLayout;
pub use leading::LeadingField;
pub use mapping::{Content, ListKind, MappedField, MappedStruct};
#[cfg(feature = "build")]
pub use structs::Description;
pub use template::{Descriptors, Whole};
pub use view::{InPlace, ViewedField};

use crate::model::{Binding, Member, Role};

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

    /// The name of a field in shapes and errors.
    fn label(&self, binding: &Binding) -> TokenStream {
        let rt = &self.rt;
        binding.label().map_or(quote!(#rt::BARE), |label| quote!(#label))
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
    let class = 100 * u32::from(descriptor.f()) + u32::from(descriptor.x());
    number(1000 * class + u32::from(descriptor.y()))
}

pub fn docs(text: &str) -> TokenStream {
    let lines =
        text.lines().map(|line| if line.is_empty() { String::new() } else { format!(" {line}") });
    quote!(#(#[doc = #lines])*)
}

/// The field of `binding` in the item that `owner` refers to.
pub fn field_of(owner: &TokenStream, binding: &Binding) -> TokenStream {
    let within = &binding.within;
    match &binding.name {
        Some(name) => quote_spanned!(binding.span=> #owner #(.#within)*.#name),
        None => quote_spanned!(binding.span=> (*#owner)),
    }
}

/// The field of `binding` in the variable `item`.
fn field(binding: &Binding) -> TokenStream {
    field_of(&quote!(item), binding)
}

/// The constant that describes part `index`.
fn part(index: usize) -> TokenStream {
    let index = number(index);
    quote!(&parts[#index])
}

/// The length of a text field.
fn len_octets(encoding: Encoding) -> TokenStream {
    number(encoding.width_bits() / 8)
}

/// The parts that generated code passes over, from `start` up to `end`. A gap takes its part from
/// the layout that the message has; all else is constant.
fn passed_over(members: &[Member], start: usize, end: usize) -> TokenStream {
    let is_gap = matches!(members[start].role, Role::Gap { .. });
    let list = if is_gap { quote!(gaps) } else { quote!(parts) };
    let start = number(start);
    let end = number(end);
    quote!(&#list[#start..#end])
}
