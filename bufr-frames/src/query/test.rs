//! Tests on the value of a field.

use std::cmp::Ordering;
use std::str::FromStr;

use crate::{Error, Field};

const EXPECTED: &str = "FIELD=VALUE, with `!=`, `<`, `<=`, `>` or `>=` for another comparison, and \
                        `/` between the alternatives of `=` and `!=`";

/// A comparison that a row must pass. A missing value passes none.
///
/// As text it is `FIELD=A/B`, `FIELD!=A/B`, or `FIELD<A` with `<`, `<=`, `>` or `>=`. A value is a
/// number in the column's unit, a time, or a text, which needs quotation marks if it holds `/`. For a
/// code it may be the meaning, or the start of only one. For flags it may be the meaning of a flag,
/// or `bit1` and so on: `=` then asks that the flag be set, and `!=` that it be clear.
///
/// ```
/// let nominal: bufr_frames::Test = "033039!=non-nominal quality".parse()?;
/// # Ok::<(), bufr_frames::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Test {
    pub(crate) field: Field,
    pub(crate) comparison: Comparison,
    pub(crate) values: Vec<String>,
}

/// How a [`Test`] compares a field with its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comparison {
    /// It equals one of them.
    Equal,
    /// It equals none of them.
    NotEqual,
    /// It is less.
    Less,
    /// It is less or equal.
    AtMost,
    /// It is greater.
    Greater,
    /// It is greater or equal.
    AtLeast,
}

impl Comparison {
    /// Each sign comes before the shorter ones that it starts with.
    const SIGNS: [(&str, Self); 7] = [
        ("!=", Self::NotEqual),
        ("<=", Self::AtMost),
        (">=", Self::AtLeast),
        ("==", Self::Equal),
        ("<", Self::Less),
        (">", Self::Greater),
        ("=", Self::Equal),
    ];

    /// Whether a field passes, given how it compares with each value of the test.
    pub(crate) fn holds(self, mut orderings: impl Iterator<Item = Ordering>) -> bool {
        match self {
            Self::Equal => orderings.any(Ordering::is_eq),
            Self::NotEqual => orderings.all(Ordering::is_ne),
            Self::Less => orderings.any(Ordering::is_lt),
            Self::AtMost => orderings.any(Ordering::is_le),
            Self::Greater => orderings.any(Ordering::is_gt),
            Self::AtLeast => orderings.any(Ordering::is_ge),
        }
    }

    pub(crate) fn is_of_order(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }
}

impl Test {
    /// A test of `field` against `values`, each of which is taken whole.
    pub fn new(
        field: Field,
        comparison: Comparison,
        values: impl IntoIterator<Item: Into<String>>,
    ) -> Self {
        Self { field, comparison, values: values.into_iter().map(Into::into).collect() }
    }

    /// The tests in `list`, which commas outside brackets and quotation marks separate, as in
    /// ecCodes' `-w`.
    ///
    /// # Errors
    ///
    /// If one cannot be parsed.
    pub fn list(list: &str) -> Result<Vec<Self>, Error> {
        split(list, ',').into_iter().map(str::parse).collect()
    }
}

impl FromStr for Test {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let is_arrow = |at: usize| text[..at].ends_with('-') && text[at..].starts_with('>');
        let sign = outside_marks(text).filter(|&at| !is_arrow(at)).find_map(|at| {
            let starts = |(sign, _): &(&str, _)| text[at..].starts_with(sign);
            Some((at, Comparison::SIGNS.into_iter().find(starts)?))
        });
        let (at, (sign, comparison)) = sign.ok_or_else(|| Error::syntax(text, EXPECTED))?;
        let values: Vec<_> = split(&text[at + sign.len()..], '/');
        let has_gap = values.iter().any(|value| value.is_empty());
        if has_gap || (comparison.is_of_order() && values.len() > 1) {
            return Err(Error::syntax(text, EXPECTED));
        }
        Ok(Self::new(text[..at].parse()?, comparison, values.into_iter().map(unquote)))
    }
}

/// The positions of the characters that are neither in brackets nor in quotation marks.
fn outside_marks(text: &str) -> impl Iterator<Item = usize> {
    let mut in_brackets = false;
    let mut open_quote = None;
    // A mark within a word, as in St John's, opens nothing.
    let mut starts_value = true;
    text.char_indices().filter_map(move |(at, character)| {
        match (character, open_quote) {
            (_, Some(quote)) if character == quote => open_quote = None,
            (_, Some(_)) => {}
            ('\'' | '"', None) if starts_value => open_quote = Some(character),
            ('[', None) => in_brackets = true,
            (']', None) => in_brackets = false,
            _ => {}
        }
        starts_value = "=<>/".contains(character) || (starts_value && character == ' ');
        (!in_brackets && open_quote.is_none()).then_some(at)
    })
}

fn split(text: &str, separator: char) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut start = 0;
    for at in outside_marks(text).filter(|&at| text[at..].starts_with(separator)) {
        pieces.push(text[start..at].trim());
        start = at + separator.len_utf8();
    }
    pieces.push(text[start..].trim());
    pieces
}

fn unquote(value: &str) -> &str {
    let within = |quote| value.strip_prefix(quote)?.strip_suffix(quote);
    within('"').or_else(|| within('\'')).unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signs_in_brackets_arrows_and_quotation_marks_do_not_split_a_test() {
        let test: Test = "012101[007032=2/10]->percentConfidence >= 70".parse().unwrap();
        assert_eq!(test.field.name(), "012101[007032=2/10]->percentConfidence");
        assert_eq!((test.comparison, test.values), (Comparison::AtLeast, vec!["70".into()]));

        let tests = Test::list("001015='A/B,C'/St John's,latitude<-5").unwrap();
        assert_eq!(tests[0].values, ["A/B,C", "St John's"]);
        assert_eq!(tests[1].values, ["-5"]);

        for faulty in ["latitude", "latitude=", "=5", "latitude<1/2", "latitude=1//2"] {
            assert!(faulty.parse::<Test>().is_err(), "{faulty}");
        }
    }
}
