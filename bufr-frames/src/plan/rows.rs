//! What a row is in one layout, and which occurrence of each field belongs to it.

use bufr_tables::select::Places;

use super::candidates::{self, Candidates};
use super::lookup::{Lookup, scope_of};
use super::occurrences::Occurrences;
use super::reach::{anywhere, nearest};
use crate::{Error, ErrorKind, Field, Rows};

/// The kinds of row in one layout. Only [`Rows::Each`] gives more than one.
pub(super) enum RowRule<'a> {
    /// Items of this scope.
    Items(usize),
    /// Subsets, with values from anywhere in them.
    WholeSubsets,
    Each(Occurrences<'a>),
}

/// A field, and what it can mean in the layout.
pub(super) struct FieldCandidates<'a> {
    pub field: &'a Field,
    pub parts: Vec<Candidates>,
}

impl<'a> RowRule<'a> {
    pub fn new(
        places: &'a Places,
        rows: &Rows,
        fields: &[FieldCandidates<'_>],
    ) -> Result<Self, Error> {
        Ok(match rows {
            Rows::Innermost => Self::Items(innermost_needed(places, fields)?),
            Rows::Subset => Self::WholeSubsets,
            Rows::Replication(path) => Self::Items(candidates::replication(places, path)?),
            Rows::Each(selector) => {
                let occurrences = Occurrences::new(places, selector)?;
                let scopes: Vec<_> =
                    occurrences.picks.iter().map(|it| scope_of(places, it)).collect();
                let places_of =
                    |it: &FieldCandidates<'_>| it.parts.iter().map(|part| part.picks.len()).sum();
                let all_places: usize = fields.iter().map(places_of).fold(0, usize::saturating_add);
                if all_places.saturating_mul(scopes.len()) > candidates::MAX_PAIRS {
                    return Err(
                        ErrorKind::TooManyOccurrences { field: selector.to_string() }.into()
                    );
                }
                let is_apart = |it: &&FieldCandidates<'_>| {
                    let holders = it.holders(places);
                    !scopes.is_empty() && !scopes.iter().any(|&scope| holders[scope])
                };
                if let Some(apart) = fields.iter().find(is_apart) {
                    let field = apart.field.name.clone();
                    return Err(ErrorKind::Apart { field, other: selector.to_string() }.into());
                }
                Self::Each(occurrences)
            }
        })
    }

    /// The scope of each kind of row.
    pub fn scopes(&self, places: &Places) -> Vec<usize> {
        match self {
            Self::Items(scope) => vec![*scope],
            Self::WholeSubsets => vec![Places::SUBSET],
            Self::Each(each) => each.picks.iter().map(|pick| scope_of(places, pick)).collect(),
        }
    }

    /// Where rows of the kind with this index find `part`, if they can.
    pub fn lookup(&self, places: &Places, kind: usize, part: &Candidates) -> Option<Lookup> {
        match (self, part.rank) {
            (_, Some(rank)) => anywhere(places, &part.picks, rank.saturating_sub(1)),
            (Self::WholeSubsets, _) => anywhere(places, &part.picks, 0),
            (Self::Items(scope), _) => {
                let (scope, picks) = nearest(places, *scope, &part.picks)?;
                Some(Lookup::new(places, scope, picks, 0))
            }
            (Self::Each(occurrences), _) => occurrences.lookup(kind, &part.picks),
        }
    }
}

impl FieldCandidates<'_> {
    /// For each scope, whether a row that is one of its items can hold the field.
    fn holders(&self, places: &Places) -> Vec<bool> {
        let mut holders = vec![true; places.scopes().len()];
        for part in self.parts.iter().filter(|part| part.shapes_rows && !part.picks.is_empty()) {
            let mut has_part = vec![false; holders.len()];
            part.picks.iter().for_each(|pick| has_part[pick.needs] = true);
            // A scope comes after the one around it.
            for (index, scope) in places.scopes().iter().enumerate() {
                has_part[index] |= scope.parent.is_some_and(|parent| has_part[parent]);
                holders[index] &= has_part[index];
            }
        }
        holders
    }
}

/// The first scope whose items can hold all `fields`. Outer scopes come first, so the rows are no
/// finer than the fields need.
fn innermost_needed(places: &Places, fields: &[FieldCandidates<'_>]) -> Result<usize, Error> {
    let mut possible = vec![true; places.scopes().len()];
    // The latest field that changed the choice, for the error.
    let mut deciding = None;
    let mut choice = Places::SUBSET;
    for candidates in fields {
        let holders = candidates.holders(places);
        possible.iter_mut().zip(holders).for_each(|(scope, holds)| *scope &= holds);
        let name = &candidates.field.name;
        let Some(first) = possible.iter().position(|&is_possible| is_possible) else {
            let other = deciding.unwrap_or(name).clone();
            return Err(ErrorKind::Apart { field: name.clone(), other }.into());
        };
        if first != choice {
            choice = first;
            deciding = Some(name);
        }
    }
    Ok(choice)
}
