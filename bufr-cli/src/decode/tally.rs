//! Counts messages by a list of descriptors, in bounded memory.

use bufr_runtime::Descriptor;

use crate::report::{abridged, counted};

const MAX_LISTS_NAMED: usize = 20;

#[derive(Default)]
pub struct Tally {
    named: Vec<Named>,
    unnamed: u64,
}

struct Named {
    descriptors: Vec<Descriptor>,
    messages: u64,
}

/// One list of descriptors and its count of messages, in words.
pub struct Line {
    pub descriptors: String,
    pub messages: String,
}

impl Tally {
    pub fn add(&mut self, descriptors: impl Iterator<Item = Descriptor> + Clone) {
        let is_same = |named: &Named| named.descriptors.iter().copied().eq(descriptors.clone());
        match self.named.iter().position(is_same) {
            Some(index) => self.named[index].messages += 1,
            None if self.named.len() < MAX_LISTS_NAMED => {
                self.named.push(Named { descriptors: descriptors.collect(), messages: 1 });
            }
            None => self.unnamed += 1,
        }
    }

    pub fn total(&self) -> u64 {
        self.named.iter().map(|named| named.messages).sum::<u64>() + self.unnamed
    }

    pub fn lines(&self) -> impl Iterator<Item = Line> {
        let line =
            |descriptors, messages| Line { descriptors, messages: counted(messages, "message") };
        let named = self.named.iter();
        let named = named
            .map(move |named| line(abridged(named.descriptors.iter().copied()), named.messages));
        named.chain((self.unnamed > 0).then(|| line("yet other descriptors".into(), self.unnamed)))
    }
}
