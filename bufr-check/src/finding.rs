//! What is wrong with one message: each rule once, with its first case and a count.

use std::fmt::{self, Display};
use std::sync::Arc;

use bufr_runtime::{Descriptor, ReadError};

use crate::rule::{Rule, Severity};

/// A rule that a message breaks.
///
/// Where a rule is broken many times for one element, there is one finding. It describes the first
/// case, and [counts](Self::count) them all. `Display` gives the subset, the text and the count.
#[derive(Clone, Debug)]
pub struct Finding {
    rule: Rule,
    subset: Option<usize>,
    descriptor: Option<Descriptor>,
    text: String,
    count: u64,
    decoding_error: Option<Arc<bufr_dynamic::Error>>,
}

impl Finding {
    /// A finding of the caller's own, such as [`Rule::EmptyFile`], to report with the others.
    pub fn new(rule: Rule, text: impl Display) -> Self {
        let text = text.to_string();
        Self { rule, subset: None, descriptor: None, text, count: 1, decoding_error: None }
    }

    /// The rule that is broken.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// The severity of the rule.
    pub fn severity(&self) -> Severity {
        self.rule.severity()
    }

    /// The subset of the first case, counted from 0. `None` if the finding is about the whole message.
    pub fn subset(&self) -> Option<usize> {
        self.subset
    }

    /// The descriptor that the finding is about, if there is one.
    pub fn descriptor(&self) -> Option<Descriptor> {
        self.descriptor
    }

    /// The first case in words, which may change between releases. They can quote text from the
    /// message, so pass them through [`bufr_runtime::print::one_line`] for a terminal.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// How many cases there are, the first included.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Why the message could not be decoded, for [`Rule::BadDescriptors`] and [`Rule::BadData`].
    pub fn decoding_error(&self) -> Option<&bufr_dynamic::Error> {
        self.decoding_error.as_deref()
    }
}

impl Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A decoding error names its subset itself.
        if let (Some(subset), None) = (self.subset, &self.decoding_error) {
            write!(out, "subset {}: ", subset + 1)?;
        }
        out.write_str(&self.text)?;
        match self.count - 1 {
            0 => Ok(()),
            more => write!(out, " (and {more} more)"),
        }
    }
}

/// A damaged message, or a stream that cannot be read.
impl From<&ReadError> for Finding {
    fn from(error: &ReadError) -> Self {
        match error {
            ReadError::Damaged { error, .. } => Self::new(Rule::DamagedMessage, error),
            _ => Self::new(Rule::UnreadableFile, error),
        }
    }
}

/// Gathers the findings of one message.
#[derive(Default)]
pub(crate) struct Findings {
    /// The subset under examination, counted from 0.
    pub subset: Option<usize>,
    pub list: Vec<Finding>,
}

impl Findings {
    /// Adds a case of `rule`. Only the text of the first is ever formatted.
    pub fn add(&mut self, rule: Rule, text: impl Display) {
        self.count_or_add(rule, None, &text);
    }

    /// Adds a case of `rule`, which is counted apart from those about other elements.
    pub fn add_about(&mut self, rule: Rule, element: Descriptor, text: impl Display) {
        self.count_or_add(rule, Some(element), &text);
    }

    /// Adds a finding that is never counted with another.
    pub fn add_apart(&mut self, rule: Rule, text: impl Display) {
        self.list.push(Finding::new(rule, text));
    }

    pub fn add_decoding_error(&mut self, error: bufr_dynamic::Error) {
        let rule = match error.kind() {
            bufr_dynamic::ErrorKind::Data(_) => Rule::BadData,
            _ => Rule::BadDescriptors,
        };
        let finding = Finding::new(rule, &error);
        self.list.push(Finding {
            subset: error.subset(),
            descriptor: error.descriptor(),
            decoding_error: Some(Arc::new(error)),
            ..finding
        });
    }

    fn count_or_add(&mut self, rule: Rule, descriptor: Option<Descriptor>, text: &dyn Display) {
        match self.list.iter_mut().find(|it| it.rule == rule && it.descriptor == descriptor) {
            Some(first) => first.count += 1,
            None => self.list.push(Finding {
                subset: self.subset,
                descriptor,
                ..Finding::new(rule, text)
            }),
        }
    }
}
