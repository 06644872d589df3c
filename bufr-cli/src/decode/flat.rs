//! The flat format: one line for each value in Section 4.

use bufr_runtime::schema::{Member, Schema};
use bufr_runtime::{Decimal, Descriptor};

use super::fields::Choice;
use super::text::Text;
use crate::compiled::Record;
use crate::padded::Padded;

/// `FXXYYY` and a tab, or `None` for a value that is not printed.
type Label = Option<[u8; 7]>;

pub struct Flat(Vec<Step>);

enum Step {
    Value(Label),
    List(Label, Flat),
}

impl Flat {
    pub fn new(schema: &Schema, choice: &Choice<'_>) -> Self {
        let label = |descriptor: Descriptor| format!("{descriptor}\t").into_bytes().try_into().ok();
        let step = |member: &Member| match member {
            Member::Field(field) => {
                Step::Value(label(field.descriptor).filter(|_| choice.includes(member)))
            }
            Member::Replication(list) => {
                let count = list.count.factor().filter(|_| choice.is_everything()).and_then(label);
                Step::List(count, Self::new(list.body, &choice.inside(list)))
            }
        };
        Self(schema.members.iter().map(step).collect())
    }

    pub fn subset(&self, numbers: [u64; 2], record: &Record, out: &mut Text<'_>) {
        let mut start = Vec::with_capacity(32);
        for number in numbers {
            Decimal::from(number).append_to(&mut start);
            start.push(b'\t');
        }
        self.write(&Padded::new(start), record, 0, out);
    }

    /// Returns the position of the next cell.
    fn write(&self, start: &Padded, record: &Record, mut at: usize, out: &mut Text<'_>) -> usize {
        for step in &self.0 {
            if let Step::Value(Some(label)) | Step::List(Some(label), _) = step {
                start.append_to(&mut out.buffer);
                out.buffer.extend_from_slice(label);
                record.append(at, b"MISSING", &mut out.buffer);
                out.buffer.push(b'\n');
            }
            at += 1;
            if let Step::List(_, item) = step {
                for _ in 0..record.cells[at - 1].list().0 {
                    at = item.write(start, record, at, out);
                    out.pass_on_if_full();
                }
            }
        }
        at
    }
}
