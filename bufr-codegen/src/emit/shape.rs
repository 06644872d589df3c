//! The constant outline of a record.

use bufr_runtime::{Count, Encoding, Format};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, number};
use crate::model::{Binding, Body, Code, Member, Role};

/// Which of a record's two outlines is meant.
#[derive(Clone, Copy)]
pub enum Direction {
    Read,
    Write,
}

/// The outlines of what several layouts skip. Each is a constant, so that it is compiled once.
#[derive(Default)]
pub struct Gaps {
    known: Vec<Vec<Member>>,
    pub constants: TokenStream,
    /// Markers take the formats of earlier values, so in their layouts a width is not enough.
    pub keeps_formats: bool,
}

impl Emitter {
    /// A `&'static Shape`. The constants for any gaps among `members` are added to `gaps`.
    pub(super) fn shape(
        &self,
        members: &[Member],
        direction: Direction,
        gaps: &mut Gaps,
    ) -> TokenStream {
        let rt = &self.rt;
        let parts = members.iter().map(|member| self.part_of(member, direction, gaps));
        quote!(&#rt::Shape::new(&[#(#parts),*]))
    }

    fn passed_once(&self, shape: &impl quote::ToTokens) -> TokenStream {
        let rt = &self.rt;
        quote!(#rt::Part::replication("", #rt::Count::Fixed(1), #shape))
    }

    /// The constant for `members`, which are all skipped. Stretches of numbers are given by their
    /// widths alone. That compiles quickly, and a reader passes over each stretch in one step.
    fn gap(&self, members: &[Member], gaps: &mut Gaps) -> Ident {
        let name = |index: usize| format_ident!("BUFR_GAP_{index}");
        if let Some(index) = gaps.known.iter().position(|known| known == members) {
            return name(index);
        }
        let rt = &self.rt;
        let parts = match members.iter().map(unread_width).collect::<Option<Vec<_>>>() {
            Some(widths) => {
                let widths = widths.into_iter().map(number);
                quote!(#rt::unread([#(#widths),*]))
            }
            None => {
                let is_number = |member: &Member| unread_width(member).is_some();
                let stretches = members.chunk_by(|one, next| is_number(one) && is_number(next));
                let parts = stretches.map(|stretch| match &stretch[0].role {
                    _ if stretch.len() > 1 => self.passed_once(&self.gap(stretch, gaps)),
                    Role::Replication { count, body: Body::Skipped(body), .. } => {
                        let count = self.count(*count, None);
                        let body = self.gap(body, gaps);
                        quote!(#rt::Part::replication("", #count, #body))
                    }
                    _ => self.part_of(&stretch[0], Direction::Read, gaps),
                });
                quote!([#(#parts),*])
            }
        };
        let name = name(gaps.known.len());
        gaps.known.push(members.to_vec());
        gaps.constants.extend(quote!(const #name: &#rt::Shape = &#rt::Shape::new(&#parts);));
        name
    }

    fn part_of(&self, member: &Member, direction: Direction, gaps: &mut Gaps) -> TokenStream {
        let rt = &self.rt;
        let rival = member.choice.as_ref().and_then(|choice| choice.rivals.get(choice.turn));
        let name = member.binding.as_ref().or(rival).map_or(quote!(""), |it| self.label(it));
        let constant = match direction {
            Direction::Read => quote!(SHAPE),
            Direction::Write => quote!(WRITTEN),
        };
        match &member.role {
            Role::Value { encoding, default } => {
                let value = self.value_part(&name, *encoding);
                let default = default.map(number).into_iter();
                quote!(#value #(.with_default(#default))*)
            }
            Role::Group => {
                let ty = member.binding.as_ref().map(|binding| &binding.ty);
                quote!(#rt::Part::group(#name, <#ty as #rt::Packer>::#constant))
            }
            Role::Replication { count, length, body } => {
                let count = self.count(*count, length.as_ref());
                let body = match body {
                    Body::Skipped(members) | Body::Searched(members) => {
                        self.shape(members, direction, gaps)
                    }
                    _ => {
                        let packer = body.packer();
                        quote!(<#packer as #rt::Packer>::#constant)
                    }
                };
                quote!(#rt::Part::replication(#name, #count, #body))
            }
            Role::Bitmap(operator) => {
                let operator = format_ident!("{operator:?}");
                quote!(#rt::Part::bitmap(#rt::BitmapOperator::#operator))
            }
            Role::Gap { members, .. } if gaps.keeps_formats => {
                self.passed_once(&self.shape(members, direction, gaps))
            }
            Role::Gap { members, .. } => self.passed_once(&self.gap(members, gaps)),
        }
    }

    fn count(&self, count: Count, length: Option<&Code>) -> TokenStream {
        let rt = &self.rt;
        let width = number(count.width_bits());
        match (count, length) {
            (_, Some(length)) => quote!(#rt::Count::Fixed((#length) as u16)),
            (Count::Fixed(count), None) => {
                let count = number(count);
                quote!(#rt::Count::Fixed(#count))
            }
            (Count::Delayed { .. }, None) => quote!(#rt::Count::Delayed { width_bits: #width }),
            (Count::Repetition { .. }, None) => {
                quote!(#rt::Count::Repetition { width_bits: #width })
            }
        }
    }

    /// A `&'static Part` for a value that several fields may take, which names this one in errors.
    pub(super) fn own_part(&self, binding: &Binding, encoding: Encoding) -> TokenStream {
        let part = self.value_part(&self.label(binding), encoding);
        quote!(const { &#part })
    }

    fn value_part(&self, name: &TokenStream, encoding: Encoding) -> TokenStream {
        let rt = &self.rt;
        match encoding {
            Encoding::Number(format) if format.has_missing => {
                let arguments = arguments(format);
                quote!(#rt::Part::number(#name, #arguments))
            }
            Encoding::Text { len_octets } => {
                let len = number(len_octets);
                quote!(#rt::Part::text(#name, #len))
            }
            _ => {
                let encoding = self.encoding(encoding);
                quote!(#rt::Part::value(#name, #encoding))
            }
        }
    }

    pub(super) fn encoding(&self, encoding: Encoding) -> TokenStream {
        let rt = &self.rt;
        let len = number(encoding.width_bits() / 8);
        let width = number(encoding.width_bits());
        let variant = match encoding {
            Encoding::Number(format) => {
                let format = self.format(format);
                quote!(Number(#format))
            }
            Encoding::Text { .. } => quote!(Text { len_octets: #len }),
            Encoding::Associated { .. } => quote!(Associated { width_bits: #width }),
            Encoding::Inserted { .. } => quote!(Inserted { len_octets: #len }),
            Encoding::BitmapBit => quote!(BitmapBit),
            Encoding::NewReference { slot, .. } => {
                let slot = number(slot);
                quote!(NewReference { slot: #slot, width_bits: #width })
            }
            Encoding::Rebased { scale, slot, .. } => {
                let scale = number(scale);
                let slot = number(slot);
                quote!(Rebased { width_bits: #width, scale: #scale, slot: #slot })
            }
            Encoding::Marker { difference } => quote!(Marker { difference: #difference }),
        };
        quote!(#rt::Encoding::#variant)
    }

    pub fn format(&self, format: Format) -> TokenStream {
        let rt = &self.rt;
        let arguments = arguments(format);
        let never_missing = (!format.has_missing).then(|| quote!(.never_missing()));
        quote!(#rt::Format::new(#arguments) #never_missing)
    }
}

/// The width of a number that is written as missing.
fn unread_width(member: &Member) -> Option<u8> {
    match member.role {
        Role::Value { encoding: Encoding::Number(format), default: None } => {
            Some(format.width_bits)
        }
        _ => None,
    }
}

fn arguments(format: Format) -> TokenStream {
    let width = number(format.width_bits);
    let scale = number(format.scale);
    let reference = number(format.reference);
    quote!(#width, #scale, #reference)
}
