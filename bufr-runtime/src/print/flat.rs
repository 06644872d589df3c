//! The flat format.

use alloc::vec::Vec;

use super::text::{json_string, text};
use crate::schema::Datum;
use crate::{Decimal, Descriptor};

/// Two numbers of up to 20 digits, each with its tab, rounded up to whole vector stores.
const START_LEN: usize = 48;

/// Writes the values of one subset in the flat format, which has one line for each value.
///
/// A line holds the numbers of the message and the subset, the descriptor and the value, separated
/// by tabs. The value is a decimal number, `MISSING`, or a JSON string.
///
/// ```
/// use bufr_runtime::schema::Datum;
/// use bufr_runtime::{Decimal, Descriptor, print};
///
/// let flat = print::Flat::new(3, 1);
/// let mut out = Vec::new();
/// flat.append(Descriptor::new(0, 12, 101), Datum::Number(Decimal::new(28_815, 2)), &mut out);
/// flat.append(Descriptor::new(0, 1, 15), Datum::Text(b"ZIMM  "), &mut out);
/// flat.append(Descriptor::new(2, 23, 255), Datum::Missing, &mut out);
/// assert_eq!(out, b"3\t1\t012101\t288.15\n3\t1\t001015\t\"ZIMM\"\n3\t1\t223255\tMISSING\n");
/// ```
#[derive(Clone, Debug)]
pub struct Flat {
    /// What every line starts with, and then zeros. A copy of fixed size needs no call of `memcpy`.
    start: [u8; START_LEN],
    start_len: usize,
}

impl Flat {
    /// For this message and subset. By convention both count from 1.
    pub fn new(message: u64, subset: u64) -> Self {
        let mut text = Vec::with_capacity(START_LEN);
        for number in [message, subset] {
            Decimal::from(number).append_to(&mut text);
            text.push(b'\t');
        }
        let mut start = [0; START_LEN];
        start[..text.len()].copy_from_slice(&text);
        Self { start, start_len: text.len() }
    }

    /// Appends the line of one value to `out`.
    #[inline(always)]
    pub fn append(&self, descriptor: Descriptor, value: Datum<'_>, out: &mut Vec<u8>) {
        let start_end = out.len() + self.start_len;
        out.extend_from_slice(&self.start);
        out.truncate(start_end);
        out.extend_from_slice(&label(descriptor));
        match value {
            Datum::Missing => out.extend_from_slice(b"MISSING"),
            Datum::Number(number) => number.append_to(out),
            Datum::Text(octets) => append_text(octets, out),
        }
        out.push(b'\n');
    }
}

/// Apart from numbers, so that their path stays short.
#[inline(never)]
fn append_text(octets: &[u8], out: &mut Vec<u8>) {
    json_string(out, &text(octets));
}

/// `FXXYYY` and a tab.
#[inline]
fn label(descriptor: Descriptor) -> [u8; 7] {
    static THREE_DIGITS: [[u8; 3]; 256] = {
        let mut table = [[0; 3]; 256];
        let mut index = 0;
        while index < table.len() {
            let number = index as u8;
            table[index] = [b'0' + number / 100, b'0' + number / 10 % 10, b'0' + number % 10];
            index += 1;
        }
        table
    };
    let [_, x1, x2] = THREE_DIGITS[usize::from(descriptor.x())];
    let [y1, y2, y3] = THREE_DIGITS[usize::from(descriptor.y())];
    [b'0' + descriptor.f(), x1, x2, y1, y2, y3, b'\t']
}
