//! Resolving replications, and following operators across their edges.

use bufr_runtime::{Count, Descriptor};

use super::{Outcome, Resolver};
use crate::ElementKind;
use crate::layout::pending::Pending;
use crate::layout::{Irregularity, LayoutErrorKind, Node};

/// Operators that keep changing from pass to pass are refused after this many combinations.
const MAX_POSSIBILITIES: usize = 16;

/// The widest count. It fits a `usize` on every target that the runtime supports.
const MAX_FACTOR_BITS: u16 = 32;

/// The element that holds a delayed count.
#[derive(Clone, Copy)]
pub(super) struct Factor {
    descriptor: Descriptor,
    count: Count,
}

/// The count that `descriptor` holds, if it is one of WMO's five factors.
pub(super) fn wmo_count(descriptor: Descriptor) -> Option<Count> {
    match (descriptor.f(), descriptor.x(), descriptor.y()) {
        (0, 31, 0) => Some(Count::Delayed { width_bits: 1 }),
        (0, 31, 1) => Some(Count::Delayed { width_bits: 8 }),
        (0, 31, 2) => Some(Count::Delayed { width_bits: 16 }),
        (0, 31, 11) => Some(Count::Repetition { width_bits: 8 }),
        (0, 31, 12) => Some(Count::Repetition { width_bits: 16 }),
        _ => None,
    }
}

impl Resolver<'_> {
    pub(super) fn replication(
        &mut self,
        replication: Descriptor,
        rest: &mut Pending<'_>,
        nodes: &mut Vec<Node>,
    ) -> Outcome {
        let len = usize::from(replication.x());
        if replication.y() > 0 {
            let body = rest.take(len, replication)?;
            return self.fixed(replication.y().into(), body, nodes);
        }
        let factor = self.factor(replication, rest.next())?;
        let body = rest.take(len, replication)?;
        self.delayed(replication, factor, body, nodes)
    }

    /// Regulation 94.5.4 asks for an element of class 31, and names none in particular.
    pub(super) fn factor(
        &self,
        replication: Descriptor,
        found: Option<Descriptor>,
    ) -> Outcome<Factor> {
        let Some(descriptor) = found.filter(|found| found.f() == 0 && found.x() == 31) else {
            return Err(LayoutErrorKind::NoFactor { replication, found });
        };
        if let Some(count) = wmo_count(descriptor) {
            return Ok(Factor { descriptor, count });
        }
        let element = self.tables.element(descriptor).ok_or_else(|| self.unknown(descriptor))?;
        let is_plain_integer =
            element.kind != ElementKind::Text && element.scale == 0 && element.reference == 0;
        if !is_plain_integer || !(1..=MAX_FACTOR_BITS).contains(&element.width_bits) {
            return Err(LayoutErrorKind::UnusableFactor { factor: descriptor });
        }
        Ok(Factor { descriptor, count: Count::Delayed { width_bits: element.width_bits as u8 } })
    }

    /// Resolves pass after pass, until one leaves the operators as it found them.
    fn fixed(&mut self, mut passes_left: u16, list: Pending<'_>, nodes: &mut Vec<Node>) -> Outcome {
        let first = nodes.len();
        while passes_left > 0 {
            let before = self.possible.clone();
            let body = self.list(list)?;
            let is_settled = self.possible == before;
            if !is_settled {
                self.note(Irregularity::OperatorCrossesReplication);
            }
            let passes = if is_settled { passes_left } else { 1 };
            passes_left -= passes;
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

    /// Resolves the body until it has been seen under all the operators that any count can leave.
    pub(super) fn delayed(
        &mut self,
        replication: Descriptor,
        factor: Factor,
        list: Pending<'_>,
        nodes: &mut Vec<Node>,
    ) -> Outcome {
        let count = factor.count;
        let is_stored_at_most_once = count.passes(count.max()) == 1;
        loop {
            let before = self.possible.clone();
            let known = before.len();
            let mut body = self.list(list)?;
            let after = std::mem::replace(&mut self.possible, before);
            self.admit(after);
            let is_settled = self.possible.len() == known;
            if !is_settled {
                self.note(Irregularity::OperatorCrossesReplication);
            }
            if self.possible.len() > MAX_POSSIBILITIES {
                return Err(LayoutErrorKind::OperatorLeak { descriptor: replication });
            }
            if is_settled || is_stored_at_most_once {
                if wmo_count(factor.descriptor).is_none() {
                    // `Node::factor` finds the descriptor here.
                    let label = Node::Sequence { descriptor: factor.descriptor, nodes: Vec::new() };
                    body.insert(0, label);
                }
                nodes.push(Node::Replication { count, body });
                return Ok(());
            }
        }
    }
}
