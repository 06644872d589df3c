//! The constant outline of a record.

use bufr_runtime::{Count, Encoding, Format};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;

use super::{Emitter, number};
use crate::model::{Body, Member, Role};

impl Emitter {
    pub(super) fn shape(&self, members: &[Member]) -> TokenStream {
        let (rt, parts) = (&self.rt, members.iter().map(|member| self.part_of(member)));
        quote!(&#rt::Shape::new(&[#(#parts),*]))
    }

    fn part_of(&self, member: &Member) -> TokenStream {
        let rt = &self.rt;
        let name = match member.binding.as_ref().map(|binding| &binding.name) {
            Some(Some(name)) => {
                let name = name.unraw().to_string();
                quote!(#name)
            }
            Some(None) => quote!(#rt::BARE),
            None => quote!(""),
        };
        match &member.role {
            Role::Value { encoding, default } => {
                let (value, default) =
                    (self.value_part(&name, *encoding), default.map(number).into_iter());
                quote!(#value #(.with_default(#default))*)
            }
            Role::Group => {
                let ty = member.binding.as_ref().map(|binding| &binding.ty);
                quote!(#rt::Part::group(#name, <#ty as #rt::Packer>::SHAPE))
            }
            Role::Replication { count, length, body } => {
                let count = match (count, length) {
                    (_, Some(length)) => quote!(Fixed((#length) as u16)),
                    (Count::Fixed(count), None) => {
                        let count = number(*count);
                        quote!(Fixed(#count))
                    }
                    (Count::Delayed { width_bits }, None) => with_width("Delayed", *width_bits),
                    (Count::Repetition { width_bits }, None) => {
                        with_width("Repetition", *width_bits)
                    }
                };
                let body = match (body, body.packer()) {
                    (Body::Skipped(members), _) => self.shape(members),
                    (_, packer) => quote!(<#packer as #rt::Packer>::SHAPE),
                };
                quote!(#rt::Part::replication(#name, #rt::Count::#count, #body))
            }
            Role::Bitmap(operator) => {
                let operator = format_ident!("{operator:?}");
                quote!(#rt::Part::bitmap(#rt::BitmapOperator::#operator))
            }
        }
    }

    fn value_part(&self, name: &TokenStream, encoding: Encoding) -> TokenStream {
        let rt = &self.rt;
        let variant = match encoding {
            Encoding::Number(format) if format.has_missing => {
                let arguments = arguments(format);
                return quote!(#rt::Part::number(#name, #arguments));
            }
            Encoding::Text { len_octets } => {
                let len = number(len_octets);
                return quote!(#rt::Part::text(#name, #len));
            }
            Encoding::Number(format) => {
                let format = self.format(format);
                quote!(Number(#format))
            }
            Encoding::Associated { width_bits } => with_width("Associated", width_bits),
            Encoding::Inserted { len_octets } => {
                let len = number(len_octets);
                quote!(Inserted { len_octets: #len })
            }
            Encoding::BitmapBit => quote!(BitmapBit),
            Encoding::NewReference { slot, width_bits } => {
                let (slot, width) = (number(slot), number(width_bits));
                quote!(NewReference { slot: #slot, width_bits: #width })
            }
            Encoding::Rebased { width_bits, scale, slot } => {
                let (width, scale, slot) = (number(width_bits), number(scale), number(slot));
                quote!(Rebased { width_bits: #width, scale: #scale, slot: #slot })
            }
            Encoding::Marker { difference } => quote!(Marker { difference: #difference }),
        };
        quote!(#rt::Part::value(#name, #rt::Encoding::#variant))
    }

    pub fn format(&self, format: Format) -> TokenStream {
        let (rt, arguments) = (&self.rt, arguments(format));
        let never_missing = (!format.has_missing).then(|| quote!(.never_missing()));
        quote!(#rt::Format::new(#arguments) #never_missing)
    }
}

fn arguments(format: Format) -> TokenStream {
    let (width, scale, reference) =
        (number(format.width_bits), number(format.scale), number(format.reference));
    quote!(#width, #scale, #reference)
}

fn with_width(variant: &str, width_bits: u8) -> TokenStream {
    let (variant, width) = (format_ident!("{variant}"), number(width_bits));
    quote!(#variant { width_bits: #width })
}
