//! Binding the fields of one struct to one region of a layout.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Type;

use super::claims::{self, Claim, Delayed};
use super::placement;
use super::region::Region;
use super::search::{Notes, Search};
use crate::derive::Context;
use crate::derive::checks::{Check, ValueField};
use crate::derive::fields::{Field, Holds};
use crate::derive::plain::{self, PlainStructs};
use crate::emit::{LeadingField, field_of};
use crate::model::{Binding, Body, Cleared, Guard, Item, Member, Record, Role};

/// What binding learns about a layout, besides the record.
#[derive(Default)]
pub struct Findings {
    /// What the compiler must confirm about the types.
    pub checks: Vec<Check>,
    /// Assertions that hold or fail whatever the layout.
    pub assertions: TokenStream,
    /// For each field that is named by a key: the way to it, and each element that it takes.
    pub keyed: Vec<Keyed>,
    pub leading: Vec<LeadingField>,
    /// Whether some list holds items with other elements than it does in the first layout.
    pub has_other_items: bool,
}

pub struct Keyed {
    pub field: String,
    pub span: Span,
    pub element: bufr_tables::Field,
}

/// Whether a field, or anything in it, has a place in the layout.
pub enum Presence {
    Present,
    /// It may be absent. The error is for the case that no layout has it.
    Absent(syn::Error),
}

pub struct Binder<'a> {
    pub context: &'a Context<'a>,
    pub plain: &'a PlainStructs,
    pub region: Region<'a>,
    /// The same region in the first layout, where the numbers of replications hold.
    pub first: Region<'a>,
    /// The type of the record's item.
    pub owner: TokenStream,
    /// The fields of lists that lead to the record.
    pub trail: String,
    /// The fields of plain structs that lead to the field in hand.
    pub within: Vec<Ident>,
    pub findings: Findings,
    claims: Vec<Claim>,
    searches: Vec<Search<'a>>,
    notes: Notes,
    cleared: Vec<Cleared>,
    guards: Vec<Guard>,
}

impl<'a> Binder<'a> {
    pub fn new(
        context: &'a Context<'a>,
        plain: &'a PlainStructs,
        region: Region<'a>,
        first: Region<'a>,
    ) -> Self {
        Self {
            context,
            plain,
            region,
            first,
            owner: context.derived.name.to_token_stream(),
            trail: String::new(),
            within: Vec::new(),
            findings: Findings::default(),
            claims: Vec::new(),
            searches: Vec::new(),
            notes: Notes::default(),
            cleared: Vec::new(),
            guards: Vec::new(),
        }
    }

    /// Whether the field in hand is written in a plain struct, and not in the derived one.
    pub fn is_in_plain_struct(&self) -> bool {
        !self.within.is_empty() || !self.trail.is_empty()
    }

    pub fn bind(&mut self, field: &Field) -> syn::Result<Presence> {
        match field.holds() {
            Holds::Value => self.bind_value(field),
            Holds::Time => self.bind_time(field),
            Holds::Group => self.bind_group(field),
            Holds::Values(container) => self.bind_values(field, &container),
            Holds::Items(container) => self.bind_items(field, &container),
            Holds::Placed => self.bind_placed(field),
        }
    }

    /// Binds the fields of a plain struct. It is present if any of them is.
    pub fn bind_all(&mut self, fields: &[Field]) -> syn::Result<Presence> {
        let mut presence = None;
        for field in fields {
            match self.bind(field)? {
                Presence::Present => presence = Some(Presence::Present),
                absent => _ = presence.get_or_insert(absent),
            }
        }
        Ok(presence.unwrap_or(Presence::Present))
    }

    fn bind_group(&mut self, field: &Field) -> syn::Result<Presence> {
        if self.is_in_plain_struct() {
            let place = field_of(&quote!(item), &self.binding(field));
            self.findings.assertions.extend(plain::assert_same_type(
                &self.owner,
                &place,
                &field.ty,
            ));
        }
        self.within.push(field.name.clone());
        let presence = self.bind_all(self.plain.fields(&field.ty));
        self.within.pop();
        presence
    }

    pub fn binding(&self, field: &Field) -> Binding {
        Binding { within: self.within.clone(), ..field.binding() }
    }

    /// The way from the derived struct to `field`.
    pub fn trail_to(&self, field: &Field) -> String {
        format!("{}{}", self.trail, self.binding(field).label().unwrap_or_default())
    }

    /// Checks that `ty`, which is `field`'s or that of its items, can hold `element`.
    pub fn check_type(
        &mut self,
        field: &Field,
        ty: &Type,
        element: &bufr_tables::Field,
    ) -> syn::Result<()> {
        // WMO has given a few descriptors to other quantities than they stood for in old versions.
        let today = self.context.tables.element(element.descriptor);
        if today.zip(element.element.as_ref()).is_some_and(|(today, then)| today.key != then.key) {
            let message = format!("{} meant something else in this version", element.descriptor);
            return Err(syn::Error::new(field.naming_span(), message));
        }
        let is_whole_field = std::ptr::eq(ty, &field.ty);
        let access = (is_whole_field && self.is_in_plain_struct()).then(|| {
            let owner = &self.owner;
            let place = field_of(&quote!(item), &self.binding(field));
            quote!(|item: &#owner| &#place)
        });
        let value = ValueField {
            emitter: self.context.emitter,
            ty,
            access,
            is_lossy: field.attributes.lossy,
        };
        self.findings.checks.extend(value.check(element)?);
        let selector = field.attributes.selector().map(|selector| selector.value.name());
        if let Some(bufr_tables::select::Name::Key(_)) = selector {
            let span = field.naming_span();
            self.findings.keyed.push(Keyed {
                field: self.trail_to(field),
                span,
                element: element.clone(),
            });
        }
        Ok(())
    }

    pub fn claim(&mut self, claim: Claim, span: Span) -> syn::Result<()> {
        let Some(other) = self.claims.iter().find(|other| other.collides_with(&claim)) else {
            self.claims.push(claim);
            return Ok(());
        };
        let advice = match claim.is_list() || other.is_list() {
            true => "; to take several values from a replication, give its items a struct",
            false => "",
        };
        let message = match other.holder().and_then(Binding::label) {
            Some(name) => format!("`{name}` already holds this part of the message{advice}"),
            None => format!("a field with a condition searches this replication{advice}"),
        };
        Err(syn::Error::new(span, message))
    }

    pub fn add_search(&mut self, search: Search<'a>, span: Span) -> syn::Result<()> {
        self.clear_first(Cleared::Option(search.binding.clone()), span)?;
        for claim in self.notes.claims(self.searches.len(), &search) {
            self.claim(claim, span)?;
        }
        self.searches.push(search);
        Ok(())
    }

    /// Notes that only some messages of this layout have a value for the field.
    pub fn clear_first(&mut self, cleared: Cleared, span: Span) -> syn::Result<()> {
        if self.region.source.slots.iter().any(crate::slots::Slot::depends_on_data) {
            let message = format!(
                "template {} has markers or new reference values, so a field cannot be searched for in it; \
                 pick it by `rank`, or through a struct for its replication",
                self.region.source.text
            );
            return Err(syn::Error::new(span, message));
        }
        self.cleared.push(cleared);
        Ok(())
    }

    /// Notes that the layout has no place for the field.
    pub fn leave_empty(&mut self, cleared: Cleared) {
        self.guards.push(Guard::Empty(cleared.clone()));
        self.cleared.push(cleared);
    }

    /// Notes that the field holds a value that stands before the template.
    pub fn hold_leading(&mut self, field: LeadingField) {
        self.cleared.push(Cleared::Option(field.binding.clone()));
        self.findings.leading.push(field);
    }

    /// A binder for the items of `body`, which have the type `owner` and which `field` holds.
    pub fn for_items(
        &self,
        field: &Field,
        body: Region<'a>,
        first: Region<'a>,
        owner: &Type,
    ) -> Self {
        Self {
            owner: owner.to_token_stream(),
            trail: format!("{}.", self.trail_to(field)),
            ..Self::new(self.context, self.plain, body, first)
        }
    }

    pub fn adopt(&mut self, inner: Findings) {
        self.findings.checks.extend(inner.checks);
        self.findings.assertions.extend(inner.assertions);
        self.findings.keyed.extend(inner.keyed);
        self.findings.has_other_items |= inner.has_other_items;
    }

    pub fn finish(self, packer: Ident, item: Item) -> (Record, Findings) {
        let slots = self.region.slots;
        let members = claims::members(slots, &self.claims, Delayed::Searched);
        let mut record = Record::new(packer, item, members);
        let held = self.claims.into_iter().filter(|claim| claim.holder().is_some()).collect();
        let (claims, guards) = placement::place(&self.searches, held);
        let written = claims::members(slots, &claims, Delayed::Unrolled);
        let differs = written != record.members || written.iter().any(has_other_written_items);
        record.written = differs.then_some(written);
        record.cleared = self.cleared;
        record.guards = self.guards.into_iter().chain(guards).collect();
        (record, self.findings)
    }
}

fn has_other_written_items(member: &Member) -> bool {
    match &member.role {
        Role::Replication { body: Body::Record(record), .. } => record.written.is_some(),
        Role::Replication { body: Body::Searched(block), .. } => {
            block.iter().any(has_other_written_items)
        }
        _ => false,
    }
}
