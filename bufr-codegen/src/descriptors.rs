//! Reading lists of descriptors as users write them.

use std::fmt;

use bufr_runtime::{Descriptor, ParseDescriptorError};

/// Why a text is no descriptor, or no list of them.
#[derive(Debug)]
pub enum ListError {
    Empty,
    Malformed { found: String, cause: ParseDescriptorError },
}

impl fmt::Display for ListError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => out.write_str("expected at least one descriptor, such as 307022"),
            Self::Malformed { found, cause } => write!(out, "found `{found}`; {cause}"),
        }
    }
}

/// Reads descriptors separated by commas or blanks, each as `012101`, `0-12-101` or `0 12 101`.
pub fn parse_list(text: &str) -> Result<Vec<Descriptor>, ListError> {
    let is_separator = |character: char| character == ',' || character.is_whitespace();
    let mut words = text.split(is_separator).filter(|word| !word.is_empty());
    let mut descriptors = Vec::new();
    while let Some(word) = words.next() {
        let mut parts = vec![word];
        if word.len() == 1 {
            parts.extend(words.by_ref().take(2));
        }
        descriptors.push(parse_one(&parts.join(" "))?);
    }
    if descriptors.is_empty() { Err(ListError::Empty) } else { Ok(descriptors) }
}

/// Reads exactly one descriptor.
pub fn parse_one(text: &str) -> Result<Descriptor, ListError> {
    text.parse().map_err(|cause| ListError::Malformed { found: text.into(), cause })
}
