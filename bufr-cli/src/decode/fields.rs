//! The names in `--fields`.

use std::convert::Infallible;
use std::str::FromStr;

use bufr_runtime::schema::{Member, Schema};
use bufr_runtime::{Descriptor, LeadingElement};
use bufr_templates::Template;

/// A descriptor, or the name of a field or replication, alone or after those that enclose it.
#[derive(Clone)]
pub struct Selector {
    /// As it was typed.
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
    /// `path` has the names of the replications that enclose a field, and then the field's own.
    pub fn matches(&self, path: &[&str], descriptor: Descriptor) -> bool {
        let wanted: Vec<_> = self.name.split('.').collect();
        self.descriptor == Some(descriptor) || path.windows(wanted.len()).any(|run| run == wanted)
    }

    /// Whether it matches any field of `template`, or any that may precede it.
    pub fn occurs_in(&self, template: &Template) -> bool {
        self.occurs_among(template.schema(), &[])
            || leading_elements(template)
                .any(|element| self.matches(&[element.name()], element.descriptor()))
    }

    fn occurs_among(&self, schema: &Schema, around: &[&str]) -> bool {
        schema.members.iter().any(|member| match member {
            Member::Field(field) => {
                self.matches(&[around, &[field.name]].concat(), field.descriptor)
            }
            Member::Replication(list) => {
                self.occurs_among(list.body, &[around, &[list.name]].concat())
            }
        })
    }
}

/// Whether `selectors` choose the field at `path`. An empty list chooses everything.
pub fn is_chosen(selectors: &[Selector], path: &[&str], descriptor: Descriptor) -> bool {
    selectors.is_empty() || selectors.iter().any(|selector| selector.matches(path, descriptor))
}

/// The elements that may stand before `template`.
pub fn leading_elements(template: &Template) -> impl Iterator<Item = &'static LeadingElement> {
    template.leading().iter().flat_map(|group| group.elements())
}
