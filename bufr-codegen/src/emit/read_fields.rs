//! Reading field by field, for many rows at once. It serves compressed data, and layouts that
//! depend on their data.

use bufr_runtime::Encoding;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::{Emitter, field_of, len_octets, number, part, passed_over, search};
use crate::model::{Binding, Body, Conversion, Member, Peek, Record, Role};

impl Emitter {
    /// The statements that read `record` from `input` into the item that `at` finds in each of `rows`.
    pub(super) fn read_fields(&self, record: &Record) -> TokenStream {
        let rt = &self.rt;
        let clear = (!record.cleared.is_empty()).then(|| {
            let statements = self.clear(&quote!(at(row)), &record.cleared);
            quote!(for row in rows.iter_mut() { #statements })
        });
        let variables = search::declarations(
            &record.members,
            &quote!(#rt::Rows::NONE),
            &quote!(#rt::Rows::ALL),
        );
        let statements = self.read_members(&record.members);
        quote!(#clear #variables #statements)
    }

    fn read_members(&self, members: &[Member]) -> TokenStream {
        let mut statements = TokenStream::new();
        // The first part that has been neither read nor passed over.
        let mut next = 0;
        let skip = |start: usize, end: usize| {
            let parts = (start < end).then(|| passed_over(members, start, end))?;
            Some(quote!(input.skip(#parts);))
        };
        for (index, member) in members.iter().enumerate().filter(|(_, it)| !it.is_skipped()) {
            statements.extend(skip(next, index));
            let part = part(index);
            statements.extend(member.peeks.iter().map(|peek| self.peek(peek, &member.role, &part)));
            statements.extend(match (&member.role, &member.binding) {
                (Role::Replication { body: Body::Searched(body), .. }, _) => {
                    let statements = self.read_members(body);
                    quote! {
                        for _ in 0..input.passes(#part) {
                            let parts = (#part).body_parts();
                            #statements
                        }
                    }
                }
                (role, Some(binding)) => self.read_field(role, binding, &part),
                (_, None) => skip(index, index + 1).unwrap_or_default(),
            });
            next = index + 1;
        }
        statements.extend(skip(next, members.len()));
        statements
    }

    fn peek(&self, peek: &Peek, role: &Role, part: &TokenStream) -> TokenStream {
        match (peek, role) {
            (Peek::Test { note, raws }, _) => {
                let note = search::note(*note);
                let raws = raws.iter().copied().map(number);
                quote!(#note = input.rows_with(rows.len(), #part, &[#(#raws),*]);)
            }
            (Peek::Take { search, binding, notes }, Role::Value { encoding, .. }) => {
                let is_chosen = search::is_chosen(*search, notes);
                let sought = search::sought(*search);
                let read = self.read_field(role, binding, &self.own_part(binding, *encoding));
                quote! {
                    let chosen = #is_chosen;
                    #sought = #sought & !chosen;
                    input.for_rows(rows, chosen, |rows, input| { #read });
                }
            }
            (Peek::Take { .. }, _) => TokenStream::new(),
        }
    }

    fn read_field(&self, role: &Role, binding: &Binding, part: &TokenStream) -> TokenStream {
        let field = field_of(&quote!(at(row)), binding);
        let access = quote_spanned!(binding.span=> move |row| &mut #field);
        if let Conversion::Time(unit) = binding.conversion {
            let unit = self.time_unit(unit);
            return quote_spanned!(binding.span=> input.time(rows, #part, #unit, #access););
        }
        let method = field_method(role, binding);
        quote_spanned!(binding.span=> input.#method(rows, #part, #access);)
    }
}

/// The method of `FieldReader` and of `FieldWriter` that takes this kind of field.
pub fn field_method(role: &Role, binding: &Binding) -> TokenStream {
    match role {
        Role::Value { encoding, .. } if encoding.is_text() => {
            let len = len_octets(*encoding);
            quote!(text::<#len, _, _>)
        }
        Role::Value { encoding: Encoding::Marker { .. }, .. } => quote!(marker),
        Role::Group => {
            let ty = &binding.ty;
            quote!(group::<#ty, _>)
        }
        Role::Replication { body, .. } => {
            let packer = body.packer();
            quote!(items::<#packer, _, _>)
        }
        _ => quote!(value),
    }
}
