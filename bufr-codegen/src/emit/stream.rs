//! The method that pairs a struct with iterators for its lists.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use crate::model::{Body, Item, Record, Role};

impl Emitter {
    /// `streamed` lists the written parts whose items come from iterators.
    pub fn stream(
        &self,
        record: &Record,
        streamed: &[usize],
        visibility: &TokenStream,
    ) -> TokenStream {
        let Self { krate, rt } = self;
        let name = &record.packer;
        let mut parameters = Vec::new();
        let mut iterators = Vec::new();
        for member in streamed.iter().map(|&index| &record.written()[index]) {
            let (Role::Replication { body, .. }, Some(binding)) = (&member.role, &member.binding)
            else {
                continue;
            };
            let name = &binding.name;
            let packer = body.packer();
            let (item, adapter) = match item_by_value(body) {
                Some(ty) => (quote!(Item = #ty), quote!(.map(#rt::bare::<#packer>))),
                None => (quote!(Item: #krate::Stream<#packer>), quote!()),
            };
            parameters.push(quote! {
                #name: impl ::core::iter::IntoIterator<#item, IntoIter: ::core::iter::ExactSizeIterator>
            });
            iterators.push(quote!(#name.into_iter() #adapter));
        }
        let has_gaps = record.written().iter().any(|it| matches!(it.role, Role::Gap { .. }));
        let gaps = has_gaps.then(|| quote!(let gaps = parts;));
        let write = self.write(record, streamed);
        let body = quote! {
            let item = &self;
            let parts = <Self as #rt::Packer>::WRITTEN.parts();
            #gaps
            #write
            #rt::Ok(())
        };
        quote! {
            impl #name {
                /// Pairs these fields with items from iterators, to be written by `encode_stream`
                /// with no heap. The lists in `self` are ignored.
                #visibility fn stream(self, #(#parameters),*) -> impl #krate::Stream<Self> {
                    let streams = (#(#iterators,)*);
                    #rt::deferred(move |output| { #body })
                }
            }
        }
    }
}

/// The type of an item that has no packer of its own: a bare value, or a plain struct.
pub(super) fn item_by_value(body: &Body) -> Option<TokenStream> {
    let Body::Record(record) = body else { return None };
    match &record.item {
        Item::Bare(ty) | Item::Derived(ty) => Some(ty.0.clone()),
        Item::Fields { .. } => None,
    }
}
