//! A struct whose fields are the template.

use bufr_runtime::{Count, Descriptor};
use bufr_tables::{ElementKind, Layout, Node};
use proc_macro2::Ident;
use quote::{ToTokens, format_ident, quote};
use syn::Type;

use super::attributes::{FieldAttributes, Spanned, StructAttributes};
use super::types::{self, Container, ContainerKind};
use super::{Context, Derived, Field};
use crate::emit::Descriptors;
use crate::model::{Body, Code, Item, Member, Record, Role};
use crate::signature::{Usage, Versions, is_self_contained};

pub fn derive(
    context: &mut Context<'_>,
    name: &Ident,
    attributes: &StructAttributes,
    fields: &[Field<'_>],
) -> Option<Derived> {
    if let Some(replication) = &attributes.replication {
        context
            .faults
            .at(replication.span, "a replication belongs to a template; add `template = \"...\"`");
    }
    if fields.is_empty() && context.faults.0.is_none() {
        context.faults.on(name, "a template needs at least one field");
    }
    let mut definer = Definer { context, section3: Vec::new(), own: Vec::new() };
    let members = fields.iter().filter_map(|field| definer.member(field)).collect();
    let Definer { section3, own, .. } = definer;
    let signature = Usage::of(context.tables, &own).signature(&attributes.settings, Versions::ALL);
    Some(Derived {
        record: Record::new(name.clone(), Item::Fields { ignored: Vec::new() }, members),
        whole: Some((signature, section3, is_self_contained(context.tables, &own))),
    })
}

struct Definer<'a, 'c> {
    context: &'a mut Context<'c>,
    section3: Vec<Descriptors>,
    /// The elements and operators of the struct itself, without those of nested structs.
    own: Vec<Descriptor>,
}

impl Definer<'_, '_> {
    fn member(&mut self, field: &Field<'_>) -> Option<Member> {
        let (attributes, ty) = (&field.attributes, &field.syntax.ty);
        let keys = ["", "width", "scale", "precision", "count_bits", "lossy"];
        attributes.allow_only(
            &keys,
            "it picks from a template, and the struct names none",
            self.context.faults,
        );
        let container = if attributes.descriptor.is_some() {
            Container::of_values(ty)
        } else {
            Container::of(ty)
        };
        let Some(Container { kind, item }) = container else {
            if let Some(count_bits) = attributes.count_bits {
                self.context.faults.at(count_bits.span, "only a `Vec` has a count");
            }
            let (role, descriptors) = self.single(field, ty)?;
            self.section3.push(descriptors);
            return Some(Member::new(role, Some(field.binding())));
        };
        let (count, length) = self.count(attributes, kind)?;
        let (role, descriptors) = self.single(field, item)?;
        let (body, again) = match &descriptors {
            Descriptors::Known(list) => {
                let packer = format_ident!("__BufrValues{}", self.section3.len());
                let only = Member::new(role, Some(types::bare(item)));
                (
                    Body::Record(Box::new(Record::new(
                        packer,
                        Item::Bare(Code(item.to_token_stream())),
                        vec![only],
                    ))),
                    Descriptors::Known(list.clone()),
                )
            }
            _ => (
                Body::Packer(Code(item.to_token_stream())),
                Descriptors::Nested(item.to_token_stream()),
            ),
        };
        self.section3
            .push(Descriptors::Replicating { body: Box::new(again), length: length.clone() });
        self.section3.extend(count.factor().map(|factor| Descriptors::Known(vec![factor])));
        self.section3.push(descriptors);
        Some(Member::new(
            Role::Replication { count, length: length.map(Code), body },
            Some(field.binding()),
        ))
    }

    fn count(
        &mut self,
        attributes: &FieldAttributes,
        kind: ContainerKind<'_>,
    ) -> Option<(Count, Option<proc_macro2::TokenStream>)> {
        let width_bits = match (attributes.count_bits, kind) {
            (None, _) => 16,
            (
                Some(Spanned { value: bits @ (8 | 16), .. }),
                ContainerKind::List | ContainerKind::Repetition,
            ) => bits as u8,
            (Some(Spanned { span, .. }), _) => {
                self.context.faults.at(span, "only a `Vec` has a count, and that has 8 or 16 bits");
                return None;
            }
        };
        Some(match kind {
            ContainerKind::Array(length) => {
                if types::literal(length).is_some_and(|length| !(1..=255).contains(&length)) {
                    self.context
                        .faults
                        .on(length, "an array holds 1 to 255 items; use a `Vec` for more");
                }
                (Count::Fixed(0), Some(length.to_token_stream()))
            }
            ContainerKind::List => (Count::Delayed { width_bits }, None),
            ContainerKind::Optional => (Count::Delayed { width_bits: 1 }, None),
            ContainerKind::Repetition => (Count::Repetition { width_bits }, None),
        })
    }

    /// One value, or one nested struct.
    fn single(&mut self, field: &Field<'_>, ty: &Type) -> Option<(Role, Descriptors)> {
        let attributes = &field.attributes;
        let inner = if attributes.descriptor.is_some() {
            Container::of_values(ty)
        } else {
            Container::of(ty)
        };
        if inner.is_some() && (attributes.descriptor.is_some() || !types::is_value(ty)) {
            self.context
                .faults
                .on(ty, "a replication inside a replication needs a struct of its own");
            return None;
        }
        let Some(descriptor) = attributes.descriptor else { return self.nested(field, ty) };
        let resolved = self.resolve(attributes, descriptor);
        let (descriptors, element) =
            resolved.map_err(|fault| self.context.faults.at(fault.span, fault.value)).ok()?;
        self.context.check_value(ty, &element, attributes.lossy);
        self.own.extend(&descriptors);
        Some((
            Role::Value { encoding: element.encoding, default: None },
            Descriptors::Known(descriptors),
        ))
    }

    fn nested(&mut self, field: &Field<'_>, ty: &Type) -> Option<(Role, Descriptors)> {
        if types::is_value(ty) {
            self.context.faults.on(
                &field.syntax.ident,
                "this field needs a descriptor, such as `#[bufr(\"012101\")]`, or `#[bufr(skip)]`",
            );
            return None;
        }
        let keys = ["count_bits", "rank", "replication"];
        field.attributes.allow_only(
            &keys,
            "the nested struct says how its fields are stored",
            self.context.faults,
        );
        let rt = &self.context.emitter.rt;
        let message = "this template leaves an operator in force or depends on its data, so it cannot be nested";
        self.context.assert(ty, quote!(<#ty as #rt::Template>::IS_SELF_CONTAINED), message);
        Some((Role::Group, Descriptors::Nested(ty.to_token_stream())))
    }

    /// The element with the operators that its attributes ask for, and how that is stored.
    fn resolve(
        &self,
        attributes: &FieldAttributes,
        Spanned { value: descriptor, span }: Spanned<Descriptor>,
    ) -> Result<(Vec<Descriptor>, bufr_tables::Field), Spanned<String>> {
        let fault = |span, value: String| Spanned { value, span };
        if descriptor.f() != 0 {
            let advice = "for a sequence, nest a struct that has it as its `template`";
            return Err(fault(span, format!("a field takes an element, such as 012101; {advice}")));
        }
        let tables = self.context.tables;
        let resolve = |list: &[Descriptor], span| match Layout::resolve(tables, list)
            .as_ref()
            .map(Layout::nodes)
        {
            Ok([Node::Field(field)]) => Ok(field.clone()),
            Ok(_) => Err(fault(span, format!("{descriptor} is not one value"))),
            Err(error) => Err(fault(span, error.to_string())),
        };
        let plain = resolve(&[descriptor], span)?;
        let FieldAttributes { width, scale, precision, .. } = *attributes;
        let Some(Spanned { span, .. }) = precision.or(scale).or(width) else {
            return Ok((vec![descriptor], plain));
        };
        let format = plain.encoding.format();
        let operators = match (
            plain.element.as_ref().map(|element| element.kind),
            width,
            scale,
            precision,
        ) {
            (Some(ElementKind::Text), Some(width), None, None) => vec![(8, width.value)],
            (Some(ElementKind::Text), ..) => {
                return Err(fault(
                    span,
                    format!("{descriptor} is text, and has only a `width` in characters"),
                ));
            }
            (kind, ..) if kind != Some(ElementKind::Number) || descriptor.x() == 31 => {
                return Err(fault(
                    span,
                    format!(
                        "no operator applies to {descriptor}, which is a code, a set of flags or of class 31"
                    ),
                ));
            }
            (_, None, None, Some(precision)) => vec![(7, precision.value)],
            (_, _, _, Some(_)) => {
                let message = "2 07 (`precision`) must not be nested with 2 01 (`width`) or 2 02 (`scale`); it already widens the element";
                return Err(fault(span, message.into()));
            }
            _ => {
                let width =
                    width.map(|width| (1, 128 + width.value - i64::from(format.width_bits)));
                let scale = scale.map(|scale| (2, 128 + scale.value - i64::from(format.scale)));
                width.into_iter().chain(scale).filter(|&(_, operand)| operand != 128).collect()
            }
        };
        let mut list = vec![descriptor];
        for (x, operand) in operators.into_iter().rev() {
            let operand = u8::try_from(operand).ok().filter(|&operand| operand > 0);
            let operand = operand.ok_or_else(|| {
                fault(span, "an operator changes a width or scale by at most 127".into())
            })?;
            list.insert(0, Descriptor::new(2, x, operand));
            list.push(Descriptor::new(2, x, 0));
        }
        resolve(&list, span).map(|field| (list, field))
    }
}
