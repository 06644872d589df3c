//! All header keys of one message.

use bufr_runtime::Message;

use crate::query::header::HeaderKey;
use crate::value::Value;
use crate::{ColumnInfo, Frame};

/// The keys of Sections 0 to 3 that `message` has, under ecCodes' names, as a frame of one row.
///
/// ```
/// # let bytes = include_bytes!("../../samples/synthetic-rass.bufr");
/// let header = bufr_frames::header_values(&bufr_runtime::Message::parse(bytes)?);
/// assert_eq!(header.column("edition").unwrap().get(0), Some(bufr_frames::Cell::Integer(4)));
/// assert!(header.column("ident").is_none());
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
pub fn header_values(message: &Message<'_>) -> Frame {
    let mut infos = Vec::new();
    let mut values = Vec::new();
    for key in HeaderKey::all() {
        let value = key.read(message);
        if value != Value::Null {
            infos.push(ColumnInfo::new(key.name(), key.column_type()));
            values.push(value);
        }
    }
    let mut frame = Frame::empty(&infos);
    for (column, value) in frame.columns.iter_mut().zip(&values) {
        column.push(value, 1);
    }
    frame
}
