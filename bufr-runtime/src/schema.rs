//! Names and units at run time, for programs that print or export any compiled template.
//!
//! Nothing here is linked into a program that does not use it.

use crate::values::Exact;
use crate::{Count, Decimal, Descriptor, Encoding, Items, Marker, Text};

/// A generated struct that can describe itself.
///
/// ```
/// use bufr_runtime::schema::{Datum, Describe, FieldSchema, Visitor};
///
/// struct Present(Vec<&'static str>);
///
/// impl Visitor for Present {
///     fn value(&mut self, field: &'static FieldSchema, datum: Datum<'_>) {
///         self.0.extend((datum != Datum::Missing).then_some(field.name));
///     }
/// }
///
/// let mut present = Present(Vec::new());
/// bufr_templates::rass::Profile::default().visit(&mut present);
/// assert_eq!(present.0, ["equipment", "time_significance"]);
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
pub trait Describe {
    /// Its fields, in wire order.
    const SCHEMA: &'static Schema;

    /// Shows every value to `visitor`, in wire order.
    fn visit<V: Visitor + ?Sized>(&self, visitor: &mut V);
}

/// The fields of a subset, or of the items of a replication.
#[derive(Debug)]
#[non_exhaustive]
pub struct Schema {
    /// The name of the struct. Empty where an item is one bare value and has no struct.
    pub name: &'static str,
    /// The fields.
    pub members: &'static [Member],
}

/// One field of a struct.
#[derive(Debug)]
pub enum Member {
    /// A value.
    Field(FieldSchema),
    /// An array, list, option or repetition.
    Replication(ReplicationSchema),
}

/// A value.
#[derive(Debug)]
#[non_exhaustive]
pub struct FieldSchema {
    /// The name of the Rust field. For a bare value, that of its replication.
    pub name: &'static str,
    /// The descriptor, as the flat format gives it.
    pub descriptor: Descriptor,
    /// The element's name in Table B.
    pub title: &'static str,
    /// The element's unit in Table B.
    pub unit: &'static str,
    /// What the value means.
    pub kind: Kind,
    /// How it is stored.
    pub encoding: Encoding,
}

/// What a value means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A quantity.
    Number,
    /// An entry of a code table.
    Code,
    /// The bits of a flag table.
    Flags,
    /// Characters.
    Text,
    /// Whatever the bitmap selects.
    Marker,
}

/// A replication.
#[derive(Debug)]
#[non_exhaustive]
pub struct ReplicationSchema {
    /// The name of the Rust field.
    pub name: &'static str,
    /// Where the count comes from.
    pub count: Count,
    /// The class 31 element that holds the count. `None` if the count is fixed.
    pub factor: Option<Descriptor>,
    /// The fields of each item.
    pub body: &'static Schema,
}

/// One value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Datum<'a> {
    /// All ones.
    Missing,
    /// A number, code or set of flags.
    Number(Decimal),
    /// Octets without their padding: UTF-8 where they are valid as that, otherwise Latin-1.
    Text(&'a [u8]),
}

/// Receives the values of a struct.
#[allow(unused_variables, reason = "the names document the arguments")]
pub trait Visitor {
    /// The next value.
    fn value(&mut self, field: &'static FieldSchema, datum: Datum<'_>);

    /// A replication starts. The item of a delayed repetition is visited once, whatever the count.
    fn enter(&mut self, replication: &'static ReplicationSchema, count: usize) {}

    /// An item starts.
    fn enter_item(&mut self, replication: &'static ReplicationSchema, index: usize) {}

    /// An item ends.
    fn leave_item(&mut self, replication: &'static ReplicationSchema) {}

    /// A replication ends.
    fn leave(&mut self, replication: &'static ReplicationSchema) {}
}

#[doc(hidden)]
impl Schema {
    pub const fn new(name: &'static str, members: &'static [Member]) -> Self {
        Self { name, members }
    }
}

#[doc(hidden)]
impl Member {
    pub const fn field(
        name: &'static str,
        descriptor: u32,
        title: &'static str,
        unit: &'static str,
        kind: Kind,
        part: &crate::shape::Part,
    ) -> Self {
        let descriptor = crate::signature::fxy(descriptor);
        let encoding = part.encoding();
        Self::Field(FieldSchema { name, descriptor, title, unit, kind, encoding })
    }

    pub const fn replication(
        name: &'static str,
        part: &crate::shape::Part,
        body: &'static Schema,
    ) -> Self {
        let count = part.count();
        Self::Replication(ReplicationSchema { name, count, factor: count.factor(), body })
    }

    /// Names a factor that is not WMO's for the width of the count.
    pub const fn counted_by(mut self, factor: u32) -> Self {
        if let Self::Replication(replication) = &mut self {
            replication.factor = Some(crate::signature::fxy(factor));
        }
        self
    }

    #[inline]
    pub fn show<V: Visitor + ?Sized>(&'static self, value: &impl ToDatum, visitor: &mut V) {
        if let Self::Field(field) = self {
            visitor.value(field, value.to_datum());
        }
    }

    pub fn show_records<V: Visitor + ?Sized>(
        &'static self,
        items: &impl Items<Item: Describe>,
        visitor: &mut V,
    ) {
        self.show_items(items, visitor, Describe::visit);
    }

    pub fn show_values<V: Visitor + ?Sized>(
        &'static self,
        items: &impl Items<Item: ToDatum>,
        visitor: &mut V,
    ) {
        if let Self::Replication(ReplicationSchema {
            body: Schema { members: [only], .. }, ..
        }) = self
        {
            self.show_items(items, visitor, |item, visitor| only.show(item, visitor));
        }
    }

    #[inline]
    fn show_items<V: Visitor + ?Sized, C: Items>(
        &'static self,
        items: &C,
        visitor: &mut V,
        show: impl Fn(&C::Item, &mut V),
    ) {
        let Self::Replication(replication) = self else { return };
        visitor.enter(replication, items.count());
        for (index, item) in items.items().iter().enumerate() {
            visitor.enter_item(replication, index);
            show(item, visitor);
            visitor.leave_item(replication);
        }
        visitor.leave(replication);
    }
}

#[doc(hidden)]
pub trait ToDatum {
    fn to_datum(&self) -> Datum<'_>;
}

impl<T: Exact> ToDatum for T {
    #[inline]
    fn to_datum(&self) -> Datum<'_> {
        T::FORMAT.to_decimal(self.to_bits()).map_or(Datum::Missing, Datum::Number)
    }
}

impl<const LEN: usize> ToDatum for Text<LEN> {
    fn to_datum(&self) -> Datum<'_> {
        self.bytes().map_or(Datum::Missing, Datum::Text)
    }
}

impl ToDatum for Option<Decimal> {
    fn to_datum(&self) -> Datum<'_> {
        self.map_or(Datum::Missing, Datum::Number)
    }
}

impl ToDatum for i64 {
    fn to_datum(&self) -> Datum<'_> {
        Datum::Number((*self).into())
    }
}

impl ToDatum for Marker {
    fn to_datum(&self) -> Datum<'_> {
        match self {
            Self::Missing => Datum::Missing,
            Self::Number(value) => Datum::Number(*value),
            #[cfg(feature = "alloc")]
            Self::Text(octets) => Datum::Text(octets),
        }
    }
}
