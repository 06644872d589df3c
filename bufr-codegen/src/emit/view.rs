//! Views, which read a record in place.

use bufr_runtime::Count;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::stream::item_by_value;
use super::{Emitter, docs, len_octets, number};
use crate::model::{Binding, Conversion, Record, Role};

/// The view and the stream of a derived struct.
#[derive(Default)]
pub struct InPlace {
    pub declaration: TokenStream,
    /// These name private packers, so they must stand beside them.
    pub implementations: TokenStream,
}

/// A field of a derived struct, which may stand for several parts of its record.
pub struct ViewedField<'a> {
    pub name: &'a Ident,
    pub ty: TokenStream,
    pub visibility: TokenStream,
    /// Whether it is spelled as an `Option`.
    pub is_option: bool,
}

impl Emitter {
    /// The view of a struct from a spec. Its types are exact, so no accessor can fail.
    #[cfg(feature = "build")]
    pub fn view(&self, record: &Record, is_whole: bool) -> TokenStream {
        let name = &record.packer;
        let view = quote::format_ident!("{name}View");
        let accessors = record.bound().map(|(index, role, Binding { name, ty, doc, .. })| {
            let index = number(index);
            let (ty, read) = match role {
                Role::Value { encoding, .. } if encoding.is_text() => {
                    (ty.clone(), quote!(text(#index)))
                }
                Role::Replication { count, body, .. } => {
                    let item = item_by_value(body).unwrap_or_else(|| {
                        let view = quote::format_ident!("{}View", body.packer().to_string());
                        quote!(#view<'a>)
                    });
                    match count {
                        Count::Delayed { width_bits: 1 } => {
                            (quote!(Option<#item>), quote!(items(#index).next()))
                        }
                        _ => (quote!(Views<'a, #item>), quote!(items(#index))),
                    }
                }
                _ => (ty.clone(), quote!(value(#index))),
            };
            let doc = docs(doc.lines().next().unwrap_or_default());
            quote!(#doc #[inline] pub fn #name(&self) -> #ty { self.0.#read })
        });
        let declaration = self.declare_view(record, &view, &quote!(pub));
        let traits = self.view_traits(record, &view, is_whole);
        quote!(#declaration impl<'a> #view<'a> { #(#accessors)* } #traits)
    }

    pub fn derived_view(
        &self,
        record: &Record,
        view: &Ident,
        visibility: &TokenStream,
        fields: &[ViewedField<'_>],
        is_whole: bool,
    ) -> InPlace {
        let accessors = fields.iter().map(|field| {
            let ViewedField { name, visibility, .. } = field;
            let (ty, body) = self.accessor(record, field);
            let doc = docs(&format!("Reads the field `{name}`."));
            quote!(#doc #[inline] #visibility fn #name(&self) -> #ty { #body })
        });
        let traits = self.view_traits(record, view, is_whole);
        InPlace {
            declaration: self.declare_view(record, view, visibility),
            implementations: quote!(impl<'a> #view<'a> { #(#accessors)* } #traits),
        }
    }

    fn declare_view(&self, record: &Record, view: &Ident, visibility: &TokenStream) -> TokenStream {
        let krate = &self.krate;
        let doc = docs(&format!("A [`{}`] that is read in place.", record.packer));
        let parts = number(record.members.len());
        quote! {
            #doc
            #[derive(Clone, Copy, Debug)]
            #visibility struct #view<'a>(#krate::__private::Indexed<'a, #parts>);
        }
    }

    fn view_traits(&self, record: &Record, view: &Ident, is_whole: bool) -> TokenStream {
        let Self { krate, rt } = self;
        let name = &record.packer;
        let whole =
            is_whole.then(|| quote!(impl #krate::View for #name { type View<'a> = #view<'a>; }));
        quote! {
            impl<'a> #rt::FromCursor<'a> for #view<'a> {
                #[inline]
                fn from_cursor(cursor: &mut #rt::Cursor<'a>) -> Self {
                    Self(#rt::FromCursor::from_cursor(cursor))
                }

                #[inline]
                fn for_subset(&self, subset: u16) -> ::core::option::Option<Self> {
                    #rt::FromCursor::for_subset(&self.0, subset).map(Self)
                }
            }

            impl #rt::Viewed for #name { type View<'a> = #view<'a>; }

            #whole
        }
    }

    /// The type and the body of the method that reads `field`.
    fn accessor(&self, record: &Record, field: &ViewedField<'_>) -> (TokenStream, TokenStream) {
        let Self { krate, rt } = self;
        let ty = &field.ty;
        let own: Vec<_> = record.bound().filter(|(.., it)| it.root() == Some(field.name)).collect();
        let view_of = |ty: &TokenStream, binding: &Binding| quote_spanned!(binding.span=> <#ty as #rt::Viewed>::View<'a>);
        match own[..] {
            [(index, Role::Group, binding)] => {
                let index = number(index);
                (view_of(ty, binding), quote!(self.0.group(#index)))
            }
            [(index, Role::Replication { count, body, .. }, binding)] => {
                let index = number(index);
                let packer = body.packer();
                let by_value = item_by_value(body);
                let (item, items) = match &by_value {
                    Some(item) => {
                        (quote!(#rt::Result<#item>), quote!(self.0.decoded::<#packer>(#index)))
                    }
                    None => (view_of(&packer, binding), quote!(self.0.items(#index))),
                };
                if field.is_option && *count == (Count::Delayed { width_bits: 1 }) {
                    (quote!(::core::option::Option<#item>), quote!(#items.next()))
                } else if by_value.is_some() {
                    let iterator = quote!(::core::iter::ExactSizeIterator<Item = #item>);
                    (quote!(impl #iterator + ::core::clone::Clone + use<'a>), items)
                } else {
                    (quote!(#krate::Views<'a, #item>), items)
                }
            }
            _ => (quote!(#rt::Result<#ty>), self.read_values(ty, &own)),
        }
    }

    /// Reads a field of type `ty` from its parts: one value, a date and time, or a plain struct.
    fn read_values(&self, ty: &TokenStream, parts: &[(usize, &Role, &Binding)]) -> TokenStream {
        let rt = &self.rt;
        let read = |index: usize, role: &Role| {
            let index = number(index);
            match role {
                Role::Value { encoding, .. } if encoding.is_text() => {
                    let len = len_octets(*encoding);
                    quote!(self.0.string::<_, #len>(#index))
                }
                _ => quote!(self.0.number(#index)),
            }
        };
        let blank = match parts {
            [(.., binding), ..] if !binding.within.is_empty() => quote!(<_ as #rt::Blank>::blank()),
            [(index, role, binding)] if !matches!(binding.conversion, Conversion::Time(_)) => {
                return read(*index, role);
            }
            _ => quote!(#rt::TimeValue::blank()),
        };
        let statements = parts.iter().map(|&(index, role, binding)| {
            let inner = binding.within.iter().chain(&binding.name).skip(1);
            let place = quote!(field #(.#inner)*);
            let Conversion::Time(unit) = binding.conversion else {
                let value = read(index, role);
                return quote!(#place = #value?;);
            };
            let index = number(index);
            let unit = self.time_unit(unit);
            quote!(self.0.time(#index, #unit, &mut #place)?;)
        });
        quote!(let mut field: #ty = #blank; #(#statements)* #rt::Ok(field))
    }
}
