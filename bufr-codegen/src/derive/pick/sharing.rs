//! Letting layouts share their code where they differ only in what is skipped.
//!
//! All that lies between two fields becomes one part, a gap. Layouts with the same fields then have
//! the same parts, and the code takes the contents of a gap from the layout at run time.
//!
//! ```text
//! version 14:  [gap] station [gap] temperature [gap, with radiation in 20 bits]
//! version 13:  [gap] station [gap] temperature [gap, with radiation in 16 bits]
//! ```

use bufr_runtime::Count;

use crate::emit::CompiledLayout;
use crate::model::{Member, Record, Role};

/// Gives the records their gaps, and each layout its `code`. Clears `has_first_parts` where the
/// parts differ from the first layout's.
pub fn share(layouts: &mut [CompiledLayout]) {
    if layouts.len() == 1 {
        return;
    }
    add_gaps(layouts.iter_mut().map(|layout| &mut layout.record.members).collect());
    add_gaps(layouts.iter_mut().filter_map(|layout| layout.record.written.as_mut()).collect());
    let first_parts = outline(&layouts[0].record.members);
    for index in 0..layouts.len() {
        let (earlier, rest) = layouts.split_at_mut(index);
        let layout = &mut rest[0];
        layout.has_first_parts &=
            layout.record.is_direct() && outline(&layout.record.members) == first_parts;
        let code = earlier.iter().position(|other| have_same_code(&other.record, &layout.record));
        layout.code = code.unwrap_or(index);
        if let Some(code) = code {
            forget_differing_sizes(&mut earlier[code].record.members, &layout.record.members);
        }
    }
}

/// Members, parted into those that code touches and the gaps around them.
struct Parted {
    /// One more than `kept`.
    gaps: Vec<Vec<Member>>,
    kept: Vec<Member>,
}

impl Parted {
    fn of(members: Vec<Member>) -> Self {
        let mut parted = Self { gaps: vec![Vec::new()], kept: Vec::new() };
        for member in members {
            if member.is_skipped() {
                parted.gaps[parted.kept.len()].push(member);
            } else {
                parted.kept.push(member);
                parted.gaps.push(Vec::new());
            }
        }
        parted
    }
}

/// A list gets an empty gap wherever another list with the same fields has a gap.
fn add_gaps(mut lists: Vec<&mut Vec<Member>>) {
    let all: Vec<_> = lists.iter_mut().map(|list| Parted::of(std::mem::take(*list))).collect();
    let outlines: Vec<_> = all.iter().map(|parted| outline(&parted.kept)).collect();
    for (index, list) in lists.into_iter().enumerate() {
        let alike = || (0..all.len()).filter(|&other| outlines[other] == outlines[index]);
        for (position, members) in all[index].gaps.iter().enumerate() {
            if alike().any(|other| !all[other].gaps[position].is_empty()) {
                let bits = Member::fixed_bits_of(members);
                list.push(Member::new(Role::Gap { members: members.clone(), bits }, None));
            }
            list.extend(all[index].kept.get(position).cloned());
        }
    }
}

/// What columns need to know of a part.
#[derive(PartialEq)]
enum Outline {
    Skipped,
    Number(String),
    Text(String),
    Array(String, u16),
    List(String),
}

fn outline(members: &[Member]) -> Vec<Outline> {
    let of_member = |member: &Member| {
        let Some(label) = member.binding.as_ref().and_then(|binding| binding.label()) else {
            return Outline::Skipped;
        };
        match member.role {
            Role::Value { encoding, .. } if encoding.is_text() => Outline::Text(label),
            Role::Replication { count: Count::Fixed(len), .. } => Outline::Array(label, len),
            Role::Replication { .. } => Outline::List(label),
            _ => Outline::Number(label),
        }
    };
    members.iter().map(of_member).collect()
}

fn have_same_code(one: &Record, other: &Record) -> bool {
    let agree = |one: &[Member], other: &[Member]| {
        let is_gap = |member: &Member| matches!(member.role, Role::Gap { .. });
        one.len() == other.len()
            && one.iter().zip(other).all(|(a, b)| (is_gap(a) && is_gap(b)) || a == b)
    };
    agree(&one.members, &other.members)
        && agree(one.written(), other.written())
        && one.cleared == other.cleared
        && one.guards == other.guards
        && one.depends_on_data() == other.depends_on_data()
}

/// Shared code can count a gap into a run only if it has the same size in all layouts.
fn forget_differing_sizes(shared: &mut [Member], other: &[Member]) {
    for (member, other) in shared.iter_mut().zip(other) {
        if let Role::Gap { bits, .. } = &mut member.role {
            *bits = bits.filter(|&bits| Some(bits) == other.fixed_bits());
        }
    }
}
