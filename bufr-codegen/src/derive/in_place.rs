//! The view and the stream of a struct that asks for them.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident};

use super::faults::Faults;
use super::fields::{Field, Struct};
use super::types::{self, Container, ContainerKind};
use crate::emit::{Emitter, InPlace, ViewedField};
use crate::model::{Member, Record, Role};

const NEEDS_HEAP: &str = "a template with markers or new reference values has no views or streams";

pub fn compile(
    emitter: &Emitter,
    derived: &Struct,
    record: &Record,
    is_whole: bool,
    faults: &mut Faults,
) -> InPlace {
    // A field with a fault is not bound, and would be reported again.
    if !faults.is_empty() {
        return InPlace::default();
    }
    let mut items = view(emitter, derived, record, is_whole, faults).unwrap_or_default();
    items.implementations.extend(stream(emitter, derived, record, faults));
    items
}

fn view(
    emitter: &Emitter,
    derived: &Struct,
    record: &Record,
    is_whole: bool,
    faults: &mut Faults,
) -> Option<InPlace> {
    let asked = derived.attributes.view.as_ref()?;
    if record.depends_on_data() {
        faults.at(asked.span, NEEDS_HEAP);
    }
    for field in derived.fields.iter().filter(|field| !has_one_place(record, field)) {
        let message = "a view needs each field to have one place in the first template, with no \
                       condition, and no list inside a plain struct; use `decode_each` instead";
        faults.on(&field.name, message);
    }
    let fields = derived.fields.iter().map(|field| ViewedField {
        name: &field.name,
        ty: field.ty.to_token_stream(),
        visibility: field.visibility.to_token_stream(),
        is_option: types::is_option(&field.ty),
    });
    let fields: Vec<_> = fields.collect();
    let name = asked.value.clone().unwrap_or_else(|| format_ident!("{}View", derived.name));
    let visibility = derived.visibility.to_token_stream();
    Some(emitter.derived_view(record, &name, &visibility, &fields, is_whole))
}

/// Whether the parts that are bound to `field` are all that reading it takes.
fn has_one_place(record: &Record, field: &Field) -> bool {
    let name = Some(&field.name);
    let mut own = record.bound().filter(|(.., binding)| binding.root() == name).peekable();
    own.peek().is_some()
        && own.all(|(_, role, it)| it.within.is_empty() || matches!(role, Role::Value { .. }))
        && record.cleared.iter().all(|cleared| cleared.binding().root() != name)
        && !record.members.iter().any(|member| member.searches_for(&field.name))
}

fn stream(
    emitter: &Emitter,
    derived: &Struct,
    record: &Record,
    faults: &mut Faults,
) -> Option<TokenStream> {
    let span = derived.attributes.stream?;
    let is_list = |field: &&Field| {
        Container::of(&field.ty).is_some_and(|it| matches!(it.kind, ContainerKind::List))
    };
    let lists: Vec<_> = derived.fields.iter().filter(is_list).collect();
    if record.depends_on_data() {
        faults.at(span, NEEDS_HEAP);
    } else if lists.is_empty() {
        faults.at(
            span,
            "this struct has no `Vec` or `List` to stream; `encode_stream` takes it as it is",
        );
    }
    let mut streamed = Vec::new();
    for field in lists {
        let holds_it = |member: &Member| {
            member.binding.as_ref().is_some_and(|binding| binding.root() == Some(&field.name))
        };
        match record.written().iter().position(holds_it) {
            Some(index) => streamed.push(index),
            None => {
                let message = "a stream needs each list to lie in the first template, outside any optional block";
                faults.on(&field.name, message);
            }
        }
    }
    Some(emitter.stream(record, &streamed, &derived.visibility.to_token_stream()))
}
