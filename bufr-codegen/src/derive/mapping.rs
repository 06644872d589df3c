//! What a derived struct's fields mean, for reading and editing layouts that were not compiled.

use bufr_tables::select::{Name, Selector};
use bufr_tables::{ElementKind, Tables};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Type;

use super::fields::{Field, Holds, Kind, Struct};
use super::types::{self, Container, ContainerKind};
use crate::descriptors::parse_list;
use crate::emit::{Content, Emitter, ListKind, MappedField, MappedStruct};

pub fn implement(derived: &Struct, emitter: &Emitter, tables: &Tables) -> TokenStream {
    let describer = Describer { emitter, tables, kind: derived.kind };
    let texts = derived.attributes.templates.iter().map(|text| text.value());
    emitter.mapping(&MappedStruct {
        name: &derived.name,
        is_whole: derived.kind != Kind::Part && derived.attributes.replication.is_none(),
        named_templates: texts.filter_map(|text| parse_list(&text).ok()).collect(),
        picks: derived.kind != Kind::Defining,
        fields: derived.fields.iter().map(|field| describer.field(field)).collect(),
    })
}

struct Describer<'a> {
    emitter: &'a Emitter,
    tables: &'a Tables,
    kind: Kind,
}

impl Describer<'_> {
    fn field(&self, field: &Field) -> MappedField {
        let attributes = &field.attributes;
        let last_number = attributes.replication.as_ref().and_then(|it| it.value.last().copied());
        let number = attributes.rank.or(attributes.in_replication).map(|number| number.value);
        let mut mapped = MappedField {
            name: field.name.clone(),
            content: Content::Time,
            container: None,
            rank: number.or(last_number),
            is_optional: types::is_option(&field.ty) || attributes.optional,
            is_lossy: attributes.lossy,
            span: field.span(),
        };
        match (field.holds(), attributes.selector()) {
            (Holds::Values(container), Some(selector)) => {
                mapped.content = self.value(selector.value, container.item);
                mapped.container = Some(list_kind(&container));
                mapped.is_optional = types::is_option(container.item) || attributes.optional;
            }
            (_, Some(selector)) => mapped.content = self.value(selector.value, &field.ty),
            // In a struct that defines its template, an unmarked `DateTime` is a struct of the user's.
            (Holds::Time, None) if self.kind != Kind::Defining || attributes.named.is_some() => {}
            (holds, None) => {
                let krate = &self.emitter.krate;
                let ty = &field.ty;
                let (item, container) = match (Container::of(ty), holds) {
                    (Some(container), _) => {
                        (container.item.to_token_stream(), Some(list_kind(&container)))
                    }
                    (None, Holds::Placed) => {
                        (quote!(<#ty as #krate::Items>::Item), Some(ListKind::List))
                    }
                    (None, _) => (ty.to_token_stream(), None),
                };
                mapped.content = self.nested(item);
                mapped.container = container;
            }
        }
        mapped
    }

    fn nested(&self, ty: TokenStream) -> Content {
        let rt = &self.emitter.rt;
        let blank = match self.kind {
            Kind::Defining => quote!(<#ty as #rt::Packer>::blank),
            _ => quote!(<#ty as #rt::Blank>::blank),
        };
        Content::Struct { ty, blank }
    }

    /// The type tells what kind of value it is. For an alias or an enum, the tables do.
    fn value(&self, selector: &Selector, ty: &Type) -> Content {
        let text = selector.to_string();
        match types::value_name(ty).as_str() {
            "Marker" => Content::Marker(text),
            "String" | "Text" => Content::Text(text),
            _ if !types::is_value(ty) && self.is_text(selector.name()) => Content::Text(text),
            _ => Content::Number(text),
        }
    }

    fn is_text(&self, name: &Name) -> bool {
        let element = match name {
            // Operator 2 05 inserts text.
            Name::Descriptor(descriptor) if descriptor.f() == 2 => return descriptor.x() == 5,
            Name::Descriptor(descriptor) => self.tables.element(*descriptor),
            Name::Key(key) => self.tables.elements().find(|element| element.key == *key),
        };
        element.is_some_and(|element| element.kind == ElementKind::Text)
    }
}

fn list_kind(container: &Container<'_>) -> ListKind {
    match container.kind {
        ContainerKind::Array(_) => ListKind::Array,
        ContainerKind::List => ListKind::List,
        ContainerKind::Optional => ListKind::Optional,
        ContainerKind::Repetition => ListKind::Repetition,
    }
}
