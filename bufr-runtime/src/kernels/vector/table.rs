//! From columns of raw values to rows of doubles.

use alloc::vec::Vec;

use fearless_simd::{f64x4, prelude::*, u64x4};

use super::to_doubles::{RECIPROCALS, UNIT};
use crate::Format;
use crate::kernels::table::{BLOCK_ROWS, TableColumn};

/// Rows of up to this many values are copied a block at a time. Two blocks of longer ones would
/// crowd the first-level cache.
const SHORT_ROW: usize = 128;

/// A format, prepared so that one formula without branches serves every scale.
#[derive(Clone, Copy, Debug)]
pub struct Conversion {
    /// Subtracted from a raw value under the exponent of [`UNIT`], it leaves the scaled value.
    bias: f64,
    /// Their sum is 10^-scale.
    high: f64,
    low: f64,
    missing: u64,
}

impl Conversion {
    #[inline]
    pub fn of(format: Format) -> Option<Self> {
        if !format.is_exact_in_f64() {
            return None;
        }
        let (high, low) = match format.scale {
            scale @ 1.. => RECIPROCALS[scale as usize],
            _ => (format.power(), 0.0),
        };
        let missing = if format.has_missing { format.all_ones() } else { u64::MAX };
        Some(Self { bias: f64::from_bits(UNIT) - format.reference as f64, high, low, missing })
    }

    #[inline(always)]
    fn values<S: Simd>(&self, simd: S, raws: [u32; 4]) -> [f64; 4] {
        let raws = u64x4::load_array(simd, raws.map(u64::from));
        let scaled = (raws | UNIT).bitcast::<f64x4<S>>() - self.bias;
        let values = scaled.mul_add_precise(f64x4::splat(simd, self.high), scaled * self.low);
        let is_missing = raws.simd_eq(u64x4::splat(simd, self.missing));
        is_missing.select(f64x4::splat(simd, f64::NAN), values).into()
    }
}

/// Returns how many rows `table` then has.
#[inline(always)]
pub fn extend_table<S: Simd>(
    simd: S,
    table: &mut Vec<f64>,
    rows: usize,
    columns: &[TableColumn],
    raws: &[u32],
) -> usize {
    let width = table.len();
    if rows < BLOCK_ROWS || width == 0 {
        return 1;
    }
    let mut done = 1;
    while done < rows {
        // Unless the rows come out even, some of them are written twice.
        let end = (done + 1).next_multiple_of(BLOCK_ROWS).min(rows);
        if done >= BLOCK_ROWS && width <= SHORT_ROW {
            table.extend_from_within(..(end - done) * width);
        } else {
            (done..end).for_each(|_| table.extend_from_within(..width));
        }
        done = end;
        let first = end - BLOCK_ROWS;
        let mut rest = &mut table[first * width..];
        let mut block: [&mut [f64]; BLOCK_ROWS] = Default::default();
        for row in &mut block {
            (*row, rest) = rest.split_at_mut(width);
        }
        for column in columns {
            let raws = &raws[column.start + first..][..BLOCK_ROWS];
            let (place, conversion) = (column.place, column.conversion);
            for (rows, raws) in block.as_chunks_mut::<4>().0.iter_mut().zip(raws.as_chunks().0) {
                for (row, value) in rows.iter_mut().zip(conversion.values(simd, *raws)) {
                    row[place] = value;
                }
            }
        }
    }
    done
}
