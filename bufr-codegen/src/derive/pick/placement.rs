//! Where the fields that have conditions are written.
//!
//! Each takes the first of its candidates that is free, and whose coordinates can be set to what
//! its conditions ask. A coordinate is written only if a field under it has a value. Where fields
//! outnumber their places, as with rain over five periods in a template that has two, those that
//! have a value take the places in turn.

use bufr_runtime::Count;

use super::claims::{Action, Claim, Step};
use super::search::{Candidate, Coordinate, Search};
use crate::model::{Binding, Choice, Cleared, Guard};

/// Nested replications multiply the places of a search. The first few are always enough.
const MAX_SPOTS: usize = 1024;

/// The claims and guards that writing needs, given the fields that have their places already.
pub fn place(searches: &[Search<'_>], held: Vec<Claim>) -> (Vec<Claim>, Vec<Guard>) {
    let max_passes = searches.len() + held.len();
    let mut placer = Placer {
        claims: held,
        presets: Vec::new(),
        echoes: Vec::new(),
        guards: Vec::new(),
        max_passes,
    };
    let mut waiting: Vec<_> = searches.iter().collect();
    while let Some(&first) = waiting.first() {
        let rivals: Vec<_> = waiting.extract_if(.., |other| are_rivals(first, other)).collect();
        if !placer.place_in_turn(&rivals) {
            rivals.into_iter().for_each(|search| placer.place_alone(search));
        }
    }
    placer.finish()
}

/// Whether two searches differ only in the values that they want their coordinates to have.
fn are_rivals(one: &Search<'_>, other: &Search<'_>) -> bool {
    let places = |candidate: &Candidate<'_>| {
        let coordinates = candidate.conditions.iter().flatten().map(|it| it.positions.clone());
        (candidate.positions.clone(), coordinates.collect::<Vec<_>>())
    };
    one.candidates.iter().map(places).eq(other.candidates.iter().map(places))
}

struct Placer {
    claims: Vec<Claim>,
    presets: Vec<Preset>,
    echoes: Vec<Echo>,
    guards: Vec<Guard>,
    /// No replication needs more items than there are fields.
    max_passes: usize,
}

/// A coordinate that is written for the sake of some fields.
#[derive(Clone)]
struct Preset {
    path: Vec<Step>,
    raw: u64,
    users: Vec<Binding>,
}

/// A spot before a field's own, whose coordinate is another field. Where that happens to pass, a
/// reader stops at this spot, so the value is written here too.
struct Echo {
    path: Vec<Step>,
    binding: Binding,
    provisos: Vec<Guard>,
}

/// One candidate in one item of each replication around it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Spot {
    path: Vec<Step>,
    candidate: usize,
}

/// What it takes to write a field at a spot.
#[derive(Default)]
struct Needs {
    presets: Vec<Preset>,
    guards: Vec<Guard>,
}

impl Spot {
    /// The way to a coordinate that is in force here. It lies in the same items.
    fn path_to(&self, coordinate: &Coordinate) -> Vec<Step> {
        let depth = coordinate.positions.len() - 1;
        [&self.path[..depth], &[Step::first(coordinate.positions[depth])]].concat()
    }
}

impl Placer {
    fn finish(mut self) -> (Vec<Claim>, Vec<Guard>) {
        for Preset { path, raw, users } in std::mem::take(&mut self.presets) {
            let raws = Some(vec![raw; users.len()]);
            let choice = Choice { rivals: users, turn: 0, raws, provisos: Vec::new() };
            self.claims.push(Claim { path, action: Action::Choose(choice) });
        }
        self.echoes.sort_by(|one, other| one.path.cmp(&other.path));
        for echoes in self.echoes.chunk_by(|one, other| one.path == other.path) {
            if self.is_free(&echoes[0].path) {
                let rivals = echoes.iter().map(|echo| echo.binding.clone()).collect();
                let provisos = echoes.iter().map(|echo| echo.provisos.clone()).collect();
                let choice = Choice { rivals, turn: 0, raws: None, provisos };
                self.claims
                    .push(Claim { path: echoes[0].path.clone(), action: Action::Choose(choice) });
            }
        }
        (self.claims, self.guards)
    }

    fn claim_at(&self, path: &[Step]) -> Option<&Claim> {
        self.claims.iter().find(|claim| claim.path == path)
    }

    fn is_free(&self, path: &[Step]) -> bool {
        self.claim_at(path).is_none() && !self.presets.iter().any(|preset| preset.path == path)
    }

    /// The free spots of `search`, in wire order.
    fn spots(&self, search: &Search<'_>) -> Vec<Spot> {
        let mut spots = Vec::new();
        for (index, candidate) in search.candidates.iter().enumerate() {
            let mut paths = vec![Vec::new()];
            for (depth, &position) in candidate.positions.iter().enumerate() {
                let count = candidate.counts.get(depth).copied().unwrap_or(Count::Fixed(1));
                let passes = count.passes(count.max()).min(self.max_passes);
                let steps = (0..passes).map(|pass| Step { position, pass: Some(pass) });
                let longer = paths
                    .iter()
                    .flat_map(|path| steps.clone().map(move |step| [&path[..], &[step]].concat()));
                paths = longer.take(MAX_SPOTS).collect();
            }
            spots.extend(paths.into_iter().map(|path| Spot { path, candidate: index }));
        }
        spots.retain(|spot| self.is_free(&spot.path));
        spots.sort();
        spots
    }

    fn place_alone(&mut self, search: &Search<'_>) {
        let binding = &search.binding;
        let possible = self.spots(search).into_iter().filter_map(|spot| {
            let needs = self.needs(&spot, &search.candidates[spot.candidate], binding)?;
            Some((spot, needs))
        });
        let mut possible: Vec<_> = possible.collect();
        // A spot whose coordinate is another field is the last resort, as that can refuse a value.
        // Text has no echoes, so it takes the first spot in any case.
        let is_text = search.candidates.iter().any(|it| it.field.encoding.is_text());
        let unguarded = possible.iter().position(|(_, needs)| is_text || needs.guards.is_empty());
        possible.truncate(unguarded.unwrap_or(0) + 1);
        let Some((spot, needs)) = possible.pop() else {
            return self.guards.push(Guard::Empty(Cleared::Option(binding.clone())));
        };
        possible.dedup_by(|(_, one), (_, other)| one.guards == other.guards);
        for (earlier, needs) in possible.into_iter().filter(|(_, needs)| needs.presets.is_empty()) {
            let binding = binding.clone();
            self.echoes.push(Echo { path: earlier.path, binding, provisos: needs.guards });
        }
        self.claims.push(Claim { path: spot.path, action: Action::Hold(binding.clone()) });
        self.guards.extend(needs.guards);
        for preset in needs.presets {
            match self.presets.iter_mut().find(|known| known.path == preset.path) {
                Some(known) => known.users.extend(preset.users),
                None => self.presets.push(preset),
            }
        }
    }

    /// `None` if the conditions cannot be met at `spot`.
    fn needs(&self, spot: &Spot, candidate: &Candidate<'_>, binding: &Binding) -> Option<Needs> {
        let mut needs = Needs::default();
        for coordinates in &candidate.conditions {
            coordinates.iter().find(|it| self.meet(spot.path_to(it), it, binding, &mut needs))?;
        }
        Some(needs)
    }

    /// Whether the coordinate at `path` can pass for `binding`. If so, adds what that takes.
    fn meet(
        &self,
        path: Vec<Step>,
        coordinate: &Coordinate,
        binding: &Binding,
        needs: &mut Needs,
    ) -> bool {
        let Coordinate { format, fixed, raws, .. } = coordinate;
        if let Some(claim) = self.claim_at(&path) {
            let Some(holder) = claim.holder() else { return false };
            needs.guards.push(Guard::Under {
                field: binding.clone(),
                coordinate: holder.clone(),
                format: *format,
                raws: raws.clone(),
            });
            return true;
        }
        if let Some(fixed) = fixed {
            return raws.contains(fixed);
        }
        let known = self.presets.iter().chain(&needs.presets).find(|preset| preset.path == path);
        let raw = known.map_or(raws[0], |preset| preset.raw);
        let passes = raws.contains(&raw);
        if passes {
            needs.presets.push(Preset { path, raw, users: vec![binding.clone()] });
        }
        passes
    }

    /// Lets `rivals` take their spots in turn, if they outnumber them and that can be done.
    fn place_in_turn(&mut self, rivals: &[&Search<'_>]) -> bool {
        let first = rivals[0];
        let is_simple =
            |it: &Candidate<'_>| it.conditions.len() == 1 && !it.field.encoding.is_text();
        if !rivals.iter().flat_map(|rival| &rival.candidates).all(is_simple) {
            return false;
        }
        let coordinate_of = |search: &Search<'_>, spot: &Spot| {
            search.candidates[spot.candidate].conditions[0][0].clone()
        };
        let mut spots = self.spots(first);
        spots.retain(|spot| {
            let coordinate = coordinate_of(first, spot);
            coordinate.fixed.is_none() && self.is_free(&spot.path_to(&coordinate))
        });
        spots.dedup_by_key(|spot| spot.path_to(&coordinate_of(first, spot)));
        if spots.is_empty() || spots.len() >= rivals.len() {
            return false;
        }
        let bindings: Vec<_> = rivals.iter().map(|rival| rival.binding.clone()).collect();
        for (turn, spot) in spots.iter().enumerate() {
            let choice = |raws| {
                Action::Choose(Choice {
                    rivals: bindings.clone(),
                    turn,
                    raws,
                    provisos: Vec::new(),
                })
            };
            let raws = rivals.iter().map(|rival| coordinate_of(rival, spot).raws[0]).collect();
            let coordinate = spot.path_to(&coordinate_of(first, spot));
            self.claims.push(Claim { path: coordinate, action: choice(Some(raws)) });
            self.claims.push(Claim { path: spot.path.clone(), action: choice(None) });
        }
        self.guards.push(Guard::AtMost { rivals: bindings, places: spots.len() });
        true
    }
}
