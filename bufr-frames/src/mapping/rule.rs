//! How one entry of a mapping turns a row's cells into a value.

use bufr_dynamic::Input;
use bufr_runtime::{DataWriter, Decimal};

use super::cell::{self, DecimalMark, Part};
use super::definition::{Entry, Source};
use super::holder::Holder;
use super::table::{NoTable, Table, Wanted};
use super::{Error, ErrorKind, Fault, FaultKind};
use crate::Cell;

#[derive(Debug)]
enum Operand {
    /// A constant, with its value if it is a number.
    Constant {
        text: String,
        number: Option<Decimal>,
    },
    Column {
        index: usize,
        part: Option<Part>,
    },
}

/// An entry, bound to the columns that it reads and to the place that it fills.
#[derive(Debug)]
pub(super) struct Rule {
    key: String,
    value: Operand,
    limits: Option<[Operand; 2]>,
    scale: Option<Operand>,
    offset: Option<Operand>,
    holder: Holder,
}

/// The user's own spellings of a missing value.
#[derive(Debug, Default)]
pub(super) struct Sentinels {
    pub texts: Vec<String>,
    pub numbers: Vec<Decimal>,
}

/// The present row of a table.
pub(super) struct Row<'a> {
    pub table: &'a dyn Table,
    pub wanted: &'a Wanted,
    pub sentinels: &'a Sentinels,
}

impl Rule {
    pub fn new(entry: &Entry, holder: Holder, wanted: &mut Wanted) -> Result<Self, Error> {
        let is_numeric = !matches!(holder, Holder::Text { .. });
        let mut value = Operand::new(&entry.value, is_numeric, wanted);
        if let Operand::Column { part: Some(part @ Part::SECOND), .. } = &mut value
            && matches!(holder, Holder::Quantity { format, .. } if format.scale > 0)
        {
            *part = Part::ExactSecond;
        }
        let mut number = |source: &Source| match Operand::new(source, true, wanted) {
            Operand::Constant { text, number: None } => {
                let found = format!("`{text}`");
                let expected = "a number as its limit, scale or offset";
                Err(ErrorKind::Malformed { key: entry.key.clone(), found, expected })
            }
            operand => Ok(operand),
        };
        let limits = match &entry.limits {
            Some([min, max]) => Some([number(min)?, number(max)?]),
            None => None,
        };
        let scale = entry.scale.as_ref().map(&mut number).transpose()?;
        let offset = entry.offset.as_ref().map(&mut number).transpose()?;
        Ok(Self { key: entry.key.clone(), value, limits, scale, offset, holder })
    }

    /// The wanted column that gives the value.
    pub fn column(&self) -> Option<usize> {
        self.value.column()
    }

    /// The value of all rows, unless the rule reads a column.
    pub fn constant(&self) -> Option<Result<Input<'static>, Fault>> {
        let others = self.limits.iter().flatten().chain(&self.scale).chain(&self.offset);
        if others.chain([&self.value]).any(|operand| operand.column().is_some()) {
            return None;
        }
        let row =
            Row { table: &NoTable, wanted: &Wanted::default(), sentinels: &Sentinels::default() };
        Some(self.apply(&row))
    }

    /// The value of this row. It is sure to fit its holder, unless it is missing.
    pub fn apply(&self, row: &Row<'_>) -> Result<Input<'static>, Fault> {
        let fault = |kind| self.fault(kind, row);
        if let Holder::Text { len_octets } = self.holder {
            let Some(text) = self.value.text(row).map_err(fault)? else {
                return Ok(Input::Missing);
            };
            // Text that is too long in UTF-8 may still fit in Latin-1.
            let fits = text.len() <= len_octets
                || DataWriter::pad_text(&text, &mut vec![0; len_octets]).is_ok();
            return if fits {
                Ok(text.into())
            } else {
                Err(fault(FaultKind::TooLong { max: len_octets }))
            };
        }

        let Some(given) = self.number(&self.value, row)? else { return Ok(Input::Missing) };
        if let Some([min, max]) = &self.limits
            && let (Some(min), Some(max)) = (self.number(min, row)?, self.number(max, row)?)
            && !(min..=max).contains(&given)
        {
            return Err(fault(FaultKind::BeyondLimits { min, max }));
        }
        let mut value = given;
        if self.scale.is_some() || self.offset.is_some() {
            let or_zero = |operand: &Option<Operand>| match operand {
                Some(operand) => self.number(operand, row),
                None => Ok(Some(Decimal::default())),
            };
            // Without its scale or offset the value would be in another unit.
            let (Some(scale), Some(offset)) = (or_zero(&self.scale)?, or_zero(&self.offset)?)
            else {
                return Ok(Input::Missing);
            };
            value = scaled(given, scale, offset).ok_or_else(|| fault(FaultKind::NotNumber))?;
        }
        self.holder.accept(value, given).map_err(fault)
    }

    /// A fault of the value in this row.
    #[cold]
    pub fn fault(&self, kind: FaultKind, row: &Row<'_>) -> Fault {
        self.fault_of(&self.value, kind, row)
    }

    #[inline(always)]
    fn number(&self, operand: &Operand, row: &Row<'_>) -> Result<Option<Decimal>, Fault> {
        operand.number(row).map_err(|kind| self.fault_of(operand, kind, row))
    }

    #[cold]
    fn fault_of(&self, operand: &Operand, kind: FaultKind, row: &Row<'_>) -> Fault {
        let column = operand.column().map(|index| row.wanted.columns[index].name.as_str());
        let value = match operand {
            _ if kind == FaultKind::Required => None,
            Operand::Constant { text, .. } => Some(text.clone()),
            Operand::Column { index, .. } => row.table.cell(*index).map(|cell| cell.to_string()),
        };
        Fault::new(kind, row.table.row()).of_key(&self.key).in_cell(column, value)
    }
}

impl Operand {
    fn new(source: &Source, is_numeric: bool, wanted: &mut Wanted) -> Self {
        match source {
            Source::Constant(text) => {
                let number = cell::parse_number(text, DecimalMark::Point).ok();
                Self::Constant { text: text.clone(), number }
            }
            Source::Column { name, part } => {
                let index = wanted.add(name);
                wanted.columns[index].is_numeric |= is_numeric && part.is_none();
                Self::Column { index, part: *part }
            }
        }
    }

    fn column(&self) -> Option<usize> {
        match self {
            Self::Constant { .. } => None,
            Self::Column { index, .. } => Some(*index),
        }
    }

    fn cell<'a>(&'a self, row: &Row<'a>) -> Result<Option<Cell<'a>>, FaultKind> {
        let (index, part) = match self {
            Self::Constant { text, .. } => return Ok(Some(Cell::Text(text))),
            Self::Column { index, part } => (*index, *part),
        };
        match (row.table.cell(index), part) {
            (Some(Cell::Text(text)), _) if row.sentinels.texts.iter().any(|it| it == text) => {
                Ok(None)
            }
            (Some(Cell::Text(text)), Some(_)) if cell::is_missing_number(text) => Ok(None),
            (Some(cell), Some(part)) => part.of(cell).map(Some),
            (cell, _) => Ok(cell),
        }
    }

    fn text(&self, row: &Row<'_>) -> Result<Option<String>, FaultKind> {
        let text = self.cell(row)?.map(|cell| match cell {
            Cell::Text(text) if text.is_ascii() => text.into(),
            // A no-break space looks like a blank, and is not ASCII.
            _ => cell.to_string().replace('\u{a0}', " "),
        });
        Ok(text.filter(|text| !cell::is_missing_text(text)))
    }

    fn number(&self, row: &Row<'_>) -> Result<Option<Decimal>, FaultKind> {
        if let Self::Constant { number: Some(number), .. } = self {
            return Ok(Some(*number));
        }
        let number = match self.cell(row)? {
            None | Some(Cell::Text("")) => return Ok(None),
            Some(Cell::Integer(number)) => number.into(),
            Some(Cell::Float(number)) => cell::decimal_of(number).ok_or(FaultKind::NotNumber)?,
            Some(Cell::Text(text)) => match cell::parse_number(text, row.table.decimal_mark()) {
                Err(_) if cell::is_missing_number(text) => return Ok(None),
                parsed => parsed?,
            },
            Some(Cell::Time(_)) => return Err(FaultKind::NotNumber),
        };
        let is_whole_cell = matches!(self, Self::Column { part: None, .. });
        Ok(Some(number).filter(|it| !(is_whole_cell && row.sentinels.numbers.contains(it))))
    }
}

/// `value` × 10^`scale` + `offset`. It is exact, unless that would take more than 18 digits.
fn scaled(value: Decimal, scale: Decimal, offset: Decimal) -> Option<Decimal> {
    let exact = || {
        let shift = scale.rescale(0).filter(|&whole| whole == scale)?.mantissa();
        let shifted_places = value.scale().checked_sub(shift.try_into().ok()?)?;
        let shifted = Decimal::new(value.mantissa().try_into().ok()?, shifted_places);
        let places = shifted_places.max(offset.scale());
        let sum = shifted.rescale(places)?.mantissa() + offset.rescale(places)?.mantissa();
        Some(Decimal::new(sum.try_into().ok()?, places))
    };
    let near = || value.to_f64() * 10_f64.powf(scale.to_f64()) + offset.to_f64();
    exact().or_else(|| Decimal::from_f64(near()))
}
