//! Finding the line that has the column names, and with it the delimiter.

use super::Dialect;
use super::lines::Lines;
use super::record::Record;
use crate::mapping::table::{Positions, Wanted};
use crate::mapping::{Error, ErrorKind};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// How many lines of titles and remarks may stand above the names, beyond what the mapping says.
const MAX_EXTRA_LINES: u64 = 100;

/// One line, read as column names.
pub(super) struct Names {
    pub names: Vec<String>,
    pub delimiter: u8,
    pub positions: Positions,
}

/// Reads as far as the column names. If no line has them, the error tells of the nearest.
pub(super) fn find(
    lines: &mut Lines<'_>,
    dialect: Dialect,
    wanted: &Wanted,
) -> Result<Names, Error> {
    let others = DELIMITERS.into_iter().filter(|&delimiter| delimiter != dialect.delimiter);
    let delimiters = [dialect.delimiter].into_iter().chain(others);
    let mut records: Vec<_> = delimiters.map(|it| Record::new(it, dialect.quote)).collect();

    let mut nearest: Option<Names> = None;
    let mut lines_with_text = 0;
    while lines_with_text < dialect.names_row + MAX_EXTRA_LINES && lines.advance()? {
        if lines.text.trim().is_empty() {
            continue;
        }
        lines_with_text += 1;
        let readings = records.iter_mut().map(|record| Names::of(&lines.text, record, wanted));
        let Some(line) = readings.reduce(Names::or_better) else { continue };
        // A line above its stated place must do more than happen to hold a name.
        let is_convincing =
            lines.number >= dialect.names_row || line.positions.count() * 2 > wanted.columns.len();
        if is_convincing && wanted.lacking(&line.positions).is_none() {
            return Ok(line);
        }
        nearest = nearest.into_iter().chain([line]).reduce(Names::or_better);
    }
    match nearest {
        // The rows below it have been passed, so it cannot serve even if it has the needed names.
        Some(Names { names, positions, .. }) => {
            let absent = wanted.lacking(&positions).or(wanted.first_absent(&positions));
            Err(ErrorKind::NoColumn { name: absent.unwrap_or_default().into(), found: names }
                .into())
        }
        None => Err(ErrorKind::Empty.into()),
    }
}

impl Names {
    fn of(line: &str, record: &mut Record, wanted: &Wanted) -> Self {
        let is_whole = record.start(line);
        let names: Vec<_> = record.cells().filter(|_| is_whole).map(String::from).collect();
        Self { positions: wanted.locate(&names), names, delimiter: record.delimiter }
    }

    fn or_better(self, other: Self) -> Self {
        if other.positions.count() > self.positions.count() { other } else { self }
    }
}
