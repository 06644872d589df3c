//! From the words of a table to identifiers and doc text. Nothing that a table says can escape them.

#![cfg_attr(not(feature = "build"), allow(dead_code, reason = "the derive names few things"))]

use std::collections::BTreeSet;

use bufr_tables::Element;

const MAX_WORDS_OF_CONSTANT: usize = 7;

/// Runs of ASCII letters and digits, also split where camel case starts a word.
pub fn words(text: &str) -> Vec<String> {
    let characters: Vec<char> = text.chars().collect();
    let mut words = vec![String::new()];
    for (index, &character) in characters.iter().enumerate() {
        let before = index.checked_sub(1).map_or(' ', |before| characters[before]);
        let after = characters.get(index + 1).copied().unwrap_or(' ');
        let starts_word = character.is_ascii_uppercase()
            && (before.is_ascii_lowercase()
                || before.is_ascii_alphanumeric() && after.is_ascii_lowercase());
        if starts_word || !character.is_ascii_alphanumeric() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| character.is_ascii_alphanumeric()) {
            word.push(character.to_ascii_lowercase());
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Puts `filler` first where the words alone would make no identifier.
fn opened(mut words: Vec<String>, filler: &str) -> Vec<String> {
    if words.first().is_none_or(|word| word.starts_with(|first: char| first.is_ascii_digit())) {
        words.insert(0, filler.into());
    }
    words
}

pub fn is_identifier(name: &str) -> bool {
    let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    // `gen` is reserved only from edition 2024 on.
    is_plain && name != "gen" && syn::parse_str::<syn::Ident>(name).is_ok()
}

pub fn field_name(text: &str) -> String {
    let name = opened(words(text), "value").join("_");
    if is_identifier(&name) { name } else { name + "_value" }
}

/// The words from which an element's names are made.
pub fn key_of(element: &Element) -> &str {
    if element.key.is_empty() { &element.name } else { &element.key }
}

pub fn element_name(element: &Element) -> String {
    field_name(key_of(element))
}

pub fn type_name(text: &str) -> String {
    let capitalised = |word: &String| word[..1].to_ascii_uppercase() + &word[1..];
    opened(words(text), "table").iter().map(capitalised).collect()
}

/// The start of a code's meaning, without its remarks in brackets.
pub fn constant_name(meaning: &str) -> String {
    let head = meaning.split(['(', ';']).find(|part| !words(part).is_empty()).unwrap_or_default();
    let mut words = words(&head.to_lowercase().replace('<', " below ").replace('>', " above "));
    words.truncate(MAX_WORDS_OF_CONSTANT);
    opened(words, "code").join("_").to_ascii_uppercase()
}

/// One line of plain text: no control character, and none that turns the direction of writing.
pub fn plain(text: &str) -> String {
    let is_gap = |character: char| {
        character.is_whitespace()
            || character.is_control()
            || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// [`plain`] text that Markdown shows as it is.
pub fn doc_text(text: &str) -> String {
    let mut escaped = String::new();
    for character in plain(text).replace("://", ":\u{2060}//").chars() {
        if "\\`*_[]<>#~|&".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// The names in use in one scope.
#[derive(Default)]
pub struct Scope(BTreeSet<String>);

impl Scope {
    pub fn with(reserved: &[&str]) -> Self {
        Self(reserved.iter().map(|&name| name.into()).collect())
    }

    /// Takes `name` with each of `suffixes`, unless one of those is in use.
    pub fn claim(&mut self, name: &str, suffixes: &[&str]) -> bool {
        let names: Vec<_> = suffixes.iter().map(|suffix| format!("{name}{suffix}")).collect();
        let is_free = !names.iter().any(|name| self.0.contains(name));
        if is_free {
            self.0.extend(names);
        }
        is_free
    }

    /// Takes `name`, or else the first free one of `name` + `joint` + 2, 3, ...
    pub fn unique(&mut self, name: &str, joint: &str, suffixes: &[&str]) -> String {
        let mut candidate = name.to_owned();
        let mut number = 1;
        while !self.claim(&candidate, suffixes) {
            number += 1;
            candidate = format!("{name}{joint}{number}");
        }
        candidate
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn table_words_become_identifiers() {
        assert_eq!(field_name("airTemperatureAt2M"), "air_temperature_at2m");
        assert_eq!(field_name("GNSSQualityFlags"), "gnss_quality_flags");
        assert_eq!(field_name("3-hour pressure change"), "value_3_hour_pressure_change");
        assert_eq!(field_name("type"), "type_value");
        assert_eq!(field_name("°*/"), "value");
        assert_eq!(type_name("timeSignificance"), "TimeSignificance");
        assert_eq!(constant_name("Standard deviation (N-1)"), "STANDARD_DEVIATION");
        assert_eq!(constant_name("< 50 m"), "BELOW_50_M");
    }

    #[test]
    fn table_text_stays_on_one_line_of_a_doc_comment() {
        assert_eq!(doc_text("a\n```\r\n[b] <c>\u{202e}"), r"a \`\`\` \[b\] \<c\>");
    }
}
