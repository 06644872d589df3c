//! What the fields of a struct ask of the slots of a region, and the members that result.

use bufr_runtime::{Count, Encoding, Format};

use super::region::is_optional;
use crate::model::{Binding, Body, Choice, Member, Peek, Role};
use crate::slots::Slot;

/// One level of the way to a slot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step {
    /// The index of a slot.
    pub position: usize,
    /// For a replication that the way leads into: which item, or `None` for every one.
    pub pass: Option<usize>,
}

#[derive(Clone)]
pub struct Claim {
    pub path: Vec<Step>,
    pub action: Action,
}

#[derive(Clone)]
pub enum Action {
    /// A field holds the value.
    Hold(Binding),
    /// A field holds the items of the replication.
    List(Binding, Body),
    /// Only for reading.
    Peek(Peek),
    /// Only for writing.
    Choose(Choice),
}

/// What becomes of a delayed replication that claims lead into.
#[derive(Clone, Copy)]
pub enum Delayed {
    /// It is read in a loop.
    Searched,
    /// It is written with just the items that are claimed. An optional block keeps its count.
    Unrolled,
}

impl Step {
    pub fn first(position: usize) -> Self {
        Self { position, pass: Some(0) }
    }

    pub fn every(position: usize) -> Self {
        Self { position, pass: None }
    }
}

impl Claim {
    /// The field that holds the slot and all within it.
    pub fn holder(&self) -> Option<&Binding> {
        match &self.action {
            Action::Hold(binding) | Action::List(binding, _) => Some(binding),
            Action::Peek(_) | Action::Choose(_) => None,
        }
    }

    pub fn is_list(&self) -> bool {
        matches!(self.action, Action::List(..))
    }

    /// Whether the two cannot both be met. A value can be looked at while a field holds it, but the
    /// items of a list are read by their own packer.
    pub fn collides_with(&self, other: &Self) -> bool {
        let depth = self.path.len().min(other.path.len()) - 1;
        let agree = |(one, other): (&Step, &Step)| {
            one.position == other.position && one.pass.zip(other.pass).is_none_or(|(a, b)| a == b)
        };
        let meet = self.path[..depth].iter().zip(&other.path).all(agree)
            && self.path[depth].position == other.path[depth].position;
        let both_hold = self.holder().is_some() && other.holder().is_some();
        meet && (both_hold || self.is_list() || other.is_list())
    }
}

/// The members for `slots`, with `claims` met.
pub fn members(slots: &[Slot], claims: &[Claim], delayed: Delayed) -> Vec<Member> {
    let claims: Vec<_> = claims.iter().collect();
    Level { depth: 0, delayed }.members(slots, &claims)
}

/// One level of the claims' paths.
#[derive(Clone, Copy)]
struct Level {
    depth: usize,
    delayed: Delayed,
}

impl Level {
    fn inner(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }

    fn members(self, slots: &[Slot], claims: &[&Claim]) -> Vec<Member> {
        let mut members = Vec::new();
        for (position, slot) in slots.iter().enumerate() {
            let is_here = |claim: &&Claim| claim.path[self.depth].position == position;
            let own: Vec<_> = claims.iter().copied().filter(is_here).collect();
            match slot {
                Slot::Replication { count, body, .. } if !own.is_empty() => {
                    members.extend(self.replication(*count, body, &own));
                }
                _ => members.push(value(slot, &own)),
            }
        }
        members
    }

    fn replication(self, count: Count, slots: &[Slot], claims: &[&Claim]) -> Vec<Member> {
        let replication =
            |body, binding| Member::new(Role::Replication { count, length: None, body }, binding);
        if let [Claim { path, action: Action::List(binding, body) }] = claims
            && path.len() == self.depth + 1
        {
            return vec![replication(body.clone(), Some(binding.clone()))];
        }
        let last_claimed = claims.iter().filter_map(|claim| claim.path[self.depth].pass).max();
        match (count, self.delayed, last_claimed) {
            (Count::Fixed(passes), _, Some(_)) => self.unrolled(passes.into(), slots, claims),
            (_, Delayed::Unrolled, Some(last)) if !is_optional(count) => {
                let encoding = Encoding::Number(Format::counter(count.width_bits()));
                let stated = Role::Value { encoding, default: Some(last as u64 + 1) };
                let mut members = vec![Member::new(stated, None)];
                members.extend(self.unrolled(last + 1, slots, claims));
                members
            }
            _ => vec![replication(Body::Searched(self.inner().members(slots, claims)), None)],
        }
    }

    /// The members of each claimed pass in turn, with one member for the unclaimed passes between.
    fn unrolled(self, passes: usize, slots: &[Slot], claims: &[&Claim]) -> Vec<Member> {
        let skipped = |passes: usize| {
            (passes > 0).then(|| Member::skipped_passes(Count::Fixed(passes as u16), slots))
        };
        let mut members = Vec::new();
        let mut next = 0;
        for pass in 0..passes {
            let is_here = |claim: &&Claim| claim.path[self.depth].pass.is_none_or(|it| it == pass);
            let own: Vec<_> = claims.iter().copied().filter(is_here).collect();
            if !own.is_empty() {
                members.extend(skipped(pass - next));
                members.extend(self.inner().members(slots, &own));
                next = pass + 1;
            }
        }
        members.extend(skipped(passes - next));
        members
    }
}

fn value(slot: &Slot, claims: &[&Claim]) -> Member {
    let mut member = Member::skipped(slot);
    for claim in claims {
        match &claim.action {
            Action::Hold(binding) => member.binding = Some(binding.clone()),
            Action::Peek(peek) => member.peeks.push(peek.clone()),
            Action::Choose(choice) => member.choice = Some(choice.clone()),
            Action::List(..) => {}
        }
    }
    member
}
