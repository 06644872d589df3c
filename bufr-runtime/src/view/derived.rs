//! What the views of derived structs need besides. Their fields have types that may refuse a value.

use super::{Cursor, FromCursor, Indexed, Views};
use crate::fields::FieldReader;
use crate::packer::Packer;
use crate::picking::{TimeUnit, TimeValue, read_time};
use crate::shape::{Part, Role};
use crate::values::{TextValue, Value};
use crate::{Error, ErrorKind};

/// A struct that has a view, whether or not it is a whole template.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no view",
    note = "add `#[bufr(view)]` to it, because the struct that holds it has a view"
)]
#[doc(hidden)]
pub trait Viewed {
    type View<'a>: FromCursor<'a> + Clone;
}

impl<'a, const PARTS: usize> Indexed<'a, PARTS> {
    pub fn number<T: Value>(&self, index: usize) -> Result<T, Error> {
        let (part, raw) = self.raw(index);
        T::from_raw(raw, part.encoding().format()).map_err(|kind| self.refusal(kind, index))
    }

    pub fn string<T: TextValue, const LEN: usize>(&self, index: usize) -> Result<T, Error> {
        let mut field = T::blank();
        field.read(self.text::<LEN>(index).raw()).map_err(|kind| self.refusal(kind, index))?;
        Ok(field)
    }

    /// Sets one part of `field`.
    pub fn time(
        &self,
        index: usize,
        unit: TimeUnit,
        field: &mut impl TimeValue,
    ) -> Result<(), Error> {
        let (part, raw) = self.raw(index);
        read_time(field, unit, raw, part).map_err(|error| self.refusal(error.kind(), index))
    }

    /// The view of a nested struct.
    pub fn group<T: FromCursor<'a>>(&self, index: usize) -> T {
        let mut cursor = Cursor { position: self.starts[index] as usize, ..self.cursor };
        if let Role::Group(body) = self.part(index).role {
            cursor.shape = body;
        }
        T::from_cursor(&mut cursor)
    }

    /// Decodes the items of a replication one at a time, where they have no view.
    pub fn decoded<P: Packer>(
        &self,
        index: usize,
    ) -> impl ExactSizeIterator<Item = Result<P::Item, Error>> + Clone + use<'a, P, PARTS> {
        let part = self.part(index);
        let starts: Views<'a, Cursor<'a>> = self.items(index);
        starts.enumerate().map(move |(item, cursor)| {
            cursor.decode::<P>().map_err(|error| error.in_item(item).in_field(&part.name))
        })
    }

    fn part(&self, index: usize) -> &'static Part {
        &self.cursor.shape.parts()[index]
    }

    fn raw(&self, index: usize) -> (&'static Part, u64) {
        let part = self.part(index);
        let raw = self.cursor.raw(index, self.starts[index]);
        (part, raw.unwrap_or(part.encoding().format().all_ones()))
    }

    #[cold]
    fn refusal(&self, kind: ErrorKind, index: usize) -> Error {
        let part = self.part(index);
        let mut reader = self.cursor.reader_at(self.starts[index] as usize);
        let error = Error::of(kind, part);
        match reader.packed(part.encoding()) {
            Ok(packed) => error.at_bit(packed.position(self.cursor.subset.into())),
            Err(_) => error,
        }
    }
}

impl Cursor<'_> {
    fn decode<P: Packer>(self) -> Result<P::Item, Error> {
        let mut item = P::blank();
        let mut reader = self.reader_at(self.position);
        if !self.is_compressed() {
            P::read(&mut item, &mut reader)?;
            return Ok(item);
        }
        let mut input = FieldReader::new(reader, P::SHAPE, self.subset.into())?;
        P::read_fields(core::slice::from_mut(&mut item), |row| row, &mut input);
        input.result.map(|()| item)
    }
}

impl<'a> FromCursor<'a> for Cursor<'a> {
    fn from_cursor(cursor: &mut Self) -> Self {
        let start = *cursor;
        cursor.pass_records(cursor.shape, 1);
        start
    }
}
