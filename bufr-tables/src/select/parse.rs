//! Reading a selector from text.

use std::fmt;
use std::str::FromStr;

use super::name::ASSOCIATED_FIELD;
use super::{Attribute, Condition, Literal, Name, Selector};

const ARROW: &str = "->";

/// Text that is not a [`Selector`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseSelectorError {
    text: String,
    offset: usize,
    kind: ParseSelectorErrorKind,
}

/// What a selector should have had where it goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseSelectorErrorKind {
    /// A key or a descriptor.
    Name,
    /// A valid descriptor of an element, since the name is all digits.
    Descriptor,
    /// A rank from 1, between two `#`.
    Rank,
    /// The `=` of a condition.
    Equals,
    /// The value of a condition.
    Value,
    /// The `]` that ends the conditions.
    ClosingBracket,
    /// The same attribute again, since attributes have none of their own.
    SameAttribute,
    /// Nothing more.
    End,
}

impl ParseSelectorError {
    /// What was expected.
    pub fn kind(&self) -> ParseSelectorErrorKind {
        self.kind
    }

    /// Where in the text it was expected, in bytes.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

impl fmt::Display for ParseSelectorError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        use ParseSelectorErrorKind as Kind;
        let expected = match self.kind {
            Kind::Name => "a key such as airTemperature, or a descriptor such as 012101",
            Kind::Descriptor => {
                "the descriptor of an element, 0XXYYY with XX up to 63 and YYY up to 255"
            }
            Kind::Rank => "a rank from 1 between two `#`, as in #2#airTemperature",
            Kind::Equals => "`=` and a value, as in airTemperature[007032=2]",
            Kind::Value => "a number, a text or `missing`",
            Kind::ClosingBracket => "`]`",
            Kind::SameAttribute => "the same name as after the first `->`, for its second value",
            Kind::End => "`[`, `->` or the end",
        };
        match &self.text[self.offset..] {
            "" => write!(out, "expected {expected}, at the end of `{}`", self.text),
            _ if self.offset == 0 => write!(out, "expected {expected}, found `{}`", self.text),
            rest => write!(out, "expected {expected}, found `{rest}` in `{}`", self.text),
        }
    }
}

impl std::error::Error for ParseSelectorError {}

impl FromStr for Selector {
    type Err = ParseSelectorError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut parser = Parser { text, rest: text };
        let selector = parser.selector()?;
        parser.end()?;
        Ok(selector)
    }
}

impl FromStr for Name {
    type Err = ParseSelectorError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut parser = Parser { text, rest: text };
        let name = parser.name()?;
        parser.end()?;
        Ok(name)
    }
}

impl Selector {
    /// Splits a list of selectors at the commas that are outside brackets, and trims each.
    ///
    /// ```
    /// let list = bufr_tables::select::Selector::split_list("year, 012101[007032=2,008021=2]");
    /// assert_eq!(list, ["year", "012101[007032=2,008021=2]"]);
    /// ```
    pub fn split_list(list: &str) -> Vec<&str> {
        let mut in_brackets = false;
        let mut open_quote = None;
        let is_separator = |character| {
            match (character, open_quote) {
                (_, Some(quote)) if character == quote => open_quote = None,
                (_, Some(_)) => {}
                ('\'' | '"', None) if in_brackets => open_quote = Some(character),
                ('[', None) => in_brackets = true,
                (']', None) => in_brackets = false,
                _ => {}
            }
            character == ',' && !in_brackets
        };
        list.split(is_separator).map(str::trim).collect()
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
}

type Parsed<T> = Result<T, ParseSelectorError>;

impl<'a> Parser<'a> {
    fn expected(&self, kind: ParseSelectorErrorKind) -> ParseSelectorError {
        let offset = self.text.len() - self.rest.trim_start().len();
        ParseSelectorError { text: self.text.to_owned(), offset, kind }
    }

    /// Passes over `token` if it comes next.
    fn accept(&mut self, token: &str) -> bool {
        let after = self.rest.trim_start().strip_prefix(token);
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    fn require(&mut self, token: &str, kind: ParseSelectorErrorKind) -> Parsed<()> {
        if self.accept(token) { Ok(()) } else { Err(self.expected(kind)) }
    }

    /// The text up to the first of `stops`, which is not passed over yet.
    fn peek_until(&self, stops: &[char]) -> &'a str {
        &self.rest[..self.rest.find(stops).unwrap_or(self.rest.len())]
    }

    fn pass(&mut self, peeked: &str) {
        self.rest = &self.rest[peeked.len()..];
    }

    fn end(&self) -> Parsed<()> {
        match self.rest.trim() {
            "" => Ok(()),
            _ => Err(self.expected(ParseSelectorErrorKind::End)),
        }
    }

    fn selector(&mut self) -> Parsed<Selector> {
        let rank = if self.accept("#") { Some(self.rank()?) } else { None };
        let name = self.name()?;
        let mut conditions = Vec::new();
        while self.accept("[") {
            conditions.push(self.condition()?);
            while self.accept(",") {
                conditions.push(self.condition()?);
            }
            self.require("]", ParseSelectorErrorKind::ClosingBracket)?;
        }
        let attribute = if self.accept(ARROW) { Some(self.attribute()?) } else { None };
        Ok(Selector { name, rank, conditions, attribute })
    }

    fn rank(&mut self) -> Parsed<usize> {
        let digits = self.peek_until(&['#']);
        let rank = digits.parse().ok().filter(|&rank| rank > 0);
        let rank = rank.ok_or_else(|| self.expected(ParseSelectorErrorKind::Rank))?;
        self.pass(digits);
        self.require("#", ParseSelectorErrorKind::Rank)?;
        Ok(rank)
    }

    fn name(&mut self) -> Parsed<Name> {
        let ahead = self.peek_until(&['[', ']', '=', ',', '#', '<', '!']);
        let ahead = ahead.split(ARROW).next().unwrap_or(ahead);
        let word = ahead.trim();
        let is_in_key = |it: char| it.is_ascii_alphanumeric() || "_.$%".contains(it);
        let is_in_descriptor = |it: char| it.is_ascii_digit() || " -\u{a0}".contains(it);
        let name = if word.is_empty() {
            return Err(self.expected(ParseSelectorErrorKind::Name));
        } else if word.chars().all(is_in_descriptor) {
            let descriptor = word.parse::<bufr_runtime::Descriptor>().ok();
            let with_data = descriptor.filter(|it| matches!(it.f(), 0 | 2));
            with_data
                .map(Name::Descriptor)
                .ok_or_else(|| self.expected(ParseSelectorErrorKind::Descriptor))?
        } else if word.chars().all(is_in_key) {
            Name::Key(word.to_owned())
        } else {
            return Err(self.expected(ParseSelectorErrorKind::Name));
        };
        self.pass(ahead);
        Ok(name)
    }

    fn condition(&mut self) -> Parsed<Condition> {
        let name = self.name()?;
        self.require("=", ParseSelectorErrorKind::Equals)?;
        let mut values = vec![self.literal()?];
        while self.accept("/") {
            values.push(self.literal()?);
        }
        Ok(Condition::new(name, values))
    }

    fn literal(&mut self) -> Parsed<Literal> {
        for (quote, token) in [('\'', "'"), ('"', "\"")] {
            if self.accept(token) {
                let text = self.peek_until(&[quote]);
                self.pass(text);
                self.require(token, ParseSelectorErrorKind::Value)?;
                return Ok(Literal::Text(text.trim_end().to_owned()));
            }
        }
        let ahead = self.peek_until(&['/', ',', ']', '[', '=', '\'', '"']);
        let literal = match ahead.trim() {
            "" => return Err(self.expected(ParseSelectorErrorKind::Value)),
            word if word.eq_ignore_ascii_case("missing") => Literal::Missing,
            word => word.parse().map_or_else(|_| Literal::Text(word.to_owned()), Literal::Number),
        };
        self.pass(ahead);
        Ok(literal)
    }

    fn attribute(&mut self) -> Parsed<Attribute> {
        let mut attribute = Attribute { name: self.name()?, rank: 1 };
        while self.accept(ARROW) {
            let mismatch = self.expected(ParseSelectorErrorKind::SameAttribute);
            match (&attribute.name, self.name()?) {
                (first, next) if *first == next => attribute.rank += 1,
                // ecCodes hangs the significance on the associated field, not on the element.
                (Name::Key(first), Name::Key(next))
                    if first == ASSOCIATED_FIELD && next == "associatedFieldSignificance" =>
                {
                    attribute.name = Name::Key(next);
                }
                _ => return Err(mismatch),
            }
        }
        Ok(attribute)
    }
}
