//! One value and what is known about it.

use std::fmt;

use bufr_runtime::{Descriptor, Format};
use bufr_tables::Element;

use crate::plan::{Site, Storage};
use crate::{Datum, Decoded, Subset};

/// One value of one subset.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub(crate) subset: Subset<'a>,
    /// Its place among the stored values.
    pub(crate) position: usize,
}

impl<'a> Value<'a> {
    #[inline(always)]
    fn site_and_storage(self) -> (&'a Site, &'a Storage) {
        let Decoded { plan, store } = self.subset.decoded;
        store.site(plan, store.values[self.position], self.subset.index)
    }

    /// The bits of a number, or the handle of a text.
    #[inline(always)]
    fn stored(self) -> u64 {
        let store = self.subset.decoded.store;
        store.raw(store.values[self.position], self.subset.index)
    }

    /// The subset that holds it, counted from 0.
    pub fn subset(self) -> usize {
        self.subset.index
    }

    /// Its place in the subset, counted from 0.
    #[inline(always)]
    pub fn index(self) -> usize {
        self.position - self.subset.decoded.store.positions_of(self.subset.index).start
    }

    /// The element, or the operator that has data of its own: 2 04 YYY, 2 05 YYY or a marker.
    #[inline(always)]
    pub fn descriptor(self) -> Descriptor {
        self.site_and_storage().0.descriptor
    }

    /// The Table B entry, unless the value is an operator's or 2 06 lets it pass unread.
    #[inline(always)]
    pub fn element(self) -> Option<&'a Element> {
        self.site_and_storage().0.element.as_deref()
    }

    /// The exact value. Text comes without trailing blanks and NULs.
    #[inline(always)]
    pub fn datum(self) -> Datum<'a> {
        let raw = self.stored();
        match self.site_and_storage().1 {
            Storage::Number(format) => format.to_decimal(raw).map_or(Datum::Missing, Datum::Number),
            Storage::Text { .. } => match self.subset.decoded.store.text(raw) {
                text if text.iter().all(|&octet| octet == 0xff) => Datum::Missing,
                text => {
                    let last = text.iter().rposition(|octet| !matches!(octet, b' ' | 0));
                    Datum::Text(&text[..last.map_or(0, |last| last + 1)])
                }
            },
        }
    }

    /// The nearest double, unless the value is missing or text.
    #[inline(always)]
    pub fn to_f64(self) -> Option<f64> {
        self.format()?.to_f64(self.stored())
    }

    /// The width, scale and reference in force, unless the value is text. A new reference (2 03)
    /// may differ from subset to subset, even in compressed data.
    #[inline(always)]
    pub fn format(self) -> Option<Format> {
        match *self.site_and_storage().1 {
            Storage::Number(format) => Some(format),
            Storage::Text { .. } => None,
        }
    }

    /// The stored bits, unless the value is text.
    #[inline(always)]
    pub fn raw(self) -> Option<u64> {
        self.format().map(|_| self.stored())
    }

    /// The stored octets with their padding, if the value is text.
    pub fn stored_text(self) -> Option<&'a [u8]> {
        self.format().is_none().then(|| self.subset.decoded.store.text(self.stored()))
    }

    /// The value that this one is about: for a quality value or marker the one that its bitmap
    /// selects, and for an associated field the next.
    #[inline(always)]
    pub fn subject(self) -> Option<Self> {
        let descriptor = self.descriptor();
        let position = match (descriptor.f(), descriptor.x()) {
            (2, 4) => self.position + 1,
            (2, _) | (0, 33) => self.subset.decoded.store.item_of(self.position)?,
            _ => return None,
        };
        Some(Self { position, ..self })
    }
}

impl fmt::Debug for Value<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} = {:?}", self.descriptor(), self.datum())
    }
}
