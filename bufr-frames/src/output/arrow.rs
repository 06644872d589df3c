//! Frames as Apache Arrow's record batches.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::{
    ArrayRef, Float64Array, GenericStringArray, Int64Array, OffsetSizeTrait, RecordBatch,
    RecordBatchOptions, TimestampMillisecondArray,
};
use arrow_buffer::{BooleanBuffer, NullBuffer, OffsetBuffer};
use arrow_schema::{Field, Schema};

use crate::{Column, ColumnInfo, Frame, NULL_INTEGER, Texts, Values};

impl Frame {
    /// The same rows in Arrow's form, without a copy of the values. It needs the feature `arrow`.
    ///
    /// Columns are `Int64`, `Float64`, `Timestamp` in milliseconds and UTC, or `Utf8` (`LargeUtf8`
    /// beyond 2 GB). Each field's metadata has its `unit` and its `descriptor`, or several of those
    /// with blanks between them, as far as they are known.
    pub fn into_record_batch(self) -> RecordBatch {
        let options = RecordBatchOptions::new().with_row_count(Some(self.rows()));
        let mut fields = Vec::new();
        let mut arrays = Vec::new();
        for Column { info, values, is_complete } in self.into_columns() {
            let array = array_of(values, is_complete);
            let field = Field::new(info.name(), array.data_type().clone(), true);
            fields.push(field.with_metadata(metadata_of(&info)));
            arrays.push(array);
        }
        RecordBatch::try_new_with_options(Arc::new(Schema::new(fields)), arrays, &options)
            .expect("the columns of a frame are equally long")
    }
}

fn metadata_of(info: &ColumnInfo) -> HashMap<String, String> {
    let mut metadata = HashMap::new();
    if let Some(unit) = info.unit() {
        metadata.insert("unit".to_owned(), unit.to_owned());
    }
    if let Some(descriptors) = info.descriptor_list() {
        metadata.insert("descriptor".to_owned(), descriptors);
    }
    metadata
}

fn array_of(values: Values, is_complete: bool) -> ArrayRef {
    let integer_nulls = |values: &[i64]| {
        (!is_complete).then(|| nulls_of(values, |&value| value != NULL_INTEGER)).flatten()
    };
    match values {
        Values::Integer(values) => {
            let nulls = integer_nulls(&values);
            Arc::new(Int64Array::new(values.into(), nulls))
        }
        Values::Time(values) => {
            let nulls = integer_nulls(&values);
            Arc::new(TimestampMillisecondArray::new(values.into(), nulls).with_timezone("UTC"))
        }
        Values::Float(values) => {
            let nulls =
                (!is_complete).then(|| nulls_of(&values, |value| !value.is_nan())).flatten();
            Arc::new(Float64Array::new(values.into(), nulls))
        }
        Values::Text(texts) if i32::try_from(texts.characters.len()).is_ok() => {
            strings::<i32>(texts)
        }
        Values::Text(texts) => strings::<i64>(texts),
    }
}

fn strings<Offset: OffsetSizeTrait>(texts: Texts) -> ArrayRef {
    let nulls = nulls_of(&texts.present, |&is_present| is_present);
    let offsets: Vec<_> = [0].into_iter().chain(texts.ends).map(Offset::usize_as).collect();
    let characters = texts.characters.into_bytes().into();
    Arc::new(GenericStringArray::new(OffsetBuffer::new(offsets.into()), characters, nulls))
}

/// `None` if all are present.
fn nulls_of<T>(values: &[T], is_present: impl Fn(&T) -> bool) -> Option<NullBuffer> {
    let bits = |chunk: &[T]| chunk.iter().rfold(0, |bits, it| bits << 1 | u8::from(is_present(it)));
    // Chunks of a known length are tested without a loop.
    let (chunks, rest) = values.as_chunks::<8>();
    let mut octets = Vec::with_capacity(chunks.len() + 1);
    octets.extend(chunks.iter().map(|chunk| bits(chunk)));
    let are_all_present = octets.iter().fold(u8::MAX, |all, octet| all & octet) == u8::MAX
        && rest.iter().all(&is_present);
    octets.push(bits(rest));
    (!are_all_present).then(|| NullBuffer::new(BooleanBuffer::new(octets.into(), 0, values.len())))
}
