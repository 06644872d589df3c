//! Cutting a file into its sections, which the format calls blocks.

use std::io::Read;
use std::iter::Peekable;

use bufr_runtime::DateTime;

use crate::Effect;
use crate::cost::{Finding, at};
use crate::ground::draft;
use crate::ground::error::ReadError;
use crate::text::{self, Line, Lines};

/// A day of 5-minute samples from 3,000 stations takes about half of this.
const MAX_MEBIBYTES: usize = 192;
const FIRST_LINE: &str = "%=TRO";
const LAST_LINE: &str = "%=ENDTRO";
/// Years of two digits up to this one are of the 21st century.
const LAST_SHORT_YEAR: u16 = 50;

/// All from a `%=TRO` line to the next.
#[derive(Default)]
pub(super) struct Product {
    /// The `%=TRO` line. Text before the first has none.
    pub title: Option<Line>,
    sections: Vec<Section>,
    pub findings: Vec<Finding>,
}

/// The lines from `+NAME` to `-NAME`.
pub(super) struct Section {
    name: String,
    /// The number of the line that opens it.
    pub opening: usize,
    /// The comments before the first line of data, which often name its columns.
    pub headings: Vec<Line>,
    pub lines: Vec<Line>,
}

impl Product {
    pub fn read(lines: &mut Peekable<Lines<impl Read>>) -> Result<Self, ReadError> {
        let mut product = Self::default();
        let is_title = |line: &std::io::Result<Line>| {
            line.as_ref().is_ok_and(|line| starts_with(line, FIRST_LINE))
        };
        product.title = lines.next_if(is_title).transpose()?;
        let mut open: Option<Section> = None;
        let mut strays = Vec::new();
        let mut last_number = product.title.as_ref().map_or(1, |title| title.number);
        let mut has_ended = false;
        let mut octets = 0;
        while let Some(line) = lines.next_if(|line| !is_title(line)).transpose()? {
            octets += size_of::<Line>() + line.text.len();
            if octets > MAX_MEBIBYTES << 20 {
                return Err(ReadError::TooLarge { limit: MAX_MEBIBYTES, unit: "MiB" });
            }
            last_number = line.number;
            if line.guessed {
                let place = at(line.number, 1);
                product.findings.push(Finding::new(place, Effect::Note, text::GUESSED, &line.text));
            }
            if starts_with(&line, LAST_LINE) {
                has_ended = true;
                product.sections.extend(open.take());
            } else if let Some(name) = section_name(&line, '+') {
                product.sections.extend(open.replace(Section::new(name, line.number)));
            } else if section_name(&line, '-').is_some() {
                product.sections.extend(open.take());
            } else if let Some(section) = &mut open {
                section.push(line);
            } else if !starts_with(&line, "*") {
                strays.push(line);
            }
        }
        product.sections.extend(open);
        product.findings.extend(stray_text(&strays));
        if product.title.is_some() && !has_ended {
            let cause = "the file is cut short";
            let detail = format!("expected {LAST_LINE} after this line");
            product.findings.push(Finding::new(at(last_number, 1), Effect::Error, cause, detail));
        }
        Ok(product)
    }

    pub fn sections(&self, name: &str) -> impl Iterator<Item = &Section> {
        self.sections.iter().filter(move |section| section.name == name)
    }

    /// The lines of data in the sections of this name.
    pub fn lines(&self, name: &str) -> impl Iterator<Item = &Line> {
        self.sections(name).flat_map(|section| &section.lines)
    }

    /// The number of the line that opens its first section, if it has any.
    pub fn first_opening(&self) -> Option<usize> {
        self.sections.first().map(|section| section.opening)
    }
}

impl Section {
    fn new(name: String, opening: usize) -> Self {
        Self { name, opening, headings: Vec::new(), lines: Vec::new() }
    }

    fn push(&mut self, line: Line) {
        if !starts_with(&line, "*") {
            self.lines.push(line);
        } else if self.lines.is_empty() {
            self.headings.push(line);
        }
    }
}

fn starts_with(line: &Line, start: &str) -> bool {
    line.text.trim_start().get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start))
}

/// The name in a line such as `+TROP/SOLUTION`.
fn section_name(line: &Line, sign: char) -> Option<String> {
    let name = line.text.trim_start().strip_prefix(sign)?.split(' ').next()?;
    let is_name = name.starts_with(|first: char| first.is_ascii_alphabetic()) && name.contains('/');
    is_name.then(|| name.to_ascii_uppercase())
}

/// Lines with a time in them are data whose section has lost its opening line.
fn stray_text(lines: &[Line]) -> Option<Finding> {
    let data = lines.iter().find(|line| line.text.split(' ').any(|word| epoch(word).is_some()));
    let first = data.or(lines.first())?;
    let effect = if data.is_some() { Effect::Error } else { Effect::Note };
    let what = if data.is_some() { "data" } else { "text" };
    let detail = format!("{} lines; a block starts with a line like +TROP/SOLUTION", lines.len());
    let cause = format!("{what} outside a block left out");
    Some(Finding::new(at(first.number, 1), effect, cause, detail))
}

/// Reads `YY:DDD:SSSSS` or `YYYY:DDD:SSSSS`: a year, its day, and the seconds of that day.
pub(super) fn epoch(word: &str) -> Option<DateTime> {
    let (year_digits, rest) = word.split_once(':')?;
    let (day, seconds) = rest.split_once(':')?;
    let year = match (year_digits.len(), year_digits.parse().ok()?) {
        (2, year @ ..=LAST_SHORT_YEAR) => 2000 + year,
        (2, year) => 1900 + year,
        (4, year) => year,
        _ => return None,
    };
    draft::time_in_year(year, day.parse().ok()?, text::number(seconds)?)
}
