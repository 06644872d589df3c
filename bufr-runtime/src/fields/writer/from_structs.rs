//! What generated code calls to write one field of many structs.

use super::{FieldWriter, NumberSource, TextSource, in_row};
use crate::fields::IS_SMALL;
use crate::packer::Packer;
use crate::shape::Part;
use crate::values::{TextValue, Value};
use crate::{Encoding, Error, ErrorKind, Format, Items, Marker};

impl FieldWriter<'_, '_> {
    /// Runs `step` unless there has been an error, and notes an error as one in `part`.
    #[inline]
    fn attempt<T>(
        &mut self,
        part: &'static Part,
        step: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Option<T> {
        self.result.as_ref().ok()?;
        step(self).map_err(|error| self.result = Err(error.in_field(&part.name))).ok()
    }

    /// Whether item `index` of `part` went well. If not, the error learns its place.
    fn passed(&mut self, part: &'static Part, index: usize) -> bool {
        self.result.as_mut().map_err(|error| error.leave(part, index)).is_ok()
    }

    #[inline(never)]
    fn number_field(&mut self, part: &'static Part, rows: usize, source: NumberSource<'_>) {
        #[cfg(feature = "std")]
        if self.ordinary_numbers(part, rows, source).is_some() {
            return;
        }
        self.any_numbers(part, rows, source);
    }

    #[cfg_attr(feature = "std", inline(never))]
    fn any_numbers(&mut self, part: &'static Part, rows: usize, source: NumberSource<'_>) {
        self.attempt(part, |this| {
            let stored = this.resolve(part.encoding())?;
            this.numbers(stored, rows, source)
        });
    }

    #[inline(never)]
    fn text_field(
        &mut self,
        part: &'static Part,
        rows: usize,
        scratch: &mut [u8],
        source: TextSource<'_>,
    ) {
        self.attempt(part, |this| {
            this.resolve(part.encoding())?;
            this.texts(rows, scratch, source)
        });
    }

    /// `deviant` is the first row with another count.
    fn count_field(&mut self, part: &'static Part, count: usize, deviant: Option<usize>) -> bool {
        let written = self.attempt(part, |this| match deviant {
            Some(row) => Err(in_row((row, ErrorKind::VariesBetweenSubsets))),
            None => this.count(part.count(), count),
        });
        written.is_some()
    }

    #[cfg(not(target_os = "none"))]
    #[inline]
    pub fn value<R, I>(
        &mut self,
        rows: &[R],
        part: &'static Part,
        at: impl Fn(&R) -> &I,
        raw_of: impl Fn(&I, Format) -> Result<u64, ErrorKind>,
    ) {
        self.each_row(rows, part, at, raw_of);
    }

    /// Through a function pointer, one loop serves all fields of a record.
    #[cfg(target_os = "none")]
    pub fn value<R, I>(
        &mut self,
        rows: &[R],
        part: &'static Part,
        at: impl Fn(&R) -> &I,
        raw_of: fn(&I, Format) -> Result<u64, ErrorKind>,
    ) {
        self.each_row(rows, part, at, raw_of);
    }

    #[inline]
    fn each_row<R, I>(
        &mut self,
        rows: &[R],
        part: &'static Part,
        at: impl Fn(&R) -> &I,
        raw_of: impl Fn(&I, Format) -> Result<u64, ErrorKind>,
    ) {
        self.number_field(part, rows.len(), &mut move |start, raws, format| {
            let rows = rows.get(start..).unwrap_or_default();
            for (index, (row, raw)) in rows.iter().zip(raws).enumerate() {
                match raw_of(at(row), format) {
                    Ok(value) => *raw = value,
                    Err(kind) => return Err((index, kind)),
                }
            }
            Ok(())
        })
    }

    pub fn text<const LEN: usize, R, T: TextValue>(
        &mut self,
        rows: &[R],
        part: &'static Part,
        at: impl Fn(&R) -> &T,
    ) {
        self.text_field(part, rows.len(), [[0; LEN]; 2].as_flattened_mut(), &mut |row, octets| {
            rows.get(row).map_or(Ok(()), |row| at(row).write(octets))
        });
    }

    pub fn marker<R>(&mut self, rows: &[R], part: &'static Part, at: impl Fn(&R) -> &Marker) {
        self.attempt(part, |this| this.markers(part.encoding(), rows.len(), &|row| at(&rows[row])));
    }

    fn markers<'m>(
        &mut self,
        encoding: Encoding,
        rows: usize,
        marker: &dyn Fn(usize) -> &'m Marker,
    ) -> Result<(), Error> {
        let stored = self.resolve(encoding)?;
        #[cfg(feature = "alloc")]
        if stored.is_text() {
            let mut scratch = alloc::vec![0; stored.width_bits() / 4];
            return self.texts(rows, &mut scratch, &mut |row, octets| match marker(row) {
                Marker::Missing => crate::Text::<1>::MISSING.write(octets),
                Marker::Text(text) => crate::values::pad(text, octets),
                Marker::Number(_) => Err(ErrorKind::WrongKind),
            });
        }
        self.numbers(stored, rows, &mut |start, raws, format| {
            for (index, raw) in raws.iter_mut().enumerate() {
                let value = match marker(start + index) {
                    Marker::Missing => None,
                    Marker::Number(value) => Some(*value),
                    #[cfg(feature = "alloc")]
                    Marker::Text(_) => return Err((index, ErrorKind::WrongKind)),
                };
                *raw = value.to_raw(format).map_err(|kind| (index, kind))?;
            }
            Ok(())
        })
    }

    pub fn group<P: Packer, R>(
        &mut self,
        rows: &[R],
        part: &'static Part,
        at: impl Fn(&R) -> &P::Item + Copy,
    ) {
        if self.result.is_ok() {
            P::write_fields(rows, at, self);
            self.passed(part, 0);
        }
    }

    pub fn items<P: Packer, R, C: Items<Item = P::Item> + 'static>(
        &mut self,
        rows: &[R],
        part: &'static Part,
        at: impl Fn(&R) -> &C + Copy,
    ) {
        let Some((first, others)) = rows.split_first() else { return };
        let count = at(first).count();
        if !self.count_field(part, count, rows.iter().position(|row| at(row).count() != count)) {
            return;
        }
        for (index, item) in at(first).items().iter().enumerate() {
            // Unused items are alike in all rows, and one row then writes the same columns.
            let is_constant =
                !IS_SMALL && are_all::<P, R>(item, others, move |row| &at(row).items()[index]);
            #[cfg(feature = "std")]
            if is_constant && self.constant_item::<P>(item).is_some() {
                continue;
            }
            let rows = if is_constant { core::slice::from_ref(first) } else { rows };
            P::write_fields(rows, move |row| &at(row).items()[index], self);
            if !self.passed(part, index) {
                return;
            }
        }
    }

    pub fn fill(&mut self, parts: &[Part]) {
        if self.result.is_ok() {
            self.result = self.defaults(parts);
        }
    }
}

/// Whether all `rows` hold `item`. Out of line, the compiler keeps `item` in registers.
#[inline(never)]
fn are_all<P: Packer, R>(item: &P::Item, rows: &[R], at: impl Fn(&R) -> &P::Item) -> bool {
    // Four rows at a time measured a fifth faster. Going through each row's items was slower.
    let (fours, rest) = rows.as_chunks::<4>();
    let holds = |row: &R| P::is_same(at(row), item);
    fours.iter().all(|four| four.iter().all(holds)) && rest.iter().all(holds)
}
