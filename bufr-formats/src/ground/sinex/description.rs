//! What a product says about itself and its processing.

use super::product::{Product, epoch};
use crate::cost::{Finding, Station, at, flags, unreadable};
use crate::ground::{draft, identifier};
use crate::{Effect, text};

/// The words that follow a keyword.
pub(super) struct Entry<'a> {
    pub line: usize,
    pub words: Vec<&'a str>,
}

/// The entry of `TROP/DESCRIPTION` with any of these keywords. Several lines are joined.
pub(super) fn entry<'a>(product: &'a Product, keywords: &[&str]) -> Option<Entry<'a>> {
    entry_in(product, "TROP/DESCRIPTION", keywords)
}

fn entry_in<'a>(product: &'a Product, section: &str, keywords: &[&str]) -> Option<Entry<'a>> {
    let mut entry: Option<Entry<'a>> = None;
    for line in product.lines(section) {
        if let Some(words) = keywords.iter().find_map(|keyword| words_after(&line.text, keyword)) {
            entry.get_or_insert(Entry { line: line.number, words: Vec::new() }).words.extend(words);
        }
    }
    entry.filter(|entry| !entry.words.is_empty())
}

/// Only the letters and digits of a keyword count, since writers differ in all else.
fn words_after<'a>(text: &'a str, keyword: &str) -> Option<Vec<&'a str>> {
    let letters = |text: &str| text.replace(|it: char| !it.is_ascii_alphanumeric(), "");
    let keyword = letters(keyword);
    let mut found = String::new();
    let mut words = text.split_ascii_whitespace();
    while found.len() < keyword.len() {
        found += &letters(words.next()?);
    }
    found.eq_ignore_ascii_case(&keyword).then(|| words.filter(|word| *word != ":").collect())
}

/// A station with all that the stations of a product share. `None` if it has no valid first line.
pub(super) fn common_header(product: &Product, findings: &mut Vec<Finding>) -> Option<Station> {
    let mut station = match &product.title {
        Some(title) => read_title(title, findings)?,
        None => {
            let place = at(product.first_opening()?, 1);
            let cause = "blocks before the first line of the file left out";
            findings.push(Finding::new(place, Effect::Error, cause, "expected %=TRO before them"));
            return None;
        }
    };
    let text = |entry: Option<Entry<'_>>| {
        entry.map(|entry| draft::header_text(&entry.words.join(" "))).unwrap_or_default()
    };
    station.software = text(entry_in(product, "FILE/REFERENCE", &["SOFTWARE"]));
    station.meteorology = text(entry(product, &["SOURCE OF MET/DATA"]));
    station.sample_interval = sample_interval(product, findings);
    station.flags = processing_flags(product);
    findings.extend(time_system(product));
    Some(station)
}

fn read_title(title: &text::Line, findings: &mut Vec<Finding>) -> Option<Station> {
    let place = at(title.number, 1);
    let mut words = title.text.split_ascii_whitespace().skip(1);
    let version = words.next().unwrap_or_default();
    let agency = words.next().unwrap_or_default();
    let (Some(number), Some(agency)) = (text::number(version), identifier::parse(agency)) else {
        let finding =
            unreadable(place, "first line", "%=TRO, a version and an agency", &title.text);
        findings.push(finding.losing("file"));
        return None;
    };
    if number > 2.0 {
        let cause = "a later version of SINEX_TRO is read as 2.00";
        findings.push(Finding::new(place, Effect::Warning, cause, format!("found {version}")));
    }
    let mut station = draft::station("", &agency);
    station.processed = words.next().and_then(epoch);
    Some(station)
}

fn sample_interval(product: &Product, findings: &mut Vec<Finding>) -> Option<f64> {
    let entry = entry(product, &["TROPO SAMPLING INTERVAL", "SAMPLING TROP"])?;
    let Some(seconds) = text::number(entry.words[0]) else {
        let finding = unreadable(at(entry.line, 1), "sample interval", "seconds", entry.words[0]);
        findings.push(Finding { effect: Effect::Missing, ..finding });
        return None;
    };
    draft::interval(seconds / 60.0, findings)
}

/// PCDH. A clear bit would claim that a system was not used, so it needs the list of systems.
fn processing_flags(product: &Product) -> Option<u32> {
    let systems = entry(product, &["GNSS SYSTEMS"])?.words.join(" ").to_ascii_uppercase();
    let mut set = flags::TIMES_ARE_CENTRED;
    for word in systems.split(|it: char| !it.is_ascii_alphabetic()) {
        let letters = match word {
            "GPS" => "G",
            "GLO" | "GLONASS" => "R",
            "GAL" | "GALILEO" => "E",
            _ if word.chars().all(|letter| "GRECJIS".contains(letter)) => word,
            _ => "",
        };
        for (letter, flag) in [('G', flags::GPS), ('R', flags::GLONASS), ('E', flags::GALILEO)] {
            set |= if letters.contains(letter) { flag } else { 0 };
        }
    }
    for (keyword, flag) in [
        ("OCEAN TIDE LOADING MODEL", flags::OCEAN_LOADING),
        ("ATMOSPH TIDE LOADING MODEL", flags::ATMOSPHERIC_LOADING),
    ] {
        set |= if entry(product, &[keyword]).is_some_and(names_a_model) { flag } else { 0 };
    }
    Some(set)
}

fn names_a_model(entry: Entry<'_>) -> bool {
    let word = entry.words[0].to_ascii_uppercase();
    let first = word.split(['_', '-']).next().unwrap_or_default();
    !["", "NO", "NOT", "NONE", "NA", "N/A", "UNKNOWN"].contains(&first)
}

/// Times stay as they are. GPS time is at most 18 s ahead of UTC, and its epochs fall on whole
/// minutes, so moving them would put each in the minute before.
fn time_system(product: &Product) -> Option<Finding> {
    let entry = entry(product, &["TIME SYSTEM"])?;
    let place = at(entry.line, 1);
    match entry.words[0].to_ascii_uppercase().as_str() {
        "UTC" => None,
        "G" | "GPS" | "GPST" => {
            let detail = "they are up to 18 s ahead of UTC";
            Some(Finding::new(place, Effect::Note, "times are left in GPS time", detail))
        }
        other => {
            let detail = format!("expected G or UTC, found {other:?}");
            Some(Finding::new(place, Effect::Warning, "unknown time system taken as UTC", detail))
        }
    }
}
