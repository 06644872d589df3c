//! The places of one layout that a field can mean, before it is known what a row is.

use bufr_runtime::{Descriptor, Encoding};
use bufr_tables::select::{Candidate, Computed, Name, Part, Places, Selector, Tie};

use super::lookup::{Guard, Pick, Rule, Target, home};
use crate::query::Source;
use crate::{Error, ErrorKind};

const QUALIFIER_CLASS: u8 = 8;
/// Where each place of one name is paired with each of another, this bounds the time and memory.
pub(super) const MAX_PAIRS: usize = 1 << 21;

/// The picks of one element of a field. A computed field has several such parts.
#[derive(Debug, Default)]
pub(super) struct Candidates {
    /// In wire order.
    pub picks: Vec<Pick>,
    pub rank: Option<usize>,
    /// Whether the field is null without it.
    pub is_required: bool,
    /// Whether it has a say in what a row is.
    pub shapes_rows: bool,
}

/// The parts of `source`. There are none if it is not in the data or the layout lacks it.
pub(super) fn of_source(places: &Places, source: &Source) -> Result<Vec<Candidates>, Error> {
    let required = |picks| Candidates { picks, rank: None, is_required: true, shapes_rows: true };
    let parts = match source {
        Source::Element(selector) => {
            check_ties(places, selector)?;
            vec![Candidates { rank: selector.rank(), ..required(of_selector(places, selector)) }]
        }
        Source::Computed(computed) => of_computed(places, *computed),
        Source::ReferenceSystem => {
            vec![Candidates {
                picks: of_key(places, "coordinateReferenceSystem"),
                ..<_>::default()
            }]
        }
        Source::Member { path, key } => {
            let mut pick = Pick::plain(places, member(places, path)?);
            if let Some(key) = key {
                let key_path = [&path[..path.len() - 1], &[key.member]].concat();
                let rule = Rule::Within(key.values.clone());
                pick.guards.push(Guard { holders: vec![member(places, &key_path)?], rule });
                pick.needs = around(places, pick.needs);
            }
            vec![required(vec![pick])]
        }
        _ => Vec::new(),
    };
    let is_lacking = parts.iter().any(|part| part.is_required && part.picks.is_empty());
    Ok(if is_lacking { Vec::new() } else { parts })
}

fn check_ties(places: &Places, selector: &Selector) -> Result<(), Error> {
    let count = |name: &Name| places.all().iter().filter(|it| name.matches(&it.field)).count();
    let pairs =
        selector.attribute().map(|it| count(it.name()).saturating_mul(count(selector.name())));
    if pairs > Some(MAX_PAIRS) {
        return Err(ErrorKind::TooManyOccurrences { field: selector.to_string() }.into());
    }
    Ok(())
}

pub(super) fn of_computed(places: &Places, computed: Computed) -> Vec<Candidates> {
    let part = |(index, key): (usize, &&str)| {
        // A time needs its date. The second of each scan or level does not turn those into rows.
        let is_time = computed == Computed::DateTime;
        Candidates {
            picks: of_key(places, key),
            rank: None,
            is_required: !is_time || index < 3,
            shapes_rows: !is_time || index < 5,
        }
    };
    computed.parts().iter().enumerate().map(part).collect()
}

fn of_key(places: &Places, key: &str) -> Vec<Pick> {
    of_selector(places, &Selector::new(Name::Key(key.to_owned())))
}

pub(super) fn of_descriptors(places: &Places, descriptors: &[Descriptor]) -> Vec<Pick> {
    let matches = |&place: &usize| {
        let field = &places.all()[place].field;
        descriptors.iter().any(|&descriptor| Name::Descriptor(descriptor).matches(field))
    };
    (0..places.all().len()).filter(matches).map(|place| Pick::plain(places, place)).collect()
}

pub(super) fn of_selector(places: &Places, selector: &Selector) -> Vec<Pick> {
    // For each condition, how often each item holds its coordinate.
    let tally = |name: &Name| {
        let mut counts = vec![0; places.scopes().len()];
        for place in places.all().iter().filter(|place| name.matches(&place.field)) {
            counts[home(places, place.scope)] += 1;
        }
        counts
    };
    let tallies: Vec<_> = selector.conditions().iter().map(|it| tally(it.name())).collect();
    let pick = |candidate: Candidate| {
        let mut pick = Pick::plain(places, candidate.place);
        let conditions = selector.conditions().iter().zip(&tallies);
        for ((condition, counts), holders) in conditions.zip(candidate.holders) {
            let Some(&holder) = holders.first() else { continue };
            let holder = &places.all()[holder];
            let scope = home(places, holder.scope);
            // A coordinate that each item holds once labels the items. The condition then chooses
            // one of them, and the field belongs to the item around them.
            let is_label =
                counts[scope] == holders.len() && holder.field.descriptor.x() != QUALIFIER_CLASS;
            if is_label {
                pick.needs = pick.needs.min(around(places, scope));
            }
            pick.guards.push(Guard { holders, rule: Rule::Condition(condition.clone()) });
        }
        if selector.rank().is_some() {
            pick.needs = Places::SUBSET;
        }
        if let (Some(tie), Some(attribute)) = (candidate.tie, selector.attribute()) {
            follow_tie(places, &mut pick, tie, attribute.rank());
        }
        pick
    };
    places.find(selector).into_iter().map(pick).collect()
}

fn follow_tie(places: &Places, pick: &mut Pick, tie: Tie, rank: usize) {
    match tie {
        Tie::Place(place) => {
            pick.described_by = place;
            pick.target = Target::Associated(place);
        }
        Tie::Bitmap(among) => {
            // A marker has the unit of the element that it is tied to.
            let is_marker = |place: usize| {
                matches!(places.all()[place].field.encoding, Encoding::Marker { .. })
            };
            let own = among.first().copied().filter(|&place| !is_marker(place));
            pick.described_by = own.unwrap_or(pick.place);
            pick.target = Target::Tied { among, skip: rank - 1 };
        }
    }
    pick.descriptor = places.all()[pick.described_by].field.descriptor;
}

/// The scope that can repeat around `scope`. Outer scopes have lower numbers.
fn around(places: &Places, scope: usize) -> usize {
    places.scopes()[scope].parent.map_or(Places::SUBSET, |parent| home(places, parent))
}

/// The scope of the replication at `path`.
pub(super) fn replication(places: &Places, path: &[usize]) -> Result<usize, Error> {
    let enter = |scope: usize, &index: &usize| match places.scopes()[scope].parts.get(index) {
        Some(&Part::Replication(inner)) => Some(inner),
        _ => None,
    };
    path.iter().try_fold(Places::SUBSET, enter).ok_or_else(|| no_member(path))
}

/// The place of the field at `path`.
fn member(places: &Places, path: &[usize]) -> Result<usize, Error> {
    let (&index, way) = path.split_last().ok_or_else(|| no_member(path))?;
    match places.scopes()[replication(places, way)?].parts.get(index) {
        Some(&Part::Field(place)) => Ok(place),
        _ => Err(no_member(path)),
    }
}

pub(super) fn no_member(path: &[usize]) -> Error {
    ErrorKind::NoSuchMember { path: path.to_vec() }.into()
}
