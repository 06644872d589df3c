//! The JSON of a subset, with the text between its values worked out once for each template.

use bufr_runtime::schema::{Datum, FieldSchema, Member, ReplicationSchema, Schema, Visitor};
use bufr_runtime::{Descriptor, print};
use bufr_templates::{AnySubsets, Template};

use super::padded::Padded;

type FieldTest<'a> = &'a dyn Fn(&[&str], Descriptor) -> bool;

/// What to write for each member of a template.
pub struct Form {
    /// One for each member, in wire order. Those of an item follow that of its replication.
    steps: Vec<Step>,
    chosen_leading: Vec<Descriptor>,
}

struct Step {
    /// What goes before the value, such as `,"latitude":`. `None` if the member is left out.
    before: Option<Padded>,
    /// The index of the step that follows the member, with all that it holds.
    next: usize,
}

impl Form {
    pub fn new(template: &Template, is_chosen: FieldTest<'_>) -> Self {
        let leading = template.leading().iter().flat_map(|group| group.elements());
        let chosen_leading = leading
            .filter(|element| is_chosen(&[element.name()], element.descriptor()))
            .map(|element| element.descriptor())
            .collect();
        let mut form = Self { steps: Vec::new(), chosen_leading };
        form.add_members(template.schema(), &[], is_chosen);
        form
    }

    /// Returns whether any member is written. `around` names the enclosing replications.
    fn add_members(&mut self, schema: &Schema, around: &[&str], is_chosen: FieldTest<'_>) -> bool {
        let mut has_any = false;
        for member in schema.members {
            let index = self.steps.len();
            self.steps.push(Step { before: None, next: 0 });
            let (Member::Field(FieldSchema { name, .. })
            | Member::Replication(ReplicationSchema { name, .. })) = member;
            let path = [around, &[name]].concat();
            let is_written = match member {
                Member::Field(field) => is_chosen(&path, field.descriptor),
                Member::Replication(list) => self.add_members(list.body, &path, is_chosen),
            };
            self.steps[index].next = self.steps.len();
            if is_written {
                let separator = if has_any { "," } else { "" };
                let key = if is_object(schema) {
                    format!("{separator}\"{name}\":")
                } else {
                    String::new()
                };
                self.steps[index].before = Some(Padded::new(key.into_bytes()));
                has_any = true;
            }
        }
        has_any
    }

    pub fn printer<'a>(
        &'a self,
        out: &'a mut Vec<u8>,
        part_len: usize,
        drain: &'a mut dyn FnMut(&mut Vec<u8>),
    ) -> Printer<'a> {
        Printer {
            form: self,
            at: 0,
            open_lists: Vec::new(),
            is_first_subset: true,
            out,
            part_len,
            drain,
        }
    }
}

/// An item of one bare value has no struct, and so no braces and no key.
fn is_object(schema: &Schema) -> bool {
    !schema.name.is_empty()
}

/// A replication with a count of one bit is an `Option`: its item or `null`, without brackets.
fn is_optional(list: &ReplicationSchema) -> bool {
    list.count.width_bits() == 1
}

/// Writes the subsets of one message, with commas between them.
pub struct Printer<'a> {
    form: &'a Form,
    /// The index of the next step.
    at: usize,
    /// The steps of the replications that are under way, the innermost last.
    open_lists: Vec<usize>,
    is_first_subset: bool,
    out: &'a mut Vec<u8>,
    part_len: usize,
    drain: &'a mut dyn FnMut(&mut Vec<u8>),
}

impl Printer<'_> {
    pub fn subset(&mut self, subsets: &AnySubsets, index: usize) {
        if !std::mem::take(&mut self.is_first_subset) {
            self.out.push(b',');
        }
        self.out.push(b'{');
        self.leading(subsets, index);
        self.at = 0;
        subsets.visit(index, self);
        // Only leading values were chosen, and the last has left its comma.
        self.out.pop_if(|last| *last == b',');
        self.out.push(b'}');
        self.drain_if_full();
    }

    fn leading(&mut self, subsets: &AnySubsets, index: usize) {
        for (element, value) in subsets.leading(index) {
            if !self.form.chosen_leading.contains(&element.descriptor()) {
                continue;
            }
            print::json_string(self.out, element.name());
            self.out.push(b':');
            append_value(value, self.out);
            self.out.push(b',');
        }
    }

    /// The step of the innermost replication that is under way, and whether that is written.
    fn innermost_list(&self) -> (usize, bool) {
        let index = *self.open_lists.last().expect("items come between `enter` and `leave`");
        (index, self.form.steps[index].before.is_some())
    }

    fn drain_if_full(&mut self) {
        if self.out.len() >= self.part_len {
            (self.drain)(self.out);
        }
    }
}

impl Visitor for Printer<'_> {
    fn value(&mut self, _: &'static FieldSchema, datum: Datum<'_>) {
        if let Some(before) = &self.form.steps[self.at].before {
            before.append_to(self.out);
            append_value(datum, self.out);
        }
        self.at += 1;
    }

    fn enter(&mut self, list: &'static ReplicationSchema, count: usize) {
        self.open_lists.push(self.at);
        if let Some(before) = &self.form.steps[self.at].before {
            before.append_to(self.out);
            if !is_optional(list) {
                self.out.push(b'[');
            } else if count == 0 {
                self.out.extend_from_slice(b"null");
            }
        }
    }

    fn enter_item(&mut self, list: &'static ReplicationSchema, index: usize) {
        let (list_step, is_written) = self.innermost_list();
        self.at = list_step + 1;
        if is_written && index > 0 {
            self.drain_if_full();
            self.out.push(b',');
        }
        if is_written && is_object(list.body) {
            self.out.push(b'{');
        }
    }

    fn leave_item(&mut self, list: &'static ReplicationSchema) {
        let (_, is_written) = self.innermost_list();
        if is_written && is_object(list.body) {
            self.out.push(b'}');
        }
    }

    fn leave(&mut self, list: &'static ReplicationSchema) {
        let (list_step, is_written) = self.innermost_list();
        self.open_lists.pop();
        self.at = self.form.steps[list_step].next;
        if is_written && !is_optional(list) {
            self.out.push(b']');
        }
    }
}

#[inline(always)]
fn append_value(datum: Datum<'_>, out: &mut Vec<u8>) {
    match datum {
        Datum::Missing => out.extend_from_slice(b"null"),
        Datum::Number(number) => number.append_to(out),
        Datum::Text(octets) => append_text(octets, out),
    }
}

/// Apart from numbers, so that their path stays short.
#[inline(never)]
fn append_text(octets: &[u8], out: &mut Vec<u8>) {
    print::json_string(out, &print::text(octets));
}
