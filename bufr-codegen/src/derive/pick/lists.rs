//! Binding the fields that hold the items of a replication.

use std::cmp::Reverse;
use std::hash::{DefaultHasher, Hash, Hasher};

use bufr_runtime::Count;
use bufr_tables::select::{Computed, Name, Selector};
use proc_macro2::{Ident, Span};
use quote::{ToTokens, format_ident, quote};

use super::binder::{Binder, Presence};
use super::claims::{Action, Claim, Step};
use super::occurrences::{self, Occurrence};
use super::region::{Region, Replication, dotted, is_optional};
use super::search;
use super::values::nested_advice;
use crate::derive::checks::Check;
use crate::derive::fields::{Field, Holds, bare_binding};
use crate::derive::items::Spanned;
use crate::derive::types::{self, Container, ContainerKind};
use crate::emit::number;
use crate::model::{Body, Cleared, Code, Item};

impl<'a> Binder<'a> {
    /// Binds a list of one value from each item.
    pub fn bind_values(
        &mut self,
        field: &Field,
        container: &Container<'_>,
    ) -> syn::Result<Presence> {
        let Some(Spanned { value: selector, span }) = field.attributes.selector() else {
            return Ok(Presence::Present);
        };
        if !selector.conditions().is_empty() {
            return self.bind_searched_values(field, selector, container);
        }
        let name = selector.name();
        let mut found = occurrences::find(self.region.slots, name);
        let is_first_item =
            |it: &Occurrence<'_>| !it.counts.is_empty() && it.path[list_depth(it)].pass == Some(0);
        if field.attributes.rank.is_none() && found.iter().any(is_first_item) {
            found.retain(is_first_item);
        }
        let occurrence = match self.choose(field, name, found)? {
            Ok(occurrence) => occurrence,
            Err(absence) => return self.absent_list(field, absence),
        };
        if occurrence.counts.is_empty() {
            let message = format!("this {name} is not replicated, so it is one value and no list");
            return Err(syn::Error::new(span, message));
        }
        let (outer, inner) = occurrence.path.split_at(list_depth(&occurrence) + 1);
        let is_outer =
            |it: &Replication<'_>| it.positions.iter().eq(outer.iter().map(|step| &step.position));
        let (Some(replication), [_]) = (self.region.reachable().into_iter().find(is_outer), inner)
        else {
            let path = dotted(&[&self.region.numbers[..], &occurrence.replications].concat());
            return Err(syn::Error::new(span, nested_advice(name, &path)));
        };
        self.check_type(field, container.item, occurrence.field)?;
        let mut items = self.for_items(
            field,
            replication.body.clone(),
            replication.body.clone(),
            container.item,
        );
        items.claim(
            Claim { path: inner.into(), action: Action::Hold(bare_binding(container.item)) },
            span,
        )?;
        self.hold_record(
            field,
            &replication,
            items,
            Item::Bare(Code(container.item.to_token_stream())),
        )
    }

    /// Binds a list that has, for each item, the first value in it that passes the conditions.
    fn bind_searched_values(
        &mut self,
        field: &Field,
        selector: &Selector,
        container: &Container<'_>,
    ) -> syn::Result<Presence> {
        let candidates = search::candidates(&self.region, selector, field.naming_span())?;
        let has_candidate = |replication: &Replication<'_>| {
            !is_optional(replication.count)
                && candidates.iter().any(|it| it.positions.starts_with(&replication.positions))
        };
        let Some(replication) = self.region.reachable().into_iter().find(has_candidate) else {
            let absence = match candidates.is_empty() {
                true => self.no_candidate(field, selector),
                false => syn::Error::new(
                    field.naming_span(),
                    format!("{selector} is not replicated, so it is one value and no list"),
                ),
            };
            return self.absent_list(field, absence);
        };
        let mut items = self.for_items(
            field,
            replication.body.clone(),
            replication.body.clone(),
            container.item,
        );
        items.bind_search(field, selector, container.item, bare_binding(container.item))?;
        self.hold_record(
            field,
            &replication,
            items,
            Item::Bare(Code(container.item.to_token_stream())),
        )
    }

    /// Binds a list of plain structs.
    pub fn bind_items(
        &mut self,
        field: &Field,
        container: &Container<'_>,
    ) -> syn::Result<Presence> {
        let fields = self.plain.fields(container.item);
        let (replication, first) = match field.attributes.in_replication {
            Some(number) => {
                let first = self.first.numbered(number)?;
                (self.region.counterpart(&self.first, &first), Some(first))
            }
            None => (
                self.best_replication(&self.region, container, fields),
                self.best_replication(&self.first, container, fields),
            ),
        };
        let is_option = matches!(container.kind, ContainerKind::Optional);
        let name = types::value_name(container.item);
        let Some(replication) = replication else {
            let title = self.region.title();
            if is_option && self.offered(&self.region, fields) > 0 {
                let message = format!(
                    "{title} has fields of `{name}` outside any optional block; hold the struct itself, and make its fields `Option`s"
                );
                return Err(syn::Error::new_spanned(&field.ty, message));
            }
            let kind = if is_option { "optional block" } else { "replication" };
            let message = format!("{title} has no {kind} with the fields of `{name}`");
            return self.absent_list(field, syn::Error::new_spanned(&field.ty, message));
        };
        let first = first.map_or_else(|| replication.body.clone(), |first| first.body);
        let mut items = self.for_items(field, replication.body.clone(), first, container.item);
        if let Presence::Absent(absence) = items.bind_all(fields)? {
            return Err(absence);
        }
        self.hold_record(
            field,
            &replication,
            items,
            Item::Derived(Code(container.item.to_token_stream())),
        )
    }

    /// The replication of `region` that has most of `fields`. Of equals, it is the first.
    fn best_replication(
        &self,
        region: &Region<'a>,
        container: &Container<'_>,
        fields: &[Field],
    ) -> Option<Replication<'a>> {
        let mut possible = region.reachable();
        if matches!(container.kind, ContainerKind::Optional) {
            possible.retain(|replication| is_optional(replication.count));
        }
        let scored = possible.into_iter().map(|it| (self.offered(&it.body, fields), it));
        let best =
            scored.filter(|(offered, _)| *offered > 0).min_by_key(|(offered, _)| Reverse(*offered));
        best.map(|(_, replication)| replication)
    }

    /// How many of `fields` find a place directly in `region`. A list counts if a replication
    /// directly in it has something for the list.
    fn offered(&self, region: &Region<'_>, fields: &[Field]) -> usize {
        let places = &region.source.places;
        let has = |region: &Region<'_>, selector: &Selector| {
            places.find(selector).iter().any(|it| places.all()[it.place].scope == region.scope)
        };
        let inner = region.replications();
        let offered = |field: &Field| match (field.holds(), field.attributes.selector()) {
            (Holds::Value, Some(selector)) => has(region, selector.value).into(),
            (Holds::Values(_), Some(selector)) => {
                inner.iter().any(|it| has(&it.body, selector.value)).into()
            }
            (Holds::Time, _) => {
                has(region, &Selector::new(Name::Key(Computed::DateTime.parts()[0].into()))).into()
            }
            (Holds::Group, _) => self.offered(region, self.plain.fields(&field.ty)),
            (Holds::Items(container), _) => {
                let fields = self.plain.fields(container.item);
                inner.iter().any(|it| self.offered(&it.body, fields) > 0).into()
            }
            _ => 0,
        };
        fields.iter().map(offered).sum()
    }

    /// Binds a list of structs that name their replication, and so have packers of their own.
    pub fn bind_placed(&mut self, field: &Field) -> syn::Result<Presence> {
        let Some(Spanned { value: numbers, span }) = &field.attributes.replication else {
            return Ok(Presence::Present);
        };
        let span = *span;
        let (&own, outer) = numbers.split_last().unwrap_or((&1, &[]));
        if !outer.is_empty() && outer != self.first.numbers {
            let message = "a field holds a replication that lies directly in its struct; give the outer one a struct";
            return Err(syn::Error::new(span, message));
        }
        let first = self.first.numbered(Spanned { value: own, span })?;
        let path = dotted(&first.body.numbers);
        let first_template = &self.first.source.text;
        let Some(replication) = self.region.counterpart(&self.first, &first) else {
            let message = format!(
                "{} has nothing like replication {path} of template {first_template}",
                self.region.title()
            );
            return self.absent_list(field, syn::Error::new(span, message));
        };
        self.findings.has_other_items |= replication.body.elements() != first.body.elements();

        let crate::emit::Emitter { krate, rt } = self.context.emitter;
        let ty = &field.ty;
        let item = Container::of(ty)
            .map_or(quote!(<#ty as #krate::Items>::Item), |it| it.item.to_token_stream());
        let place = number(replication.body.fingerprint());
        let is_as_first = replication.body.fingerprint() == first.body.fingerprint();
        let packer = if is_as_first { item } else { quote!(<#item as #rt::Placed>::At<#place>) };
        let message = match is_as_first {
            true => format!(
                "the items need `#[bufr(template = \"{first_template}\", replication = \"{path}\")]`, and the same tables; \
                 for a plain struct, leave out `replication` here"
            ),
            false => format!("the items need `template = \"{}\"` too", self.region.source.text),
        };
        self.findings.checks.push(Check::new(
            ty,
            quote!(<#packer as #rt::Packer>::PLACE == #place),
            message,
        ));
        self.hold(field, &replication, Body::Packer(Code(packer)), span)
    }

    fn hold_record(
        &mut self,
        field: &Field,
        replication: &Replication<'_>,
        items: Self,
        item: Item,
    ) -> syn::Result<Presence> {
        let (record, findings) = items.finish(self.packer_name(field, &replication.body), item);
        self.adopt(findings);
        self.hold(field, replication, Body::Record(Box::new(record)), field.naming_span())
    }

    /// Layouts in which a list has the same items share their packer, because they give it one name.
    fn packer_name(&self, field: &Field, body: &Region<'_>) -> Ident {
        let mut hasher = DefaultHasher::new();
        (self.trail_to(field), body.fingerprint()).hash(&mut hasher);
        format_ident!("__BufrItems{:08x}", hasher.finish() as u32)
    }

    fn hold(
        &mut self,
        field: &Field,
        replication: &Replication<'_>,
        body: Body,
        span: Span,
    ) -> syn::Result<Presence> {
        check_container(field, replication.count)?;
        let binding = self.binding(field);
        if replication.positions.len() > 1 {
            if !field.can_be_empty() {
                let title = replication.body.title();
                let message = format!(
                    "{title} lies in an optional block, so it may have no items; use `Vec`"
                );
                return Err(syn::Error::new_spanned(&field.ty, message));
            }
            self.clear_first(Cleared::List(binding.clone()), span)?;
        }
        let path = replication.positions.iter().copied().map(Step::first).collect();
        self.claim(Claim { path, action: Action::List(binding, body) }, span)?;
        Ok(Presence::Present)
    }

    /// A list that the layout lacks is empty, if it is marked `optional` or is an `Option`.
    fn absent_list(&mut self, field: &Field, absence: syn::Error) -> syn::Result<Presence> {
        if !field.attributes.optional && !types::is_option(&field.ty) {
            return Err(self.required(absence, "a list that is marked `optional` may be absent"));
        }
        self.leave_empty(Cleared::List(self.binding(field)));
        Ok(Presence::Absent(absence))
    }
}

/// The level of the replication that a list of `occurrence` holds: the first inside any optional blocks.
fn list_depth(occurrence: &Occurrence<'_>) -> usize {
    occurrence.outer_blocks().min(occurrence.counts.len().saturating_sub(1))
}

fn check_container(field: &Field, count: Count) -> syn::Result<()> {
    let Some(Container { kind, .. }) = Container::of(&field.ty) else { return Ok(()) };
    let message = match (kind, count) {
        (ContainerKind::Repetition, Count::Repetition { .. }) => return Ok(()),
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
        _ => return Ok(()),
    };
    Err(syn::Error::new_spanned(&field.ty, message))
}
