//! The `Packer` of a record.

use bufr_runtime::__private::MAX_RAWS;
use bufr_runtime::Encoding;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::shape::{Direction, Gaps};
use super::{Emitter, field, field_of, number};
use crate::model::{Binding, Body, Conversion, Item, Member, Record, Role};

/// Records with up to this many fields are inlined into the loop over their items.
const SMALL_RECORD: usize = 16;

/// The bodies of a packer's methods.
pub struct Methods {
    /// `None` if the layout depends on its data, and so is never read run by run.
    pub runs: Option<Runs>,
    pub read_fields: TokenStream,
    pub write_fields: TokenStream,
}

pub struct Runs {
    pub read: TokenStream,
    pub write: TokenStream,
}

impl Emitter {
    /// The packer of `record`, and those of the records within it.
    pub fn packers(&self, record: &Record) -> TokenStream {
        let items = self.item_packers([record]);
        let packer = self.packer(record);
        quote!(#items #packer)
    }

    /// The packers of the records within `records`, each once.
    pub fn item_packers<'r>(&self, records: impl IntoIterator<Item = &'r Record>) -> TokenStream {
        let mut inner = Vec::new();
        records.into_iter().for_each(|record| collect_records(&record.members, &mut inner));
        let declare = |record: &Record| {
            let name = &record.packer;
            let packer = self.packer(record);
            quote!(enum #name {} #packer)
        };
        inner.into_iter().map(declare).collect()
    }

    /// The packer of `record` alone.
    pub fn packer(&self, record: &Record) -> TokenStream {
        let rt = &self.rt;
        let shape = self.shape(&record.members, Direction::Read, &mut Gaps::default());
        let written = record.written.as_ref();
        let written = written.map(|it| self.shape(it, Direction::Write, &mut Gaps::default()));
        let read_parts = quote!(let parts = <Self as #rt::Packer>::SHAPE.parts(););
        let write_parts = match written {
            Some(_) => quote!(let parts = <Self as #rt::Packer>::WRITTEN.parts();),
            None => read_parts.clone(),
        };
        let methods = self.methods(record, &read_parts, &write_parts);
        self.implement_packer(record, &shape, written.as_ref(), methods)
    }

    /// Each body starts with `read_parts` or `write_parts`, which must declare `parts`.
    pub(super) fn methods(
        &self,
        record: &Record,
        read_parts: &TokenStream,
        write_parts: &TokenStream,
    ) -> Methods {
        let rt = &self.rt;
        let runs = (!record.depends_on_data()).then(|| {
            let read = self.read(record);
            let write = self.write(record, &[]);
            Runs {
                read: quote!(#read_parts #read #rt::Ok(())),
                write: quote!(#write_parts #write #rt::Ok(())),
            }
        });
        let read_fields = self.read_fields(record);
        let write_fields = self.write_fields(record);
        Methods {
            runs,
            read_fields: quote!(#read_parts #read_fields),
            write_fields: quote!(#write_parts #write_fields),
        }
    }

    pub(super) fn implement_packer(
        &self,
        record: &Record,
        shape: &TokenStream,
        written: Option<&TokenStream>,
        methods: Methods,
    ) -> TokenStream {
        let rt = &self.rt;
        let packer = &record.packer;
        let item = match &record.item {
            Item::Fields { .. } => quote!(Self),
            Item::Bare(ty) | Item::Derived(ty) => quote!(#ty),
        };
        let written = written.into_iter();
        let place = record.place.map(number).into_iter();
        let blank = self.blank(record);
        let bits = self.bits(record);
        let shortcuts = shortcuts(record);
        let set_raws = shortcuts.as_ref().and_then(|_| self.set_raws(record));
        let Methods { runs, read_fields, write_fields } = methods;
        let runs = runs.map(|runs| self.run_methods(record, runs));
        quote! {
            #[automatically_derived]
            impl #rt::Packer for #packer {
                type Item = #item;
                const SHAPE: &'static #rt::Shape = #shape;
                #(const WRITTEN: &'static #rt::Shape = #written;)*
                #(const PLACE: u64 = #place;)*

                #[inline]
                fn blank() -> Self::Item {
                    #blank
                }

                #bits
                #shortcuts
                #set_raws
                #runs

                fn read_fields<BufrRow>(
                    rows: &mut [BufrRow],
                    at: impl ::core::ops::Fn(&mut BufrRow) -> &mut Self::Item + ::core::marker::Copy,
                    input: &mut #rt::FieldReader<'_>,
                ) {
                    #read_fields
                }

                fn write_fields<BufrRow>(
                    rows: &[BufrRow],
                    at: impl ::core::ops::Fn(&BufrRow) -> &Self::Item + ::core::marker::Copy,
                    output: &mut #rt::FieldWriter<'_, '_>,
                ) {
                    #write_fields
                }
            }
        }
    }

    fn run_methods(&self, record: &Record, Runs { read, write }: Runs) -> TokenStream {
        let rt = &self.rt;
        let inline = match record.bound().count() {
            ..=SMALL_RECORD => quote!(#[cfg_attr(not(debug_assertions), inline(always))]),
            _ => quote!(#[inline]),
        };
        quote! {
            #inline
            fn read(item: &mut Self::Item, input: &mut #rt::Reader<'_>) -> #rt::Result {
                #read
            }

            #inline
            fn write(item: &Self::Item, output: &mut #rt::Writer<'_>) -> #rt::Result {
                #write
            }
        }
    }

    /// For a record of exact types, if those are a few numbers that fit the lanes of a vector.
    fn set_raws(&self, record: &Record) -> Option<TokenStream> {
        let rt = &self.rt;
        let is_narrow = |member: &Member| matches!(member.role, Role::Value { encoding: Encoding::Number(format), .. } if format.width_bits < 32);
        let members = &record.members;
        if !(2..=MAX_RAWS).contains(&members.len()) || !members.iter().all(is_narrow) {
            return None;
        }
        let fields = record.bound().map(|(index, _, binding)| {
            let (field, index) = (field(binding), number(index));
            quote!(#field = #rt::Exact::from_bits(raw(#index));)
        });
        Some(quote! {
            const TAKES_RAWS: bool = true;

            #[inline]
            fn set_raws(item: &mut Self::Item, raw: impl ::core::ops::Fn(usize) -> u64) {
                #(#fields)*
            }
        })
    }

    fn blank(&self, record: &Record) -> TokenStream {
        let rt = &self.rt;
        let ignored = match (&record.item, record.bare()) {
            (Item::Fields { ignored }, _) => ignored,
            (Item::Bare(_), Some((role, binding))) => return self.blank_field(role, binding),
            _ => return quote!(#rt::Blank::blank()),
        };
        let mut bound: Vec<_> = record.bound().collect();
        // A date and time is one field for several members.
        bound.dedup_by_key(|(_, _, binding)| binding.name.clone());
        let fields = bound.into_iter().map(|(_, role, binding)| {
            let name = &binding.name;
            let blank = self.blank_field(role, binding);
            quote!(#name: #blank)
        });
        quote!(Self { #(#fields,)* #(#ignored: ::core::default::Default::default(),)* })
    }

    fn blank_field(&self, role: &Role, binding: &Binding) -> TokenStream {
        let rt = &self.rt;
        let Binding { ty, span, conversion, .. } = binding;
        match (role, conversion) {
            (_, Conversion::Time(_)) => quote_spanned!(*span=> #rt::TimeValue::blank()),
            (Role::Value { encoding, .. }, _) if encoding.is_text() => {
                quote_spanned!(*span=> #rt::TextValue::blank())
            }
            (Role::Value { encoding: Encoding::Marker { .. }, .. }, _) => {
                quote!(::core::default::Default::default())
            }
            (Role::Value { default: Some(raw), .. }, Conversion::Exact) => {
                let raw = number(*raw);
                quote!(#rt::Exact::from_bits(#raw))
            }
            (Role::Group, _) => quote_spanned!(*span=> <#ty as #rt::Packer>::blank()),
            (Role::Replication { body, .. }, _) => {
                let packer = body.packer();
                quote_spanned!(*span=> #rt::Items::empty(<#packer as #rt::Packer>::blank))
            }
            _ => quote_spanned!(*span=> #rt::Value::blank()),
        }
    }

    /// The method that gives an item's size. Without nested records the default serves.
    fn bits(&self, record: &Record) -> Option<TokenStream> {
        /// A guess for what is skipped and varies: its count, and nothing else.
        const EMPTY_REPLICATION_BITS: usize = 16;
        let rt = &self.rt;
        let mut own = 0;
        let mut nested = Vec::new();
        for member in record.written() {
            match (&member.role, &member.binding) {
                (Role::Group, Some(binding @ Binding { ty, .. })) => {
                    let field = field(binding);
                    nested.push(quote!(<#ty as #rt::Packer>::bits(&#field)));
                }
                (Role::Replication { count, body, .. }, Some(binding)) => {
                    let field = field(binding);
                    let packer = body.packer();
                    own += usize::from(count.width_bits());
                    nested.push(quote!(#rt::bits_of::<#packer>(#rt::Items::items(&#field))));
                }
                (Role::Gap { members, .. }, _) => {
                    let bits = |it: &Member| it.fixed_bits().unwrap_or(EMPTY_REPLICATION_BITS);
                    own += members.iter().map(bits).sum::<usize>();
                }
                _ => own += member.fixed_bits().unwrap_or(EMPTY_REPLICATION_BITS),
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

/// Adds the records within `members`, inner ones first.
fn collect_records<'r>(members: &'r [Member], records: &mut Vec<&'r Record>) {
    for member in members {
        match &member.role {
            Role::Replication { body: Body::Record(record), .. }
                if !records.iter().any(|known| known.packer == record.packer) =>
            {
                collect_records(&record.members, records);
                records.push(record);
            }
            Role::Replication { body: Body::Searched(members), .. } => {
                collect_records(members, records);
            }
            _ => {}
        }
    }
}

/// What lets compression compare and copy whole items. Only exact types are sure to compare as their
/// bits do, and to be `Copy`.
fn shortcuts(record: &Record) -> Option<TokenStream> {
    let is_exact = record.bound().all(|(_, _, binding)| binding.conversion == Conversion::Exact);
    if !is_exact || !record.is_direct() || record.bound().next().is_none() {
        return None;
    }
    let fields = record.bound().map(|(_, _, binding)| {
        let one = field_of(&quote!(one), binding);
        let other = field_of(&quote!(other), binding);
        quote!(& (#one == #other))
    });
    Some(quote! {
        const COPY: ::core::option::Option<fn(&mut [Self::Item], &[Self::Item])> =
            ::core::option::Option::Some(<[_]>::copy_from_slice);

        #[inline]
        fn is_same(one: &Self::Item, other: &Self::Item) -> bool {
            true #(#fields)*
        }
    })
}
