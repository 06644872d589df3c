//! Writes messages of the bundled templates as JSON, which is what `bufr decode` prints.

mod padded;
mod subset;

use std::fmt::{self, Display};

use bufr_runtime::gts::Heading;
use bufr_runtime::{Descriptor, Message};
use bufr_templates::{AnySubsets, Match, Misfit, Template};
use serde::Serialize;

use crate::header::{AsText, StoredHeader, TEMPLATE_FORMAT};
use subset::Form;

/// Writes messages of the bundled templates as JSON, one line for each.
///
/// A subset is written exactly as serde writes the template's struct, only faster. The writer keeps
/// its buffers and what it has worked out for each template, so reuse it.
///
/// ```
/// use bufr_json::TemplateWriter;
/// use bufr_runtime::{DateTime, Encode, Message, Text};
/// use bufr_templates::gnss::Observation;
///
/// let observation = Observation { name: Text::new("ZIMM-KNMI")?, ..Observation::default() };
/// let header = Observation::header(DateTime::new(2026, 1, 15, 12, 0, 0));
/// let bytes = Observation::encode(&header, &[observation])?;
///
/// let line = TemplateWriter::new().line(&Message::parse(&bytes)?)?.to_string();
/// assert!(line.starts_with(r#"{"format":1,"template":"gnss","header":{"edition":4,"#));
/// assert!(line.contains(r#""subsets":[{"name":"ZIMM-KNMI","year":null,"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct TemplateWriter {
    is_chosen: Option<Box<FieldTest>>,
    forms: Vec<(&'static Template, Form)>,
    subsets: AnySubsets,
}

type FieldTest = dyn Fn(&[&str], Descriptor) -> bool + Send + Sync;

impl TemplateWriter {
    /// Writes every field.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes only the fields that `is_chosen` accepts, and marks each line as `partial`.
    ///
    /// The test gets a field's path and descriptor. A path has the names of the enclosing
    /// replications and then the field's own, as in `["bending_levels", "latitude"]`.
    pub fn with_fields(
        is_chosen: impl Fn(&[&str], Descriptor) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self { is_chosen: Some(Box::new(is_chosen)), ..Self::default() }
    }

    /// Decodes `message`, so that writing it cannot fail.
    ///
    /// # Errors
    ///
    /// If no bundled template can read the message, or its data is damaged.
    pub fn line<'a>(&'a mut self, message: &Message<'a>) -> Result<Line<'a>, WriteError> {
        let found = bufr_templates::identify(message).map_err(WriteError::Misfit)?;
        let found = found.ok_or(WriteError::OtherTemplate)?;
        let template = found.template();
        self.subsets.decode(template, message).map_err(WriteError::Data)?;
        let index =
            self.forms.iter().position(|(known, _)| *known == template).unwrap_or_else(|| {
                let is_chosen = self.is_chosen.as_deref().unwrap_or(&|_, _| true);
                self.forms.push((template, Form::new(template, is_chosen)));
                self.forms.len() - 1
            });
        Ok(Line {
            message: *message,
            found,
            form: &self.forms[index].1,
            subsets: &self.subsets,
            is_partial: self.is_chosen.is_some(),
            heading: None,
            only: None,
        })
    }
}

/// A decoded message that is ready to be written. `Display` gives its JSON, without a line end.
pub struct Line<'a> {
    message: Message<'a>,
    found: Match<'a>,
    form: &'a Form,
    subsets: &'a AnySubsets,
    is_partial: bool,
    heading: Option<Heading>,
    only: Option<&'a [usize]>,
}

/// Everything before the subsets.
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

impl<'a> Line<'a> {
    /// Also states the GTS heading under which the message arrived.
    #[must_use]
    pub fn with_heading(self, heading: Option<Heading>) -> Self {
        Self { heading, ..self }
    }

    /// Keeps only the subsets at these indices, which count from 0.
    ///
    /// # Panics
    ///
    /// If the message has no such subset.
    #[must_use]
    pub fn with_subsets(self, indices: &'a [usize]) -> Self {
        assert!(indices.iter().all(|&index| index < self.subsets.len()), "no such subset");
        Self { only: Some(indices), ..self }
    }

    /// Appends the JSON and a line end to `out`.
    pub fn append_to(&self, out: &mut Vec<u8>) {
        self.append_in_parts(out, usize::MAX, &mut |_| {});
    }

    /// Like [`append_to`](Self::append_to), but calls `drain` whenever `out` has grown past
    /// `part_len` octets. One message can make hundreds of megabytes of JSON.
    pub fn append_in_parts(
        &self,
        out: &mut Vec<u8>,
        part_len: usize,
        drain: &mut dyn FnMut(&mut Vec<u8>),
    ) {
        self.append_opening(out);
        let mut printer = self.form.printer(out, part_len, drain);
        match self.only {
            Some(indices) => indices.iter().for_each(|&index| printer.subset(self.subsets, index)),
            None => (0..self.subsets.len()).for_each(|index| printer.subset(self.subsets, index)),
        }
        out.extend_from_slice(b"]}\n");
    }

    fn append_opening(&self, out: &mut Vec<u8>) {
        let mut descriptors: Vec<_> = self.message.descriptors().map(AsText).collect();
        let unread_tail = descriptors.split_off(descriptors.len() - self.found.fit().tail().len());
        let opening = Opening {
            format: TEMPLATE_FORMAT,
            template: self.found.template().name(),
            heading: self.heading.map(AsText),
            header: StoredHeader::new(self.message.header()),
            descriptors,
            unread_tail,
            partial: self.is_partial,
        };
        serde_json::to_writer(&mut *out, &opening).expect("numbers and strings always serialize");
        // The object goes on, so its closing brace is taken back.
        out.pop();
        out.extend_from_slice(b",\"subsets\":[");
    }
}

impl Display for Line<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.append_to(&mut text);
        out.write_str(String::from_utf8_lossy(&text).trim_end())
    }
}

/// Why a message cannot be written as the JSON of a template.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum WriteError {
    /// Its descriptors are those of no bundled template.
    OtherTemplate,
    /// It has a template's descriptors, and yet cannot be read by it.
    Misfit(Misfit),
    /// Its data is damaged, or expands beyond its limit.
    Data(bufr_runtime::Error),
}

impl Display for WriteError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OtherTemplate => out.write_str("the message holds none of the bundled templates"),
            Self::Misfit(misfit) => misfit.fmt(out),
            Self::Data(error) => error.fmt(out),
        }
    }
}

impl std::error::Error for WriteError {}
