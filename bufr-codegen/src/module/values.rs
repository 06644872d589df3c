//! The name, type and documentation that the tables give a value.

use bufr_runtime::schema::Kind;
use bufr_runtime::{Count, Encoding};
use bufr_tables::{Element, ElementKind, Field};
use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::{Description, number};
use crate::idents::{doc_text, element_name, field_name, plain};
use crate::slots::Slot;

/// Whether a replication holds plain values. `Option` never does: its `null` would hide a missing one.
pub fn is_bare(count: Count, body: &[Slot]) -> bool {
    matches!(body, [Slot::Field { .. }]) && count != Count::Delayed { width_bits: 1 }
}

fn title(field: &Field) -> String {
    let name = field.element.as_ref().map(|element| plain(&element.name));
    match (field.encoding, name) {
        (Encoding::Associated { .. }, _) => "Associated field".into(),
        (Encoding::Inserted { .. }, _) => "Inserted text".into(),
        (Encoding::Marker { .. }, _) => match field.descriptor.x() {
            23 => "Substituted value".into(),
            24 => "Statistical value".into(),
            25 => "Difference value".into(),
            _ => "Replaced value".into(),
        },
        (Encoding::NewReference { .. }, name) => {
            format!("New reference value of {}", name.unwrap_or_default())
        }
        (_, Some(name)) => name,
        (_, None) => format!("Local element {}", field.descriptor),
    }
}

/// The name of slot `index` where no spec gives one, before it is made unique.
pub fn default_name(slots: &[Slot], index: usize) -> String {
    match &slots[index] {
        Slot::Field { field, .. } => match (field.encoding, &field.element) {
            (Encoding::Associated { .. }, _) if index + 1 < slots.len() => {
                default_name(slots, index + 1) + "_associated"
            }
            (Encoding::NewReference { .. }, Some(element)) => element_name(element) + "_reference",
            (Encoding::Marker { .. } | Encoding::Associated { .. }, _) | (_, None) => {
                field_name(&title(field))
            }
            (_, Some(element)) => element_name(element),
        },
        Slot::Replication { count, body, .. } if is_bare(*count, body) => default_name(body, 0),
        Slot::Replication { body, .. } => {
            // Qualifiers say least about what a group holds.
            let is_telling = |slot: &Slot| match slot {
                Slot::Field { field, .. } => {
                    field.descriptor.f() == 0 && ![8, 31].contains(&field.descriptor.x())
                }
                _ => false,
            };
            let first = body.iter().position(is_telling);
            let first =
                first.or_else(|| body.iter().position(|slot| !matches!(slot, Slot::Bitmap(_))));
            first.map_or("group".into(), |first| default_name(body, first) + "_group")
        }
        Slot::Bitmap(_) => String::new(),
    }
}

/// The element of a field that gets a type of its own, and its width.
pub fn code_table(field: &Field) -> Option<(&Element, u8)> {
    let (Encoding::Number(format), Some(element)) = (field.encoding, &field.element) else {
        return None;
    };
    let is_plain =
        format.has_missing && format.width_bits <= 32 && (format.scale, format.reference) == (0, 0);
    (is_plain && matches!(element.kind, ElementKind::Code | ElementKind::Flags))
        .then_some((element, format.width_bits))
}

/// The type of a field that is no [`code_table`], and whether that is its raw integer.
pub fn plain_type(encoding: Encoding) -> (TokenStream, bool) {
    let format = encoding.format();
    let width = number(format.width_bits);
    let scale = number(format.scale);
    let reference = number(format.reference);
    match encoding {
        _ if encoding.is_text() => {
            let len = number(encoding.width_bits() / 8);
            (quote!(Text<#len>), false)
        }
        Encoding::Marker { .. } => (quote!(Marker), false),
        Encoding::NewReference { .. } => (quote!(i64), false),
        Encoding::Rebased { .. } => (quote!(Option<Decimal>), false),
        _ if format.has_missing => (quote!(Number<#width, #scale, #reference>), true),
        _ if (format.scale, format.reference) == (0, 0) => (quote!(Unsigned<#width>), true),
        _ => (quote!(Option<Decimal>), false),
    }
}

pub fn describe(field: &Field) -> Description {
    let element = field.element.as_ref().filter(|_| {
        matches!(
            field.encoding,
            Encoding::Number(_) | Encoding::Rebased { .. } | Encoding::Text { .. }
        )
    });
    let kind = match (field.encoding, element.map(|element| element.kind)) {
        (encoding, _) if encoding.is_text() => Kind::Text,
        (Encoding::Marker { .. }, _) => Kind::Marker,
        (_, Some(ElementKind::Code)) => Kind::Code,
        (_, Some(ElementKind::Flags)) => Kind::Flags,
        _ => Kind::Number,
    };
    let unit = element.map(|element| plain(&element.unit)).unwrap_or_default();
    Description { descriptor: field.descriptor, title: title(field), unit, kind }
}

/// The spec's words or the table's, with the unit; then how the value is stored.
pub fn doc(field: &Field, given: Option<&str>) -> String {
    let Description { descriptor, title, unit, kind } = describe(field);
    let title = doc_text(&title);
    let format = field.encoding.format();
    let unit = match kind {
        Kind::Number if !unit.is_empty() && !unit.eq_ignore_ascii_case("numeric") => {
            format!(" ({})", doc_text(&unit))
        }
        _ => String::new(),
    };
    let storage = match (kind, field.encoding) {
        (Kind::Text, encoding) => format!("{} characters", encoding.width_bits() / 8),
        (Kind::Marker, _) => "stored like the element that the bitmap selects".into(),
        (_, Encoding::Rebased { .. }) => {
            format!(
                "scale {}, {} bits, with the reference that the data gives",
                format.scale, format.width_bits
            )
        }
        (Kind::Number, Encoding::Number(_)) => format!(
            "scale {}, reference {}, {} bits: {} to {}",
            format.scale,
            format.reference,
            format.width_bits,
            format.min(),
            format.max()
        ),
        _ => format!("{} bits", format.width_bits),
    };
    match given {
        Some(given) => {
            let given = given.trim().trim_end_matches('.');
            format!("{given}{unit}.\n\n`{descriptor:#}`, {title}; {storage}.")
        }
        None => format!("{title}{unit}.\n\n`{descriptor:#}`; {storage}."),
    }
}
