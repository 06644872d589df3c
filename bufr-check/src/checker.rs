//! Applies the rules to a message.

use bufr_dynamic::Decoder;
use bufr_runtime::{Decode, Encode, Message};
use bufr_templates::gnss::Observation;
use bufr_templates::ro::Occultation;

use crate::finding::{Finding, Findings};
use crate::rule::Rule;
use crate::{data, gnss, ro, sections};

/// Checks messages one after another. It keeps the layouts that it has resolved, so reuse it.
///
/// ```
/// use bufr_check::{Checker, Finding, Rule};
/// use bufr_runtime::MessageReader;
///
/// let mut checker = Checker::new();
/// let mut reader = MessageReader::new(&b"BUFR\0\0\x40\x04 cut short"[..]);
/// let mut findings = Vec::new();
/// while let Some(message) = reader.next_message() {
///     match message {
///         Ok(message) => findings.extend(checker.check(&message)),
///         Err(error) => findings.push(Finding::from(&error)),
///     }
/// }
/// assert_eq!(findings[0].rule(), Rule::DamagedMessage);
/// ```
#[derive(Default)]
pub struct Checker {
    decoder: Decoder,
    ignored: Vec<Rule>,
}

impl Checker {
    /// Applies every rule, and reads with the bundled tables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Applies every rule, and reads with the tables and limits of `decoder`.
    pub fn with_decoder(decoder: Decoder) -> Self {
        Self { decoder, ignored: Vec::new() }
    }

    /// Leaves out the findings of `rules`, as well as those that it left out before.
    #[must_use]
    pub fn ignoring(mut self, rules: impl IntoIterator<Item = Rule>) -> Self {
        self.ignored.extend(rules);
        self
    }

    /// Forgets the tables that earlier messages carried. Call it between files.
    pub fn forget_embedded_tables(&mut self) {
        self.decoder.forget_embedded_tables();
    }

    /// The rules that `message` breaks. The list is empty for a sound message.
    pub fn check(&mut self, message: &Message<'_>) -> Vec<Finding> {
        let mut findings = Findings::default();
        sections::check(message, &mut findings);
        match self.decoder.decode(message) {
            Ok(decoded) => {
                data::check(message, decoded, &mut findings);
                if let Some(leading) = values_before::<Occultation>(message) {
                    ro::check(message, decoded, leading, &mut findings);
                } else if let Some(leading) = values_before::<Observation>(message) {
                    gnss::check(message, decoded, leading, &mut findings);
                }
            }
            Err(error) => findings.add_decoding_error(error),
        }
        findings.list.retain(|finding| !self.ignored.contains(&finding.rule()));
        findings.list
    }
}

/// If `message` holds the template `T`, how many values come before it in each subset.
///
/// Producers put elements of their own first, such as a commercial satellite's sub-identifier. A
/// message that names the sequence is checked even where the compiled template cannot read it.
fn values_before<T: Decode + Encode>(message: &Message<'_>) -> Option<usize> {
    let elements = message.descriptors().take_while(|descriptor| descriptor.f() == 0).count();
    if message.descriptors().nth(elements) == T::DESCRIPTORS.first().copied() {
        return Some(elements);
    }
    T::fit(message).ok().map(|fit| fit.leading().len())
}
