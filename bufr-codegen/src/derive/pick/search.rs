//! Fields with conditions: the places that they can mean, and the tests that tell which.

use bufr_runtime::{Count, Encoding, Format};
use bufr_tables::Field;
use bufr_tables::select::{Condition, Literal, Selector};
use proc_macro2::Span;

use super::claims::{Action, Claim, Step};
use super::region::Region;
use crate::derive::checks::title;
use crate::model::{Binding, Peek};
use crate::slots::Slot;

/// A field that takes the first candidate that passes its conditions.
pub struct Search<'a> {
    pub binding: Binding,
    pub candidates: Vec<Candidate<'a>>,
}

pub struct Candidate<'a> {
    /// The index of a slot at each level.
    pub positions: Vec<usize>,
    /// The count of each replication around it, outermost first.
    pub counts: Vec<Count>,
    pub field: &'a Field,
    /// For each condition that the data decides, the coordinates of which one must pass.
    pub conditions: Vec<Vec<Coordinate>>,
}

#[derive(Clone, PartialEq)]
pub struct Coordinate {
    pub positions: Vec<usize>,
    pub format: Format,
    /// The raw value that the template's specification fixes.
    pub fixed: Option<u64>,
    /// The raw values that pass. There is at least one.
    pub raws: Vec<u64>,
}

impl Candidate<'_> {
    /// Whether every message has it, and it always passes.
    pub fn is_certain(&self) -> bool {
        self.conditions.is_empty()
            && self.counts.iter().all(|count| matches!(count, Count::Fixed(_)))
    }
}

/// The places in `region` that `selector` can mean, up to the first that it is sure to mean.
pub fn candidates<'a>(
    region: &Region<'a>,
    selector: &Selector,
    span: Span,
) -> syn::Result<Vec<Candidate<'a>>> {
    let mut candidates = Vec::new();
    for found in region.source.places.find(selector) {
        let Some(positions) = region.positions_of(found.place) else { continue };
        let along = region.slots_along(&positions);
        let Some(Slot::Field { field, .. }) = along.last() else { continue };
        let mut conditions = Vec::new();
        for (condition, holders) in selector.conditions().iter().zip(&found.holders) {
            let coordinates =
                holders.iter().map(|&place| coordinate(region, place, condition, span));
            let coordinates: Vec<_> = coordinates.collect::<syn::Result<_>>()?;
            // Where none is in force, the condition accepts that, or the place was not found.
            if !holders.is_empty() {
                conditions.push(coordinates.into_iter().flatten().collect());
            }
        }
        if conditions.iter().any(Vec::is_empty) {
            continue;
        }
        let counts = along.iter().filter_map(|slot| match slot {
            Slot::Replication { count, .. } => Some(*count),
            _ => None,
        });
        let candidate = Candidate { counts: counts.collect(), positions, field, conditions };
        let is_certain = candidate.is_certain();
        candidates.push(candidate);
        if is_certain {
            break;
        }
    }
    Ok(candidates)
}

/// The coordinate at `place`, unless it cannot store any value that `condition` accepts.
fn coordinate(
    region: &Region<'_>,
    place: usize,
    condition: &Condition,
    span: Span,
) -> syn::Result<Option<Coordinate>> {
    let field = &region.source.places.all()[place].field;
    let refuse = |why: &str| Err(syn::Error::new(span, format!("{} {why}", title(field))));
    let Some(positions) = region.positions_of(place) else {
        return refuse(&format!(
            "is in force from outside {}, so it is the same for every item; give the outer struct a field for it",
            region.title()
        ));
    };
    let slot = region.slots_along(&positions).pop();
    let (Encoding::Number(format), Some(Slot::Field { default, .. })) = (field.encoding, slot)
    else {
        return refuse("is no number or code, and only those can be tested in a struct");
    };
    let raw_of = |literal: &Literal| match literal {
        Literal::Missing => format.raw_missing().ok(),
        Literal::Number(number) => {
            let raw = format.raw_from_decimal(*number).ok();
            raw.filter(|&raw| format.to_decimal(raw) == Some(*number))
        }
        Literal::Text(_) => None,
    };
    let mut raws = Vec::new();
    for raw in condition.values().iter().filter_map(raw_of) {
        if !raws.contains(&raw) {
            raws.push(raw);
        }
    }
    Ok((!raws.is_empty()).then_some(Coordinate { positions, format, fixed: *default, raws }))
}

/// Numbers the coordinates that the searches of one record test.
#[derive(Default)]
pub struct Notes(Vec<Coordinate>);

impl Notes {
    /// What reading must do for `search`, which is number `index` of its record.
    pub fn claims(&mut self, index: usize, search: &Search<'_>) -> Vec<Claim> {
        let mut claims = Vec::new();
        for candidate in &search.candidates {
            let mut notes = Vec::new();
            for coordinates in &candidate.conditions {
                notes.push(coordinates.iter().map(|it| self.note(it, &mut claims)).collect());
            }
            let take = Peek::Take { search: index, binding: search.binding.clone(), notes };
            claims.push(peek(&candidate.positions, take));
        }
        claims
    }

    fn note(&mut self, coordinate: &Coordinate, claims: &mut Vec<Claim>) -> usize {
        if let Some(known) = self.0.iter().position(|known| known == coordinate) {
            return known;
        }
        let note = self.0.len();
        claims
            .push(peek(&coordinate.positions, Peek::Test { note, raws: coordinate.raws.clone() }));
        self.0.push(coordinate.clone());
        note
    }
}

fn peek(positions: &[usize], peek: Peek) -> Claim {
    Claim { path: positions.iter().copied().map(Step::every).collect(), action: Action::Peek(peek) }
}
