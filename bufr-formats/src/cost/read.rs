//! Cutting a file into blocks.

use std::io::Read;
use std::iter::Peekable;

use super::finding::{Finding, at};
use super::layout::SIGNATURE;
use super::station::Station;
use super::{header, samples};
use crate::text::{GUESSED, Line, Lines};
use crate::{Effect, Error};

/// A year of samples at five minutes takes a third of this.
const MAX_BLOCK_BYTES: usize = 64 << 20;

/// What one block of a file gave.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Block {
    /// `None` if the header is unreadable, or for text that follows the last block.
    pub station: Option<Station>,
    /// All that was wrong or odd, in the file's order.
    pub findings: Vec<Finding>,
}

/// Reads a COST file block by block, with quality control. The [module](super) has an example.
///
/// A damaged slant, sample or header costs only itself, and leaves a [`Finding`]. An error ends
/// the iteration: the input cannot be read, or holds no block at all.
pub struct Reader<R: Read> {
    lines: Peekable<Lines<R>>,
    needs_positions: bool,
    found_block: bool,
    done: bool,
}

impl<R: Read> Reader<R> {
    /// A reader of `input`, which needs no buffer of its own.
    pub fn new(input: R) -> Self {
        let lines = Lines::new(input).peekable();
        Self { lines, needs_positions: true, found_block: false, done: false }
    }

    /// A missing latitude or longitude then becomes NaN, and does not cost the station.
    pub(crate) fn allow_unknown_positions(&mut self) {
        self.needs_positions = false;
    }

    /// The next line, unless it opens a block.
    fn line_within(&mut self) -> Result<Option<Line>, Error> {
        Ok(self.lines.next_if(|line| !line.as_ref().is_ok_and(opens_block)).transpose()?)
    }

    /// Passes over all before the next block. Data there has lost its header.
    fn skip_stray_text(&mut self) -> Result<Option<Finding>, Error> {
        let mut first = None;
        let mut count = 0;
        let mut has_data = false;
        while let Some(line) = self.line_within()? {
            if !closes_block(&line) {
                first.get_or_insert(line.number);
                count += 1;
                has_data |=
                    line.text.split(' ').filter(|word| word.parse::<f64>().is_ok()).count() > 3;
            }
        }
        let effect = if has_data { Effect::Error } else { Effect::Note };
        let what = if has_data { "data" } else { "text" };
        let detail = format!("{count} lines; a block starts with {SIGNATURE}");
        Ok(first.map(|line| {
            Finding::new(at(line, 1), effect, format!("{what} outside a block left out"), detail)
        }))
    }

    fn block(&mut self) -> Result<Option<Block>, Error> {
        let mut findings = Vec::from_iter(self.skip_stray_text()?);
        let Some(title) = self.lines.next().transpose()? else {
            if !self.found_block {
                return Err(Error::Invalid(format!(
                    "not a COST file: no line starts with {SIGNATURE}"
                )));
            }
            return Ok((!findings.is_empty()).then_some(Block { station: None, findings }));
        };
        self.found_block = true;
        let first = title.number;
        let mut lines = vec![title];
        let mut bytes = 0;
        while let Some(line) = self.line_within()?.filter(|line| !closes_block(line)) {
            bytes += size_of::<Line>() + line.text.len();
            if bytes > MAX_BLOCK_BYTES {
                let limit = MAX_BLOCK_BYTES >> 20;
                return Err(Error::TooLarge(format!(
                    "line {first}: the block is larger than {limit} MiB"
                )));
            }
            if line.guessed {
                findings.push(Finding::new(
                    at(line.number, 1),
                    Effect::Note,
                    GUESSED,
                    line.text.as_str(),
                ));
            }
            lines.push(line);
        }
        let station = match header::read(&lines, self.needs_positions, &mut findings) {
            Ok(header) => Some(samples::read(header, &mut findings)),
            Err(finding) => {
                findings.push(finding.losing("station"));
                None
            }
        };
        findings.sort_by_key(|finding| (finding.line, finding.column));
        Ok(Some(Block { station, findings }))
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Block, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let block = if self.done { None } else { self.block().transpose() };
        self.done = !matches!(block, Some(Ok(_)));
        block
    }
}

fn opens_block(line: &Line) -> bool {
    let start = line.text.trim_start().get(..SIGNATURE.len());
    start.is_some_and(|start| start.eq_ignore_ascii_case(SIGNATURE))
}

fn closes_block(line: &Line) -> bool {
    line.text.trim_start().bytes().all(|byte| byte == b'-') && line.text.len() > 9
}
