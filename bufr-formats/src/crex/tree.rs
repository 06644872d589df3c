//! Resolved descriptors, in a shape that serves both code forms.

use std::sync::Arc;

use bufr_dynamic::Datum;
use bufr_runtime::Descriptor;
use bufr_tables::Element;

use super::error::{Error, ErrorKind};

/// What stands for every delayed count. CREX has no descriptor for them.
pub(super) const COUNT: Descriptor = Descriptor::new(0, 31, 2);

/// What one subset holds. `S` says how one code form stores a value.
#[derive(Debug)]
pub(super) struct Tree<S> {
    pub parts: Vec<Part>,
    pub sites: Vec<Site<S>>,
}

/// A place for values. Within a replication it has one for each pass.
#[derive(Debug)]
pub(super) struct Site<S> {
    /// An element, [`COUNT`], or 2 05 YYY for inserted text.
    pub descriptor: Descriptor,
    pub element: Option<Arc<Element>>,
    pub storage: S,
}

/// One part of a [`Tree`]. A site is given by its index.
#[derive(Debug)]
pub(super) enum Part {
    Value {
        site: usize,
    },
    /// One of the operators 2 41 to 2 43, which have no data.
    Bracket(Descriptor),
    Sequence {
        descriptor: Descriptor,
        members: Vec<Part>,
    },
    /// Its body holds at least one value, so a walk takes time in proportion to the data.
    Replication {
        count: Count,
        body: Vec<Part>,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Count {
    Fixed(u16),
    Delayed { site: usize },
}

/// What a [`walk`] comes across.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Value { site: usize },
    Sequence(Descriptor),
    Pass { index: usize, count: usize },
    End,
}

/// Goes through one subset. `visit` answers a value with its [`as_count`], and any other step with 0.
pub(super) fn walk<E>(
    parts: &[Part],
    visit: &mut impl FnMut(Step) -> Result<usize, E>,
) -> Result<(), E> {
    for part in parts {
        match part {
            &Part::Value { site } => drop(visit(Step::Value { site })?),
            Part::Bracket(_) => {}
            Part::Sequence { descriptor, members } => {
                visit(Step::Sequence(*descriptor))?;
                walk(members, visit)?;
                visit(Step::End)?;
            }
            Part::Replication { count, body } => {
                let count = match *count {
                    Count::Fixed(count) => count.into(),
                    Count::Delayed { site } => visit(Step::Value { site })?,
                };
                for index in 0..count {
                    visit(Step::Pass { index, count })?;
                    walk(body, visit)?;
                    visit(Step::End)?;
                }
            }
        }
    }
    Ok(())
}

/// The number of passes that `datum` gives, if it should be a delayed count.
pub(super) fn as_count(datum: Datum<'_>) -> usize {
    match datum {
        Datum::Number(number) => number.mantissa().try_into().unwrap_or(0),
        Datum::Missing | Datum::Text(_) => 0,
    }
}

/// One step of an [`Outline`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Token {
    Descriptor(Descriptor),
    /// A replication begins. Zero means that it is delayed.
    Replication(u16),
    End,
}

/// What some parts hold, whichever way they are grouped into sequences and stored. Parts with equal
/// tokens can stand for each other, and their sites then match one to one.
#[derive(Default)]
pub(super) struct Outline {
    pub tokens: Vec<Token>,
    pub sites: Vec<usize>,
}

impl<S> Tree<S> {
    pub fn new() -> Self {
        Self { parts: Vec::new(), sites: Vec::new() }
    }

    /// Adds a site, and gives its index.
    pub fn add(
        &mut self,
        descriptor: Descriptor,
        element: Option<Arc<Element>>,
        storage: S,
    ) -> usize {
        self.sites.push(Site { descriptor, element, storage });
        self.sites.len() - 1
    }

    pub fn outline(&self, parts: &[Part]) -> Outline {
        let mut outline = Outline::default();
        self.extend_outline(parts, &mut outline);
        outline
    }

    fn extend_outline(&self, parts: &[Part], outline: &mut Outline) {
        for part in parts {
            match part {
                &Part::Value { site } => {
                    outline.tokens.push(Token::Descriptor(self.sites[site].descriptor));
                    outline.sites.push(site);
                }
                &Part::Bracket(operator) => outline.tokens.push(Token::Descriptor(operator)),
                Part::Sequence { members, .. } => self.extend_outline(members, outline),
                Part::Replication { count, body } => {
                    match *count {
                        Count::Fixed(count) => outline.tokens.push(Token::Replication(count)),
                        Count::Delayed { site } => {
                            outline.tokens.push(Token::Replication(0));
                            outline.sites.push(site);
                        }
                    }
                    self.extend_outline(body, outline);
                    outline.tokens.push(Token::End);
                }
            }
        }
    }

    /// Pairs the sites of `parts` with those of `other`, if that can stand for them.
    pub fn matched<'o, T>(
        &self,
        parts: &[Part],
        other: &'o Tree<T>,
    ) -> Option<Vec<(usize, &'o Site<T>)>> {
        let own = self.outline(parts);
        let theirs = other.outline(&other.parts);
        let their_sites = theirs.sites.iter().map(|&site| &other.sites[site]);
        (own.tokens == theirs.tokens).then(|| own.sites.into_iter().zip(their_sites).collect())
    }
}

/// Adds to `found` the descriptors of the sequences in `parts`, at any depth.
pub(super) fn sequences(parts: &[Part], found: &mut Vec<Descriptor>) {
    for part in parts {
        match part {
            Part::Sequence { descriptor, members } => {
                found.push(*descriptor);
                sequences(members, found);
            }
            Part::Replication { body, .. } => sequences(body, found),
            Part::Value { .. } | Part::Bracket(_) => {}
        }
    }
}

/// A value that is not missing, and where it stands in its message.
#[derive(Clone, Copy)]
pub(super) struct Sample<'a> {
    pub subset: usize,
    pub index: usize,
    pub datum: Datum<'a>,
}

impl Sample<'_> {
    pub fn error<S>(&self, site: &Site<S>, kind: ErrorKind) -> Error {
        Error::from(kind).of_value(self.subset, self.index, site)
    }
}
