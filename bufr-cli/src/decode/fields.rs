//! The names in `--fields`.

use std::convert::Infallible;
use std::str::FromStr;

use bufr_runtime::Descriptor;
use bufr_runtime::schema::{FieldSchema, Member, ReplicationSchema};

/// A descriptor, or the name of a field or replication, alone or after those that enclose it.
#[derive(Clone)]
pub struct Selector {
    pub text: String,
    /// In lower case.
    pub name: String,
    descriptor: Option<Descriptor>,
}

impl FromStr for Selector {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        let name = text.trim().to_ascii_lowercase();
        Ok(Self { text: text.to_owned(), name, descriptor: text.parse().ok() })
    }
}

impl Selector {
    /// `around` names the replications that enclose `field`.
    pub fn matches(&self, around: &[&str], field: &FieldSchema) -> bool {
        let (path, wanted): (_, Vec<_>) =
            ([around, &[field.name]].concat(), self.name.split('.').collect());
        self.descriptor == Some(field.descriptor)
            || path.windows(wanted.len()).any(|run| run == wanted)
    }
}

/// The selectors, at one depth of a template. No selectors choose everything.
pub struct Choice<'a> {
    selectors: &'a [Selector],
    around: Vec<&'static str>,
}

impl<'a> Choice<'a> {
    pub fn new(selectors: &'a [Selector]) -> Self {
        Self { selectors, around: Vec::new() }
    }

    pub fn is_everything(&self) -> bool {
        self.selectors.is_empty()
    }

    pub fn inside(&self, list: &ReplicationSchema) -> Self {
        Self { selectors: self.selectors, around: [&self.around[..], &[list.name]].concat() }
    }

    /// Whether `member` is or holds a chosen field.
    pub fn includes(&self, member: &Member) -> bool {
        self.is_everything()
            || match member {
                Member::Field(field) => {
                    self.selectors.iter().any(|each| each.matches(&self.around, field))
                }
                Member::Replication(list) => self.inside(list).includes_any(list.body.members),
            }
    }

    pub fn includes_any(&self, members: &[Member]) -> bool {
        members.iter().any(|member| self.includes(member))
    }
}
