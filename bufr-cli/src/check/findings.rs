//! What is wrong with one message: each rule once, with its first case and a count.

use std::fmt::{self, Arguments, Display};
use std::panic::Location;

use bufr_runtime::Descriptor;

#[derive(Clone, Copy, PartialEq)]
pub enum Severity {
    Error,
    Warning,
}

impl Display for Severity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Self::Error { "error" } else { "warning" })
    }
}

/// A rule is known by the line that reports it, and the element that it is about.
type Rule = (&'static Location<'static>, Option<Descriptor>);

struct Finding {
    rule: Option<Rule>,
    severity: Severity,
    text: String,
    repeats: u64,
}

#[derive(Default)]
pub struct Findings {
    /// The subset under examination, counted from 0.
    pub subset: Option<usize>,
    found: Vec<Finding>,
}

impl Findings {
    #[track_caller]
    pub fn error(&mut self, text: Arguments<'_>) {
        self.add(Severity::Error, None, text);
    }

    #[track_caller]
    pub fn warning(&mut self, text: Arguments<'_>) {
        self.add(Severity::Warning, None, text);
    }

    /// A warning that is never counted with another.
    pub fn add_warning(&mut self, text: String) {
        self.found.push(Finding { rule: None, severity: Severity::Warning, text, repeats: 0 });
    }

    #[track_caller]
    pub fn add(&mut self, severity: Severity, element: Option<Descriptor>, text: Arguments<'_>) {
        let rule = Some((Location::caller(), element));
        if let Some(first) = self.found.iter_mut().find(|found| found.rule == rule) {
            first.repeats += 1;
            return;
        }
        let text = match self.subset {
            Some(subset) => format!("subset {}: {text}", subset + 1),
            None => text.to_string(),
        };
        self.found.push(Finding { rule, severity, text, repeats: 0 });
    }

    pub fn into_lines(self) -> impl Iterator<Item = (Severity, String)> {
        self.found.into_iter().map(|Finding { severity, text, repeats, .. }| match repeats {
            0 => (severity, text),
            _ => (severity, format!("{text} (and {repeats} more)")),
        })
    }
}
