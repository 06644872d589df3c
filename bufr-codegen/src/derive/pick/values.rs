//! Binding the fields that hold one value, or one date and time.

use bufr_runtime::Encoding;
use bufr_tables::select::{Computed, Name, Selector};
use syn::Type;

use super::binder::{Binder, Presence};
use super::claims::{Action, Claim, Step};
use super::occurrences::{self, Occurrence};
use super::region::dotted;
use super::search::{self, Search};
use crate::derive::fields::Field;
use crate::derive::types;
use crate::emit::LeadingField;
use crate::model::{Binding, Cleared, Conversion, TIME_UNITS};
use crate::slots::Slot;

/// A year, a month and a day.
const MIN_TIME_PARTS: usize = 3;

/// The occurrence that a field means, or else why the region has none.
pub type Chosen<'a> = Result<Occurrence<'a>, syn::Error>;

impl<'a> Binder<'a> {
    pub fn bind_value(&mut self, field: &Field) -> syn::Result<Presence> {
        let Some(selector) = field.attributes.selector() else { return Ok(Presence::Present) };
        if !selector.value.conditions().is_empty() {
            return self.bind_search(field, selector.value, &field.ty, self.binding(field));
        }
        let name = selector.value.name();
        let found = occurrences::find(self.region.slots, name);
        if found.is_empty() && self.bind_leading(field, name)? {
            return Ok(Presence::Present);
        }
        let occurrence = match self.choose(field, name, found)? {
            Ok(occurrence) => occurrence,
            Err(absence) => return self.absent(self.binding(field), &field.ty, absence),
        };
        self.check_single(field, name, &occurrence)?;
        self.check_type(field, &field.ty, occurrence.field)?;
        let claim = Claim { path: occurrence.path, action: Action::Hold(self.binding(field)) };
        self.claim(claim, selector.span)?;
        Ok(Presence::Present)
    }

    /// Binds a value with conditions. It is the field itself, or an item of it.
    pub fn bind_search(
        &mut self,
        field: &Field,
        selector: &Selector,
        ty: &Type,
        binding: Binding,
    ) -> syn::Result<Presence> {
        let span = field.naming_span();
        let candidates = search::candidates(&self.region, selector, span)?;
        let Some(first) = candidates.first() else {
            return self.absent(binding, ty, self.no_candidate(field, selector));
        };
        for candidate in &candidates {
            self.check_type(field, ty, candidate.field)?;
        }
        if first.is_certain() {
            let path = first.positions.iter().copied().map(Step::first).collect();
            self.claim(Claim { path, action: Action::Hold(binding) }, span)?;
        } else if types::is_option(ty) {
            self.add_search(Search { binding, candidates }, span)?;
        } else {
            let message = format!("a message may have no {selector}; make this an `Option`");
            return Err(syn::Error::new_spanned(ty, message));
        }
        Ok(Presence::Present)
    }

    /// Says why no place of the region can pass the conditions of `selector`.
    pub fn no_candidate(&self, field: &Field, selector: &Selector) -> syn::Error {
        let tables = self.context.tables;
        let is_lacking = |name: &&Name| occurrences::find(self.region.slots, name).is_empty();
        let message = match selector.names().find(is_lacking) {
            Some(name) => occurrences::absence(&self.region, name, tables),
            None => format!(
                "{} has no {selector}: the coordinate must come before the value, and be able to \
                 store the number exactly; `bufr tables show` lists the elements",
                self.region.title()
            ),
        };
        syn::Error::new(field.naming_span(), message)
    }

    /// Whether `field` holds a value that may stand before the template.
    fn bind_leading(&mut self, field: &Field, name: &Name) -> syn::Result<bool> {
        let is_subset = self.trail.is_empty() && self.region.numbers.is_empty();
        let is_first = field.attributes.rank.is_none_or(|rank| rank.value == 1);
        let mut elements =
            self.context.leading.iter().enumerate().flat_map(|(index, group)| {
                group.fields.iter().map(move |element| (index, element))
            });
        let found = elements.find(|(_, element)| name.matches(element));
        let Some((group, element)) = found.filter(|_| is_subset && is_first) else {
            return Ok(false);
        };
        if !types::is_option(&field.ty) {
            let message =
                format!("{name} is leading, so a message may lack it; make this an `Option`");
            return Err(syn::Error::new_spanned(&field.ty, message));
        }
        self.check_type(field, &field.ty, element)?;
        self.hold_leading(LeadingField {
            binding: self.binding(field),
            group,
            element: element.clone(),
            templates: vec![self.region.source.template],
        });
        Ok(true)
    }

    pub fn bind_time(&mut self, field: &Field) -> syn::Result<Presence> {
        let span = field.naming_span();
        let name = Name::Key(Computed::DateTime.parts()[0].into());
        let mut years = occurrences::find(self.region.slots, &name);
        if field.attributes.rank.is_none() {
            years.retain(|year| self.time_parts(year).len() >= MIN_TIME_PARTS);
            // The first date and time is that of the report, so there is no need to ask which.
            let first = years.iter().position(|year| !year.is_delayed()).unwrap_or(0);
            years = years.into_iter().skip(first).take(1).collect();
        }
        let undated = || {
            let message =
                format!("{} has no such year that a month and a day follow", self.region.title());
            syn::Error::new(span, message)
        };
        let chosen =
            if years.is_empty() { Err(undated()) } else { self.choose(field, &name, years)? };
        let is_dated = |year: &Occurrence<'_>| self.time_parts(year).len() >= MIN_TIME_PARTS;
        let year =
            match chosen.and_then(|year| if is_dated(&year) { Ok(year) } else { Err(undated()) }) {
                Ok(year) => year,
                Err(absence) => return self.absent(self.binding(field), &field.ty, absence),
            };
        if types::is_value(&field.ty) || types::Container::of_values(&field.ty).is_some() {
            let message = "a date and time needs `bufr_runtime::DateTime`, or an `Option` of it";
            return Err(syn::Error::new_spanned(&field.ty, message));
        }
        self.check_single(field, &name, &year)?;
        for (position, unit) in self.time_parts(&year).into_iter().zip(TIME_UNITS) {
            let mut path = year.path.clone();
            path.pop();
            path.push(Step::first(position));
            let binding = Binding { conversion: Conversion::Time(unit), ..self.binding(field) };
            self.claim(Claim { path, action: Action::Hold(binding) }, span)?;
        }
        Ok(Presence::Present)
    }

    /// The positions of `year`, and of the month, the day and so on that directly follow it.
    fn time_parts(&self, year: &Occurrence<'_>) -> Vec<usize> {
        let positions: Vec<_> = year.path.iter().map(|step| step.position).collect();
        let (start, outer) = positions.split_last().unwrap_or((&0, &[]));
        let siblings = match self.region.slots_along(outer).pop() {
            Some(Slot::Replication { body, .. }) => body,
            _ => self.region.slots,
        };
        let is_associated = |slot: &Slot| matches!(slot, Slot::Field { field, .. } if matches!(field.encoding, Encoding::Associated { .. }));
        let following =
            siblings.iter().enumerate().skip(*start).filter(|(_, it)| !is_associated(it));
        let parts = following.zip(Computed::DateTime.parts()).take_while(|((_, slot), key)| {
            matches!(slot, Slot::Field { field, .. } if Name::Key((**key).into()).matches(field))
        });
        parts.map(|((position, _), _)| position).collect()
    }

    /// The one of `found` that `field` means.
    pub fn choose(
        &self,
        field: &Field,
        name: &Name,
        found: Vec<Occurrence<'a>>,
    ) -> syn::Result<Chosen<'a>> {
        let span = field.naming_span();
        if found.is_empty() {
            let message = occurrences::absence(&self.region, name, self.context.tables);
            return Ok(Err(syn::Error::new(span, message)));
        }
        let in_template = match self.context.derived.attributes.templates.len() {
            1 => String::new(),
            _ => format!(" in template {}", self.region.source.text),
        };
        if let Some(rank) = field.attributes.rank {
            return Ok(found.get(rank.value - 1).cloned().ok_or_else(|| {
                let list = occurrences::list(&found);
                let message =
                    format!("the last rank of {name}{in_template} is {}:{list}", found.len());
                syn::Error::new(rank.span, message)
            }));
        }
        // A plain struct serves many templates, and nobody chooses ranks for old table versions.
        let must_be_unique = self.region.source.is_current && !self.is_in_plain_struct();
        if must_be_unique && found.len() > 1 {
            let list = occurrences::list(&found);
            let message =
                format!("{name} occurs {} times{in_template}; choose one:{list}", found.len());
            return Err(syn::Error::new(span, message));
        }
        Ok(Ok(found.iter().find(|it| !it.is_delayed()).unwrap_or(&found[0]).clone()))
    }

    /// Checks that a message has `occurrence` once, or at most once if the field is an `Option`.
    fn check_single(
        &mut self,
        field: &Field,
        name: &Name,
        occurrence: &Occurrence<'_>,
    ) -> syn::Result<()> {
        let span = field.naming_span();
        if !occurrence.is_delayed() {
            return Ok(());
        }
        let path = dotted(&[&self.region.numbers[..], &occurrence.replications].concat());
        let message = match (occurrence.is_repeated(), occurrence.replications.len()) {
            (false, _) if types::is_option(&field.ty) => {
                return self.clear_first(Cleared::Option(self.binding(field)), span);
            }
            (false, _) => format!(
                "this {name} is in the optional block {path} of template {}; make the field an `Option`",
                self.region.source.text
            ),
            (true, 1) => format!(
                "this {name} is in delayed replication {path} of template {}; make the field a `Vec`, \
                 or move it to the struct of a list's items",
                self.region.source.text
            ),
            (true, _) => nested_advice(name, &path),
        };
        Err(syn::Error::new(span, message))
    }

    /// A value that the layout lacks is `None`, if its type is an `Option`.
    fn absent(
        &mut self,
        binding: Binding,
        ty: &Type,
        absence: syn::Error,
    ) -> syn::Result<Presence> {
        if !types::is_option(ty) {
            return Err(self.required(absence, "an `Option` may be absent"));
        }
        self.leave_empty(Cleared::Option(binding));
        Ok(Presence::Absent(absence))
    }

    /// `absence`, with `advice` where the struct also serves other templates.
    pub fn required(&self, absence: syn::Error, advice: &str) -> syn::Error {
        if self.context.derived.attributes.templates.len() == 1 && !self.is_in_plain_struct() {
            return absence;
        }
        syn::Error::new(absence.span(), format!("{absence}\nonly {advice} from some templates"))
    }
}

pub fn nested_advice(name: &Name, path: &str) -> String {
    format!(
        "this {name} is in the nested replication {path}; give the items of each level a struct"
    )
}
