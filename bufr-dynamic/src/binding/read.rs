//! Filling the fields of a struct with the values that they find.

use bufr_runtime::mapping::{Cursor, NumberField, Source, TextField};
use bufr_runtime::{DateTime, Marker};

use super::FieldErrorKind;
use super::cursor::{Hit, Position};
use super::units::{Stored, UnitChange};
use crate::{Datum, Error, Value};

/// The octets of a text that is missing.
pub(super) const MISSING_TEXT: &[u8] = &[0xff];

impl Source for Position<'_> {
    #[inline]
    fn number(&mut self, field: usize, out: &mut impl NumberField) -> Result<(), Error> {
        let (field, hit) = self.find(field);
        let stored = match hit {
            Some(hit) => self.number_at(hit)?,
            None if field.is_optional => Stored::ABSENT,
            None => return Err(self.lacking()),
        };
        let is_converted = hit.is_some_and(|hit| !matches!(hit.target.unit, UnitChange::None));
        let loaded = out.load(stored.raw, stored.format, field.is_lossy || is_converted);
        loaded.map_err(|kind| self.fault(kind))
    }

    fn text(&mut self, field: usize, out: &mut impl TextField) -> Result<(), Error> {
        let octets = match self.find(field) {
            (_, Some(hit)) => hit.value.stored_text().ok_or_else(|| self.wrong_kind())?,
            (field, None) if field.is_optional => MISSING_TEXT,
            _ => return Err(self.lacking()),
        };
        out.load(octets).map_err(|kind| self.fault(kind))
    }

    fn marker(&mut self, field: usize, out: &mut Marker) -> Result<(), Error> {
        let hit = self.find(field).1.ok_or_else(|| self.lacking())?;
        *out = marker_of(hit.value);
        Ok(())
    }

    fn time(&mut self, field: usize, out: &mut Option<DateTime>) -> Result<(), Error> {
        *out = match self.find(field) {
            (_, Some(year)) => self.time_at(year).map_err(|kind| self.fault(kind))?,
            (field, None) if field.is_optional => None,
            _ => return Err(self.lacking()),
        };
        Ok(())
    }
}

impl Position<'_> {
    /// The number that was found, in the field's unit.
    #[inline]
    pub fn number_at(&self, hit: Hit<'_>) -> Result<Stored, Error> {
        let (Some(raw), Some(format)) = (hit.value.raw(), hit.value.format()) else {
            return Err(self.wrong_kind());
        };
        let stored = Stored { raw, format };
        match &hit.target.unit {
            UnitChange::None => Ok(stored),
            UnitChange::Converted { to_field, .. } => {
                stored.converted(*to_field).map_err(|kind| self.fault(kind))
            }
            UnitChange::Impossible { .. } if format.is_missing(raw) => Ok(stored),
            UnitChange::Impossible { found, wanted } => Err(self.wrong_unit(found, wanted)),
        }
    }

    pub fn wrong_kind(&self) -> Error {
        self.error(FieldErrorKind::WrongKind)
    }

    pub fn wrong_unit(&self, found: &str, wanted: &str) -> Error {
        self.error(FieldErrorKind::Unit { found: found.to_owned(), wanted: wanted.to_owned() })
    }
}

pub(super) fn marker_of(value: Value<'_>) -> Marker {
    match value.datum() {
        Datum::Missing => Marker::Missing,
        Datum::Number(number) => Marker::Number(number),
        Datum::Text(octets) => Marker::Text(octets.to_vec()),
    }
}
