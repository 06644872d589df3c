//! Random messages, written one bit at a time. It shares no packing code with the runtime.

use bitvec::prelude::{BitVec, Msb0};
use bufr_runtime::{BitmapOperator, Count, Decimal, Descriptor, Encoding, Format, Header};
use bufr_tables::{Field, Layout, Node};
use fastrand::Rng;

use crate::flat::{Flat, Value};

/// A message, and the values that were put into it.
pub struct Sample {
    /// Edition 4, compressed with the fewest bits.
    pub bytes: Vec<u8>,
    /// Subset after subset.
    pub values: Flat,
}

/// Random values and counts for `layout`, with the tables and compression that `header` names.
pub fn sample(
    layout: &Layout,
    descriptors: &[Descriptor],
    header: &Header<'_>,
    subsets: usize,
    rng: &mut Rng,
) -> Sample {
    let (mut bits, mut values) = (BitVec::new(), Flat::new());
    let (walks, rows) = if header.compressed { (subsets.min(1), subsets) } else { (subsets, 1) };
    for _ in 0..walks {
        let (compressed, rows) = (header.compressed, vec![Flat::new(); rows]);
        let mut walk = Walk { rng, bits: &mut bits, compressed, rows, state: State::default() };
        walk.nodes(layout.nodes());
        values.extend(walk.rows.concat());
    }
    bits.set_uninitialized(false);
    Sample { bytes: wrap(descriptors, header, subsets, bits.as_raw_slice()), values }
}

/// The sections around `data`.
pub fn wrap(
    descriptors: &[Descriptor],
    header: &Header<'_>,
    subsets: usize,
    data: &[u8],
) -> Vec<u8> {
    let length = |len: usize| (len as u32).to_be_bytes()[1..].to_vec();
    let section =
        |contents: &[&[u8]]| [length(3 + contents.concat().len()), contents.concat()].concat();
    let Header { time, .. } = header;
    let identification = section(&[
        &[0],
        &header.centre.to_be_bytes(),
        &header.sub_centre.to_be_bytes(),
        &[0, 0, header.category, header.international_subcategory, header.local_subcategory],
        &[header.master_version, header.local_version],
        &time.year.to_be_bytes(),
        &[time.month, time.day, time.hour, time.minute, time.second],
    ]);
    let list: Vec<_> =
        descriptors.iter().flat_map(|descriptor| descriptor.to_bits().to_be_bytes()).collect();
    let flags = if header.compressed { 0xc0 } else { 0x80 };
    let description = section(&[&[0], &(subsets as u16).to_be_bytes(), &[flags], &list]);
    let body = [identification, description, section(&[&[0], data])].concat();
    [b"BUFR", &length(body.len() + 12)[..], &[4], &body, b"7777"].concat()
}

#[derive(Default)]
struct State {
    references: std::collections::BTreeMap<u16, i64>,
    items: Vec<Encoding>,
    anchor: Option<usize>,
    bitmap: Vec<u64>,
    kept: Vec<u64>,
    keeping: bool,
    /// How many of the selected items have had their marker or quality value.
    used: usize,
}

struct Walk<'a> {
    rng: &'a mut Rng,
    bits: &'a mut BitVec<u8, Msb0>,
    compressed: bool,
    rows: Vec<Flat>,
    state: State,
}

fn ones(width: u8) -> u64 {
    (0..width).fold(0, |ones, _| ones << 1 | 1)
}

impl Walk<'_> {
    fn nodes(&mut self, nodes: &[Node]) {
        for node in nodes {
            match node {
                Node::Field(field) => self.field(field),
                Node::Sequence { nodes, .. } => self.nodes(nodes),
                Node::Replication { count, body } => {
                    (0..count.passes(self.count(*count, body))).for_each(|_| self.nodes(body));
                }
                Node::Bitmap(operator) => self.operate(*operator),
            }
        }
    }

    fn put(&mut self, value: u64, width: u8) {
        self.bits.extend((0..width).rev().map(|bit| value >> bit & 1 == 1));
    }

    fn count(&mut self, kind: Count, body: &[Node]) -> usize {
        let Some(factor) = kind.factor() else { return kind.max() };
        let state = &self.state;
        let selected =
            state.bitmap.iter().filter(|&&bit| bit == 0).count().saturating_sub(state.used);
        let count = match (body, state.anchor) {
            ([Node::Field(Field { encoding: Encoding::BitmapBit, .. })], Some(items)) => {
                self.rng.usize(1..=items.clamp(1, 20))
            }
            ([Node::Field(field)], Some(_))
                if field.descriptor.x() == 33 || field.descriptor.y() == 255 =>
            {
                selected
            }
            // Now and then a list is long enough for the vector loops.
            _ if body.iter().all(|node| matches!(node, Node::Field(_)))
                && self.rng.u8(..8) == 0 =>
            {
                self.rng.usize(..40)
            }
            _ => self.rng.usize(..4),
        };
        let (count, format) = (count.min(kind.max()), Format::counter(kind.width_bits()));
        self.state.items.push(Encoding::Number(format));
        self.numbers(Some(factor), format, &vec![count as u64; self.rows.len()]);
        count
    }

    fn operate(&mut self, operator: BitmapOperator) {
        let state = &mut self.state;
        (state.used, state.keeping) = (0, operator == BitmapOperator::Keep);
        state.bitmap.clear();
        match operator {
            BitmapOperator::CancelBackReferences => state.anchor = None,
            BitmapOperator::Reuse => state.bitmap.clone_from(&state.kept),
            BitmapOperator::Keep | BitmapOperator::CancelReuse => state.kept.clear(),
            _ => _ = state.anchor.get_or_insert(state.items.len()),
        }
    }

    fn field(&mut self, Field { descriptor, encoding, .. }: &Field) {
        let (state, rows) = (&mut self.state, self.rows.len());
        let stored = match *encoding {
            Encoding::Rebased { width_bits, scale, slot } => {
                Encoding::Number(Format::new(width_bits, scale, state.references[&slot]))
            }
            Encoding::Marker { difference } => {
                let first =
                    state.anchor.expect("a marker follows its operator") - state.bitmap.len();
                let mut selected =
                    state.items[first..].iter().zip(&state.bitmap).filter(|(_, bit)| **bit == 0);
                let item = *selected.nth(state.used).expect("the bitmap selects an item").0;
                state.used += 1;
                match (difference, item) {
                    (true, Encoding::Number(Format { width_bits, scale, .. })) => {
                        Encoding::Number(Format::new(width_bits + 1, scale, -(1 << width_bits)))
                    }
                    _ => item,
                }
            }
            other => other,
        };
        if matches!(stored, Encoding::Number(_) | Encoding::Text { .. } | Encoding::BitmapBit)
            && descriptor.f() == 0
        {
            state.items.push(stored);
        }
        match stored {
            Encoding::Text { len_octets } | Encoding::Inserted { len_octets } => {
                self.texts(*descriptor, len_octets.into())
            }
            Encoding::NewReference { slot, width_bits } => {
                let magnitude = self.rng.u64(..=ones(width_bits - 1));
                let negative = magnitude > 0 && self.rng.bool();
                state
                    .references
                    .insert(slot, if negative { -(magnitude as i64) } else { magnitude as i64 });
                let raw = u64::from(negative) << (width_bits - 1) | magnitude;
                self.numbers(None, Format::counter(width_bits), &vec![raw; rows]);
            }
            Encoding::BitmapBit => {
                // The first item is always selected, so that a lone marker has one.
                let bit = u64::from(!state.bitmap.is_empty() && self.rng.u8(..3) == 0);
                state.bitmap.push(bit);
                state.kept.extend(state.keeping.then_some(bit));
                self.numbers(Some(*descriptor), Format::counter(1), &vec![bit; rows]);
            }
            _ => {
                let raws = self.random_raws(stored.format());
                self.numbers(Some(*descriptor), stored.format(), &raws);
            }
        }
    }

    /// Constant, narrow and wide columns, with and without missing values, and the extremes.
    fn random_raws(&mut self, format: Format) -> Vec<u64> {
        let (rng, all_ones) = (&mut *self.rng, ones(format.width_bits));
        let spread = if rng.u8(..3) == 0 { 0 } else { ones(rng.u8(..=format.width_bits.min(62))) };
        let base = [0, all_ones - spread, rng.u64(..=all_ones - spread)][rng.usize(..6).min(2)];
        let gaps = if format.has_missing { [0, 0, 1, 4][rng.usize(..4)] } else { 0 };
        let raw = |_| if rng.u8(..4) < gaps { all_ones } else { base + rng.u64(..=spread) };
        (0..self.rows.len()).map(raw).collect()
    }

    fn numbers(&mut self, descriptor: Option<Descriptor>, format: Format, raws: &[u64]) {
        let is_missing = |raw: u64| format.has_missing && raw == ones(format.width_bits);
        for (row, &raw) in self.rows.iter_mut().zip(raws) {
            let text =
                format!("{}e{}", i128::from(raw) + i128::from(format.reference), -format.scale);
            let number = Value::Number(text.parse::<Decimal>().expect("a layout's values fit"));
            row.extend(descriptor.map(|descriptor| {
                (descriptor, if is_missing(raw) { Value::Missing } else { number })
            }));
        }
        let least = raws.iter().copied().min().expect("there is a subset");
        self.put(least, format.width_bits);
        if !self.compressed {
            return;
        }
        let greatest = raws.iter().copied().filter(|&raw| !is_missing(raw)).max().unwrap_or(least);
        let is_constant = raws.iter().all(|&raw| raw == least);
        let width = (0..64)
            .find(|&width| is_constant || ones(width) > greatest - least)
            .expect("the spread is bounded");
        self.put(width.into(), 6);
        raws.iter()
            .for_each(|&raw| self.put(if is_missing(raw) { u64::MAX } else { raw - least }, width));
    }

    fn texts(&mut self, descriptor: Descriptor, len: usize) {
        let (rng, mut texts) = (&mut *self.rng, Vec::<Option<String>>::new());
        let is_constant = len > 63 || rng.bool();
        for row in &mut self.rows {
            let fresh = (rng.u8(..5) > 0)
                .then(|| (0..rng.usize(..=len)).map(|_| rng.char('!'..='~')).collect());
            let text = texts.first().filter(|_| is_constant).cloned().unwrap_or(fresh);
            row.push((descriptor, text.clone().map_or(Value::Missing, Value::Text)));
            texts.push(text);
        }
        let stored = |text: &Option<String>| match text {
            Some(text) => format!("{text:len$}").into_bytes(),
            None => vec![0xff; len],
        };
        let differ = texts.iter().any(|text| *text != texts[0]);
        let base = if differ { vec![0; len] } else { stored(&texts[0]) };
        base.into_iter().for_each(|octet| self.put(octet.into(), 8));
        if self.compressed {
            self.put(if differ { len as u64 } else { 0 }, 6);
        }
        texts
            .iter()
            .filter(|_| differ)
            .flat_map(stored)
            .for_each(|octet| self.put(octet.into(), 8));
    }
}
