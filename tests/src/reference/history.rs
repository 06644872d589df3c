//! The rules of bitmaps, worked out afresh from all that a subset has held so far. That is slow,
//! and keeps no state that could go stale.

use bufr_runtime::BitmapOperator::{self, CancelBackReferences, CancelReuse, Keep, Quality, Reuse};
use bufr_runtime::Format;

/// How a value is stored.
#[derive(Clone, Debug)]
pub enum Stored {
    /// The format in each of the subsets that are written side by side.
    Number(Vec<Format>),
    Text {
        len: usize,
    },
}

/// A value that a bitmap can select.
#[derive(Clone, Debug)]
pub struct Item {
    /// Its index among the values of its subset.
    pub index: usize,
    pub stored: Stored,
}

/// One thing that a subset has held.
#[derive(Debug)]
pub enum Happening {
    Operator(BitmapOperator),
    Element(Item),
    Count(Item),
    Bit {
        item: Item,
        selects: bool,
    },
    /// A marker or quality value has had its item.
    Tie,
    /// A value that no element descriptor describes.
    Other,
}

#[derive(Default)]
pub struct History {
    happenings: Vec<Happening>,
    /// The indices of the operators among them.
    operators: Vec<(usize, BitmapOperator)>,
}

fn opens_bitmap(operator: BitmapOperator) -> bool {
    !matches!(operator, CancelBackReferences | CancelReuse | Reuse)
}

impl History {
    pub fn push(&mut self, happening: Happening) {
        if let Happening::Operator(operator) = happening {
            self.operators.push((self.happenings.len(), operator));
        }
        self.happenings.push(happening);
    }

    /// The operators since the latest 2 35 000.
    fn operators(&self) -> impl DoubleEndedIterator<Item = (usize, BitmapOperator)> {
        let cancel = self.operators.iter().rposition(|&(_, it)| it == CancelBackReferences);
        self.operators[cancel.map_or(0, |cancel| cancel + 1)..].iter().copied()
    }

    /// The items that a bitmap counts back over. `None` before the first operator.
    pub fn items(&self) -> Option<Vec<&Item>> {
        let (anchor, _) = self.operators().find(|&(_, operator)| opens_bitmap(operator))?;
        let items = self.happenings[..anchor].iter().filter_map(|happening| match happening {
            Happening::Element(item) | Happening::Count(item) | Happening::Bit { item, .. } => {
                Some(item)
            }
            _ => None,
        });
        Some(items.collect())
    }

    /// Whether the latest values announced are quality information.
    pub fn expects_quality(&self) -> bool {
        let announces = |&(_, operator): &_| opens_bitmap(operator) && operator != Keep;
        matches!(self.operators().rfind(announces), Some((_, Quality)))
    }

    /// The first unbroken series of bits after the operator at `start`.
    fn bitmap_after(&self, start: usize) -> Vec<bool> {
        let is_operator = |happening: &&Happening| matches!(happening, Happening::Operator(_));
        let mut bits = Vec::new();
        for happening in self.happenings[start..].iter().skip_while(is_operator) {
            match happening {
                Happening::Bit { selects, .. } => bits.push(*selects),
                Happening::Count(_) => {}
                Happening::Element(_) | Happening::Other if bits.is_empty() => {}
                _ => break,
            }
        }
        bits
    }

    /// The bitmap in force, and the index of the operator that put it in force.
    fn bitmap(&self) -> Option<(Vec<bool>, usize)> {
        let (latest, operator) = self.operators().rfind(|&(_, it)| it != CancelReuse)?;
        if operator != Reuse {
            return Some((self.bitmap_after(latest), latest));
        }
        let decides = |&(at, operator): &_| at < latest && matches!(operator, Keep | CancelReuse);
        let (kept, Keep) = self.operators().rfind(decides)? else { return None };
        Some((self.bitmap_after(kept), latest))
    }

    /// Whether the bitmap in force selects an item yet.
    pub fn selects_any(&self) -> bool {
        self.bitmap().is_some_and(|(bits, _)| bits.contains(&true))
    }

    /// The selected items that have not had their marker or quality value.
    pub fn awaiting(&self) -> Vec<&Item> {
        let (Some(items), Some((bits, start))) = (self.items(), self.bitmap()) else {
            return Vec::new();
        };
        let Some(first) = items.len().checked_sub(bits.len()) else { return Vec::new() };
        let served = self.happenings[start..].iter().filter(|it| matches!(it, Happening::Tie));
        let selected = items[first..].iter().zip(bits).filter(|(_, selects)| *selects);
        selected.map(|(item, _)| *item).skip(served.count()).collect()
    }
}
