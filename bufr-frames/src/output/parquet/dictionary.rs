//! A column as Parquet stores it: its distinct values, and for each row an index into those.
//!
//! The Parquet library looks up every row. Most of our columns repeat a value for a whole message or
//! level, so here a run of equal rows is looked up once.

use std::hash::Hash;

use foldhash::HashMap;
use parquet::data_type::ByteArray;
use parquet::file::statistics::{Statistics, ValueStatistics};

use super::hybrid::Hybrid;
use crate::{NULL_INTEGER, Texts};

pub(super) struct Coded {
    pub rows: usize,
    /// The distinct values, in Parquet's plain encoding.
    pub dictionary: Vec<u8>,
    pub dictionary_len: usize,
    /// For each row that has a value.
    pub indices: Hybrid,
    /// Parquet's definition levels: 1 for a row that has a value, and 0 for a null.
    pub levels: Hybrid,
    pub statistics: Statistics,
}

impl Coded {
    pub fn of_integers(values: &[i64], known: &mut HashMap<u64, u32>) -> Self {
        let is_null = |bits: u64| bits.cast_signed() == NULL_INTEGER;
        let rows = Rows::of(runs(values, i64::cast_unsigned), is_null, known);
        let distinct = || rows.distinct.iter().copied().map(u64::cast_signed);
        let statistics = rows.statistics(distinct().min(), distinct().max());
        let statistics = statistics.with_backwards_compatible_min_max(true);
        let dictionary = distinct().flat_map(i64::to_le_bytes).collect();
        rows.into_coded(dictionary, statistics.into())
    }

    pub fn of_floats(values: &[f64], known: &mut HashMap<u64, u32>) -> Self {
        let is_null = |bits| f64::from_bits(bits).is_nan();
        let rows = Rows::of(runs(values, f64::to_bits), is_null, known);
        let distinct = || rows.distinct.iter().copied().map(f64::from_bits);
        // Parquet asks that a least value of zero be written as -0, and a greatest as +0.
        let least = distinct().reduce(f64::min).map(|it| if it == 0.0 { -0.0 } else { it });
        let greatest = distinct().reduce(f64::max).map(|it| it + 0.0);
        let statistics = rows.statistics(least, greatest).with_backwards_compatible_min_max(true);
        let dictionary = distinct().flat_map(f64::to_le_bytes).collect();
        rows.into_coded(dictionary, statistics.into())
    }

    pub fn of_texts(texts: &Texts) -> Self {
        let texts: Vec<_> = texts.iter().collect();
        let rows = Rows::of(runs(&texts, |it| it), |it| it.is_none(), &mut HashMap::default());
        let distinct = || rows.distinct.iter().flatten().copied();
        let statistics = rows.statistics::<ByteArray>(
            distinct().min().map(Into::into),
            distinct().max().map(Into::into),
        );
        let mut dictionary = Vec::new();
        for text in distinct() {
            dictionary.extend_from_slice(&(text.len() as u32).to_le_bytes());
            dictionary.extend_from_slice(text.as_bytes());
        }
        rows.into_coded(dictionary, statistics.into())
    }
}

/// The key and the length of each run of values that have the same key.
#[inline(always)]
fn runs<T: Copy, K: Copy + Eq>(
    mut values: &[T],
    key: impl Fn(T) -> K,
) -> impl Iterator<Item = (K, usize)> {
    /// A run that reaches this length is likely to be long, and is followed in steps of it.
    const STEP: usize = 8;
    std::iter::from_fn(move || {
        let first = key(*values.first()?);
        let is_same = |value: &T| key(*value) == first;
        let mut len = 1;
        while values.get(len).is_some_and(is_same) {
            len += 1;
            if len == STEP {
                let steps = values[len..].as_chunks::<STEP>().0.iter();
                let all_same =
                    |step: &&[T; STEP]| step.iter().fold(true, |all, it| all & is_same(it));
                len += STEP * steps.take_while(all_same).count();
            }
        }
        values = &values[len..];
        Some((first, len))
    })
}

struct Rows<K> {
    /// In the order of their first rows.
    distinct: Vec<K>,
    indices: Hybrid,
    levels: Hybrid,
    len: usize,
    nulls: usize,
}

impl<K: Copy + Eq + Hash> Rows<K> {
    /// `known` is only working memory.
    #[inline(always)]
    fn of(
        runs: impl Iterator<Item = (K, usize)>,
        is_null: impl Fn(K) -> bool,
        known: &mut HashMap<K, u32>,
    ) -> Self {
        let (mut indices, mut levels) = (Hybrid::default(), Hybrid::default());
        let mut distinct = Vec::new();
        known.clear();
        let (mut len, mut nulls, mut levels_len) = (0, 0, 0);
        for (value, count) in runs {
            if !is_null(value) {
                let index = known.entry(value).or_insert_with(|| {
                    distinct.push(value);
                    distinct.len() as u32 - 1
                });
                indices.push(*index, count);
            } else {
                levels.push(1, len - levels_len);
                levels.push(0, count);
                levels_len = len + count;
                nulls += count;
            }
            len += count;
        }
        levels.push(1, len - levels_len);
        Self { distinct, indices, levels, len, nulls }
    }

    fn statistics<T>(&self, least: Option<T>, greatest: Option<T>) -> ValueStatistics<T> {
        ValueStatistics::new(least, greatest, None, Some(self.nulls as u64), false)
    }

    fn into_coded(self, dictionary: Vec<u8>, statistics: Statistics) -> Coded {
        let Self { distinct, indices, levels, len, .. } = self;
        Coded { rows: len, dictionary, dictionary_len: distinct.len(), indices, levels, statistics }
    }
}
