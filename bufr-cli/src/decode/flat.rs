//! The chosen values of a subset, in the flat format.

use bufr_runtime::schema::{Datum, FieldSchema, Member, ReplicationSchema, Schema, Visitor};
use bufr_runtime::{Decimal, Descriptor, print};
use bufr_templates::{AnySubsets, Template};

use super::fields::{self, Selector, leading_elements};
use super::piece::Outbox;

/// Which values of a template are printed.
pub struct FlatForm {
    /// One for each member, in wire order. Those of an item follow that of its replication.
    steps: Vec<Step>,
    chosen_leading: Vec<Descriptor>,
}

struct Step {
    /// For a replication, this is about its count.
    is_chosen: bool,
    /// The index of the step that follows the member, with all that it holds.
    next: usize,
}

impl FlatForm {
    pub fn new(template: &Template, selectors: &[Selector]) -> Self {
        let chosen_leading = leading_elements(template)
            .filter(|element| fields::is_chosen(selectors, &[element.name()], element.descriptor()))
            .map(|element| element.descriptor())
            .collect();
        let mut form = Self { steps: Vec::new(), chosen_leading };
        form.add_members(template.schema(), &[], selectors);
        form
    }

    fn add_members(&mut self, schema: &Schema, around: &[&str], selectors: &[Selector]) {
        for member in schema.members {
            let index = self.steps.len();
            self.steps.push(Step { is_chosen: selectors.is_empty(), next: 0 });
            match member {
                Member::Field(field) => {
                    let path = [around, &[field.name]].concat();
                    self.steps[index].is_chosen =
                        fields::is_chosen(selectors, &path, field.descriptor);
                }
                Member::Replication(list) => {
                    self.add_members(list.body, &[around, &[list.name]].concat(), selectors);
                }
            }
            self.steps[index].next = self.steps.len();
        }
    }

    /// Writes the subset at `index` of the message that has the number `serial`.
    pub fn write(&self, subsets: &AnySubsets, serial: u64, index: usize, outbox: &mut Outbox<'_>) {
        let lines = print::Flat::new(serial, index as u64 + 1);
        for (element, value) in subsets.leading(index) {
            if self.chosen_leading.contains(&element.descriptor()) {
                lines.append(element.descriptor(), value, &mut outbox.text);
            }
        }
        let mut printer =
            Printer { steps: &self.steps, at: 0, open_lists: Vec::new(), lines, outbox };
        subsets.visit(index, &mut printer);
        outbox.send_text_if_full();
    }
}

struct Printer<'a, 'o> {
    steps: &'a [Step],
    /// The index of the next step.
    at: usize,
    /// The steps of the replications that are under way, the innermost last.
    open_lists: Vec<usize>,
    lines: print::Flat,
    outbox: &'a mut Outbox<'o>,
}

impl Visitor for Printer<'_, '_> {
    fn value(&mut self, field: &'static FieldSchema, datum: Datum<'_>) {
        if self.steps[self.at].is_chosen {
            self.lines.append(field.descriptor, datum, &mut self.outbox.text);
        }
        self.at += 1;
    }

    fn enter(&mut self, list: &'static ReplicationSchema, count: usize) {
        self.open_lists.push(self.at);
        if let Some(factor) = list.factor.filter(|_| self.steps[self.at].is_chosen) {
            let count = Datum::Number(Decimal::from(count as u64));
            self.lines.append(factor, count, &mut self.outbox.text);
        }
    }

    fn enter_item(&mut self, _: &'static ReplicationSchema, _: usize) {
        self.at = self.open_lists.last().expect("items come between `enter` and `leave`") + 1;
        self.outbox.send_text_if_full();
    }

    fn leave(&mut self, _: &'static ReplicationSchema) {
        self.at = self.steps[self.open_lists.pop().expect("`leave` follows `enter`")].next;
    }
}
