//! The lines of `TROP/SOLUTION`: a station, a time and numbers.

use std::collections::BTreeMap;

use super::columns;
use super::product::{Product, Section, epoch};
use super::units::Column;
use crate::cost::{Finding, Quantity, Sample, at, unreadable, words};
use crate::ground::{identifier, plausible};
use crate::text::Line;
use crate::{Effect, text};

/// The words of a line before its numbers.
const LABELS: usize = 2;
/// The unit of a column is judged by about this many of its lines.
const LINES_TO_JUDGE: usize = 2000;

/// The samples of each station.
pub(super) fn read(
    product: &Product,
    findings: &mut Vec<Finding>,
) -> BTreeMap<String, Vec<Sample>> {
    let mut samples = BTreeMap::<_, Vec<_>>::new();
    for section in product.sections("TROP/SOLUTION").filter(|it| !it.lines.is_empty()) {
        let medians = medians(section);
        let columns = match columns::read(product, section, &medians, findings) {
            Ok(columns) => columns,
            Err(finding) => {
                findings.push(finding.losing("solution"));
                continue;
            }
        };
        findings.extend(doubt_about_gradients(product, &columns));
        for line in &section.lines {
            match sample(line, medians.len(), &columns, findings) {
                Ok((id, sample)) => samples.entry(id).or_default().push(sample),
                Err(finding) => findings.push(finding.losing("sample")),
            }
        }
    }
    if let Some(title) = &product.title
        && product.lines("TROP/SOLUTION").next().is_none()
    {
        let cause = "file without zenith delays";
        let detail = "expected lines in a block +TROP/SOLUTION";
        findings.push(Finding::new(at(title.number, 1), Effect::Warning, cause, detail));
    }
    for section in product.sections("SLANT/SOLUTION").filter(|it| !it.lines.is_empty()) {
        let cause = "block of slant delays, which is not read";
        let detail = format!("{} lines", section.lines.len());
        findings.push(Finding::new(at(section.opening, 1), Effect::Skipped, cause, detail));
    }
    samples
}

/// The median size of each column of numbers. There are as many as most lines have.
fn medians(section: &Section) -> Vec<Option<f64>> {
    let mut rows_by_length = BTreeMap::<usize, Vec<Vec<Option<f64>>>>::new();
    for line in section.lines.iter().step_by(section.lines.len().div_ceil(LINES_TO_JUDGE)) {
        let numbers = line.text.split_ascii_whitespace().skip(LABELS).map(text::number);
        let row = Vec::from_iter(numbers.map(|number| number.filter(|&it| !is_mark(it))));
        rows_by_length.entry(row.len()).or_default().push(row);
    }
    let most = rows_by_length.into_iter().max_by_key(|(_, rows)| rows.len());
    let (len, rows) = most.unwrap_or_default();
    (0..len).map(|index| plausible::median(rows.iter().filter_map(|row| row[index]))).collect()
}

/// The format's mark is -999, before any scaling. Writers also put -999.9, -9999 and the like.
fn is_mark(number: f64) -> bool {
    matches!(number.trunc(), -999.0 | -9999.0 | -99_999.0) || number == -99.9 || number == -99.99
}

fn sample(
    line: &Line,
    count: usize,
    columns: &[Column],
    findings: &mut Vec<Finding>,
) -> Result<(String, Sample), Finding> {
    let words = Vec::from_iter(words(&line.text));
    let place = |index: usize| at(line.number, words[index].0);
    let word = |index: usize| words[index].1;
    if words.len() != LABELS + count || !line.whole {
        let expected = format!("a station, a time, {count} values and a line end");
        return Err(unreadable(at(line.number, 1), "line", &expected, line.text.trim()));
    }
    let id = identifier::parse(word(0))
        .ok_or_else(|| unreadable(place(0), "station identifier", identifier::EXPECTED, word(0)))?;
    let time =
        epoch(word(1)).ok_or_else(|| unreadable(place(1), "time", "YYYY:DDD:SSSSS", word(1)))?;

    let mut sample = Sample { time, ..Sample::default() };
    for &Column { index, quantity, factor, .. } in columns {
        let index = LABELS + index;
        let number = match text::number(word(index)) {
            Some(number) if is_mark(number) => continue,
            Some(number) => number,
            None if text::is_overflow(word(index)) => f64::NAN,
            None => return Err(unreadable(place(index), quantity.name(), "a number", word(index))),
        };
        let stored = plausible::store(&mut sample, quantity, number * factor, place(index), &id);
        findings.extend(stored.err());
    }
    Ok((id, sample))
}

/// The Nevada Geodetic Laboratory says that it has swapped two columns, but not in which files.
fn doubt_about_gradients(product: &Product, columns: &[Column]) -> Option<Finding> {
    let title = product.title.as_ref()?;
    let is_nevada = title.text.split_ascii_whitespace().nth(2) == Some("NGL");
    let has_gradients = columns.iter().any(|column| column.quantity == Quantity::NorthGradient);
    let cause = "NGL has warned that its north and east gradients are swapped";
    let detail = "they are read as the file names them";
    (is_nevada && has_gradients)
        .then(|| Finding::new(at(title.number, 1), Effect::Warning, cause, detail))
}
