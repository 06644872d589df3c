//! Takes a few stations from ground GNSS messages without decoding the others.

use bufr_runtime::{Decode, Encode, Error, Message, Text};
use bufr_templates::gnss::Observation;

use super::plan::Plan;

/// A subset on its own costs about as much as this many among all the others.
const COST_OF_ONE: usize = 8;

#[derive(bufr_derive::Bufr)]
#[bufr(template = "307022")]
struct Name {
    #[bufr("001015")]
    name: Text<20>,
}

#[derive(Default)]
pub struct Search {
    names: Vec<Name>,
    found: Vec<(usize, Observation)>,
}

impl Search {
    /// The subsets whose names pass the filter, with their indices; or `None` if the whole message
    /// is better decoded.
    pub fn run(
        &mut self,
        plan: &Plan,
        message: &Message<'_>,
    ) -> Result<Option<&[(usize, Observation)]>, Error> {
        if !plan.filter.asks_for_station() || plan.template.descriptors != Observation::DESCRIPTORS
        {
            return Ok(None);
        }
        Name::decode_into(message, &mut self.names)?;
        let is_wanted =
            |&index: &usize| plan.filter.accepts_stored_name(self.names[index].name.raw());
        let wanted: Vec<_> = (0..self.names.len()).filter(is_wanted).collect();
        // Each uncompressed subset is reached by stepping over all before it.
        let most = if message.header().compressed { self.names.len() / COST_OF_ONE } else { 0 };
        if wanted.len() > most.max(1) {
            return Ok(None);
        }
        self.found.clear();
        for index in wanted {
            self.found
                .extend(Observation::decode_subset(message, index)?.map(|found| (index, found)));
        }
        Ok(Some(&self.found))
    }
}
