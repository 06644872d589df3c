//! The packers of a struct that names a replication, for each table version of that.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Emitter, number};
use crate::model::Record;

impl Emitter {
    /// The packer that hands each call to the one of `records` whose place is `PLACE`, or else to
    /// `name`. Each record counts only if the constant in `conditions` at its index is true.
    pub fn packer_by_place(
        &self,
        name: &Ident,
        visibility: &TokenStream,
        records: &[&Record],
        conditions: &[TokenStream],
    ) -> TokenStream {
        let rt = &self.rt;
        if records.is_empty() {
            return quote!(impl #rt::Placed for #name { type At<const PLACE: u64> = Self; });
        }
        let places: Vec<_> = records.iter().map(|it| number(it.place.unwrap_or(0))).collect();
        let packers: Vec<_> = records.iter().map(|record| &record.packer).collect();
        let forward = |member: TokenStream| {
            quote! {
                match PLACE {
                    #(#places if #conditions => <#packers as #rt::Packer>::#member,)*
                    _ => <#name as #rt::Packer>::#member,
                }
            }
        };
        let [shape, written, place] = [quote!(SHAPE), quote!(WRITTEN), quote!(PLACE)].map(forward);
        let read = forward(quote!(read(item, input)));
        let write = forward(quote!(write(item, output)));
        let read_fields = forward(quote!(read_fields(rows, at, input)));
        let write_fields = forward(quote!(write_fields(rows, at, output)));
        let own = records.iter().map(|record| self.packer(record));
        quote! {
            #(enum #packers {} #own)*

            #visibility enum __BufrAt<const PLACE: u64> {}

            impl #rt::Placed for #name {
                type At<const PLACE: u64> = __BufrAt<PLACE>;
            }

            impl<const PLACE: u64> #rt::Packer for __BufrAt<PLACE> {
                type Item = #name;
                const SHAPE: &'static #rt::Shape = #shape;
                const WRITTEN: &'static #rt::Shape = #written;
                const PLACE: u64 = #place;

                #[inline]
                fn blank() -> #name {
                    <#name as #rt::Packer>::blank()
                }

                #[inline]
                fn read(item: &mut #name, input: &mut #rt::Reader<'_>) -> #rt::Result {
                    #read
                }

                #[inline]
                fn write(item: &#name, output: &mut #rt::Writer<'_>) -> #rt::Result {
                    #write
                }

                fn read_fields<BufrRow>(
                    rows: &mut [BufrRow],
                    at: impl ::core::ops::Fn(&mut BufrRow) -> &mut #name + ::core::marker::Copy,
                    input: &mut #rt::FieldReader<'_>,
                ) {
                    #read_fields
                }

                fn write_fields<BufrRow>(
                    rows: &[BufrRow],
                    at: impl ::core::ops::Fn(&BufrRow) -> &#name + ::core::marker::Copy,
                    output: &mut #rt::FieldWriter<'_, '_>,
                ) {
                    #write_fields
                }
            }
        }
    }
}
