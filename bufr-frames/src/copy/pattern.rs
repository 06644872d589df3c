//! File names with fields in them.

use std::fmt::Write;

use crate::{Error, Field};

/// What stands in a name for a field that the message lacks.
const MISSING: &str = "missing";

/// A file name with fields in brackets, as in `out_[dataCategory].bufr`.
///
/// Each field is replaced by its value in a message. In a value, every character but letters, digits,
/// `_`, `+`, `-` and a point after one of those is written as `%XX`. A value is therefore always one
/// plain part of a name, and no message can lead a file out of its folder.
#[derive(Clone, Debug, Default)]
pub struct NamePattern {
    /// The text before each field, and then the text after the last.
    texts: Vec<String>,
    fields: Vec<Field>,
}

impl NamePattern {
    /// # Errors
    ///
    /// If a bracket is not closed, or does not hold a field.
    pub fn parse(pattern: &str) -> Result<Self, Error> {
        let mut parsed = Self::default();
        let mut rest = pattern;
        while let Some((text, bracketed)) = rest.split_once('[') {
            let len = distance_to_closing_bracket(bracketed)
                .ok_or_else(|| Error::syntax(pattern, "a name such as out_[dataCategory].bufr"))?;
            parsed.texts.push(text.to_owned());
            parsed.fields.push(bracketed[..len].parse()?);
            rest = &bracketed[len + 1..];
        }
        parsed.texts.push(rest.to_owned());
        Ok(parsed)
    }

    /// The fields in brackets. Without any, all messages get the same name.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The name, with what `value_of` gives for each field.
    pub(super) fn fill(&self, mut value_of: impl FnMut(&Field) -> Option<String>) -> String {
        let mut name = String::new();
        for (index, text) in self.texts.iter().enumerate() {
            name.push_str(text);
            if let Some(field) = self.fields.get(index) {
                let value = value_of(field).filter(|value| !value.is_empty());
                push_escaped(&mut name, value.as_deref().unwrap_or(MISSING));
            }
        }
        name
    }
}

/// A field may have brackets of its own, as in `[airTemperature[007032=2]]`.
fn distance_to_closing_bracket(text: &str) -> Option<usize> {
    let mut depth = 1;
    text.bytes().position(|octet| {
        depth += i32::from(octet == b'[') - i32::from(octet == b']');
        depth == 0
    })
}

fn push_escaped(name: &mut String, value: &str) {
    let mut follows_plain = false;
    for octet in value.bytes() {
        let is_plain = octet.is_ascii_alphanumeric() || matches!(octet, b'_' | b'+' | b'-');
        if is_plain || (octet == b'.' && follows_plain) {
            name.push(char::from(octet));
        } else {
            write!(name, "%{octet:02X}").expect("a string takes any text");
        }
        follows_plain = is_plain;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_one_plain_part_of_a_name() {
        let pattern = NamePattern::parse("out/[airTemperature[007032=2]].bufr").unwrap();
        let cases = [
            ("-12.5", "-12.5"),
            ("..", "%2E%2E"),
            ("a/../b", "a%2F%2E%2E%2Fb"),
            ("C:\\x\0", "C%3A%5Cx%00"),
            ("é 1%", "%C3%A9%201%25"),
            ("", "missing"),
        ];
        for (value, expected) in cases {
            assert_eq!(pattern.fill(|_| Some(value.into())), format!("out/{expected}.bufr"));
        }
    }
}
