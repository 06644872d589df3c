//! Reading with the column engine, which passes over what is not wanted.

use bufr_runtime::columns::{Nested, Record, RecordShape, TextColumn};
use bufr_runtime::{Message, print};
use bufr_tables::select::{Part, Places};

use super::{Data, Wanted};
use crate::value::Value;

/// A shape that keeps the wanted places, and where each of them is in its record.
#[derive(Debug)]
pub(crate) struct ColumnReader {
    shape: RecordShape,
    places: Vec<Slot>,
    /// Where the items of each scope are in the record of the scope around it.
    scopes: Vec<Position>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Position {
    scope: usize,
    index: usize,
}

#[derive(Clone, Copy, Debug)]
enum Slot {
    Unread,
    Numbers(Position),
    Texts(Position),
    CountOf(usize),
}

impl ColumnReader {
    pub fn new(places: &Places, wanted: &Wanted) -> Self {
        let mut reader = Self {
            shape: RecordShape::builder().build(),
            places: vec![Slot::Unread; places.all().len()],
            scopes: vec![Position::default(); places.scopes().len()],
        };
        reader.shape = reader.shape_of(Places::SUBSET, places, wanted);
        reader
    }

    fn shape_of(&mut self, scope: usize, places: &Places, wanted: &Wanted) -> RecordShape {
        let mut shape = RecordShape::builder();
        for &part in &places.scopes()[scope].parts {
            match part {
                Part::Field(place) => {
                    let encoding = places.all()[place].field.encoding;
                    if wanted.places[place] {
                        let position = Position { scope, index: shape.value(encoding) };
                        let slot = if encoding.is_text() { Slot::Texts } else { Slot::Numbers };
                        self.places[place] = slot(position);
                    } else {
                        shape.skip_value(encoding);
                    }
                }
                Part::Replication(inner) => {
                    let replication = &places.scopes()[inner];
                    let body = self.shape_of(inner, places, wanted);
                    if wanted.scopes[inner] {
                        let index = shape.replication(replication.count, body);
                        self.scopes[inner] = Position { scope, index };
                        if let Some(place) = replication.count_place {
                            self.places[place] = Slot::CountOf(inner);
                        }
                    } else {
                        shape.skip_replication(replication.count, body);
                    }
                }
                Part::Bitmap(operator) => shape.operator(operator),
            }
        }
        shape.build()
    }

    pub fn new_record(&self) -> Record {
        Record::new(&self.shape)
    }

    /// Replaces the contents of `record`, which must come from [`new_record`](Self::new_record).
    pub fn read<'a>(
        &'a self,
        message: &Message<'_>,
        record: &'a mut Record,
    ) -> Result<ColumnData<'a>, bufr_runtime::Error> {
        record.clear();
        let spare_bits = self.shape.read(message, record)?;
        if message.header().compressed {
            record.expand();
        }
        Ok(ColumnData { reader: self, record, spare_bits })
    }
}

pub(crate) struct ColumnData<'a> {
    reader: &'a ColumnReader,
    record: &'a Record,
    /// The bits of Section 4 after the last value.
    pub spare_bits: usize,
}

impl<'a> ColumnData<'a> {
    #[inline]
    fn record(&self, scope: usize) -> &'a Record {
        if scope == Places::SUBSET { self.record } else { &self.items(scope).items }
    }

    fn items(&self, scope: usize) -> &'a Nested<Record> {
        let Position { scope: parent, index } = self.reader.scopes[scope];
        self.record(parent).items(index).expect("a plan asks only for the scopes that it wants")
    }
}

impl Data for ColumnData<'_> {
    fn offsets(&self, scope: usize) -> &[usize] {
        self.items(scope).offsets()
    }

    fn count(&self, scope: usize, parent: usize) -> usize {
        self.items(scope).count(parent).unwrap_or(0)
    }

    #[inline]
    fn value(&self, place: usize, item: usize) -> Value<'_> {
        let value = match self.reader.places[place] {
            Slot::Numbers(Position { scope, index }) => {
                self.record(scope).numbers(index).and_then(|it| it.get(item)).map(Value::Number)
            }
            Slot::Texts(Position { scope, index }) => {
                let octets = self.record(scope).texts(index).and_then(|it| it.bytes(item));
                octets.map(|octets| Value::Text(print::text(octets)))
            }
            Slot::CountOf(scope) => Some(Value::Number(self.count(scope, item) as f64)),
            Slot::Unread => unreachable!("a plan asks only for the places that it wants"),
        };
        value.unwrap_or(Value::Null)
    }

    #[inline]
    fn numbers(&self, place: usize) -> Option<&[f64]> {
        let Slot::Numbers(Position { scope, index }) = self.reader.places[place] else {
            return None;
        };
        self.record(scope).numbers(index)?.as_slice()
    }

    fn texts(&self, place: usize) -> Option<&TextColumn> {
        let Slot::Texts(Position { scope, index }) = self.reader.places[place] else { return None };
        self.record(scope).texts(index)
    }

    /// Columns know no ties, so a plan that needs one reads value by value.
    fn tied(&self, _: usize, _: usize, _: &[usize], _: usize) -> Value<'_> {
        Value::Null
    }
}
