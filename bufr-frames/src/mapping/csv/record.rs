//! Cutting lines into cells.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

/// The cells of one row, which may take several lines if a cell in quotation marks does.
pub(super) struct Record {
    pub delimiter: u8,
    pub quote: u8,
    parser: Reader,
    /// The parser's output: the cells without a gap, and where each ends. Both have room to spare.
    octets: Vec<u8>,
    ends: Vec<usize>,
    pub len_octets: usize,
    pub len: usize,
    /// The cells of a finished row.
    text: String,
}

impl Record {
    pub fn new(delimiter: u8, quote: u8) -> Self {
        Self {
            delimiter,
            quote,
            parser: ReaderBuilder::new().delimiter(delimiter).quote(quote).build(),
            octets: Vec::new(),
            ends: Vec::new(),
            len_octets: 0,
            len: 0,
            text: String::new(),
        }
    }

    /// Starts a row with `line`. Returns whether that is all of it.
    pub fn start(&mut self, line: &str) -> bool {
        self.parser.reset();
        self.len_octets = 0;
        self.len = 0;
        self.text.clear();
        line.is_empty() || self.go_on(line)
    }

    /// Adds a line to a row with an open quotation mark. Returns whether the row is now whole.
    pub fn go_on(&mut self, line: &str) -> bool {
        // No line gives more octets or cells than it has octets, so the parser never lacks room.
        let room = line.len() + 2;
        self.octets.resize(self.octets.len().max(self.len_octets + room), 0);
        self.ends.resize(self.ends.len().max(self.len + room), 0);
        // To the parser, empty input is the end of the file.
        if !line.is_empty() {
            self.feed(line.as_bytes());
        }
        let is_whole = self.feed(b"\n") == ReadRecordResult::Record;
        if is_whole {
            // Only ASCII has been taken out of valid text, so nothing is replaced.
            self.text.push_str(&String::from_utf8_lossy(&self.octets[..self.len_octets]));
        }
        is_whole
    }

    fn feed(&mut self, input: &[u8]) -> ReadRecordResult {
        let octets = &mut self.octets[self.len_octets..];
        let (result, _, len_octets, len) =
            self.parser.read_record(input, octets, &mut self.ends[self.len..]);
        self.len_octets += len_octets;
        self.len += len;
        result
    }

    /// A cell without the blanks around it. Beyond the row's end it is empty.
    pub fn cell(&self, position: usize) -> &str {
        let Some(&end) = self.ends[..self.len].get(position) else { return "" };
        let start = position.checked_sub(1).map_or(0, |before| self.ends[before]);
        let cell = self.text.get(start..end).unwrap_or_default().trim();
        // The parser leaves the quotation marks of a cell that starts with a blank.
        let quote = char::from(self.quote);
        cell.strip_prefix(quote).and_then(|rest| rest.strip_suffix(quote)).map_or(cell, str::trim)
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len).map(|position| self.cell(position))
    }
}
