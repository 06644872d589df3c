//! Choosing the BUFR descriptors that hold the values of a CREX message.

use std::collections::HashMap;
use std::sync::LazyLock;

use bufr_runtime::Descriptor;
use bufr_tables::{Limits, Tables, crex};

use super::storage::{self, Storage};
use crate::crex::bufr_tree;
use crate::crex::error::{Error, ErrorKind};
use crate::crex::form::Form;
use crate::crex::tree::{COUNT, Count, Part, Sample, Token, Tree};

/// What the bits of a descriptor allow.
const MAX_SPAN: usize = 63;
const MAX_FIXED_COUNT: u16 = 255;

/// The sequences that CREX can only spell out, by what they hold.
static ONLY_IN_BUFR: LazyLock<HashMap<Vec<Token>, Vec<Descriptor>>> = LazyLock::new(|| {
    let tables = Tables::default();
    let mut sequences: HashMap<_, Vec<_>> = HashMap::new();
    for descriptor in tables.sequences().map(|sequence| sequence.descriptor) {
        if crex::sequence(descriptor, tables.version()).is_none()
            && let Some(tree) = bufr_tree::of_sequence(descriptor, &tables)
        {
            sequences.entry(tree.outline(&tree.parts).tokens).or_default().push(descriptor);
        }
    }
    sequences
});

pub(super) struct Plan {
    pub descriptors: Vec<Descriptor>,
    /// One for each site.
    pub storages: Vec<Storage>,
}

/// `samples` has the values of each site of `source`.
pub(super) fn plan(
    source: &Tree<Form>,
    samples: &[Vec<Sample<'_>>],
    tables: &Tables,
) -> Result<Plan, Error> {
    let storages = vec![Storage::default(); source.sites.len()];
    let mut planner = Planner { source, samples, tables, storages };
    let descriptors = match planner.whole_template() {
        Some(sequence) => vec![sequence],
        None => planner.list(&source.parts)?,
    };
    Ok(Plan { descriptors, storages: planner.storages })
}

struct Planner<'a> {
    source: &'a Tree<Form>,
    samples: &'a [Vec<Sample<'a>>],
    tables: &'a Tables,
    storages: Vec<Storage>,
}

impl Planner<'_> {
    /// The BUFR sequence that the whole message spells out, such as 3 10 026.
    fn whole_template(&mut self) -> Option<Descriptor> {
        let parts = &self.source.parts;
        if parts.len() == 1 {
            return None;
        }
        let candidates = ONLY_IN_BUFR.get(&self.source.outline(parts).tokens)?;
        candidates.iter().copied().find(|&sequence| self.adopt(sequence, parts))
    }

    fn list(&mut self, parts: &[Part]) -> Result<Vec<Descriptor>, Error> {
        let mut list = Vec::new();
        for part in parts {
            match part {
                &Part::Value { site } => {
                    let choice = storage::choose(
                        &self.source.sites[site],
                        &self.samples[site],
                        self.tables,
                    )?;
                    self.storages[site] = choice.storage;
                    list.extend(choice.descriptors);
                }
                &Part::Bracket(operator) => list.push(operator),
                Part::Sequence { descriptor, members } => match self.adopt(*descriptor, members) {
                    true => list.push(*descriptor),
                    false => list.extend(self.list(members)?),
                },
                Part::Replication { count, body } => {
                    list.extend(replication(*count, &self.list(body)?)?);
                }
            }
            check_len(list.len())?;
        }
        Ok(list)
    }

    /// Takes the storage of BUFR's `sequence`, if that stands for `parts` and holds their values.
    fn adopt(&mut self, sequence: Descriptor, parts: &[Part]) -> bool {
        let Some(target) = bufr_tree::of_sequence(sequence, self.tables) else { return false };
        let Some(pairs) = self.source.matched(parts, &target) else { return false };
        for (site, target) in pairs {
            let form = &self.source.sites[site].storage;
            // If a later site does not fit, all of them are chosen anew.
            match storage::fitting(form, &self.samples[site], target.storage) {
                Some(storage) => self.storages[site] = storage,
                None => return false,
            }
        }
        true
    }
}

fn check_len(len: usize) -> Result<(), ErrorKind> {
    let max = Limits::default().max_descriptors;
    ErrorKind::check_size("BUFR", "a list of descriptors of length", len, max)
}

fn replication(count: Count, body: &[Descriptor]) -> Result<Vec<Descriptor>, ErrorKind> {
    let Count::Fixed(mut passes_left) = count else {
        ErrorKind::check_size("BUFR", "a delayed replication that spans", body.len(), MAX_SPAN)?;
        return Ok([&[Descriptor::new(1, body.len() as u8, 0), COUNT], body].concat());
    };
    if body.len() > MAX_SPAN {
        check_len(body.len() * usize::from(passes_left))?;
        return Ok(body.repeat(passes_left.into()));
    }
    let mut list = Vec::new();
    while passes_left > 0 {
        let passes = passes_left.min(MAX_FIXED_COUNT);
        list.push(Descriptor::new(1, body.len() as u8, passes as u8));
        list.extend(body);
        passes_left -= passes;
    }
    Ok(list)
}
