//! What the columns of a solution hold.
//!
//! A file names them twice, in its description and in a comment over the data. Real files have
//! descriptions that are wrong, so the data decides between the two.

use super::description::{self, Entry};
use super::product::{Product, Section};
use super::units::{self, Column};
use crate::Effect;
use crate::cost::{Finding, Quantity, at};

const NAMES: [&str; 4] =
    ["TROPO PARAMETER NAMES", "TROPO PARAMETERS NAMES", "SOLUTION_FIELDS_1", "SOLUTION_FIELDS_2"];
const UNITS: [&str; 2] = ["TROPO PARAMETER UNITS", "TROPO PARAMETERS UNITS"];

/// The columns that COST has a place for, with their units.
///
/// `medians` has the median size of each column of numbers in `section`.
pub(super) fn read(
    product: &Product,
    section: &Section,
    medians: &[Option<f64>],
    findings: &mut Vec<Finding>,
) -> Result<Vec<Column>, Finding> {
    let described = description::entry(product, &NAMES);
    let heading = section.headings.iter().rev().find_map(|line| {
        // The first two words stand over the station and the time.
        let words = line.text.trim_start_matches([' ', '*']).split_ascii_whitespace().skip(2);
        let entry = Entry { line: line.number, words: words.collect() };
        quantities(&entry.words).iter().any(Option::is_some).then_some(entry)
    });
    let names = choose(described.as_ref(), heading.as_ref(), medians, findings)
        .ok_or_else(|| no_names(section, described.as_ref().or(heading.as_ref()), medians.len()))?;

    let mut columns = columns(names, medians);
    if columns.iter().all(|column| column.quantity != Quantity::Delay) {
        let cause = "no column has the zenith total delay";
        findings.push(Finding::new(at(names.line, 1), Effect::Warning, cause, "expected TROTOT"));
    }
    // The units belong to the names of the description, and fall with them.
    let units_apply = described.as_ref().is_none_or(|described| agree(described, names));
    let stated = description::entry(product, &UNITS).filter(|_| units_apply);
    units::settle(&mut columns, stated.as_ref(), names, findings);
    Ok(columns)
}

/// The list of names that fits the data, if either does.
fn choose<'a>(
    described: Option<&'a Entry<'a>>,
    heading: Option<&'a Entry<'a>>,
    medians: &[Option<f64>],
    findings: &mut Vec<Finding>,
) -> Option<&'a Entry<'a>> {
    let has_right_length = |names: &&Entry<'_>| names.words.len() == medians.len();
    let (Some(described), Some(heading)) = (described, heading) else {
        return described.or(heading).filter(has_right_length);
    };
    let merit = |names: &&Entry<'_>| -> i32 {
        columns(names, medians).iter().map(|column| if column.is_usual() { 1 } else { -1 }).sum()
    };
    // Of two that fit equally well, this gives the last.
    let chosen = [described, heading].into_iter().filter(has_right_length).max_by_key(merit)?;
    if !agree(described, heading) {
        let other = if chosen.line == heading.line { described } else { heading };
        let cause = "the two lists of columns contradict each other";
        let detail = format!(
            "this one has {}; the data is read by line {}, as {}",
            other.words.join(" "),
            chosen.line,
            chosen.words.join(" ")
        );
        findings.push(Finding::new(at(other.line, 1), Effect::Warning, cause, detail));
    }
    Some(chosen)
}

fn no_names(section: &Section, names: Option<&Entry<'_>>, count: usize) -> Finding {
    let Some(names) = names else {
        let detail = "expected TROPO PARAMETER NAMES, SOLUTION_FIELDS_1 or a comment over the data";
        return Finding::new(at(section.opening, 1), Effect::Error, "unnamed columns", detail);
    };
    let cause = "the list of columns contradicts the data";
    let detail = format!("it has {} names, but most lines have {count} values", names.words.len());
    Finding::new(at(names.line, 1), Effect::Error, cause, detail)
}

fn agree(one: &Entry<'_>, other: &Entry<'_>) -> bool {
    quantities(&one.words) == quantities(&other.words)
}

fn columns(names: &Entry<'_>, medians: &[Option<f64>]) -> Vec<Column> {
    let named = quantities(&names.words).into_iter().enumerate();
    named.filter_map(|(index, it)| Some(Column::new(index, it?, medians[index]))).collect()
}

/// What each column holds, or `None` if COST has no place for it.
fn quantities(names: &[&str]) -> Vec<Option<Quantity>> {
    let names = Vec::from_iter(names.iter().map(|name| name.trim_matches('_').to_uppercase()));
    let has_total_gradients = names.iter().any(|name| name == "TGNTOT" || name == "TGETOT");
    let mut quantities: Vec<Option<Quantity>> = Vec::new();
    for name in &names {
        let quantity = match name.as_str() {
            "TROTOT" => Some(Quantity::Delay),
            "TROWET" | "TRWET" => Some(Quantity::WetDelay),
            "TGNTOT" => Some(Quantity::NorthGradient),
            "TGETOT" => Some(Quantity::EastGradient),
            // A program that estimates one pair of gradients may call them wet.
            "TGNWET" if !has_total_gradients => Some(Quantity::NorthGradient),
            "TGEWET" if !has_total_gradients => Some(Quantity::EastGradient),
            "IWV" | "PWV" | "WVAPOR" => Some(Quantity::WaterVapour),
            "PRESS" => Some(Quantity::Pressure),
            "TEMDRY" => Some(Quantity::Temperature),
            "HUMREL" => Some(Quantity::RelativeHumidity),
            "STDDEV" | "STDEV" | "SIG" | "SIGMA" => {
                quantities.last().copied().flatten().and_then(units::error_of)
            }
            _ => None,
        };
        quantities.push(quantity.filter(|_| !quantities.contains(&quantity)));
    }
    quantities
}
