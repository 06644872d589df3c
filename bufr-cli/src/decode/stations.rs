//! Takes a few stations from ground GNSS messages without formatting or even decoding the others.

use bufr_runtime::{Decode, Encode, Error, List, Message, Text};
use bufr_templates::gnss::Observation;

use super::plan::Plan;
use crate::compiled::Record;

/// Decoding a subset on its own costs about as much as this many in a whole message.
const COST_OF_ONE: usize = 40;

#[derive(bufr_derive::Bufr)]
#[bufr(template = "307022")]
struct Name {
    #[bufr("001015")]
    name: Text<20>,
}

#[derive(Default)]
pub struct Search {
    names: Vec<Name>,
    /// The indices of the subsets whose names pass the filter.
    wanted: Vec<usize>,
    /// Those subsets, or all.
    decoded: List<Observation>,
}

impl Search {
    pub fn suits(plan: &Plan) -> bool {
        plan.filter.asks_for_station() && plan.template.descriptors == Observation::DESCRIPTORS
    }

    /// Returns how many subsets it has found.
    pub fn run(&mut self, plan: &Plan, message: &Message<'_>) -> Result<usize, Error> {
        Name::decode_into(message, &mut self.names)?;
        let is_wanted =
            |&index: &usize| plan.filter.accepts_stored_name(self.names[index].name.raw());
        self.wanted.clear();
        self.wanted.extend((0..self.names.len()).filter(is_wanted));
        // Each uncompressed subset is reached by stepping over all before it.
        let few = if message.header().compressed { self.names.len() / COST_OF_ONE } else { 0 };
        if self.wanted.len() > few.max(1) {
            Observation::decode_into(message, &mut self.decoded)?;
        } else {
            self.decoded.clear();
            for &index in &self.wanted {
                self.decoded.extend(Observation::decode_subset(message, index)?);
            }
        }
        Ok(self.wanted.len())
    }

    /// Gives one of the subsets found, and returns its index in the message.
    pub fn record(&self, found: usize, record: &mut Record) -> usize {
        let index = self.wanted[found];
        record.fill(
            &self.decoded[if self.decoded.len() == self.names.len() { index } else { found }],
        );
        index
    }
}
