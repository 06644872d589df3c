//! The one walk over sequences, replications and operators.

use std::collections::BTreeMap;
use std::sync::Arc;

use bufr_runtime::{BitmapOperator, Count, Descriptor, Encoding};

use super::operators::{self, ASSOCIATED_MEANING, Operators, Storage};
use super::{Field, Irregularity, Layout, LayoutError, LayoutErrorKind, Limits, Node};
use crate::{Element, Tables};

const REPLICATE_NEXT: Descriptor = Descriptor::new(1, 1, 0);
/// Operators that keep changing from pass to pass are refused after this many combinations.
const MAX_POSSIBILITIES: usize = 16;

type Outcome<T = ()> = Result<T, LayoutErrorKind>;

pub(super) fn resolve(
    tables: &Tables,
    descriptors: &[Descriptor],
    limits: Limits,
) -> Result<Layout, LayoutError> {
    let mut walk = Walk {
        tables,
        limits,
        possible: vec![Operators::default()],
        slots: BTreeMap::new(),
        sequences: Vec::new(),
        depth: 0,
        visited: 0,
        index: 0,
        awaits_meaning: false,
        needs_edition4: false,
        irregularities: Vec::new(),
    };
    match walk.list(List { descriptors, start: Some(0), without_data: 0 }) {
        Ok(nodes) => {
            let (irregularities, irregular_indices) = walk.irregularities.into_iter().unzip();
            Ok(Layout {
                nodes,
                irregularities,
                irregular_indices,
                needs_edition4: walk.needs_edition4,
            })
        }
        Err(kind) => Err(LayoutError { kind, index: walk.index, sequences: walk.sequences }),
    }
}

/// Descriptors that are still to be walked.
#[derive(Clone, Copy)]
struct List<'a> {
    descriptors: &'a [Descriptor],
    /// The index of the first in the caller's list, unless they come from Table D.
    start: Option<usize>,
    /// How many of them 2 21 covers.
    without_data: usize,
}

impl List<'_> {
    fn take(&mut self, len: usize) -> Option<Self> {
        let (front, rest) = self.descriptors.split_at_checked(len)?;
        let taken = Self { descriptors: front, ..*self };
        self.descriptors = rest;
        self.start = self.start.map(|start| start + len);
        self.without_data = self.without_data.saturating_sub(len);
        Some(taken)
    }

    fn next(&mut self) -> Option<Descriptor> {
        self.take(1).map(|taken| taken.descriptors[0])
    }

    fn overrun(&self, descriptor: Descriptor, needed: usize) -> LayoutErrorKind {
        LayoutErrorKind::PastEndOfList { descriptor, needed, available: self.descriptors.len() }
    }
}

struct Walk<'a> {
    tables: &'a Tables,
    limits: Limits,
    /// The operators that may be in force. There are several after one has crossed the edge of a
    /// delayed replication; that is harmless for as long as they all give the same formats.
    possible: Vec<Operators>,
    /// Where the new reference value of each element is kept.
    slots: BTreeMap<Descriptor, u16>,
    /// The sequences being expanded. An error leaves them in place.
    sequences: Vec<Descriptor>,
    depth: usize,
    visited: usize,
    index: usize,
    awaits_meaning: bool,
    needs_edition4: bool,
    irregularities: Vec<(Irregularity, usize)>,
}

impl Walk<'_> {
    fn list(&mut self, mut list: List<'_>) -> Outcome<Vec<Node>> {
        if self.depth > self.limits.max_depth {
            return Err(LayoutErrorKind::TooDeep { limit: self.limits.max_depth });
        }
        self.depth += 1;
        let mut nodes = Vec::new();
        loop {
            let List { start, without_data, .. } = list;
            let Some(descriptor) = list.next() else { break };
            self.index = start.unwrap_or(self.index);
            self.visited += 1;
            if self.visited > self.limits.max_descriptors {
                return Err(LayoutErrorKind::TooLarge { limit: self.limits.max_descriptors });
            }
            match descriptor.f() {
                0 if without_data > 0 && !is_always_present(descriptor) => {}
                0 => self.element(descriptor, &mut nodes)?,
                1 => self.replication(descriptor, &mut list, &mut nodes)?,
                2 => self.operator(descriptor, &mut list, &mut nodes)?,
                _ => self.sequence(descriptor, without_data > 0, &mut list, &mut nodes)?,
            }
        }
        self.depth -= 1;
        Ok(nodes)
    }

    fn note(&mut self, irregularity: Irregularity) {
        if self.irregularities.iter().all(|&(noted, _)| noted != irregularity) {
            self.irregularities.push((irregularity, self.index));
        }
    }

    fn unknown(&self, descriptor: Descriptor) -> LayoutErrorKind {
        // A local descriptor is seldom a slip of the hand.
        let near_matches =
            if descriptor.is_local() { Vec::new() } else { self.tables.near_matches(descriptor) };
        LayoutErrorKind::UnknownDescriptor { descriptor, near_matches }
    }

    fn element(&mut self, descriptor: Descriptor, nodes: &mut Vec<Node>) -> Outcome {
        let element = self.tables.element(descriptor).ok_or_else(|| self.unknown(descriptor))?;
        let storage = self.agreed(descriptor, |operators| operators.store(&element))?;
        self.push(descriptor, Some(element), storage, nodes);
        Ok(())
    }

    /// The element after 2 06. The table's entry counts only if it has the stated width.
    fn local_element(
        &mut self,
        descriptor: Descriptor,
        bits: u8,
        nodes: &mut Vec<Node>,
    ) -> Outcome {
        let element = self.tables.element(descriptor).filter(|it| it.width_bits == bits.into());
        let encoding = match &element {
            Some(element) => Operators::default().encoding(element)?,
            None => operators::opaque(descriptor, bits)?,
        };
        let storage = self.agreed(descriptor, |it| Ok(it.with_associated(encoding)))?;
        self.push(descriptor, element, storage, nodes);
        Ok(())
    }

    /// The storage that every possible set of operators gives.
    fn agreed(
        &mut self,
        descriptor: Descriptor,
        store: impl Fn(&mut Operators) -> Outcome<Storage>,
    ) -> Outcome<Storage> {
        let storage = store(&mut self.possible[0])?;
        for other in &mut self.possible[1..] {
            if store(other)? != storage {
                return Err(LayoutErrorKind::OperatorLeak { descriptor });
            }
        }
        Ok(storage)
    }

    fn push(
        &mut self,
        descriptor: Descriptor,
        element: Option<Arc<Element>>,
        Storage { associated_bits, mut encoding }: Storage,
        nodes: &mut Vec<Node>,
    ) {
        if std::mem::take(&mut self.awaits_meaning) && descriptor != ASSOCIATED_MEANING {
            self.note(Irregularity::AssociatedFieldWithoutMeaning);
        }
        if associated_bits > 0 {
            let encoding = Encoding::Associated { width_bits: associated_bits };
            nodes.push(operator_field(Descriptor::new(2, 4, associated_bits), encoding));
        }
        if let Encoding::NewReference { slot, .. } | Encoding::Rebased { slot, .. } = &mut encoding
        {
            // There are only 2^14 element descriptors.
            let free = self.slots.len() as u16;
            *slot = *self.slots.entry(descriptor).or_insert(free);
        }
        nodes.push(Node::Field(Field { descriptor, element, encoding }));
    }

    fn sequence(
        &mut self,
        descriptor: Descriptor,
        without_data: bool,
        rest: &mut List<'_>,
        nodes: &mut Vec<Node>,
    ) -> Outcome {
        let sequence = self.tables.sequence(descriptor).ok_or_else(|| self.unknown(descriptor))?;
        // NCEP's 3 60 001 to 3 60 004 replicate the descriptor that follows the sequence.
        if let [REPLICATE_NEXT, factor] = sequence.members[..] {
            let count = delayed_count(REPLICATE_NEXT, Some(factor))?;
            let body = rest.take(1).ok_or_else(|| rest.overrun(descriptor, 1))?;
            return self.delayed(descriptor, count, body, nodes);
        }
        if self.sequences.contains(&descriptor) {
            return Err(LayoutErrorKind::Cycle { sequence: descriptor });
        }
        if without_data {
            self.note(Irregularity::DataNotPresentOverSequence);
        }
        self.sequences.push(descriptor);
        let without_data = if without_data { usize::MAX } else { 0 };
        let inner =
            self.list(List { descriptors: &sequence.members, start: None, without_data })?;
        self.sequences.pop();
        nodes.push(Node::Sequence { descriptor, nodes: inner });
        Ok(())
    }

    fn replication(
        &mut self,
        descriptor: Descriptor,
        rest: &mut List<'_>,
        nodes: &mut Vec<Node>,
    ) -> Outcome {
        let count = match descriptor.y() {
            0 => delayed_count(descriptor, rest.next())?,
            passes => Count::Fixed(passes.into()),
        };
        let len = usize::from(descriptor.x());
        let body = rest.take(len).ok_or_else(|| rest.overrun(descriptor, len))?;
        match count {
            Count::Fixed(passes) => self.fixed(passes, body, nodes),
            _ => self.delayed(descriptor, count, body, nodes),
        }
    }

    /// Walks pass after pass, until one leaves the operators as it found them.
    fn fixed(&mut self, mut left: u16, list: List<'_>, nodes: &mut Vec<Node>) -> Outcome {
        let first = nodes.len();
        while left > 0 {
            let before = self.possible.clone();
            let body = self.list(list)?;
            let settled = self.possible == before;
            if !settled {
                self.note(Irregularity::OperatorCrossesReplication);
            }
            let passes = if settled { left } else { 1 };
            left -= passes;
            match nodes[first..].last_mut() {
                Some(Node::Replication { count: Count::Fixed(count), body: last })
                    if *last == body =>
                {
                    *count += passes;
                }
                _ => nodes.push(Node::Replication { count: Count::Fixed(passes), body }),
            }
        }
        Ok(())
    }

    /// Walks the body until it has been seen under all the operators that any count can leave.
    fn delayed(
        &mut self,
        descriptor: Descriptor,
        count: Count,
        list: List<'_>,
        nodes: &mut Vec<Node>,
    ) -> Outcome {
        loop {
            let before = self.possible.clone();
            let body = self.list(list)?;
            let known = before.len();
            let after = std::mem::replace(&mut self.possible, before);
            self.admit(after);
            let settled = self.possible.len() == known;
            if !settled {
                self.note(Irregularity::OperatorCrossesReplication);
            }
            if self.possible.len() > MAX_POSSIBILITIES {
                return Err(LayoutErrorKind::OperatorLeak { descriptor });
            }
            if settled || count.passes(count.max()) == 1 {
                nodes.push(Node::Replication { count, body });
                return Ok(());
            }
        }
    }

    fn admit(&mut self, possible: Vec<Operators>) {
        for operators in possible {
            if !self.possible.contains(&operators) {
                self.possible.push(operators);
            }
        }
    }

    fn operator(
        &mut self,
        operator: Descriptor,
        rest: &mut List<'_>,
        nodes: &mut Vec<Node>,
    ) -> Outcome {
        self.needs_edition4 |= matches!(operator.x(), 7 | 8 | 41..=43);
        match (operator.x(), operator.y()) {
            (5, 0) | (41..=43, 0 | 255) => {}
            (5, len) => {
                nodes.push(operator_field(operator, Encoding::Inserted { len_octets: len.into() }));
            }
            (6, bits) => {
                let has_data = rest.without_data == 0;
                let element = rest.next().filter(|next| next.f() == 0);
                let element = element.ok_or(LayoutErrorKind::NoLocalElement { operator })?;
                if has_data || is_always_present(element) {
                    self.local_element(element, bits, nodes)?;
                }
            }
            (21, len) => {
                let len = usize::from(len);
                if self.depth > 1 && len > rest.descriptors.len() {
                    return Err(rest.overrun(operator, len));
                }
                rest.without_data = rest.without_data.max(len);
            }
            (x @ (23 | 24 | 25 | 32), 255) => {
                nodes.push(operator_field(operator, Encoding::Marker { difference: x == 25 }));
            }
            _ => match bitmap_operator(operator) {
                Some(operator) => nodes.push(Node::Bitmap(operator)),
                None => self.lasting_operator(operator)?,
            },
        }
        Ok(())
    }

    fn lasting_operator(&mut self, operator: Descriptor) -> Outcome {
        let mut possible = std::mem::take(&mut self.possible);
        for operators in &mut possible {
            if let Some(irregularity) = operators.apply(operator)? {
                self.note(irregularity);
            }
        }
        self.admit(possible);
        self.awaits_meaning |= operator.x() == 4 && operator.y() > 0;
        Ok(())
    }
}

/// The classes that keep their data under 2 21.
fn is_always_present(element: Descriptor) -> bool {
    matches!(element.x(), 1..=9 | 31)
}

fn operator_field(descriptor: Descriptor, encoding: Encoding) -> Node {
    Node::Field(Field { descriptor, element: None, encoding })
}

fn delayed_count(replication: Descriptor, found: Option<Descriptor>) -> Outcome<Count> {
    Ok(match found.map(|factor| (factor.f(), factor.x(), factor.y())) {
        Some((0, 31, 0)) => Count::Delayed { width_bits: 1 },
        Some((0, 31, 1)) => Count::Delayed { width_bits: 8 },
        Some((0, 31, 2)) => Count::Delayed { width_bits: 16 },
        Some((0, 31, 11)) => Count::Repetition { width_bits: 8 },
        Some((0, 31, 12)) => Count::Repetition { width_bits: 16 },
        _ => return Err(LayoutErrorKind::NoFactor { replication, found }),
    })
}

fn bitmap_operator(operator: Descriptor) -> Option<BitmapOperator> {
    Some(match (operator.x(), operator.y()) {
        (22, 0) => BitmapOperator::Quality,
        (23, 0) => BitmapOperator::Substituted,
        (24, 0) => BitmapOperator::Statistics,
        (25, 0) => BitmapOperator::Differences,
        (32, 0) => BitmapOperator::Replaced,
        (35, 0) => BitmapOperator::CancelBackReferences,
        (36, 0) => BitmapOperator::Keep,
        (37, 0) => BitmapOperator::Reuse,
        (37, 255) => BitmapOperator::CancelReuse,
        _ => return None,
    })
}
