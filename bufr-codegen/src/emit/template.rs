//! What makes a record a whole template: its signature, its header and the public traits.

use bufr_runtime::Descriptor;
use bufr_tables::Tables;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, digits, number};
use crate::settings::{Settings, Signature};

/// A stretch of Section 3.
pub enum Descriptors {
    Known(Vec<Descriptor>),
    /// Those of a nested struct, which only the compiler will know.
    Nested(TokenStream),
    /// The descriptor that replicates a body, `length` times or as the data says.
    Replicating {
        body: Box<Descriptors>,
        length: Option<TokenStream>,
    },
}

impl Emitter {
    pub fn template(
        &self,
        name: &Ident,
        settings: &Settings,
        signature: &Signature,
        section3: &[Descriptors],
    ) -> TokenStream {
        let rt = &self.rt;
        let lists: Vec<_> = section3.iter().map(|stretch| self.list(stretch)).collect();
        let descriptors = match &lists[..] {
            [only] => only.clone(),
            _ => {
                quote!(&#rt::concat::<{ 0 #(+ <[#rt::Descriptor]>::len(#lists))* }>(&[#(#lists),*]))
            }
        };
        let expansion = signature.expansion.iter().map(|&(descriptor, inside)| {
            let (descriptor, inside) = (digits(descriptor), number(inside));
            quote!(#rt::entry(#descriptor, #inside))
        });
        let versions = format!("{:#x}", signature.versions).parse::<Literal>().ok();
        let nested = section3.iter().filter_map(|stretch| match stretch {
            Descriptors::Nested(ty) => Some(ty),
            _ => None,
        });
        let local = match signature.local {
            Some((centre, version)) => {
                let (centre, version) = (number(centre), number(version));
                quote!(::core::option::Option::Some((#centre, #version)))
            }
            None => quote!(::core::option::Option::None),
        };
        let (header, is_self_contained) = (self.header(settings), signature.is_self_contained);
        quote! {
            #[automatically_derived]
            impl #rt::Template for #name {
                const SIGNATURE: &'static #rt::Signature = &#rt::Signature {
                    descriptors: #descriptors,
                    expansion: &[#(#expansion),*],
                    versions: #rt::Versions(#versions) #(.and(<#nested as #rt::Template>::SIGNATURE.versions))*,
                    local: #local,
                };
                const DEFAULT_HEADER: #rt::Header<'static> = #header;
                const IS_SELF_CONTAINED: bool = #is_self_contained;
            }

            #[automatically_derived]
            impl #rt::Decode for #name {}

            #[automatically_derived]
            impl #rt::Encode for #name {}
        }
    }

    fn list(&self, stretch: &Descriptors) -> TokenStream {
        let rt = &self.rt;
        match stretch {
            Descriptors::Known(descriptors) => {
                let digits = descriptors.iter().copied().map(digits);
                quote!(&[#(#rt::fxy(#digits)),*])
            }
            Descriptors::Nested(ty) => quote!(<#ty as #rt::Template>::SIGNATURE.descriptors),
            Descriptors::Replicating { body, length } => {
                let body = self.list(body);
                let count = length.as_ref().map_or(quote!(None), |length| quote!(Some(#length)));
                quote!(&[#rt::replicating(#body, ::core::option::Option::#count)])
            }
        }
    }

    fn header(&self, settings: &Settings) -> TokenStream {
        let (rt, newest) = (&self.rt, number(Tables::LATEST_VERSION));
        let version = settings.master_version.map_or_else(
            || quote!(<Self as #rt::Template>::SIGNATURE.versions.most_readable(#newest)),
            number,
        );
        let presets = settings.header.iter().map(|&(name, value)| {
            let (name, value) = (format_ident!("{name}"), number(value));
            quote!(header.#name = #value;)
        });
        let compressed = settings.compressed;
        quote!({
            let mut header = #rt::Header::new(#version, #rt::DateTime::new(0, 0, 0, 0, 0, 0));
            #(#presets)*
            header.compressed = #compressed;
            header
        })
    }
}
