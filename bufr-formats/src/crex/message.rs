//! A message that has been read, and its values.

use std::sync::Arc;

use bufr_dynamic::Datum;
use bufr_runtime::gts::Heading;
use bufr_runtime::{Decimal, Descriptor as BufrDescriptor};
use bufr_tables::crex::Descriptor;
use bufr_tables::{Element, ElementKind};

use super::form::Form;
use super::header::Header;
use super::tree::{Site, Step, Tree, as_count, walk};

/// One CREX message, with all its values.
#[derive(Debug)]
pub struct Message {
    pub(super) line: u64,
    pub(super) heading: Option<Heading>,
    pub(super) header: Header,
    pub(super) descriptors: Vec<Descriptor>,
    pub(super) tree: Arc<Tree<Form>>,
    pub(super) subsets: Vec<Vec<Stored>>,
    pub(super) supplement: Option<Vec<u8>>,
}

/// A value, and the index of its site.
#[derive(Debug)]
pub(super) struct Stored {
    pub site: usize,
    pub content: Content,
}

/// A [`Datum`] that owns its text.
#[derive(Debug)]
pub(super) enum Content {
    Missing,
    Number(Decimal),
    Text(Box<[u8]>),
}

impl Content {
    pub fn datum(&self) -> Datum<'_> {
        match self {
            Self::Missing => Datum::Missing,
            Self::Number(number) => Datum::Number(*number),
            Self::Text(text) => Datum::Text(text),
        }
    }
}

impl Message {
    /// The line of the input on which it starts, counted from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The GTS heading that precedes it.
    pub fn heading(&self) -> Option<Heading> {
        self.heading
    }

    /// Section 1, without the descriptors.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The descriptors that Section 1 lists.
    pub fn descriptors(&self) -> &[Descriptor] {
        &self.descriptors
    }

    /// The subsets, in order.
    pub fn subsets(&self) -> impl ExactSizeIterator<Item = Subset<'_>> {
        self.subsets.iter().map(|values| Subset { tree: &self.tree, values })
    }

    /// The free text of the optional Section 3, which follows `SUPP`.
    pub fn supplement(&self) -> Option<&[u8]> {
        self.supplement.as_deref()
    }
}

/// The values of one report.
#[derive(Clone, Copy, Debug)]
pub struct Subset<'a> {
    tree: &'a Tree<Form>,
    values: &'a [Stored],
}

/// What [`Subset::walk`] comes across.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A value.
    Value(Value<'a>),
    /// A sequence begins. `Dxxyyy` is given as 3 XX YYY.
    Sequence(BufrDescriptor),
    /// A pass of a replication begins.
    Pass {
        /// Counted from 0.
        index: usize,
        /// The number of passes.
        count: usize,
    },
    /// The innermost sequence or pass ends.
    End,
}

impl<'a> Subset<'a> {
    /// Its values in the order of the text. Delayed counts are among them.
    pub fn values(self) -> impl ExactSizeIterator<Item = Value<'a>> {
        self.values.iter().enumerate().map(move |(index, stored)| Value {
            index,
            site: &self.tree.sites[stored.site],
            content: &stored.content,
        })
    }

    /// Visits the [`values`](Self::values) within their sequences and replications.
    ///
    /// # Errors
    ///
    /// The first error of `visit`, which ends the walk.
    pub fn walk<E>(self, mut visit: impl FnMut(Event<'a>) -> Result<(), E>) -> Result<(), E> {
        let mut values = self.values();
        walk(&self.tree.parts, &mut |step| {
            let event = match step {
                Step::Value { .. } => {
                    let value = values.next().expect("the values were read by this tree");
                    return visit(Event::Value(value)).map(|()| as_count(value.datum()));
                }
                Step::Sequence(descriptor) => Event::Sequence(descriptor),
                Step::Pass { index, count } => Event::Pass { index, count },
                Step::End => Event::End,
            };
            visit(event).map(|()| 0)
        })
    }
}

/// One value of one subset.
#[derive(Clone, Copy, Debug)]
pub struct Value<'a> {
    index: usize,
    site: &'a Site<Form>,
    content: &'a Content,
}

impl<'a> Value<'a> {
    /// Its place in the subset, counted from 0.
    pub fn index(self) -> usize {
        self.index
    }

    /// The element, as BUFR numbers it. A delayed count has 0 31 002. Inserted text has 2 05 YYY,
    /// where YYY is its width or at most 255.
    pub fn descriptor(self) -> BufrDescriptor {
        self.site.descriptor
    }

    /// BUFR's entry for the element, which has its name and key. Its unit may not be this value's.
    pub fn element(self) -> Option<&'a Element> {
        self.site.element.as_deref()
    }

    /// The exact value, in its [`unit`](Self::unit). Flags are an ordinary integer, as in BUFR. Text
    /// comes without trailing blanks.
    pub fn datum(self) -> Datum<'a> {
        self.content.datum()
    }

    /// The unit of a quantity, after any `C07`. Codes, flags and text have none.
    pub fn unit(self) -> Option<&'a str> {
        let form = &self.site.storage;
        (form.kind == ElementKind::Number).then_some(&form.unit)
    }
}
