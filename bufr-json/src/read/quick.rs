//! A parser for ordinary JSON, which takes half the time of `serde_json`.
//!
//! It expects the keys of a struct in their order, and it keeps no position for errors. It gives up
//! on any fault and on any escape, and `serde_json` then reads the text or says what is wrong.

use std::fmt;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

/// Deeper than any template, and shallow enough for the stack.
const MAX_DEPTH: usize = 32;
/// An integer of so many digits is exact as a double. So is each power of ten below, and their
/// quotient is then the nearest double to the decimal.
const MAX_DIGITS: usize = 15;
const POWERS_OF_TEN: [f64; MAX_DIGITS] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];

#[derive(Debug)]
pub(super) struct GaveUp;

impl fmt::Display for GaveUp {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("the JSON needs the full parser")
    }
}

impl std::error::Error for GaveUp {}

impl de::Error for GaveUp {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self
    }
}

pub(super) struct QuickParser<'de> {
    text: &'de str,
    at: usize,
    depth: usize,
}

/// Anything but an object or a list.
enum Scalar<'de> {
    Null,
    Bool(bool),
    Natural(u64),
    Negative(i64),
    Double(f64),
    Text(&'de str),
}

impl<'de> QuickParser<'de> {
    pub fn new(text: &'de str) -> Self {
        Self { text, at: 0, depth: 0 }
    }

    #[inline(always)]
    fn rest(&self) -> &'de [u8] {
        &self.text.as_bytes()[self.at..]
    }

    /// Passes blanks, and returns the octet after them.
    #[inline(always)]
    fn peek(&mut self) -> Result<u8, GaveUp> {
        loop {
            match *self.text.as_bytes().get(self.at).ok_or(GaveUp)? {
                b' ' | b'\n' | b'\r' | b'\t' => self.at += 1,
                octet => return Ok(octet),
            }
        }
    }

    #[inline(always)]
    fn expect(&mut self, octet: u8) -> Result<(), GaveUp> {
        let is_next = self.peek()? == octet;
        self.at += 1;
        is_next.then_some(()).ok_or(GaveUp)
    }

    /// Passes `word` if it comes next.
    #[inline(always)]
    fn pass(&mut self, word: &[u8]) -> bool {
        let is_next = self.rest().starts_with(word);
        self.at += if is_next { word.len() } else { 0 };
        is_next
    }

    #[inline(always)]
    fn scalar(&mut self, first: u8) -> Result<Scalar<'de>, GaveUp> {
        match first {
            b'-' | b'0'..=b'9' => self.number(),
            b'n' if self.pass(b"null") => Ok(Scalar::Null),
            b't' if self.pass(b"true") => Ok(Scalar::Bool(true)),
            b'f' if self.pass(b"false") => Ok(Scalar::Bool(false)),
            _ => self.string().map(Scalar::Text),
        }
    }

    fn string(&mut self) -> Result<&'de str, GaveUp> {
        self.expect(b'"')?;
        let start = self.at;
        let is_special = |octet: &u8| matches!(octet, b'"' | b'\\' | ..b' ');
        self.at += self.rest().iter().position(is_special).ok_or(GaveUp)?;
        let text = &self.text[start..self.at];
        self.pass(b"\"").then_some(text).ok_or(GaveUp)
    }

    /// Appends the digits that come next to `mantissa`, and counts them.
    #[inline(always)]
    fn digits(&mut self, mantissa: &mut u64) -> usize {
        let mut count = 0;
        for digit in self.rest().iter().map(|it| it.wrapping_sub(b'0')).take_while(|&it| it < 10) {
            *mantissa = mantissa.wrapping_mul(10).wrapping_add(digit.into());
            count += 1;
        }
        self.at += count;
        count
    }

    #[inline(always)]
    fn number(&mut self) -> Result<Scalar<'de>, GaveUp> {
        let start = self.at;
        let is_negative = self.pass(b"-");
        let starts_with_zero = self.rest().starts_with(b"0");
        let mut mantissa = 0;
        let whole_digits = self.digits(&mut mantissa);
        let has_point = self.pass(b".");
        let places = if has_point { self.digits(&mut mantissa) } else { 0 };
        let is_well_formed = (whole_digits == 1 || whole_digits > 1 && !starts_with_zero)
            && has_point == (places > 0);
        let has_exponent = matches!(self.rest(), [b'e' | b'E', ..]);
        let is_negative_zero = is_negative && mantissa == 0;
        if !is_well_formed || has_exponent || is_negative_zero || whole_digits + places > MAX_DIGITS
        {
            return self.unusual_number(start);
        }
        let signed = if is_negative { -(mantissa as i64) } else { mantissa as i64 };
        Ok(match (has_point, is_negative) {
            (true, _) => Scalar::Double(signed as f64 / POWERS_OF_TEN[places]),
            (false, true) => Scalar::Negative(signed),
            (false, false) => Scalar::Natural(mantissa),
        })
    }

    #[cold]
    fn unusual_number(&mut self, start: usize) -> Result<Scalar<'de>, GaveUp> {
        self.at += self.rest().iter().take_while(|it| b"0123456789eE+-".contains(it)).count();
        let number: serde_json::Number = self.text[start..self.at].parse().map_err(|_| GaveUp)?;
        (number.as_u64().map(Scalar::Natural))
            .or(number.as_i64().map(Scalar::Negative))
            .or(number.as_f64().map(Scalar::Double))
            .ok_or(GaveUp)
    }

    /// Reads an object or a list, whose first octet comes next and whose last is `closer`.
    #[inline(always)]
    fn nested<T>(
        &mut self,
        closer: u8,
        likely_keys: &'static [&'static str],
        visit: impl FnOnce(Members<'_, 'de>) -> Result<T, GaveUp>,
    ) -> Result<T, GaveUp> {
        if self.depth == MAX_DEPTH {
            return Err(GaveUp);
        }
        self.at += 1;
        self.depth += 1;
        let value = visit(Members { parser: self, closer, likely_keys, is_first: true })?;
        self.depth -= 1;
        self.expect(closer)?;
        Ok(value)
    }
}

impl<'de> Deserializer<'de> for &mut QuickParser<'de> {
    type Error = GaveUp;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, GaveUp> {
        match self.peek()? {
            b'{' => self.nested(b'}', &[], |members| visitor.visit_map(members)),
            b'[' => self.nested(b']', &[], |members| visitor.visit_seq(members)),
            first => match self.scalar(first)? {
                Scalar::Null => visitor.visit_unit(),
                Scalar::Bool(value) => visitor.visit_bool(value),
                Scalar::Natural(value) => visitor.visit_u64(value),
                Scalar::Negative(value) => visitor.visit_i64(value),
                Scalar::Double(value) => visitor.visit_f64(value),
                Scalar::Text(text) => visitor.visit_borrowed_str(text),
            },
        }
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, GaveUp> {
        if self.peek()? != b'{' {
            return Err(GaveUp);
        }
        self.nested(b'}', fields, |members| visitor.visit_map(members))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, GaveUp> {
        self.peek()?;
        if self.pass(b"null") { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value, GaveUp> {
        visitor.visit_newtype_struct(self)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

/// The members of an object, or the items of a list.
struct Members<'p, 'de> {
    parser: &'p mut QuickParser<'de>,
    closer: u8,
    /// The fields of the struct that have yet to come.
    likely_keys: &'static [&'static str],
    is_first: bool,
}

impl<'de> Members<'_, 'de> {
    #[inline(always)]
    fn has_next(&mut self) -> Result<bool, GaveUp> {
        if self.parser.peek()? == self.closer {
            return Ok(false);
        }
        if !std::mem::take(&mut self.is_first) {
            self.parser.expect(b',')?;
        }
        Ok(true)
    }

    #[inline(always)]
    fn key(&mut self) -> Result<&'de str, GaveUp> {
        if let (b'"', [likely, later @ ..]) = (self.parser.peek()?, self.likely_keys)
            && let Some((key, [b'"', ..])) = self.parser.rest()[1..].split_at_checked(likely.len())
            && are_equal(key, likely.as_bytes())
        {
            self.parser.at += likely.len() + 2;
            self.likely_keys = later;
            return Ok(likely);
        }
        self.parser.string()
    }
}

/// Compares two keys of one length. Most are so short that calling `memcmp` would take longer.
#[inline(always)]
fn are_equal(one: &[u8], other: &[u8]) -> bool {
    fn have_equal_ends<const N: usize>(one: &[u8], other: &[u8]) -> bool {
        one.first_chunk::<N>() == other.first_chunk() && one.last_chunk::<N>() == other.last_chunk()
    }
    match one.len() {
        4..8 => have_equal_ends::<4>(one, other),
        8..16 => have_equal_ends::<8>(one, other),
        16..32 => have_equal_ends::<16>(one, other),
        _ => one == other,
    }
}

impl<'de> MapAccess<'de> for Members<'_, 'de> {
    type Error = GaveUp;

    #[inline(always)]
    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, GaveUp> {
        if !self.has_next()? {
            return Ok(None);
        }
        let key = self.key()?;
        self.parser.expect(b':')?;
        seed.deserialize(BorrowedStrDeserializer::new(key)).map(Some)
    }

    #[inline(always)]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, GaveUp> {
        seed.deserialize(&mut *self.parser)
    }
}

impl<'de> SeqAccess<'de> for Members<'_, 'de> {
    type Error = GaveUp;

    #[inline(always)]
    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, GaveUp> {
        if self.has_next()? { seed.deserialize(&mut *self.parser).map(Some) } else { Ok(None) }
    }
}

#[cfg(test)]
mod tests {
    use serde::Deserialize;
    use serde_json::Value;

    use super::*;

    fn quickly<'de, T: Deserialize<'de>>(text: &'de str) -> Option<T> {
        T::deserialize(&mut QuickParser::new(text)).ok()
    }

    /// What `serde_json` makes of the value at the start of `text`.
    fn fully<'de, T: Deserialize<'de>>(text: &'de str) -> Option<T> {
        T::deserialize(&mut serde_json::Deserializer::from_str(text)).ok()
    }

    #[test]
    fn keys_differ_in_any_one_octet() {
        for len in 0..40 {
            let key = vec![b'a'; len];
            assert!(are_equal(&key, &key));
            for at in 0..len {
                let mut other = key.clone();
                other[at] = b'b';
                assert!(!are_equal(&key, &other), "octet {at} of {len}");
            }
        }
    }

    #[test]
    fn numbers_are_those_of_serde_json() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..50_000 {
            let pieces = ["-", ".", "e", "+", "0", "0", "1", "5", "9", "37", "000", "123456"];
            let number: String =
                (0..random.usize(1..9)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let text = format!("[{number}]");
            // As text, since -0.0 equals 0.0.
            let [quick, full] =
                [quickly, fully].map(|parse| parse(&text).map(|it: Value| it.to_string()));
            assert_eq!(quick, full, "{number}");
        }
    }

    #[test]
    fn damaged_text_is_given_up_or_read_as_serde_json_reads_it() {
        #[derive(Debug, Deserialize, PartialEq)]
        struct Sample {
            a: Option<f64>,
            ab: Value,
            b: Option<String>,
        }
        let sound = r#"{"a":-1.25, "ab" : [true,false,null,{"c":[],"d":{}},10],"b":"Tromsø"}"#;
        assert!(quickly::<Sample>(sound).is_some());
        let characters: Vec<_> = sound.chars().chain("\\\n\t".chars()).collect();
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..20_000 {
            let mut text: Vec<_> = sound.chars().collect();
            for _ in 0..random.usize(1..3) {
                let at = random.usize(..text.len());
                let new = random.choice(&characters).filter(|_| random.bool());
                text.splice(at..at + random.usize(..2), new.copied());
            }
            let text = String::from_iter(text);
            if let Some(sample) = quickly::<Sample>(&text) {
                assert_eq!(Some(sample), fully(&text), "{text}");
            }
        }
        assert_eq!(quickly::<Value>(&"[".repeat(100_000)), None);
    }
}
