//! The columnar form of a record.

use bufr_runtime::Count;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Emitter, docs, number};
use crate::model::{Binding, Body, Record, Role};

impl Emitter {
    /// The input of the runtime's `__columns!`. Only a whole subset can be decoded and encoded; the columns of a body are just fields.
    pub fn columns(
        &self,
        record: &Record,
        visibility: &TokenStream,
        is_whole: bool,
    ) -> TokenStream {
        let row = &record.packer;
        let name = format_ident!("{row}Columns");
        let doc = docs(&format!("The fields of many `{row}` values, one array each."));
        let whole = is_whole.then(|| quote!(, Columns));
        let fields = record.bound().map(|(index, role, binding)| {
            let Binding { name, visibility, .. } = binding;
            let summary = binding.doc.lines().next().unwrap_or("The values of this field.");
            let (doc, index, ty) = (docs(summary), number(index), self.column_type(role, binding));
            quote!(#[part(#index)] #doc #visibility #name: #ty,)
        });
        quote!(#[rows(#row #whole)] #doc #visibility struct #name { #(#fields)* })
    }

    fn column_type(&self, role: &Role, binding: &Binding) -> TokenStream {
        let krate = &self.krate;
        let of_struct = |ty: &TokenStream| quote!(<#ty as #krate::columns::Columnar>::Columns);
        match role {
            Role::Value { encoding, .. } if encoding.is_text() => {
                quote!(#krate::columns::TextColumn)
            }
            Role::Value { .. } | Role::Bitmap(_) => quote!(#krate::columns::Column),
            Role::Group => of_struct(&binding.ty),
            Role::Replication { count, length, body } => {
                let bare = match body {
                    Body::Bare(record) => record.bare(),
                    _ => None,
                };
                let items = bare.map_or_else(
                    || of_struct(&body.packer()),
                    |(role, binding)| self.column_type(role, binding),
                );
                match count {
                    Count::Fixed(count) => {
                        let len =
                            length.as_ref().map_or(number(*count), |length| quote!({ #length }));
                        quote!(#krate::columns::Fixed<#items, #len>)
                    }
                    _ => quote!(#krate::columns::Nested<#items>),
                }
            }
        }
    }
}
