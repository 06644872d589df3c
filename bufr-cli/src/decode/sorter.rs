//! Gives each message its plan, and keeps count of those that are not read in full.

use std::sync::Arc;

use bufr_runtime::Descriptor;

use super::Decode;
use super::job::{Batch, Piece};
use super::plan::Plan;
use crate::compiled::{self, Fit};
use crate::filter::Filter;
use crate::input::Found;
use crate::ls::abridged;
use crate::report::{self, Usage, counted};

const MAX_LISTS_NAMED: usize = 20;

pub struct Sorter {
    /// For each template: its plan or why it has none, and how many of its messages were left out.
    templates: Vec<(Result<Arc<Plan>, String>, u64)>,
    /// A table holds the template that comes first.
    table_of: Option<&'static str>,
    accepted: u64,
    others: Tally,
    tails: Tally,
}

impl Sorter {
    pub fn new(args: &Decode) -> Result<Self, Usage> {
        Ok(Self {
            templates: Plan::all(args)?.into_iter().map(|plan| (plan.map(Arc::new), 0)).collect(),
            table_of: None,
            accepted: 0,
            others: Tally::default(),
            tails: Tally::default(),
        })
    }

    pub fn sort(&mut self, found: Found<'_>, batch: &mut Batch) {
        let descriptors = found.message.descriptors();
        let Fit { template, tail_len } = match compiled::identify(&found.message) {
            Ok(Some(fit)) => fit,
            Ok(None) => return self.others.add(descriptors),
            Err(misfit) => {
                return batch.add_piece(Piece::Failure(format!("{}: {misfit}", found.place)));
            }
        };
        let (plan, left_out) = &mut self.templates[template.index];
        let plan = match plan {
            Ok(plan) if self.table_of.is_none_or(|name| name == template.name) => plan,
            _ => return *left_out += 1,
        };
        if self.table_of.is_none() && plan.table().is_some() {
            self.table_of = Some(&template.name);
            batch.add_piece(Piece::StartTable(plan.clone()));
        }
        if tail_len > 0 {
            self.tails.add(descriptors.clone().skip(descriptors.len() - tail_len));
        }
        self.accepted += 1;
        batch.add_message(found, plan, tail_len);
    }

    /// `subsets` is how many passed the filter.
    pub fn report(&self, subsets: u64, filter: &Filter) {
        let mut skipped = self.others.total();
        for (descriptors, count) in self.others.lines() {
            report::note(format_args!("skipped {count} of another template: {descriptors}"));
        }
        for (template, (plan, count)) in compiled::all().iter().zip(&self.templates) {
            skipped += count;
            let messages = counted(*count, "message");
            match plan {
                _ if *count == 0 => {}
                Err(reason) => report::note(format_args!("skipped {messages}: {reason}")),
                Ok(_) => report::failure(format_args!(
                    "left out {messages} of {}, because a table holds one template and {} came \
                     first; choose one with --template",
                    template.name,
                    self.table_of.unwrap_or_default()
                )),
            }
        }
        for (tail, count) in self.tails.lines() {
            report::warning(format_args!(
                "in {count}, the values of {tail} after the template were not read; `bufr dump` reads them"
            ));
        }
        if self.accepted == 0 && skipped > 0 {
            let hint =
                if skipped == self.others.total() { "; `bufr dump` reads any message" } else { "" };
            report::failure(format_args!("no message was decoded{hint}"));
        } else if self.accepted > 0 && subsets == 0 && filter.is_set() {
            report::note(format_args!(
                "no subset of {} passes the filters",
                counted(self.accepted, "message")
            ));
        }
    }
}

/// Counts messages by a list of descriptors, in bounded memory.
#[derive(Default)]
struct Tally {
    named: Vec<(Vec<Descriptor>, u64)>,
    unnamed: u64,
}

impl Tally {
    fn add(&mut self, descriptors: impl Iterator<Item = Descriptor> + Clone) {
        let is_same = |(list, _): &(Vec<_>, _)| list.iter().copied().eq(descriptors.clone());
        match self.named.iter().position(is_same) {
            Some(index) => self.named[index].1 += 1,
            None if self.named.len() < MAX_LISTS_NAMED => {
                self.named.push((descriptors.collect(), 1))
            }
            None => self.unnamed += 1,
        }
    }

    fn total(&self) -> u64 {
        self.named.iter().map(|(_, count)| count).sum::<u64>() + self.unnamed
    }

    /// Descriptors and a count of messages, in words.
    fn lines(&self) -> impl Iterator<Item = (String, String)> {
        let named = self.named.iter().map(|(list, count)| (abridged(list.iter().copied()), *count));
        let rest = (self.unnamed > 0).then(|| ("yet other descriptors".to_owned(), self.unnamed));
        named.chain(rest).map(|(list, count)| (list, counted(count, "message")))
    }
}
