//! Following a struct through the values of a message.

use bufr_runtime::mapping::{Cursor, Field};
use bufr_runtime::{DateTime, ErrorKind as Cause};

use super::bound::{Bound, Items, List, Route};
use super::geometry::Locator;
use super::search::Target;
use super::{Binding, FieldError, FieldErrorKind};
use crate::{Datum, Decoded, Error, Subset, Value};

/// Working memory that is kept between messages.
#[derive(Debug, Default)]
pub(super) struct Buffers {
    marks: Vec<usize>,
    starts: Vec<usize>,
}

/// A nested struct or a list that the cursor is in.
struct Frame<'a> {
    /// The field that it is. The list of subsets is none.
    owner: Option<&'a Bound>,
    list: Option<&'a List>,
    fields: &'a [Bound],
    /// How many items the data holds, and how many of them have been entered.
    items: usize,
    entered: usize,
    /// Where its part of `Position::starts` begins.
    first_start: usize,
}

/// A value that a field has found.
#[derive(Clone, Copy)]
pub(super) struct Hit<'a> {
    pub value: Value<'a>,
    pub target: &'a Target,
    /// Whether it lies outside the item that the field's struct stands for.
    pub is_shared: bool,
}

pub(super) struct Position<'a> {
    pub locator: Locator<'a>,
    subsets: &'a List,
    frames: Vec<Frame<'a>>,
    /// For each item of each open list, where the item begins in every replication on the list's
    /// path. For a list of bare values: the value's position and the index of its target.
    starts: &'a mut Vec<usize>,
    /// The field that was named last in the current frame, for errors.
    latest: Option<&'a Bound>,
    /// What the items so far have taken of the limit on values, and that limit.
    spent: usize,
    limit: usize,
}

impl<'a> Position<'a> {
    pub fn new(
        binding: &'a Binding,
        decoded: Decoded<'a>,
        limit: usize,
        buffers: &'a mut Buffers,
    ) -> Self {
        let subset = Subset { decoded, index: 0 };
        buffers.starts.clear();
        Self {
            locator: Locator::new(&binding.geometry, subset, &mut buffers.marks),
            subsets: &binding.subsets,
            frames: Vec::with_capacity(4),
            starts: &mut buffers.starts,
            latest: None,
            spent: 0,
            limit,
        }
    }

    fn frame(&self) -> &Frame<'a> {
        self.frames.last().expect("a struct is visited within the list of subsets")
    }

    /// The list that the cursor is directly in.
    pub fn list(&self) -> Option<&'a List> {
        self.frame().list
    }

    /// Finds the value of `field`, and says how the field is declared.
    #[inline]
    pub fn find(&mut self, field: usize) -> (&'a Field, Option<Hit<'a>>) {
        let frame = self.frame();
        if let (Some(owner), Some(List { items: Items::Values(search), .. })) =
            (frame.owner, frame.list)
        {
            let at = frame.first_start + 2 * (frame.entered - 1);
            let value = Value { subset: self.locator.subset, position: self.starts[at] };
            let target = &search.targets[self.starts[at + 1]];
            return (&owner.field, Some(Hit { value, target, is_shared: false }));
        }
        let bound = &frame.fields[field];
        self.latest = Some(bound);
        let Route::Value { search, is_shared } = &bound.route else { return (&bound.field, None) };
        let hit = search.find(&mut self.locator).map(|target| Hit {
            value: self.locator.value(target.place),
            target,
            is_shared: *is_shared,
        });
        (&bound.field, hit)
    }

    /// The date and time whose year was found last. It is missing if its date or hour is.
    pub fn time_at(&self, year: Hit<'_>) -> Result<Option<DateTime>, Cause> {
        let mut parts = [0_u16; 6];
        let later = year.target.later_parts.iter().map(|&place| self.locator.value(place));
        for (index, value) in [year.value].into_iter().chain(later).enumerate() {
            parts[index] = match value.datum() {
                Datum::Number(value) => {
                    let max = if index == 0 { u16::MAX } else { u8::MAX.into() };
                    let whole = value.to_f64().floor();
                    if !(0.0..=f64::from(max)).contains(&whole) {
                        return Err(Cause::Unrepresentable { value });
                    }
                    whole as u16
                }
                _ if index < 4 => return Ok(None),
                _ => 0,
            };
        }
        let has_day = year.target.later_parts.len() >= 2;
        let [_, month, day, hour, minute, second] = parts.map(|part| part as u8);
        Ok(has_day.then(|| DateTime::new(parts[0], month, day, hour, minute, second)))
    }

    /// The error for a required field that has found no value.
    pub fn lacking(&self) -> Error {
        let wanted = self.latest.map(Bound::wanted).unwrap_or_default();
        self.error(FieldErrorKind::Lacking { wanted })
    }

    #[cold]
    pub fn error(&self, kind: FieldErrorKind) -> Error {
        let is_in_subset = self.frames.first().is_some_and(|subsets| subsets.entered > 0);
        let subset = is_in_subset.then_some(self.locator.subset.index);
        Error::in_field(FieldError { path: self.path(), kind }, subset)
    }

    /// The field that was named last, such as `levels[3].pressure`.
    pub fn path(&self) -> String {
        let mut names = Vec::new();
        for frame in &self.frames {
            let Some(owner) = frame.owner else { continue };
            names.push(match (frame.list, frame.entered) {
                (None, _) | (_, 0) => owner.field.name.to_owned(),
                (_, entered) => format!("{}[{}]", owner.field.name, entered - 1),
            });
        }
        names.extend(self.latest.map(|bound| bound.field.name.to_owned()));
        // The item of a list of bare values has no name.
        names.retain(|name| !name.is_empty());
        names.join(".")
    }

    /// Forgets the current item, so that an error names the whole list.
    pub fn rewind(&mut self) {
        self.latest = None;
        if let Some(frame) = self.frames.last_mut() {
            frame.entered = 0;
        }
    }

    /// The number of items that the data holds for the current list.
    pub fn stored_items(&self) -> usize {
        self.frame().items
    }

    /// Notes where the items of `list` begin, and returns how many there are.
    fn gather(&mut self, list: &'a List) -> usize {
        let before = self.starts.len();
        match &list.items {
            Items::Absent => 0,
            Items::InPlace => 1,
            Items::Subsets => self.locator.subset.decoded.subsets().len(),
            Items::Replicated(path) => {
                self.gather_items(path, &mut Vec::new());
                (self.starts.len() - before) / path.len()
            }
            Items::Values(search) => {
                search.for_each(&mut self.locator, |index, position| {
                    self.starts.extend([position, index]);
                });
                (self.starts.len() - before) / 2
            }
        }
    }

    /// `outer` has the starts of the open items of the replications before `path`.
    fn gather_items(&mut self, path: &[usize], outer: &mut Vec<usize>) {
        let [scope, inner @ ..] = path else { return };
        let mut start = self.locator.first_item(*scope);
        for _ in 0..self.locator.stored_items(*scope) {
            let end = self.locator.open(*scope, start);
            if inner.is_empty() {
                self.starts.extend_from_slice(outer);
                self.starts.push(start);
            } else {
                outer.push(start);
                self.gather_items(inner, outer);
                outer.pop();
            }
            start = end;
        }
    }

    fn push(&mut self, owner: Option<&'a Bound>, list: Option<&'a List>, fields: &'a [Bound]) {
        let first_start = self.starts.len();
        let items = list.map_or(0, |list| self.gather(list));
        self.frames.push(Frame { owner, list, fields, items, entered: 0, first_start });
        self.latest = None;
    }
}

impl Cursor for Position<'_> {
    type Error = Error;

    fn enter_group(&mut self, field: usize) {
        let owner = &self.frame().fields[field];
        let Route::Group(fields) = &owner.route else { unreachable!("the mapping has a group") };
        self.push(Some(owner), None, fields);
    }

    fn enter_list(&mut self, field: usize, item_octets: usize) -> Result<usize, Error> {
        let owner = self.frames.last().map(|frame| &frame.fields[field]);
        let list = match owner.map(|owner| &owner.route) {
            Some(Route::List(list)) => list,
            Some(_) => unreachable!("the mapping has a list"),
            None => self.subsets,
        };
        self.push(owner, Some(list), &list.fields);
        let items = self.frame().items;
        // As in compiled decoding, a large item counts for more, so the limit bounds memory too.
        self.spent = self.spent.saturating_add(items.saturating_mul(item_octets / 16));
        if self.spent > self.limit {
            return Err(self.fault(Cause::TooManyValues { limit: self.limit }));
        }
        Ok(list.replication.map_or(items, |scope| self.locator.stated_count(scope)))
    }

    #[inline]
    fn next_item(&mut self) -> bool {
        let Some(frame) = self.frames.last_mut().filter(|it| it.entered < it.items) else {
            return false;
        };
        let index = frame.entered;
        frame.entered += 1;
        self.latest = None;
        match frame.list.map(|list| &list.items) {
            Some(Items::Subsets) => self.locator.open_subset(index),
            Some(Items::Replicated(path)) => {
                let at = frame.first_start + index * path.len();
                for (depth, &scope) in path.iter().enumerate() {
                    // An outer item stays open for as long as its inner items go on.
                    let start = self.starts[at + depth];
                    if index == 0 || start != self.starts[at + depth - path.len()] {
                        self.locator.open(scope, start);
                    }
                }
            }
            _ => {}
        }
        true
    }

    fn leave(&mut self) {
        if let Some(frame) = self.frames.pop() {
            self.starts.truncate(frame.first_start);
        }
    }

    fn fault(&self, kind: Cause) -> Error {
        self.error(FieldErrorKind::Value(kind))
    }
}
