//! Files whose columns keep the types that they were begun with.

use crate::{ColumnInfo, Error, ErrorKind, Frame};

/// Gives the columns of `frame` the types of `columns`, and adds to those what the frame knows of
/// units and descriptors.
pub(super) fn conform(frame: &mut Frame, columns: &mut [ColumnInfo]) -> Result<(), Error> {
    if !frame.columns.iter().map(|it| it.info.name()).eq(columns.iter().map(ColumnInfo::name)) {
        return Err(ErrorKind::OtherColumns.into());
    }
    for (column, info) in frame.columns.iter_mut().zip(columns) {
        let was = info.column_type;
        let is = column.info.column_type;
        column.convert(was);
        if column.info.column_type != was {
            return Err(ErrorKind::TypeChanged { column: info.name.clone(), was, is }.into());
        }
        info.learn_from(&column.info);
    }
    Ok(())
}
