//! A struct whose fields are the template.

mod operators;

use bufr_runtime::{Count, Descriptor};
use bufr_tables::{Layout, Node};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::Type;

use super::attributes::{FieldAttributes, Named};
use super::checks::{Check, ValueField};
use super::faults::Faults;
use super::fields::{Field, bare_binding};
use super::items::Spanned;
use super::types::{self, Container, ContainerKind};
use super::{Compiled, Context};
use crate::emit::{Descriptors, Whole};
use crate::model::{Binding, Body, Code, Conversion, Item, Member, Record, Role, TIME_UNITS};
use crate::signature::{Usage, Versions, is_self_contained};
use crate::slots::Slot;

/// Year, month and day; then hour, minute and second.
const DATE_AND_TIME: [Descriptor; 2] = [Descriptor::new(3, 1, 11), Descriptor::new(3, 1, 13)];

pub fn compile(context: &Context<'_>, faults: &mut Faults) -> Option<Compiled> {
    let Context { emitter, tables, derived, leading } = *context;
    if let Some(replication) = &derived.attributes.replication {
        faults
            .at(replication.span, "a replication belongs to a template; add `template = \"...\"`");
    }
    if derived.fields.is_empty() && faults.is_empty() {
        faults.on(&derived.name, "a template needs at least one field");
    }
    let mut definer = Definer {
        context,
        faults,
        members: Vec::new(),
        section3: Vec::new(),
        own: Vec::new(),
        checks: Vec::new(),
    };
    for field in &derived.fields {
        definer.add(field);
    }
    let Definer { members, section3, own, checks, .. } = definer;
    let item = Item::Fields { ignored: derived.ignored.clone() };
    let record = Record::new(derived.name.clone(), item, members);
    let settings = &derived.attributes.settings;
    let mut bindings = record.bound().map(|(_, _, binding)| binding);
    let template = emitter.template(&Whole {
        name: &derived.name,
        settings,
        signature: &Usage::of(tables, &own).signature(settings, Versions::ALL),
        section3: &section3,
        is_self_contained: is_self_contained(tables, &own),
        leading,
        time: bindings.find(|binding| matches!(binding.conversion, Conversion::Time(_))),
        hooks: TokenStream::new(),
    });
    drop(bindings);
    let assertions = checks.iter().map(Check::assertion);
    let packers = emitter.packers(&record);
    Some(Compiled { items: quote!(#(#assertions)* #packers #template), record, is_whole: true })
}

struct Definer<'a> {
    context: &'a Context<'a>,
    faults: &'a mut Faults,
    members: Vec<Member>,
    section3: Vec<Descriptors>,
    /// The elements and operators of the struct itself, without those of nested structs.
    own: Vec<Descriptor>,
    checks: Vec<Check>,
}

/// One value, or one nested struct.
struct Single {
    role: Role,
    descriptors: Descriptors,
}

/// How the items of a list are counted.
struct Counting {
    count: Count,
    /// The length of an array.
    length: Option<TokenStream>,
    factor: Option<Descriptor>,
}

impl Definer<'_> {
    /// `None` after a fault.
    fn add(&mut self, field: &Field) -> Option<()> {
        let attributes = &field.attributes;
        let keys = ["width", "scale", "precision", "count_bits", "factor", "lossy", "optional"];
        let reason = "it picks from a template, and the struct names none";
        attributes.keys.allow_only(&keys, reason, self.faults);
        if let Some(Spanned { value: Named::DateTime, .. }) = attributes.named {
            return self.add_time(field);
        }
        if let Some(container) = container_of(attributes, &field.ty) {
            return self.add_list(field, &container);
        }
        if let Some(span) = span_of_count(attributes) {
            self.faults.at(span, "only a `Vec` has a count");
        }
        let Single { role, descriptors } = self.single(field, &field.ty)?;
        self.section3.push(descriptors);
        self.members.push(Member::new(role, Some(field.binding())));
        Some(())
    }

    fn add_time(&mut self, field: &Field) -> Option<()> {
        field.attributes.keys.allow_only(&[], "a date and time is 301011 301013", self.faults);
        let layout = Layout::resolve(self.context.tables, &DATE_AND_TIME);
        let layout = layout.map_err(|error| self.faults.at(field.naming_span(), error)).ok()?;
        for (slot, unit) in Slot::all_of(layout.nodes()).iter().zip(TIME_UNITS) {
            let binding = Binding { conversion: Conversion::Time(unit), ..field.binding() };
            self.members.push(Member { binding: Some(binding), ..Member::skipped(slot) });
        }
        self.own.extend(DATE_AND_TIME);
        self.section3.push(Descriptors::Known(DATE_AND_TIME.into()));
        Some(())
    }

    fn add_list(&mut self, field: &Field, container: &Container<'_>) -> Option<()> {
        let counting = self.counting(&field.attributes, container.kind);
        let Counting { count, length, factor } = self.faults.keep(counting)?;
        let Single { role, descriptors } = self.single(field, container.item)?;
        let item = Code(container.item.to_token_stream());
        let body = match role {
            Role::Group => Body::Packer(item),
            role => {
                let packer = format_ident!("__BufrValues{}", self.section3.len());
                let only = Member::new(role, Some(bare_binding(container.item)));
                Body::Record(Box::new(Record::new(packer, Item::Bare(item), vec![only])))
            }
        };
        let replicated = Box::new(descriptors.clone());
        self.section3.push(Descriptors::Replicating { body: replicated, length: length.clone() });
        self.section3.extend(factor.map(|factor| Descriptors::Known(vec![factor])));
        self.section3.push(descriptors);
        let role = Role::Replication { count, length: length.map(Code), body };
        self.members.push(Member::new(role, Some(field.binding())));
        Some(())
    }

    fn counting(
        &mut self,
        attributes: &FieldAttributes,
        kind: ContainerKind<'_>,
    ) -> syn::Result<Counting> {
        let is_list = matches!(kind, ContainerKind::List | ContainerKind::Repetition);
        let width_bits = attributes.count_bits.map_or(16, |bits| bits.value as u8);
        if let Some(span) =
            span_of_count(attributes).filter(|_| !is_list || !matches!(width_bits, 8 | 16))
        {
            return Err(syn::Error::new(
                span,
                "only a `Vec` has a count, and that has 8 or 16 bits",
            ));
        }
        if let Some(factor) = attributes.factor {
            return self.counting_by(factor, attributes, kind);
        }
        let count = match kind {
            ContainerKind::Array(length) => {
                if types::literal(length).is_some_and(|length| !(1..=255).contains(&length)) {
                    let message = "an array holds 1 to 255 items; use a `Vec` for more";
                    return Err(syn::Error::new_spanned(length, message));
                }
                let length = Some(length.to_token_stream());
                return Ok(Counting { count: Count::Fixed(0), length, factor: None });
            }
            ContainerKind::List => Count::Delayed { width_bits },
            ContainerKind::Optional => Count::Delayed { width_bits: 1 },
            ContainerKind::Repetition => Count::Repetition { width_bits },
        };
        Ok(Counting { count, length: None, factor: count.factor() })
    }

    /// The tables give the width of a factor, so this resolves a replication that has it.
    fn counting_by(
        &mut self,
        Spanned { value: factor, span }: Spanned<Descriptor>,
        attributes: &FieldAttributes,
        kind: ContainerKind<'_>,
    ) -> syn::Result<Counting> {
        if attributes.count_bits.is_some() {
            return Err(syn::Error::new(
                span,
                "the `factor` has a width, so leave out `count_bits`",
            ));
        }
        let trial = [Descriptor::new(1, 1, 0), factor, Descriptor::new(0, 1, 1)];
        let layout = Layout::resolve(self.context.tables, &trial);
        let layout = layout.map_err(|error| syn::Error::new(span, error))?;
        let count = match (layout.nodes(), kind) {
            (
                [Node::Replication { count: count @ Count::Delayed { .. }, .. }],
                ContainerKind::List,
            ) => count,
            (
                [Node::Replication { count: count @ Count::Repetition { .. }, .. }],
                ContainerKind::Repetition,
            ) => count,
            _ => {
                let message = "031011 and 031012 count a `Repetition`, and other factors a `Vec`";
                return Err(syn::Error::new(span, message));
            }
        };
        self.own.extend(trial);
        Ok(Counting { count: *count, length: None, factor: Some(factor) })
    }

    fn single(&mut self, field: &Field, ty: &Type) -> Option<Single> {
        let attributes = &field.attributes;
        let descriptor = attributes.descriptor();
        let is_missable_value = descriptor.is_none() && types::is_value(ty);
        if container_of(attributes, ty).is_some() && !is_missable_value {
            self.faults.on(ty, "a replication inside a replication needs a struct of its own");
            return None;
        }
        let Some(descriptor) = descriptor else { return self.nested(field, ty) };
        let operated = operators::apply(self.context.tables, attributes, descriptor);
        let operators::Operated { descriptors, field: element } = self.faults.keep(operated)?;
        let emitter = self.context.emitter;
        let value = ValueField { emitter, ty, access: None, is_lossy: attributes.lossy };
        self.checks.extend(self.faults.keep(value.check(&element))?);
        self.own.extend(&descriptors);
        Some(Single {
            role: Role::Value { encoding: element.encoding, default: None },
            descriptors: Descriptors::Known(descriptors),
        })
    }

    fn nested(&mut self, field: &Field, ty: &Type) -> Option<Single> {
        if types::is_value(ty) {
            let message =
                "this field needs a descriptor, such as `#[bufr(\"012101\")]`, or `#[bufr(skip)]`";
            self.faults.on(&field.name, message);
            return None;
        }
        let reason = "the nested struct says how its fields are stored";
        field.attributes.keys.allow_only(
            &["count_bits", "factor", "replication"],
            reason,
            self.faults,
        );
        let rt = &self.context.emitter.rt;
        let message = "this template leaves an operator in force, depends on its data or holds leading values, so it cannot be nested";
        self.checks.push(Check::new(
            ty,
            quote!(<#ty as #rt::Template>::IS_SELF_CONTAINED),
            message,
        ));
        Some(Single { role: Role::Group, descriptors: Descriptors::Nested(ty.to_token_stream()) })
    }
}

/// With a descriptor, `Option` means a missing value. Without, it is a replication of one or none.
fn container_of<'t>(attributes: &FieldAttributes, ty: &'t Type) -> Option<Container<'t>> {
    if attributes.named.is_some() { Container::of_values(ty) } else { Container::of(ty) }
}

fn span_of_count(attributes: &FieldAttributes) -> Option<proc_macro2::Span> {
    attributes.count_bits.map(|bits| bits.span).or(attributes.factor.map(|factor| factor.span))
}
