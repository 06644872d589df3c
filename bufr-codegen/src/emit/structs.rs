//! What only generated modules have: the structs, and their schemas and serde.

use bufr_runtime::schema::Kind;
use bufr_runtime::{Count, Descriptor};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, digits, docs, number};
use crate::model::{Binding, Body, Record, Role};

/// What the tables say about a value.
pub struct Description {
    pub descriptor: Descriptor,
    pub title: String,
    pub unit: String,
    pub kind: Kind,
}

impl Emitter {
    pub fn definition(&self, record: &Record, doc: &str, is_copy: bool) -> TokenStream {
        let krate = &self.krate;
        let rt = &self.rt;
        let name = &record.packer;
        let doc = docs(doc);
        let copy = is_copy.then(|| quote!(Copy,));
        let fields = record.bound().map(|(_, _, Binding { name, ty, doc, .. })| {
            let doc = docs(doc);
            quote!(#doc pub #name: #ty)
        });
        let keys = record.bound().enumerate().map(|(index, (_, role, Binding { name, .. }))| {
            let is_array = matches!(role, Role::Replication { count: Count::Fixed(_), .. });
            let index = number(index);
            let array = is_array.then(|| quote!(array));
            quote!(#index #name #array)
        });
        let len = number(record.bound().count());
        quote! {
            #doc
            #[derive(Clone, #copy Debug, PartialEq, Eq)]
            pub struct #name { #(#fields),* }

            /// Every value is missing, but for fixed qualifiers.
            impl Default for #name {
                #[inline]
                fn default() -> Self {
                    <Self as #rt::Packer>::blank()
                }
            }

            #krate::__serde_record!(#name, #len #(, #keys)*);
        }
    }

    /// `descriptions` has one entry for each value and each replicated bare value, in order.
    /// `factors` has one for each replication.
    pub fn describe(
        &self,
        record: &Record,
        descriptions: &[Description],
        factors: &[Option<Descriptor>],
    ) -> TokenStream {
        let mut factors = factors.iter().copied();
        let rt = &self.rt;
        let name = &record.packer;
        let mut descriptions = descriptions.iter();
        let mut field = |binding: &Binding, part: TokenStream| {
            let Description { descriptor, title, unit, kind } = descriptions.next()?;
            let name = binding.name.as_ref().map(Ident::to_string);
            let descriptor = digits(*descriptor);
            let kind = format_ident!("{kind:?}");
            Some(
                quote!(schema::Member::field(#name, #descriptor, #title, #unit, schema::Kind::#kind, #part)),
            )
        };
        let mut members = Vec::new();
        let mut visits = Vec::new();
        for (position, (index, role, binding)) in record.bound().enumerate() {
            let position = number(position);
            let part = super::part(index);
            let value = &binding.name;
            let Role::Replication { count, body, .. } = role else {
                members.extend(field(binding, part));
                visits.push(quote!(members[#position].show(&self.#value, visitor);));
                continue;
            };
            let packer = body.packer();
            let label = self.label(binding);
            let factor = factors.next().flatten().filter(|&factor| Some(factor) != count.factor());
            let counted_by = factor.map(digits).map(|factor| quote!(.counted_by(#factor)));
            if let Body::Record(_) = body {
                let only = field(binding, quote!(&<#packer as #rt::Packer>::SHAPE.parts()[0]));
                members.push(quote!(schema::Member::replication(#label, #part, &const { schema::Schema::new("", &const { [#only] }) }) #counted_by));
                visits.push(quote!(members[#position].show_values(&self.#value, visitor);));
            } else {
                members.push(quote!(schema::Member::replication(#label, #part, <#packer as schema::Describe>::SCHEMA) #counted_by));
                visits.push(quote!(members[#position].show_records(&self.#value, visitor);));
            }
        }
        let title = name.to_string();
        quote! {
            impl schema::Describe for #name {
                const SCHEMA: &'static schema::Schema = &schema::Schema::new(#title, &const {
                    let parts = <Self as #rt::Packer>::SHAPE.parts();
                    [#(#members),*]
                });

                fn visit<V: schema::Visitor + ?Sized>(&self, visitor: &mut V) {
                    let members = <Self as schema::Describe>::SCHEMA.members;
                    #(#visits)*
                }
            }
        }
    }
}
