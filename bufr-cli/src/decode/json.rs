//! JSON Lines, with subsets exactly as the templates' `Serialize` has them, only faster.

use bufr_json::{AsText, StoredHeader, TEMPLATE_FORMAT};
use bufr_runtime::gts::Heading;
use bufr_runtime::schema::{FieldSchema, Member, ReplicationSchema, Schema};
use bufr_runtime::{Descriptor, Message};
use serde::Serialize;

use super::fields::Choice;
use super::text::Text;
use crate::compiled::{Record, Template};
use crate::padded::Padded;

/// A template's JSON, with the text between its values worked out beforehand.
pub struct Json {
    subset: Vec<Step>,
    is_partial: bool,
}

enum Step {
    Text(Padded),
    /// Text, and then the next cell.
    Value(Padded),
    List {
        item: Vec<Step>,
        is_optional: bool,
    },
    /// A field or a whole replication that is not chosen.
    Skip,
}

#[derive(Serialize)]
struct Opening {
    format: u32,
    template: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    heading: Option<AsText<Heading>>,
    header: StoredHeader,
    descriptors: Vec<AsText<Descriptor>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unread_tail: Vec<AsText<Descriptor>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    partial: bool,
}

impl Json {
    pub fn new(schema: &Schema, choice: &Choice<'_>) -> Self {
        Self { subset: steps(schema, choice), is_partial: !choice.is_everything() }
    }

    /// Everything before the first subset.
    pub fn open(
        &self,
        template: &'static Template,
        message: &Message<'_>,
        heading: Option<Heading>,
        tail_len: usize,
        out: &mut Vec<u8>,
    ) {
        let mut descriptors: Vec<_> = message.descriptors().map(AsText).collect();
        let unread_tail = descriptors.split_off(descriptors.len() - tail_len);
        let opening = Opening {
            format: TEMPLATE_FORMAT,
            template: &template.name,
            heading: heading.map(AsText),
            header: StoredHeader::new(message.header()),
            descriptors,
            unread_tail,
            partial: self.is_partial,
        };
        serde_json::to_writer(&mut *out, &opening).expect("numbers and strings always serialize");
        out.pop();
        out.extend_from_slice(b",\"subsets\":[");
    }

    pub fn close(out: &mut Vec<u8>) {
        out.extend_from_slice(b"]}\n");
    }

    pub fn subset(&self, record: &Record, out: &mut Text<'_>) {
        write(&self.subset, record, 0, out);
    }
}

/// Returns the position of the next cell.
fn write(steps: &[Step], record: &Record, mut at: usize, out: &mut Text<'_>) -> usize {
    for step in steps {
        match step {
            Step::Text(text) => text.append_to(&mut out.buffer),
            Step::Value(before) => {
                before.append_to(&mut out.buffer);
                record.append(at, b"null", &mut out.buffer);
                at += 1;
            }
            Step::List { item, is_optional } => {
                let count = record.cells[at].list().0;
                at += 1;
                if *is_optional && count == 0 {
                    out.buffer.extend_from_slice(b"null");
                }
                for index in 0..count {
                    if index > 0 {
                        out.buffer.push(b',');
                        out.pass_on_if_full();
                    }
                    at = write(item, record, at, out);
                }
            }
            Step::Skip => at += 1 + record.cells[at].list().1,
        }
    }
    at
}

fn steps(schema: &Schema, choice: &Choice<'_>) -> Vec<Step> {
    let is_bare_value = schema.name.is_empty();
    let (mut steps, mut text, mut separator) = (Vec::new(), Vec::new(), '{');
    for member in schema.members {
        if !choice.includes(member) {
            steps.push(Step::Skip);
            continue;
        }
        let (Member::Field(FieldSchema { name, .. })
        | Member::Replication(ReplicationSchema { name, .. })) = member;
        if !is_bare_value {
            text.extend(format!("{separator}\"{name}\":").bytes());
            separator = ',';
        }
        match member {
            Member::Field(_) => steps.push(Step::Value(Padded::new(std::mem::take(&mut text)))),
            Member::Replication(list) => {
                let is_optional = list.count.width_bits() == 1;
                text.extend((!is_optional).then_some(b'['));
                steps.push(Step::Text(Padded::new(std::mem::take(&mut text))));
                steps.push(Step::List {
                    item: self::steps(list.body, &choice.inside(list)),
                    is_optional,
                });
                text.extend((!is_optional).then_some(b']'));
            }
        }
    }
    text.extend((!is_bare_value).then_some(b'}'));
    steps.push(Step::Text(Padded::new(text)));
    steps
}
