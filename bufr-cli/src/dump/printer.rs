//! Gathers small pieces of output. One message can print as gigabytes, so it goes out in parts.

use std::io::{self, Write};

use bufr_dynamic::Datum;
use bufr_runtime::Decimal;

use crate::escape;
use crate::output::Output;

/// How many octets are gathered before they are passed to the output.
const PART_LEN: usize = 1 << 16;

const MAX_ORDINALS: usize = 1 << 16;

#[derive(Clone, Copy)]
struct Digits {
    octets: [u8; 7],
    len: u8,
}

pub struct Printer {
    pub output: Output,
    pub pending: Vec<u8>,
    /// The first numbers from 1, as printed. Each subset counts its values with them again.
    ordinals: Vec<Digits>,
}

impl Printer {
    pub fn new(output: Output) -> Self {
        Self { output, pending: Vec::new(), ordinals: Vec::new() }
    }

    #[inline(always)]
    pub fn push(&mut self, text: &str) {
        self.pending.extend_from_slice(text.as_bytes());
    }

    #[inline(always)]
    pub fn push_all<const N: usize>(&mut self, texts: [&str; N]) {
        texts.into_iter().for_each(|text| self.push(text));
    }

    #[inline(always)]
    pub fn blanks(&mut self, count: usize) {
        let end = self.pending.len() + count;
        // Stores of a fixed size need no call of `memset`.
        while self.pending.len() < end {
            self.pending.extend_from_slice(&[b' '; 16]);
        }
        self.pending.truncate(end);
    }

    #[inline(always)]
    pub fn natural(&mut self, number: usize) {
        Decimal::from(number as u64).append_to(&mut self.pending);
    }

    /// Prints an index as a number that counts from 1.
    #[inline(always)]
    pub fn ordinal(&mut self, index: usize) {
        let Some(&Digits { octets, len }) = self.ordinals.get(index) else {
            return self.new_ordinal(index);
        };
        let end = self.pending.len() + usize::from(len);
        self.pending.extend_from_slice(&octets);
        self.pending.truncate(end);
    }

    fn new_ordinal(&mut self, index: usize) {
        let start = self.pending.len();
        self.natural(index + 1);
        if index == self.ordinals.len() && index < MAX_ORDINALS {
            let printed = &self.pending[start..];
            let mut octets = [0; 7];
            octets[..printed.len()].copy_from_slice(printed);
            self.ordinals.push(Digits { octets, len: printed.len() as u8 });
        }
    }

    #[inline(always)]
    pub fn datum(&mut self, datum: Datum<'_>, missing: &str, quote: fn(&mut Vec<u8>, &str)) {
        match datum {
            Datum::Missing => self.push(missing),
            Datum::Number(number) => number.append_to(&mut self.pending),
            Datum::Text(octets) => quote(&mut self.pending, &escape::text(octets)),
        }
    }

    /// Ends a piece with `end`.
    #[inline(always)]
    pub fn close(&mut self, end: &str) -> io::Result<()> {
        self.push(end);
        self.pass_on_if_full()
    }

    #[inline(always)]
    pub fn pass_on_if_full(&mut self) -> io::Result<()> {
        if self.pending.len() < PART_LEN { Ok(()) } else { self.pass_on() }
    }

    pub fn pass_on(&mut self) -> io::Result<()> {
        self.output.write_all(&self.pending)?;
        self.pending.clear();
        Ok(())
    }
}
