//! The contents of one cell, as people and spreadsheets write them.

use std::ops::RangeInclusive;

use bufr_runtime::{Decimal, Descriptor};

use crate::fault::Fault;

/// One line of text, without control or invisible characters.
pub(super) fn text(cell: &str) -> String {
    if is_clean(cell.as_bytes()) {
        return cell.to_owned();
    }
    let visible: String = cell.chars().filter(|it| !is_invisible(*it)).collect();
    // An apostrophe keeps a spreadsheet from running what looks like a formula.
    let unguarded = visible.strip_prefix('\'').filter(|it| it.starts_with(['=', '+', '-', '@']));
    let words =
        unguarded.unwrap_or(&visible).split(|it: char| it.is_whitespace() || it.is_control());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Whether `text` has nothing to do. That holds for nearly every cell, and the short cut matters
/// because a derive macro reads a whole release unoptimised.
fn is_clean(mut cell: &[u8]) -> bool {
    if let [b' ' | b'\'', ..] = cell {
        return false;
    }
    while let [b'!'..=b'~', rest @ ..] | [b' ', b'!'..=b'~', rest @ ..] = cell {
        cell = rest;
    }
    cell.is_empty()
}

/// Zero-width spaces, and the marks that reorder text.
fn is_invisible(character: char) -> bool {
    matches!(character, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

/// Without the marks that keep a spreadsheet from taking it as a number, and with plain hyphens.
fn bare(cell: &str) -> String {
    cell.trim_start_matches(['\'', '=']).trim_matches('"').replace(['−', '–', '‑', '‐'], "-")
}

/// `17.0` and `17,00` without their fraction. Three zeros could be a thousand.
fn whole(text: &str) -> &str {
    match text.rsplit_once(['.', ',']) {
        Some((whole, zeros)) if zeros.len() != 3 && zeros.bytes().all(|it| it == b'0') => whole,
        _ => text,
    }
}

/// The digits of `-2.7315E+04`, unless a spreadsheet may have rounded some away: its scientific
/// format keeps two decimals, and its general format cuts numbers of twelve digits.
fn expanded(text: &str) -> Option<String> {
    let (mantissa, _) = text.split_once(['e', 'E'])?;
    let value: Decimal = text.parse().ok()?;
    let whole = value.rescale(0).filter(|&whole| whole == value)?;
    let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let may_be_rounded = decimals == 2 || whole.mantissa().abs() >= 100_000_000_000;
    (value.scale() >= 0 || !may_be_rounded).then(|| whole.to_string())
}

/// What a spreadsheet shows in place of a value, such as `#DIV/0!`, `#N/A` and `####`.
pub(super) fn is_spreadsheet_error(cell: &str) -> bool {
    let is_in_capitals =
        |name: &str| name.bytes().all(|it| it.is_ascii_uppercase() || b"/0".contains(&it));
    let name = cell.strip_prefix('#').and_then(|rest| rest.strip_suffix(['!', '?']));
    name.is_some_and(is_in_capitals) || matches!(cell, "#N/A" | "#NV") || cell.starts_with("####")
}

/// The digits of `1 000`, `1'000` or `1,000,000`.
fn ungrouped(text: &str) -> Option<String> {
    let separator = text.chars().find(|it| matches!(it, ' ' | '\'' | '’' | '_' | ',' | '.'))?;
    let (first, rest) = text.split_once(separator)?;
    let is_grouped = (1..=3).contains(&first.trim_start_matches(['-', '+']).len())
        && rest.split(separator).all(|group| group.len() == 3);
    let may_be_fraction = matches!(separator, '.' | ',') && rest.len() == 3;
    (is_grouped && !may_be_fraction).then(|| text.replace(separator, ""))
}

pub(super) fn integer(cell: &str, range: RangeInclusive<i64>) -> Result<i64, Fault> {
    let text = bare(cell);
    let text = whole(&text);
    let value = expanded(text).or_else(|| ungrouped(text)).as_deref().unwrap_or(text).parse();
    match value {
        Ok(value) if range.contains(&value) => Ok(value),
        Ok(_) => Err(Fault::OutOfRange { found: cell.to_owned(), range }),
        Err(_) if text.contains(['.', ',']) => Err(Fault::UnclearNumber(cell.to_owned())),
        Err(_) => Err(Fault::expected("a whole number", cell)),
    }
}

pub(super) fn descriptor(cell: &str) -> Result<Descriptor, Fault> {
    let text = bare(cell);
    let digits = expanded(&text).unwrap_or_else(|| whole(&text).to_owned());
    digits.parse().map_err(|error| Fault::Descriptor { error, found: cell.to_owned() })
}

/// A title without the brackets that WMO puts around it.
pub(super) fn unbracketed(title: &str) -> &str {
    title.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(title)
}

/// Reads `005001 006001`, `0 05 001, 0 06 001` and `0 05 001 0 06 001`.
pub(super) fn descriptors(cell: &str) -> Result<Vec<Descriptor>, Fault> {
    let words: Vec<_> = cell.split([' ', ',', ';', '|']).filter(|it| !it.is_empty()).collect();
    let mut descriptors = Vec::new();
    let mut rest = &words[..];
    while let Some(first) = rest.first() {
        // A single digit is F, with X and Y in the next two words.
        let len = if first.len() == 1 { rest.len().min(3) } else { 1 };
        if first.len() < 4 && len < 3 {
            return Err(Fault::expected("descriptors such as `005001 006001`", first));
        }
        descriptors.push(descriptor(&rest[..len].join(" "))?);
        rest = &rest[len..];
    }
    Ok(descriptors)
}
