//! The columnar form of a record.

use bufr_runtime::Count;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Emitter, docs, number};
use crate::model::{Binding, Body, Record, Role};

impl Emitter {
    /// Declares the struct `name` with a column for each field of `record`, if the runtime has a heap.
    ///
    /// Only a whole subset can be decoded and encoded. The columns of a body are just fields.
    pub fn columns(
        &self,
        record: &Record,
        name: &Ident,
        visibility: &TokenStream,
        is_whole: bool,
    ) -> TokenStream {
        let krate = &self.krate;
        let row = &record.packer;
        let doc = docs(&format!("The fields of many `{row}` values, one array each."));
        let whole = is_whole.then(|| quote!(, Columns));
        let fields = record.bound().map(|(index, role, binding)| {
            let Binding { name, visibility, .. } = binding;
            let doc = docs(binding.doc.lines().next().unwrap_or("The values of this field."));
            let index = number(index);
            let ty = self.column_type(role, binding);
            quote!(#[part(#index)] #doc #visibility #name: #ty,)
        });
        quote! {
            #krate::__columns! {
                #[rows(#row #whole)] #doc #visibility struct #name { #(#fields)* }
            }
        }
    }

    fn column_type(&self, role: &Role, binding: &Binding) -> TokenStream {
        let krate = &self.krate;
        let of_struct = |ty: &TokenStream| quote!(<#ty as #krate::columns::Columnar>::Columns);
        match role {
            Role::Value { encoding, .. } if encoding.is_text() => {
                quote!(#krate::columns::TextColumn)
            }
            Role::Group => of_struct(&binding.ty),
            Role::Replication { count, length, body } => {
                let bare = match body {
                    Body::Record(record) => record.bare(),
                    _ => None,
                };
                let items = match bare {
                    Some((role, binding)) => self.column_type(role, binding),
                    None => of_struct(&body.packer()),
                };
                let Count::Fixed(count) = count else {
                    return quote!(#krate::columns::Nested<#items>);
                };
                let len = length.as_ref().map_or(number(*count), |length| quote!({ #length }));
                quote!(#krate::columns::Fixed<#items, #len>)
            }
            _ => quote!(#krate::columns::Column),
        }
    }
}
