//! What the fields of a generated struct mean.

use bufr_runtime::{Count, Encoding};
use quote::quote;

use crate::emit::{Content, ListKind, MappedField, MappedStruct};
use crate::model::{Body, Record, Role};
use crate::slots::Slot;

/// A generated struct has a field for each of `slots`, in order, so descriptors identify them.
pub fn mapped<'a>(record: &'a Record, slots: &[Slot], is_whole: bool) -> MappedStruct<'a> {
    let fields = record.bound().filter_map(|(index, role, binding)| {
        let (content, container) = match (role, &slots[index]) {
            (Role::Replication { count, body: Body::Packer(ty), .. }, _) => {
                let blank = quote!(::core::default::Default::default);
                (Content::Struct { ty: ty.0.clone(), blank }, Some(list_kind(*count)))
            }
            (_, Slot::Replication { count, body, .. }) => {
                (value(body.first()?)?, Some(list_kind(*count)))
            }
            (_, slot) => (value(slot)?, None),
        };
        Some(MappedField {
            name: binding.name.clone()?,
            content,
            container,
            rank: None,
            is_optional: false,
            is_lossy: false,
            span: binding.span,
        })
    });
    MappedStruct {
        name: &record.packer,
        is_whole,
        named_templates: Vec::new(),
        picks: false,
        fields: fields.collect(),
    }
}

/// A new reference value (2 03) belongs to the layout, so an edit keeps the message's own.
fn value(slot: &Slot) -> Option<Content> {
    let Slot::Field { field, .. } = slot else { return None };
    let is_reference = matches!(field.encoding, Encoding::NewReference { .. });
    (!is_reference).then(|| Content::of_value(field.descriptor.to_string(), field.encoding))
}

fn list_kind(count: Count) -> ListKind {
    match count {
        Count::Fixed(_) => ListKind::Array,
        Count::Delayed { width_bits: 1 } => ListKind::Optional,
        Count::Delayed { .. } => ListKind::List,
        Count::Repetition { .. } => ListKind::Repetition,
    }
}
