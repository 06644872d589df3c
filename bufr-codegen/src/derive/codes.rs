//! An enum that stands for a code table.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DataEnum, DeriveInput, Fields, Variant};

use super::attributes::StructAttributes;
use super::faults::Faults;
use super::items::Item;
use super::types;
use crate::emit::{Emitter, number};

pub fn derive(
    emitter: &Emitter,
    input: &DeriveInput,
    data: &DataEnum,
    attributes: &StructAttributes,
    faults: &mut Faults,
) -> TokenStream {
    let reason = "an enum takes only `crate`; the field that holds it names the element";
    attributes.keys.allow_only(&["crate"], reason, faults);
    let mut names = Vec::new();
    let mut codes = Vec::new();
    let mut other = None;
    for variant in &data.variants {
        match code_of(variant, faults) {
            Some(Meaning::Code(code)) if codes.contains(&code) => {
                faults.on(&variant.ident, format_args!("another variant has the code {code}"));
            }
            Some(Meaning::Code(code)) => {
                names.push(&variant.ident);
                codes.push(code);
            }
            Some(Meaning::Other) if other.is_some() => {
                faults.on(&variant.ident, "only one variant can be `other`")
            }
            Some(Meaning::Other) => other = Some(&variant.ident),
            None => {}
        }
    }
    if codes.is_empty() && faults.is_empty() {
        faults.on(&input.ident, "a code table needs at least one variant with a code");
    }
    let rt = &emitter.rt;
    let name = &input.ident;
    let first = names.first();
    let max = number(codes.iter().copied().max().unwrap_or(0));
    let codes: Vec<_> = codes.into_iter().map(number).collect();
    let unknown = match other {
        Some(other) => quote!(#rt::Value::from_raw(raw, format).map(Self::#other)),
        None => quote!(#rt::Err(#rt::ErrorKind::Unrepresentable { value: code.into() })),
    };
    let other = other.into_iter();
    quote! {
        #[automatically_derived]
        impl #rt::Value for #name {
            const CAPACITY: #rt::Capacity = #rt::Capacity::Codes { max: #max };

            fn blank() -> Self {
                Self::#first
            }

            #[inline]
            fn from_raw(raw: u64, format: #rt::Format) -> #rt::Result<Self, #rt::ErrorKind> {
                match <i64 as #rt::Value>::from_raw(raw, format)? {
                    #(#codes => #rt::Ok(Self::#names),)*
                    code => #unknown,
                }
            }

            #[inline]
            fn to_raw(&self, format: #rt::Format) -> #rt::Result<u64, #rt::ErrorKind> {
                match self {
                    #(Self::#names => <i64 as #rt::Value>::to_raw(&#codes, format),)*
                    #(Self::#other(code) => #rt::Value::to_raw(code, format),)*
                }
            }
        }
    }
}

enum Meaning {
    Code(i64),
    /// Keeps every code that no other variant has.
    Other,
}

fn code_of(variant: &Variant, faults: &mut Faults) -> Option<Meaning> {
    let discriminant = variant.discriminant.as_ref().and_then(|(_, value)| types::literal(value));
    let mut meaning = discriminant.map(|code| Meaning::Code(code as i64));
    for item in Item::all(&variant.attrs, faults) {
        meaning = Some(faults.keep(match item.key() {
            Some("code") => item.integer(0, u32::MAX.into()).map(|code| Meaning::Code(code.value)),
            Some("other") => item.flag().map(|_| Meaning::Other),
            _ => Err(item.unknown("`code = 1` or `other`")),
        })?);
    }
    let fault = match (&meaning, &variant.fields) {
        (Some(Meaning::Code(_)), Fields::Unit) => return meaning,
        (Some(Meaning::Other), Fields::Unnamed(fields)) if fields.unnamed.len() == 1 => {
            return meaning;
        }
        (None, Fields::Unit) => "this variant needs its code: `= 1`, or `#[bufr(code = 1)]`",
        _ => "a variant holds no data, except one integer under `#[bufr(other)]`",
    };
    faults.on(&variant.ident, fault);
    None
}
