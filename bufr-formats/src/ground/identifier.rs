//! The identifiers of stations. A station has a short one, such as `ZIMM`, and may have a long one
//! that starts with it, such as `ZIMM00CHE`.

use std::collections::BTreeMap;

const SHORT_LEN: usize = 4;
const LONG_LEN: usize = 9;

/// What [`parse`] takes, for messages.
pub(super) const EXPECTED: &str = "up to 9 letters and digits";

/// The identifier in upper case, if `text` is one.
pub(super) fn parse(text: &str) -> Option<String> {
    let is_allowed = |octet: u8| octet.is_ascii_alphanumeric() || b"_-".contains(&octet);
    let is_identifier = (1..=LONG_LEN).contains(&text.len()) && text.bytes().all(is_allowed);
    is_identifier.then(|| text.to_ascii_uppercase())
}

/// The entry of a station. A short identifier and a long one match if no other could be meant.
pub(super) fn find<'a, T>(entries: &'a BTreeMap<String, T>, id: &str) -> Option<&'a T> {
    let id = id.to_ascii_uppercase();
    if let Some(entry) = entries.get(&id) {
        return Some(entry);
    }
    match id.len() {
        LONG_LEN => entries.get(id.get(..SHORT_LEN)?),
        SHORT_LEN => {
            let longer = entries.range(id.clone()..).take_while(|(key, _)| key.starts_with(&id));
            let mut long = longer.filter(|(key, _)| key.len() == LONG_LEN);
            let (_, entry) = long.next()?;
            long.next().is_none().then_some(entry)
        }
        _ => None,
    }
}

/// Whether a word is the DOMES number of a geodetic marker, such as `14001M004`.
pub(super) fn is_domes(word: &str) -> bool {
    let has_digits = word.bytes().take(5).all(|octet| octet.is_ascii_digit());
    word.len() == 9 && has_digits && word.bytes().all(|octet| octet.is_ascii_alphanumeric())
}
