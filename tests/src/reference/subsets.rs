//! Choosing random values for a layout.

use std::collections::BTreeMap;

use bufr_runtime::{Count, Decimal, Descriptor, Encoding, Format};
use bufr_tables::{Field, Node};
use fastrand::Rng;

use super::Style;
use super::history::{Happening, History, Item, Stored};
use super::packing::{MAX_INCREMENT_WIDTH, Packing, is_missing, ones};
use crate::flat::{Flat, Value};

/// The longest delayed bitmap, and the longest list of plain values. The vector loops need as many.
const LONG: usize = 40;

/// Writes one uncompressed subset, or all compressed subsets side by side.
pub struct SubsetWriter<'a> {
    rng: &'a mut Rng,
    packing: &'a mut Packing,
    /// The values of each subset.
    pub rows: Vec<Flat>,
    /// The index in a row of each quality value and marker, and that of its item.
    pub ties: Vec<(usize, usize)>,
    history: History,
    /// For each slot, the new reference of each subset.
    references: BTreeMap<u16, Vec<i64>>,
    /// How many more bits the replication in progress has, after the next.
    later_bits: usize,
}

impl<'a> SubsetWriter<'a> {
    pub fn new(rng: &'a mut Rng, packing: &'a mut Packing, subsets: usize) -> Self {
        Self {
            rng,
            packing,
            rows: vec![Flat::new(); subsets],
            ties: Vec::new(),
            history: History::default(),
            references: BTreeMap::new(),
            later_bits: 0,
        }
    }

    pub fn nodes(&mut self, nodes: &[Node]) {
        for node in nodes {
            match node {
                Node::Field(field) => self.field(field),
                Node::Sequence { nodes, .. } => self.nodes(nodes),
                Node::Replication { count, body } => self.replication(*count, node.factor(), body),
                Node::Bitmap(operator) => self.history.push(Happening::Operator(*operator)),
            }
        }
    }

    fn replication(&mut self, kind: Count, factor: Option<Descriptor>, body: &[Node]) {
        let mut count = kind.max();
        if let Some(factor) = factor {
            count = count.min(self.choose_count(body));
            let item = self.shared_number(factor, kind.width_bits(), count as u64);
            self.history.push(Happening::Count(item));
        }
        for later_passes in (0..kind.passes(count)).rev() {
            self.later_bits = if only_field(body).is_some() { later_passes } else { 0 };
            self.nodes(body);
        }
        self.later_bits = 0;
    }

    /// Bitmaps, markers and quality values get counts that agree with each other.
    fn choose_count(&mut self, body: &[Node]) -> usize {
        if let (Some(only), Some(items)) = (only_field(body), self.history.items()) {
            let awaiting = self.history.awaiting().into_iter();
            match only.encoding {
                Encoding::BitmapBit => return self.rng.usize(1..=items.len().clamp(1, LONG)),
                Encoding::Marker { difference: true } => {
                    return awaiting.map_while(|item| difference_of(&item.stored)).count();
                }
                Encoding::Marker { .. } => return awaiting.count(),
                _ if only.descriptor.x() == 33 => return awaiting.count(),
                _ => {}
            }
        }
        let is_plain = body.iter().all(|node| matches!(node, Node::Field(_)) || is_label(node));
        if is_plain && self.rng.u8(..8) == 0 { self.rng.usize(..LONG) } else { self.rng.usize(..4) }
    }

    fn in_every_subset(&self, format: Format) -> Stored {
        Stored::Number(vec![format; self.rows.len()])
    }

    fn field(&mut self, field: &Field) {
        let descriptor = field.descriptor;
        let stored = match field.encoding {
            Encoding::NewReference { slot, width_bits } => {
                return self.new_reference(slot, width_bits);
            }
            Encoding::BitmapBit => return self.bitmap_bit(descriptor),
            Encoding::Number(format) => self.in_every_subset(format),
            Encoding::Associated { width_bits } => {
                self.in_every_subset(Format::counter(width_bits))
            }
            Encoding::Text { len_octets } | Encoding::Inserted { len_octets } => {
                Stored::Text { len: len_octets.into() }
            }
            Encoding::Rebased { width_bits, scale, slot } => {
                let format = |&reference| Format::new(width_bits, scale, reference);
                Stored::Number(self.references[&slot].iter().map(format).collect())
            }
            Encoding::Marker { difference: false } => self.tie().expect("a marker has an item"),
            Encoding::Marker { difference: true } => {
                self.tie().as_ref().and_then(difference_of).expect("a difference has a number")
            }
        };
        if descriptor.f() == 0 && descriptor.x() == 33 && self.history.expects_quality() {
            self.tie();
        }
        let index = self.rows[0].len();
        match &stored {
            Stored::Number(formats) => {
                let raws = self.random_raws(formats[0]);
                self.numbers(descriptor, formats, &raws);
            }
            Stored::Text { len } => self.texts(descriptor, *len),
        }
        self.history.push(match descriptor.f() {
            0 => Happening::Element(Item { index, stored }),
            _ => Happening::Other,
        });
    }

    /// Ties the next value to the next selected item, and returns how that is stored.
    fn tie(&mut self) -> Option<Stored> {
        let item = (*self.history.awaiting().first()?).clone();
        self.ties.push((self.rows[0].len(), item.index));
        self.history.push(Happening::Tie);
        Some(item.stored)
    }

    fn bitmap_bit(&mut self, descriptor: Descriptor) {
        // Some item is always selected, so that a lone marker has one.
        let is_last_chance = self.later_bits == 0 && !self.history.selects_any();
        let selects = is_last_chance || self.rng.bool();
        let item = self.shared_number(descriptor, 1, u64::from(!selects));
        self.history.push(Happening::Bit { item, selects });
    }

    fn new_reference(&mut self, slot: u16, width_bits: u8) {
        let largest = ones(width_bits - 1) as i64;
        let mut references = vec![self.rng.i64(-largest..=largest); self.rows.len()];
        if self.packing.style == Style::Loose && self.rng.u8(..4) > 0 {
            references.fill_with(|| self.rng.i64(-largest..=largest));
        }
        let bits = |value: &i64| u64::from(*value < 0) << (width_bits - 1) | value.unsigned_abs();
        let raws: Vec<_> = references.iter().map(bits).collect();
        if self.packing.style == Style::BareReferences {
            self.packing.put(raws[0], width_bits);
        } else {
            self.packing.numbers(Format::counter(width_bits), &raws, self.rng);
        }
        self.references.insert(slot, references);
    }

    /// Constant, narrow and wide columns, with and without missing values, and the extremes.
    fn random_raws(&mut self, format: Format) -> Vec<u64> {
        let rng = &mut *self.rng;
        let all_ones = ones(format.width_bits);
        let spread_bits = format.width_bits.min(MAX_INCREMENT_WIDTH - 1);
        let spread = if rng.u8(..3) == 0 { 0 } else { ones(rng.u8(..=spread_bits)) };
        let base = match rng.u8(..6) {
            0 => 0,
            1 => all_ones - spread,
            _ => rng.u64(..=all_ones - spread),
        };
        let missing_quarters = if format.has_missing { [0, 0, 1, 4][rng.usize(..4)] } else { 0 };
        let raw = |_| match rng.u8(..4) < missing_quarters {
            true => all_ones,
            false => base + rng.u64(..=spread),
        };
        (0..self.rows.len()).map(raw).collect()
    }

    /// A count or a bit, which all subsets have alike.
    fn shared_number(&mut self, descriptor: Descriptor, width_bits: u8, raw: u64) -> Item {
        let index = self.rows[0].len();
        let formats = vec![Format::counter(width_bits); self.rows.len()];
        self.numbers(descriptor, &formats, &vec![raw; self.rows.len()]);
        Item { index, stored: Stored::Number(formats) }
    }

    fn numbers(&mut self, descriptor: Descriptor, formats: &[Format], raws: &[u64]) {
        for ((row, &format), &raw) in self.rows.iter_mut().zip(formats).zip(raws) {
            let mantissa = i128::from(raw) + i128::from(format.reference);
            let text = format!("{mantissa}e{}", -format.scale);
            let value = match is_missing(format, raw) {
                true => Value::Missing,
                false => Value::Number(text.parse::<Decimal>().expect("a layout's values fit")),
            };
            row.push((descriptor, value));
        }
        self.packing.numbers(formats[0], raws, self.rng);
    }

    fn texts(&mut self, descriptor: Descriptor, len: usize) {
        let mut texts = vec![random_text(self.rng, len); self.rows.len()];
        if len <= MAX_INCREMENT_WIDTH.into() && self.rng.bool() {
            texts.fill_with(|| random_text(self.rng, len));
        }
        for (row, text) in self.rows.iter_mut().zip(&texts) {
            row.push((descriptor, text.clone().map_or(Value::Missing, Value::Text)));
        }
        self.packing.texts(len, &texts, self.rng);
    }
}

/// Whether `node` only names the factor of its replication.
fn is_label(node: &Node) -> bool {
    matches!(node, Node::Sequence { descriptor, .. } if descriptor.f() == 0)
}

fn only_field(body: &[Node]) -> Option<&Field> {
    match body {
        [Node::Field(only)] => Some(only),
        [label, Node::Field(only)] if is_label(label) => Some(only),
        _ => None,
    }
}

fn random_text(rng: &mut Rng, max_len: usize) -> Option<String> {
    let is_present = rng.u8(..5) > 0;
    is_present.then(|| (0..rng.usize(..=max_len)).map(|_| rng.char('!'..='~')).collect())
}

/// How 2 25 255 stores a difference to `item`, if it can.
fn difference_of(item: &Stored) -> Option<Stored> {
    let Stored::Number(formats) = item else { return None };
    let Format { width_bits, scale, .. } = formats[0];
    let reference = i64::try_from(-(1i128 << width_bits)).ok()?;
    Some(Stored::Number(vec![Format::new(width_bits + 1, scale, reference); formats.len()]))
}
