//! A struct that picks fields from a template.

use std::hash::{DefaultHasher, Hash, Hasher};

use bufr_runtime::{Count, Descriptor};
use bufr_tables::{Irregularity, Layout};
use proc_macro2::{Ident, Span};
use quote::{ToTokens, format_ident, quote};
use syn::LitStr;

use super::attributes::{Spanned, StructAttributes};
use super::occurrences::{self, Occurrence, Path, dotted};
use super::types::{self, Container, ContainerKind};
use super::{Context, Derived, Field};
use crate::descriptors::parse_list;
use crate::emit::{Descriptors, number};
use crate::model::{Binding, Body, Code, Item, Member, Record, Role};
use crate::signature::{Usage, Versions, is_self_contained};
use crate::slots::Slot;

/// A field, and the slot that it takes.
struct Pick {
    path: Path,
    binding: Binding,
    /// For a whole replication.
    body: Option<Body>,
    span: Span,
}

pub fn derive(
    context: &mut Context<'_>,
    name: &Ident,
    attributes: &StructAttributes,
    template: &LitStr,
    fields: &[Field<'_>],
) -> Option<Derived> {
    let (descriptors, all) =
        resolve(context, template).map_err(|fault| context.faults.on(template, fault)).ok()?;
    let (mut slots, mut place) = (&all[..], &[][..]);
    if let Some(Spanned { value: numbers, span }) = &attributes.replication {
        place = numbers;
        for depth in 0..numbers.len() {
            slots = replication(
                context,
                slots,
                &numbers[..depth],
                Spanned { value: numbers[depth], span: *span },
            )?
            .2;
        }
    }
    let mut picker =
        Picker { context, slots, place, template: template.value(), picks: Vec::new() };
    fields.iter().for_each(|field| picker.add(field));
    let mut record = Record::new(
        name.clone(),
        Item::Fields { ignored: Vec::new() },
        members(slots, picker.picks, 0),
    );
    if attributes.replication.is_some() {
        record.place = Some(fingerprint(slots));
        return Some(Derived { record, whole: None });
    }
    let signature =
        Usage::of(context.tables, &descriptors).signature(&attributes.settings, Versions::ALL);
    let is_closed = is_self_contained(context.tables, &descriptors);
    Some(Derived {
        record,
        whole: Some((signature, vec![Descriptors::Known(descriptors)], is_closed)),
    })
}

fn resolve(
    context: &Context<'_>,
    template: &LitStr,
) -> Result<(Vec<Descriptor>, Vec<Slot>), String> {
    let descriptors = parse_list(&template.value()).map_err(|error| error.to_string())?;
    let layout =
        Layout::resolve(context.tables, &descriptors).map_err(|error| error.to_string())?;
    // A sequence of WMO's is what it is, but a list of one's own can be put right.
    match layout.index_of(Irregularity::NestedPrecision).map(|index| descriptors[index]) {
        Some(operator) if operator.f() != 3 => Err(format!(
            "at {operator}: 2 07 must not be nested with 2 01, 2 02 or 2 03, and decoders disagree on the result; cancel one before the other starts"
        )),
        _ => Ok((descriptors, Slot::all_of(layout.nodes()))),
    }
}

fn replication<'s>(
    context: &mut Context<'_>,
    slots: &'s [Slot],
    place: &[usize],
    number: Spanned<usize>,
) -> Option<(usize, Count, &'s [Slot])> {
    let found = Slot::replication(slots, number.value);
    if found.is_none() {
        let owner = if place.is_empty() {
            "the template".into()
        } else {
            format!("replication {}", dotted(place))
        };
        let count = Slot::replications(slots).count();
        let message = format!(
            "there is no replication {}: {owner} has {count}; `bufr tables` numbers them",
            number.value
        );
        context.faults.at(number.span, message);
    }
    found
}

/// Equal for bodies that are stored alike. Parent and child are expanded by one build of the macro.
fn fingerprint(slots: &[Slot]) -> u64 {
    let mut hasher = DefaultHasher::new();
    for slot in slots {
        match slot {
            Slot::Field { field, .. } => (field.descriptor, field.encoding).hash(&mut hasher),
            Slot::Replication { count, body, .. } => (count, fingerprint(body)).hash(&mut hasher),
            Slot::Bitmap(operator) => operator.hash(&mut hasher),
        }
    }
    hasher.finish() | 1
}

struct Picker<'a, 'c> {
    context: &'a mut Context<'c>,
    slots: &'a [Slot],
    /// The replication that the struct stands for.
    place: &'a [usize],
    template: String,
    picks: Vec<Pick>,
}

impl<'a> Picker<'a, '_> {
    fn add(&mut self, field: &Field<'_>) {
        let (attributes, faults) = (&field.attributes, &mut *self.context.faults);
        let pick = match (attributes.descriptor, &attributes.replication) {
            (_, Some(number)) => {
                attributes.allow_only(
                    &["replication", "lossy"],
                    "the nested struct names the fields",
                    faults,
                );
                self.nested(field, number)
            }
            (Some(descriptor), None) => {
                attributes.allow_only(
                    &["", "rank", "lossy"],
                    "the template fixes how values are stored",
                    faults,
                );
                self.value(field, descriptor)
            }
            (None, None) => {
                let message = "say what this field holds: `#[bufr(\"012101\")]`, `#[bufr(replication = 1)]` or `#[bufr(skip)]`";
                return faults.on(&field.syntax.ident, message);
            }
        };
        let Some(pick) = pick else { return };
        let overlaps = |other: &&Pick| {
            let depth = pick.path.len().min(other.path.len()) - 1;
            pick.path[..depth] == other.path[..depth] && pick.path[depth].0 == other.path[depth].0
        };
        match self.picks.iter().find(overlaps) {
            Some(Pick { binding, body, .. }) => {
                let advice = match body.is_some() || pick.body.is_some() {
                    true => "; to take several values from a replication, give its items a struct",
                    false => "",
                };
                let other = binding.name.to_token_stream();
                self.context.faults.at(
                    pick.span,
                    format_args!("`{other}` already holds this part of the message{advice}"),
                );
            }
            None => self.picks.push(pick),
        }
    }

    fn nested(&mut self, field: &Field<'_>, given: &Spanned<Vec<usize>>) -> Option<Pick> {
        let Spanned { value: numbers, span } = given;
        let own = *numbers.last()?;
        if numbers.len() > 1 && *numbers != [self.place, &[own]].concat() {
            self.context.faults.at(*span, "a field holds a replication that lies directly in its struct; give the outer one a struct");
            return None;
        }
        let (index, count, body) =
            replication(self.context, self.slots, self.place, Spanned { value: own, span: *span })?;
        let (rt, ty) = (self.context.emitter.rt.clone(), &field.syntax.ty);
        let krate = &self.context.emitter.krate;
        let item = Container::of(ty).map_or(quote!(<#ty as #krate::Items>::Item), |container| {
            container.item.to_token_stream()
        });
        self.check_container(field, count);
        let (place, path) = (number(fingerprint(body)), dotted(&[self.place, &[own]].concat()));
        let message = format!(
            "the items need `#[bufr(template = \"{}\", replication = \"{path}\")]`, and the same tables",
            self.template
        );
        self.context.assert(ty, quote!(<#item as #rt::Packer>::PLACE == #place), &message);
        Some(Pick {
            path: vec![(index, 0)],
            binding: field.binding(),
            body: Some(Body::Packer(Code(item))),
            span: *span,
        })
    }

    fn check_container(&mut self, field: &Field<'_>, count: Count) {
        let Some(Container { kind, .. }) = Container::of(&field.syntax.ty) else { return };
        let message = match (kind, count) {
            (ContainerKind::Repetition, Count::Repetition { .. }) => return,
            (_, Count::Repetition { .. }) => {
                "this is a delayed repetition; use `bufr_runtime::Repetition`".into()
            }
            (ContainerKind::Repetition, _) => {
                "this is no delayed repetition; use `Vec` or an array".into()
            }
            (ContainerKind::Array(length), Count::Fixed(count))
                if types::literal(length).is_some_and(|length| length != count.into()) =>
            {
                format!("the replication has {count} items; use an array of that length, or `Vec`")
            }
            (ContainerKind::Optional, _) if count.max() > 1 && !field.attributes.lossy => {
                format!(
                    "the replication can have {} items; use `Vec`, or mark the field `lossy`",
                    count.max()
                )
            }
            _ => return,
        };
        self.context.faults.on(&field.syntax.ty, message);
    }

    fn value(&mut self, field: &Field<'_>, descriptor: Spanned<Descriptor>) -> Option<Pick> {
        let container = Container::of_values(&field.syntax.ty);
        let chosen = self.choose(field, descriptor, container.is_some());
        let Occurrence { path, field: element, .. } =
            chosen.map_err(|(span, message)| self.context.faults.at(span, message)).ok()?;
        let ty = container.as_ref().map_or(&field.syntax.ty, |container| container.item);
        self.context.check_value(ty, element, field.attributes.lossy);
        let (binding, span) = (field.binding(), descriptor.span);
        let (Some(_), Slot::Replication { count, body, .. }) = (container, &self.slots[path[0].0])
        else {
            return Some(Pick { path, binding, body: None, span });
        };
        self.check_container(field, *count);
        let only = Pick { path: path[1..].into(), binding: types::bare(ty), body: None, span };
        let record = Record::new(
            format_ident!("__BufrValues{}", path[0].0),
            Item::Bare(Code(ty.to_token_stream())),
            members(body, vec![only], 0),
        );
        Some(Pick {
            path: vec![(path[0].0, 0)],
            binding,
            body: Some(Body::Record(Box::new(record))),
            span,
        })
    }

    /// A list takes its value from every item of a replication; any other field takes one value.
    fn choose(
        &self,
        field: &Field<'_>,
        descriptor: Spanned<Descriptor>,
        is_list: bool,
    ) -> Result<Occurrence<'a>, (Span, String)> {
        let (Spanned { value: wanted, span }, rank) = (descriptor, field.attributes.rank);
        let mut found = occurrences::find(self.slots, wanted);
        if found.is_empty() {
            return Err((span, self.absence(wanted)));
        }
        if is_list
            && rank.is_none()
            && found.iter().any(|occurrence| !occurrence.replications.is_empty())
        {
            found.retain(|occurrence| {
                !occurrence.replications.is_empty() && occurrence.path[0].1 == 0
            });
        }
        let listed = || occurrences::list(&found);
        let chosen = match (rank, &found[..]) {
            (None, [only]) => only,
            (None, _) => {
                return Err((
                    span,
                    format!("{wanted} occurs {} times; choose one:{}", found.len(), listed()),
                ));
            }
            (Some(rank), _) => {
                let beyond = || {
                    (
                        rank.span,
                        format!("the last rank of {wanted} is {}:{}", found.len(), listed()),
                    )
                };
                found.get(rank.value as usize - 1).ok_or_else(beyond)?
            }
        };
        let path = dotted(&[self.place, &chosen.replications].concat());
        let message = match (is_list, chosen.replications.len(), chosen.is_delayed) {
            (true, 1, _) | (false, _, false) => return Ok(chosen.clone()),
            (true, 0, _) => {
                format!("this {wanted} is not replicated, so it is one value and no list")
            }
            (false, 1, true) => format!(
                "this {wanted} is in delayed replication {path}; make the field a `Vec`, or a `Vec` of a struct with `replication = \"{path}\"`"
            ),
            _ => format!(
                "this {wanted} is in the nested replication {path}; give each level a struct, with `replication = \"{path}\"` on the innermost"
            ),
        };
        Err((span, message))
    }

    fn absence(&self, wanted: Descriptor) -> String {
        let owner = match self.place {
            [] => format!("template {}", self.template),
            place => format!("replication {} of template {}", dotted(place), self.template),
        };
        let tables = self.context.tables;
        let is_present =
            |descriptor: &Descriptor| !occurrences::find(self.slots, *descriptor).is_empty();
        let same_class = (0..=255).map(|y| Descriptor::new(0, wanted.x(), y));
        let mut near: Vec<_> =
            tables.near_matches(wanted).into_iter().chain(same_class).filter(is_present).collect();
        near.sort();
        near.dedup();
        let named = |descriptor: Descriptor| {
            Some(format!("{descriptor} ({})", tables.element(descriptor)?.name))
        };
        let near: String =
            near.into_iter().filter_map(named).map(|line| format!("\n  {line}")).collect();
        let near = if near.is_empty() { near } else { format!("; the nearest in it are:{near}") };
        match (wanted.f(), named(wanted)) {
            (0, Some(wanted)) => format!("{wanted} is not in {owner}{near}"),
            (0, None) => format!("the tables have no element {wanted}, and nor has {owner}{near}"),
            _ => format!(
                "{wanted} is not a value in {owner}; a field takes an element, such as 012101"
            ),
        }
    }
}

/// Binds `picks` at level `depth` of their paths. A fixed replication is unrolled where it holds any.
fn members(slots: &[Slot], mut picks: Vec<Pick>, depth: usize) -> Vec<Member> {
    let mut all = Vec::new();
    for (index, slot) in slots.iter().enumerate() {
        let mut own: Vec<_> = picks.extract_if(.., |pick| pick.path[depth].0 == index).collect();
        match (slot, own.pop_if(|pick| pick.path.len() == depth + 1)) {
            (Slot::Replication { count, .. }, Some(Pick { binding, body: Some(body), .. })) => {
                all.push(Member::new(
                    Role::Replication { count: *count, length: None, body },
                    Some(binding),
                ));
            }
            (Slot::Replication { count, body, .. }, _) if !own.is_empty() => {
                let skipped = |passes: usize| {
                    (passes > 0).then(|| Member::skipped_passes(Count::Fixed(passes as u16), body))
                };
                let mut next = 0;
                while let Some(pass) = own.iter().map(|pick| pick.path[depth].1).min() {
                    all.extend(skipped(pass - next));
                    all.extend(members(
                        body,
                        own.extract_if(.., |pick| pick.path[depth].1 == pass).collect(),
                        depth + 1,
                    ));
                    next = pass + 1;
                }
                all.extend(skipped(count.max() - next));
            }
            (_, pick) => {
                all.push(Member { binding: pick.map(|pick| pick.binding), ..Member::skipped(slot) })
            }
        }
    }
    all
}
