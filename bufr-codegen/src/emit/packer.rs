//! The `Packer` of a record.

use bufr_runtime::Encoding;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::{Emitter, number, part, place, read, write};
use crate::model::{Binding, Body, Record, Role};

/// Records up to this size are inlined into the loop over their items.
const SMALL_RECORD: usize = 16;

impl Emitter {
    /// The packer of `record`, and those of the bare values that it replicates.
    pub fn packer(&self, record: &Record) -> TokenStream {
        let (rt, packer) = (&self.rt, &record.packer);
        let item = record.bare().map_or(quote!(Self), |(_, binding)| binding.ty.clone());
        let (shape, blank, bits) =
            (self.shape(&record.members), self.blank(record), self.bits(record));
        let place = record.place.map(number).into_iter();
        let runs = (!record.depends_on_data()).then(|| self.runs(record));
        let (read_fields, write_fields) = (fields(rt, record, true), fields(rt, record, false));
        let is_same = is_same(record);
        let bare = record.bound().filter_map(|(_, role, _)| match role {
            Role::Replication { body: Body::Bare(body), .. } => {
                let (name, packer) = (&body.packer, self.packer(body));
                Some(quote!(enum #name {} #packer))
            }
            _ => None,
        });
        quote! {
            #(#bare)*

            #[automatically_derived]
            impl #rt::Packer for #packer {
                type Item = #item;
                const SHAPE: &'static #rt::Shape = #shape;
                #(const PLACE: u64 = #place;)*

                #[inline]
                fn blank() -> Self::Item {
                    #blank
                }

                #bits
                #is_same
                #runs

                fn read_fields<BufrRow>(
                    rows: &mut [BufrRow],
                    at: impl ::core::ops::Fn(&mut BufrRow) -> &mut Self::Item + ::core::marker::Copy,
                    input: &mut #rt::FieldReader<'_>,
                ) {
                    let parts = <Self as #rt::Packer>::SHAPE.parts();
                    #read_fields
                }

                fn write_fields<BufrRow>(
                    rows: &[BufrRow],
                    at: impl ::core::ops::Fn(&BufrRow) -> &Self::Item + ::core::marker::Copy,
                    output: &mut #rt::FieldWriter<'_, '_>,
                ) {
                    let parts = <Self as #rt::Packer>::SHAPE.parts();
                    #write_fields
                }
            }
        }
    }

    fn runs(&self, record: &Record) -> TokenStream {
        let rt = &self.rt;
        let (read, write) = (read::statements(record), write::statements(rt, record, &[]));
        let inline = match record.bound().count() {
            ..=SMALL_RECORD => quote!(#[cfg_attr(not(debug_assertions), inline(always))]),
            _ => quote!(#[inline]),
        };
        quote! {
            #inline
            fn read(item: &mut Self::Item, input: &mut #rt::Reader<'_>) -> #rt::Result {
                let parts = <Self as #rt::Packer>::SHAPE.parts();
                #read
                #rt::Ok(())
            }

            #inline
            fn write(item: &Self::Item, output: &mut #rt::Writer<'_>) -> #rt::Result {
                let parts = <Self as #rt::Packer>::SHAPE.parts();
                #write
                #rt::Ok(())
            }
        }
    }

    fn blank(&self, record: &Record) -> TokenStream {
        if let Some((role, binding)) = record.bare() {
            return self.blank_field(role, binding);
        }
        let fields = record.bound().map(|(_, role, binding)| {
            let (name, blank) = (&binding.name, self.blank_field(role, binding));
            quote!(#name: #blank)
        });
        let ignored = &record.ignored;
        quote!(Self { #(#fields,)* #(#ignored: ::core::default::Default::default(),)* })
    }

    fn blank_field(&self, role: &Role, binding: &Binding) -> TokenStream {
        let (rt, ty, span) = (&self.rt, &binding.ty, binding.span);
        match role {
            Role::Value { encoding, .. } if encoding.is_text() => {
                quote_spanned!(span=> #rt::TextValue::blank())
            }
            Role::Value { encoding: Encoding::Marker { .. }, .. } => {
                quote!(::core::default::Default::default())
            }
            Role::Value { default: Some(raw), .. } if binding.is_exact => {
                let raw = number(*raw);
                quote!(#rt::Exact::from_bits(#raw))
            }
            Role::Value { .. } | Role::Bitmap(_) => quote_spanned!(span=> #rt::Value::blank()),
            Role::Group => quote_spanned!(span=> <#ty as #rt::Packer>::blank()),
            Role::Replication { body, .. } => {
                let packer = body.packer();
                quote_spanned!(span=> #rt::Items::empty(<#packer as #rt::Packer>::blank))
            }
        }
    }

    /// Without nested records the default serves.
    fn bits(&self, record: &Record) -> Option<TokenStream> {
        let rt = &self.rt;
        let (mut own, mut nested) = (0usize, Vec::new());
        for member in &record.members {
            let field =
                member.binding.as_ref().map(|binding| (place(&quote!(item), binding), &binding.ty));
            match (&member.role, field) {
                (Role::Group, Some((field, ty))) => {
                    nested.push(quote!(<#ty as #rt::Packer>::bits(&#field)))
                }
                (Role::Replication { count, body, .. }, Some((field, _))) => {
                    let packer = body.packer();
                    own += usize::from(count.width_bits());
                    nested.push(quote!(#rt::bits_of::<#packer>(#rt::Items::items(&#field))));
                }
                _ => own += member.fixed_bits().unwrap_or(16),
            }
        }
        let own = number(own);
        (!nested.is_empty()).then(|| {
            quote! {
                #[inline]
                fn bits(item: &Self::Item) -> usize {
                    #own #(+ #nested)*
                }
            }
        })
    }
}

/// Only exact types are sure to compare as their bits do.
fn is_same(record: &Record) -> Option<TokenStream> {
    record.bound().all(|(_, _, binding)| binding.is_exact).then(|| {
        let fields = record.bound().map(|(_, _, binding)| {
            let (one, other) = (place(&quote!(one), binding), place(&quote!(other), binding));
            quote!(& (#one == #other))
        });
        quote! {
            #[inline]
            fn is_same(one: &Self::Item, other: &Self::Item) -> bool {
                true #(#fields)*
            }
        }
    })
}

/// The statements that read or write `record` field by field.
fn fields(rt: &proc_macro2::Ident, record: &Record, reading: bool) -> TokenStream {
    let (stream, pass, mutable) = match reading {
        true => (quote!(input), quote!(skip), quote!(mut)),
        false => (quote!(output), quote!(fill), quote!()),
    };
    let pass_over = |from: usize, to: usize| {
        let (start, end) = (number(from), number(to));
        (from < to).then(|| quote!(#stream.#pass(&parts[#start..#end]);))
    };
    let (mut statements, mut next) = (TokenStream::new(), 0);
    for (index, role, binding) in record.bound() {
        let method = match role {
            Role::Value { encoding, .. } if encoding.is_text() => {
                let len = number(encoding.width_bits() / 8);
                quote!(text::<#len, _, _>)
            }
            Role::Value { encoding: Encoding::Marker { .. }, .. } => quote!(marker),
            Role::Value { .. } | Role::Bitmap(_) => quote!(value),
            Role::Group => {
                let ty = &binding.ty;
                quote!(group::<#ty, _>)
            }
            Role::Replication { body, .. } => {
                let packer = body.packer();
                quote!(items::<#packer, _, _>)
            }
        };
        let (part, span) = (part(index), binding.span);
        let access = if !reading && method.to_string() == "value" {
            let field = place(&quote!(item), binding);
            quote_spanned!(span=> at, |item, format| #rt::Value::to_raw(&#field, format))
        } else {
            let field = place(&quote!(at(row)), binding);
            quote_spanned!(span=> move |row| &#mutable #field)
        };
        statements.extend(pass_over(next, index));
        statements.extend(quote_spanned!(span=> #stream.#method(rows, #part, #access);));
        next = index + 1;
    }
    statements.extend(pass_over(next, record.members.len()));
    statements
}
