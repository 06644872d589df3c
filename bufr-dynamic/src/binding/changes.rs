//! Comparing the fields of a struct with the values that they stand for.

use bufr_runtime::mapping::{Cursor, NumberField, Sink, TextField};
use bufr_runtime::{DateTime, Decimal, ErrorKind as Cause, Marker};

use super::FieldErrorKind;
use super::cursor::{Hit, Position};
use super::patch::{Patch, can_resize};
use super::read::{MISSING_TEXT, marker_of};
use super::units::{Stored, UnitChange};
use crate::{Error, Input, Value};

/// Follows a struct through its message, and notes what differs.
pub(super) struct Comparer<'a> {
    position: Position<'a>,
    patch: Patch,
    /// For each list or nested struct that is open, how many changes there were before it.
    changes_before: Vec<usize>,
    /// Whether the structs are known to be unchanged, so that a difference is a fault.
    is_unchanged: bool,
}

impl<'a> Comparer<'a> {
    pub fn new(position: Position<'a>) -> Self {
        Self { position, patch: Patch::default(), changes_before: Vec::new(), is_unchanged: false }
    }

    /// For structs that were just read from the message.
    pub fn expecting_no_change(position: Position<'a>) -> Self {
        Self { is_unchanged: true, ..Self::new(position) }
    }

    pub fn finish(self) -> Patch {
        self.patch
    }

    /// The place where a changed value goes.
    fn place(&self, hit: Option<Hit<'a>>) -> Result<Hit<'a>, Error> {
        let places = self.position.locator.geometry.places.all();
        let is_count = |hit: Hit<'_>| places[hit.target.place].count_of.is_some();
        match hit {
            _ if self.is_unchanged => Err(self.position.error(FieldErrorKind::Ambiguous)),
            None => Err(self.position.error(FieldErrorKind::NoPlace)),
            Some(hit) if hit.is_shared => Err(self.position.error(FieldErrorKind::SharedByItems)),
            Some(hit) if is_count(hit) => Err(self.position.error(FieldErrorKind::ChangedCount)),
            Some(hit) => Ok(hit),
        }
    }

    fn replace(&mut self, old: Value<'_>, new: Input<'static>) -> Result<(), Error> {
        if self.patch.replace(old.subset(), old.index(), new) {
            return Ok(());
        }
        Err(self.position.error(FieldErrorKind::Conflict))
    }

    /// Checks `new` against the element's range here, where the field's name is known.
    fn replace_number(&mut self, old: Value<'_>, new: Option<Decimal>) -> Result<(), Error> {
        let format = old.format().ok_or_else(|| self.position.wrong_kind())?;
        let raw = new.map_or_else(|| format.raw_missing(), |new| format.raw_from_decimal(new));
        let raw = raw.map_err(|error| self.fault(error.kind()))?;
        if Some(raw) == old.raw() {
            return Ok(());
        }
        self.replace(old, format.to_decimal(raw).map_or(Input::Missing, Input::Number))
    }
}

impl Cursor for Comparer<'_> {
    type Error = Error;

    fn enter_group(&mut self, field: usize) {
        self.changes_before.push(self.patch.len());
        self.position.enter_group(field);
    }

    fn enter_list(&mut self, field: usize, item_octets: usize) -> Result<usize, Error> {
        self.changes_before.push(self.patch.len());
        self.position.enter_list(field, item_octets)
    }

    fn next_item(&mut self) -> bool {
        self.position.next_item()
    }

    fn leave(&mut self) {
        self.changes_before.pop();
        self.position.leave();
    }

    fn fault(&self, kind: Cause) -> Error {
        self.position.fault(kind)
    }
}

impl Sink for Comparer<'_> {
    fn number(&mut self, field: usize, value: &impl NumberField) -> Result<(), Error> {
        let (_, hit) = self.position.find(field);
        let old = hit.map_or(Ok(Stored::ABSENT), |hit| self.position.number_at(hit))?;
        let changed = value.changed_from(old.raw, old.format);
        if changed == Ok(None) {
            return Ok(());
        }
        let hit = self.place(hit)?;
        let raw = changed.map_err(|kind| self.fault(kind))?.unwrap_or(old.raw);
        let new = old.format.to_decimal(raw);
        let new = match &hit.target.unit {
            UnitChange::None => new,
            UnitChange::Converted { to_message, .. } => {
                new.and_then(|new| Decimal::from_f64(to_message.apply(new.to_f64())))
            }
            UnitChange::Impossible { found, wanted } => {
                return Err(self.position.wrong_unit(found, wanted));
            }
        };
        self.replace_number(hit.value, new)
    }

    fn text(&mut self, field: usize, value: &impl TextField) -> Result<(), Error> {
        let (_, hit) = self.position.find(field);
        let old = hit.map_or(Some(MISSING_TEXT), |hit| hit.value.stored_text());
        let old = old.ok_or_else(|| self.position.wrong_kind())?;
        // Compressed data may hold fewer characters than the element has room for.
        let places = self.position.locator.geometry.places.all();
        let room_bits = hit.map_or(0, |hit| places[hit.target.place].field.encoding.width_bits());
        let room = old.len().max(room_bits / 8);
        let mut new = vec![0; room];
        let changed = value.changed_from(old, &mut new, &mut vec![0; room]);
        if changed == Ok(false) {
            return Ok(());
        }
        let hit = self.place(hit)?;
        changed.map_err(|kind| self.fault(kind))?;
        let is_missing = new.iter().all(|&octet| octet == 0xff);
        self.replace(hit.value, if is_missing { Input::Missing } else { Input::Octets(new.into()) })
    }

    fn marker(&mut self, field: usize, value: &Marker) -> Result<(), Error> {
        let (_, hit) = self.position.find(field);
        if hit.map_or(Marker::Missing, |hit| marker_of(hit.value)) == *value {
            return Ok(());
        }
        let old = self.place(hit)?.value;
        match (value, old.stored_text()) {
            (Marker::Number(number), _) => self.replace_number(old, Some(*number)),
            (Marker::Text(octets), Some(_)) => {
                self.replace(old, Input::Octets(octets.clone().into()))
            }
            (Marker::Missing, _) => self.replace(old, Input::Missing),
            _ => Err(self.position.wrong_kind()),
        }
    }

    fn time(&mut self, field: usize, value: &Option<DateTime>) -> Result<(), Error> {
        let (_, year) = self.position.find(field);
        let old = year.map_or(Ok(None), |year| self.position.time_at(year));
        if old == Ok(*value) {
            return Ok(());
        }
        let year = self.place(year)?;
        let later = year.target.later_parts.iter().map(|&at| self.position.locator.value(at));
        let stored: Vec<_> = [year.value].into_iter().chain(later).collect();
        let Some(new) = value.map(parts_of) else {
            return stored.into_iter().try_for_each(|part| self.replace_number(part, None));
        };
        if new[stored.len()..].iter().any(|&part| part != 0) {
            return Err(self.position.error(FieldErrorKind::NoPlace));
        }
        // A part that stays keeps its fraction, or its being missing.
        let old = old.ok().flatten().map(parts_of);
        for (index, part) in stored.into_iter().enumerate() {
            if old.is_none_or(|old| old[index] != new[index]) {
                self.replace_number(part, Some(u64::from(new[index]).into()))?;
            }
        }
        Ok(())
    }

    fn recount(&mut self, count: usize) -> Result<(), Error> {
        self.position.rewind();
        if self.is_unchanged {
            return Err(self.position.error(FieldErrorKind::Ambiguous));
        }
        let list = self.position.list();
        let locator = &self.position.locator;
        let places = &locator.geometry.places;
        let Some(scope) = list.and_then(|it| it.replication).filter(|&it| can_resize(places, it))
        else {
            let stated = self.position.stored_items();
            return Err(self.position.error(FieldErrorKind::FixedCount { stated, given: count }));
        };
        let max = places.scopes()[scope].count.max();
        if count > max {
            return Err(self.fault(Cause::TooManyItems { count, max }));
        }
        let has_changed_items = self.changes_before.last() != Some(&self.patch.len());
        if has_changed_items && !list.is_some_and(|list| list.is_complete) {
            return Err(self.position.error(FieldErrorKind::UnmatchedItems));
        }
        self.patch.resize(&mut self.position.locator, scope, count);
        Ok(())
    }
}

fn parts_of(time: DateTime) -> [u16; 6] {
    let DateTime { year, month, day, hour, minute, second } = time;
    [year, month.into(), day.into(), hour.into(), minute.into(), second.into()]
}
