//! What makes a record a whole template: its signature, its header and the public traits.

use bufr_runtime::Descriptor;
use bufr_tables::Tables;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, digits, field, number};
use crate::leading::Group;
use crate::model::Binding;
use crate::settings::Settings;
use crate::signature::{Signature, Versions};

/// A stretch of Section 3.
#[derive(Clone)]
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

/// What there is to say about a record that is a whole subset.
pub struct Whole<'a> {
    pub name: &'a Ident,
    pub settings: &'a Settings,
    /// That of the first template, in its newest layout.
    pub signature: &'a Signature,
    pub section3: &'a [Descriptors],
    pub is_self_contained: bool,
    pub leading: &'a [Group],
    /// The field from which Section 1 takes its time.
    pub time: Option<&'a Binding>,
    /// Further items of the `Template` implementation. Writing then goes through `StructEncoder`.
    pub hooks: TokenStream,
}

impl Emitter {
    pub fn template(&self, whole: &Whole<'_>) -> TokenStream {
        let rt = &self.rt;
        let Whole { name, signature, is_self_contained, hooks, .. } = whole;
        let nested: Vec<_> = nested_types(whole.section3).collect();
        let versions = self.versions(signature.versions, whole.leading);
        let versions = quote!(#versions #(.and(<#nested as #rt::Template>::SIGNATURE.versions))*);
        let descriptors = self.section3(whole.section3);
        let expansion = self.expansion(signature);
        let constant = self.signature(signature, &descriptors, &expansion, &versions);
        let published = (signature.published != Versions::ALL || !nested.is_empty()).then(|| {
            let own = self.versions(signature.published, &[]);
            quote!(const PUBLISHED: #rt::Versions = #own #(.and(<#nested as #rt::Template>::PUBLISHED))*;)
        });
        let header = self.header(whole.settings);
        let leading = self.leading_constants(whole.leading);
        let time = whole.time.map(|binding| self.time_hook(binding));
        let needs_encoder = time.is_some() || !hooks.is_empty();
        let needs_encoder = needs_encoder.then(|| {
            quote!(
                const NEEDS_ENCODER: bool = true;
            )
        });
        let room = (!whole.leading.is_empty()).then(|| self.assert_room_in_section3(name));
        quote! {
            #[automatically_derived]
            impl #rt::Template for #name {
                const SIGNATURE: &'static #rt::Signature = #constant;
                const DEFAULT_HEADER: #rt::Header<'static> = #header;
                const IS_SELF_CONTAINED: bool = #is_self_contained;
                #published
                #leading
                #needs_encoder
                #time
                #hooks
            }

            #room

            #[automatically_derived]
            impl #rt::Decode for #name {}

            #[automatically_derived]
            impl #rt::Encode for #name {}
        }
    }

    /// A `&'static Signature`, from the expressions for three of its fields.
    pub(super) fn signature(
        &self,
        signature: &Signature,
        descriptors: &TokenStream,
        expansion: &TokenStream,
        versions: &TokenStream,
    ) -> TokenStream {
        let rt = &self.rt;
        let local = signature.local.map_or(quote!(#rt::None), |(centre, version)| {
            let centre = number(centre);
            let version = number(version);
            quote!(#rt::Some((#centre, #version)))
        });
        quote! {
            &#rt::Signature {
                descriptors: #descriptors,
                expansion: #expansion,
                versions: #versions,
                local: #local,
            }
        }
    }

    pub(super) fn expansion(&self, signature: &Signature) -> TokenStream {
        let rt = &self.rt;
        if signature.expansion.is_empty() {
            return quote!(&[]);
        }
        let descriptors = signature.expansion.iter().map(|&(descriptor, _)| digits(descriptor));
        let inside = signature.expansion.iter().map(|&(_, inside)| number(inside));
        quote!(#rt::expansion(&#rt::entries([#((#descriptors, #inside)),*])))
    }

    /// `versions`, less those in which a leading descriptor is stored differently.
    pub(super) fn versions(&self, versions: Versions, leading: &[Group]) -> TokenStream {
        let rt = &self.rt;
        let bits = leading.iter().fold(versions.0, |bits, group| bits & group.versions.0);
        let literal = format!("{bits:#x}").parse::<Literal>().ok();
        quote!(#rt::Versions::new(#literal))
    }

    fn section3(&self, stretches: &[Descriptors]) -> TokenStream {
        let rt = &self.rt;
        let lists: Vec<_> = stretches.iter().map(|stretch| self.list(stretch)).collect();
        if let [only] = &lists[..] {
            return only.clone();
        }
        quote!(&#rt::concat::<{ 0 #(+ <[#rt::Descriptor]>::len(#lists))* }>(&[#(#lists),*]))
    }

    pub(super) fn list(&self, stretch: &Descriptors) -> TokenStream {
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
                quote!(&[#rt::replicating(#body, #rt::#count)])
            }
        }
    }

    fn header(&self, settings: &Settings) -> TokenStream {
        let rt = &self.rt;
        let newest = number(Tables::LATEST_VERSION);
        let readable = quote! {
            <Self as #rt::Template>::SIGNATURE.versions
                .and(<Self as #rt::Template>::PUBLISHED)
                .most_readable(#newest)
        };
        let version = settings.master_version.map_or(readable, number);
        let presets = settings.header.iter().map(|&(name, value)| {
            let name = format_ident!("{name}");
            let value = number(value);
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

    fn time_hook(&self, binding: &Binding) -> TokenStream {
        let rt = &self.rt;
        let field = field(binding);
        quote! {
            #[inline]
            fn time_of(item: &Self) -> ::core::option::Option<#rt::DateTime> {
                #rt::TimeValue::time(&#field)
            }
        }
    }
}

fn nested_types(section3: &[Descriptors]) -> impl Iterator<Item = &TokenStream> {
    section3.iter().filter_map(|stretch| match stretch {
        Descriptors::Nested(ty) => Some(ty),
        _ => None,
    })
}
