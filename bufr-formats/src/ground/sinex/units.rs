//! The units of a solution's columns.
//!
//! Nearly all files have the usual units, which are those of COST: mm, kg/m², hPa, K and %.
//! Version 2.00 can state others, and real files state them wrongly, so each is tried on the data.

use super::description::Entry;
use crate::cost::{Finding, Quantity, at, unreadable};
use crate::ground::plausible::{usual_medians, vapour_contradiction, vapour_explains_delay};
use crate::{Effect, text};

/// Only a polar plateau has less water vapour than this, in kg/m². A stated unit that leads below
/// it is more likely wrong: EUREF's products state 100 for values that are not scaled.
const MIN_SCALED_VAPOUR: f64 = 0.7;

/// A column that COST has a place for.
#[derive(Clone, Copy)]
pub(super) struct Column {
    /// Among the numbers of a line, from 0.
    pub index: usize,
    pub quantity: Quantity,
    /// Turns a number of the file into the unit of COST.
    pub factor: f64,
    /// The median size of the file's numbers.
    median: Option<f64>,
}

impl Column {
    /// A column in the usual unit.
    pub fn new(index: usize, quantity: Quantity, median: Option<f64>) -> Self {
        Self { index, quantity, factor: 1.0, median }
    }

    /// Whether its values have a size that its quantity can have.
    pub fn is_usual(&self) -> bool {
        let Some(size) = self.size() else { return true };
        let is_scaled_vapour = self.quantity == Quantity::WaterVapour && self.factor < 1.0;
        usual_medians(self.quantity).contains(&size)
            && !(is_scaled_vapour && size < MIN_SCALED_VAPOUR)
    }

    fn size(&self) -> Option<f64> {
        self.median.map(|median| median * self.factor)
    }

    /// The file's numbers, divided by `divisor`, are in metres, or else in the usual unit.
    fn with_divisor(self, divisor: f64) -> Self {
        use Quantity::{Pressure, RelativeHumidity, Temperature, WaterVapour};
        let is_length =
            !matches!(self.quantity, WaterVapour | Pressure | Temperature | RelativeHumidity);
        Self { factor: if is_length { 1000.0 / divisor } else { 1.0 / divisor }, ..self }
    }
}

/// The quantity that is the error of this one, if COST has it.
pub(super) fn error_of(quantity: Quantity) -> Option<Quantity> {
    match quantity {
        Quantity::Delay => Some(Quantity::DelayError),
        Quantity::NorthGradient => Some(Quantity::NorthGradientError),
        Quantity::EastGradient => Some(Quantity::EastGradientError),
        _ => None,
    }
}

/// Gives the columns their units, and removes those that make no sense in any.
pub(super) fn settle(
    columns: &mut Vec<Column>,
    units: Option<&Entry<'_>>,
    names: &Entry<'_>,
    findings: &mut Vec<Finding>,
) {
    if let Some(units) = units {
        match in_stated_units(columns, units, names) {
            Ok(stated) => adopt(columns, &stated, units, findings),
            Err(finding) => findings.push(Finding { effect: Effect::Warning, ..finding }),
        }
    }
    let place = at(units.unwrap_or(names).line, 1);
    columns.retain(|column| {
        let Some(size) = column.size().filter(|_| !column.is_usual()) else { return true };
        let usual = usual_medians(column.quantity);
        let name = column.quantity.name();
        let cause = format!("{name} left out: its name or unit contradicts the data");
        let detail = format!(
            "{} would have a median of {}; expected {} to {}",
            names.words[column.index],
            size as f32,
            usual.start(),
            usual.end()
        );
        findings.push(Finding::new(place, Effect::Warning, cause, detail));
        false
    });
    if !vapour_fits(columns) {
        columns.retain(|it| !matches!(it.quantity, Quantity::WetDelay | Quantity::WaterVapour));
        findings.push(vapour_contradiction(place));
    }
}

fn in_stated_units(
    columns: &[Column],
    units: &Entry<'_>,
    names: &Entry<'_>,
) -> Result<Vec<Column>, Finding> {
    let fault = || {
        let expected = format!("{} positive numbers", names.words.len());
        let name = "units replaced by the usual ones";
        unreadable(at(units.line, 1), name, &expected, &units.words.join(" "))
    };
    if units.words.len() != names.words.len() {
        return Err(fault());
    }
    let convert = |column: &Column| {
        let divisor = text::number(units.words[column.index]).filter(|&divisor| divisor > 0.0);
        divisor.map(|divisor| column.with_divisor(divisor)).ok_or_else(fault)
    };
    columns.iter().map(convert).collect()
}

/// Takes the stated units, unless the data shows that some are wrong. Then none is trusted, and
/// only a column that cannot be in the usual unit takes the stated one.
fn adopt(usual: &mut [Column], stated: &[Column], units: &Entry<'_>, findings: &mut Vec<Finding>) {
    let has_refuted_unit =
        usual.iter().zip(stated).any(|(usual, stated)| usual.is_usual() && !stated.is_usual());
    let is_wrong = has_refuted_unit || (vapour_fits(usual) && !vapour_fits(stated));
    let mut overruled = Vec::new();
    for (column, stated) in usual.iter_mut().zip(stated) {
        if is_wrong && column.is_usual() && stated.factor != column.factor {
            overruled.push(format!(
                "{} for the {}",
                units.words[column.index],
                column.quantity.name()
            ));
        } else {
            *column = *stated;
        }
    }
    let place = at(units.line, 1);
    if !overruled.is_empty() {
        let cause = "the stated units contradict the data, which is read in mm, kg/m², hPa and K";
        let detail = format!("found {}", overruled.join(", "));
        findings.push(Finding::new(place, Effect::Warning, cause, detail));
    }
    // Errors span so many powers of ten that the data cannot show a small fault in their unit.
    for [value, error] in usual.windows(2).map(|pair| [pair[0], pair[1]]) {
        if error_of(value.quantity) == Some(error.quantity) && value.factor != error.factor {
            let cause = "an error is read in another unit than its value";
            let detail =
                format!("found {} for the {}", units.words[error.index], error.quantity.name());
            findings.push(Finding::new(place, Effect::Warning, cause, detail));
        }
    }
}

fn vapour_fits(columns: &[Column]) -> bool {
    let size = |quantity| columns.iter().find(|column| column.quantity == quantity)?.size();
    let sizes = size(Quantity::WetDelay).zip(size(Quantity::WaterVapour));
    sizes.is_none_or(|(wet_delay, water_vapour)| vapour_explains_delay(wet_delay, water_vapour))
}
