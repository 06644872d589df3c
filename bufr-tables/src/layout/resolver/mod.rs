//! The one walk over sequences, replications and operators.

mod replication;

use std::collections::BTreeMap;
use std::sync::Arc;

use bufr_runtime::{BitmapOperator, Descriptor, Encoding};

use super::operators::{self, ASSOCIATED_MEANING, ElementStorage, Operators};
use super::pending::Pending;
use super::{Field, Irregularity, Layout, LayoutError, LayoutErrorKind, Limits, Node};
use crate::{Element, Tables};

const REPLICATE_NEXT: Descriptor = Descriptor::new(1, 1, 0);

type Outcome<T = ()> = Result<T, LayoutErrorKind>;

pub(super) fn resolve(
    tables: &Tables,
    descriptors: &[Descriptor],
    limits: Limits,
) -> Result<Layout, LayoutError> {
    let mut resolver = Resolver {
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
    match resolver.list(Pending { descriptors, start: Some(0), without_data: 0 }) {
        Ok(nodes) => {
            let (irregularities, irregular_indices) = resolver.irregularities.into_iter().unzip();
            Ok(Layout {
                nodes,
                irregularities,
                irregular_indices,
                needs_edition4: resolver.needs_edition4,
            })
        }
        Err(kind) => {
            let table_fault = match kind {
                LayoutErrorKind::UnknownDescriptor { descriptor, .. } => {
                    tables.fault_of(descriptor)
                }
                _ => None,
            };
            Err(LayoutError {
                kind,
                index: resolver.index,
                sequences: resolver.sequences,
                table_fault,
            })
        }
    }
}

/// The state of one walk through a descriptor list.
struct Resolver<'a> {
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
    /// How many descriptors have been resolved, for the limit.
    visited: usize,
    /// The place in the caller's list, for errors and irregularities.
    index: usize,
    /// Whether 2 04 YYY has come and 0 31 021 is due.
    awaits_meaning: bool,
    needs_edition4: bool,
    irregularities: Vec<(Irregularity, usize)>,
}

impl Resolver<'_> {
    fn list(&mut self, mut list: Pending<'_>) -> Outcome<Vec<Node>> {
        if self.depth > self.limits.max_depth {
            return Err(LayoutErrorKind::TooDeep { limit: self.limits.max_depth });
        }
        self.depth += 1;
        let mut nodes = Vec::new();
        loop {
            let Pending { start, without_data, .. } = list;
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
        if replication::wmo_count(descriptor).is_some() {
            self.note(Irregularity::LoneCount);
        }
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
            Some(element) => operators::unmodified(element)?,
            None => operators::opaque(descriptor, bits)?,
        };
        let storage = self.agreed(descriptor, |it| Ok(it.with_associated(descriptor, encoding)))?;
        self.push(descriptor, element, storage, nodes);
        Ok(())
    }

    /// The storage that every possible set of operators gives.
    fn agreed(
        &mut self,
        descriptor: Descriptor,
        store: impl Fn(&mut Operators) -> Outcome<ElementStorage>,
    ) -> Outcome<ElementStorage> {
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
        storage: ElementStorage,
        nodes: &mut Vec<Node>,
    ) {
        let ElementStorage { associated_bits, mut encoding } = storage;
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
        rest: &mut Pending<'_>,
        nodes: &mut Vec<Node>,
    ) -> Outcome {
        let sequence = self.tables.sequence(descriptor).ok_or_else(|| self.unknown(descriptor))?;
        // NCEP's 3 60 001 to 3 60 004 replicate the descriptor that follows the sequence.
        if let [REPLICATE_NEXT, factor] = sequence.members[..] {
            let factor = self.factor(REPLICATE_NEXT, Some(factor))?;
            let body = rest.take(1, descriptor)?;
            return self.delayed(descriptor, factor, body, nodes);
        }
        if self.sequences.contains(&descriptor) {
            return Err(LayoutErrorKind::Cycle { sequence: descriptor });
        }
        self.sequences.push(descriptor);
        // 2 21 counts descriptors as written (regulation 94.5.5.2), so it covers all or none of these.
        let without_data = if without_data { usize::MAX } else { 0 };
        let inner =
            self.list(Pending { descriptors: &sequence.members, start: None, without_data })?;
        self.sequences.pop();
        nodes.push(Node::Sequence { descriptor, nodes: inner });
        Ok(())
    }

    /// Adds the sets of operators in `possible` that are new.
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
        rest: &mut Pending<'_>,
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
                // In Section 3 itself, 2 21 may reach past the last descriptor with no harm.
                if self.depth > 1 {
                    rest.require(len, operator)?;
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
