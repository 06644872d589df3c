//! Going through two messages side by side.

use std::collections::HashMap;
use std::fmt;

use bufr_dynamic::{Datum, Decoder, Subset, Value};
use bufr_runtime::{Message, print};
use bufr_tables::select::Name;

use super::{Difference, Rules};
use crate::copy::Setting;
use crate::query::header::HeaderKey;
use crate::{Error, FrameReader, Query};

/// The names under which the octets for local use in Sections 1 and 2 are reported.
const LOCAL_OCTETS: [&str; 2] = ["section1Padding", "section2Padding"];

/// Compares pairs of messages. The [module](super) has an example.
#[derive(Debug)]
pub struct Comparer {
    rules: Rules,
    /// One for each side, since each may carry tables of its own.
    decoders: [Decoder; 2],
}

impl Comparer {
    /// `decoder` chooses the tables.
    ///
    /// # Errors
    ///
    /// If the rules have a name that no table has.
    pub fn new(rules: Rules, decoder: Decoder) -> Result<Self, Error> {
        for name in rules.names().map(Name::to_string) {
            // A query knows the names, and their near matches.
            if !LOCAL_OCTETS.contains(&name.as_str()) {
                FrameReader::with_decoder(Query::parse(&name)?, decoder.fresh())?;
            }
        }
        Ok(Self { rules, decoders: [decoder.fresh(), decoder] })
    }

    /// Hands each difference to `report`: first those of the headers, then subset by subset.
    ///
    /// Identical messages are equal without being decoded, so they need no tables.
    ///
    /// # Errors
    ///
    /// If one of the messages cannot be decoded.
    pub fn compare(
        &mut self,
        first: &Message<'_>,
        second: &Message<'_>,
        mut report: impl FnMut(Difference),
    ) -> Result<(), Unreadable> {
        if first.as_bytes() == second.as_bytes() && !bufr_dynamic::holds_tables(first) {
            return Ok(());
        }
        if self.rules.with_headers {
            let is_ignored = |name| self.rules.ignored.iter().any(|it| it.to_string() == name);
            header_differences([first, second])
                .filter(|difference| !is_ignored(difference.name.clone()))
                .for_each(&mut report);
        }
        if first.subsets() != second.subsets() {
            let counts = [first, second].map(|message| Some(message.subsets().to_string()));
            report(Difference::of_header("numberOfSubsets", counts));
        }
        let [first_decoder, second_decoder] = &mut self.decoders;
        let first = first_decoder.decode(first).map_err(|error| Unreadable { side: 0, error });
        let second = second_decoder.decode(second).map_err(|error| Unreadable { side: 1, error });
        for (first, second) in first?.subsets().zip(second?.subsets()) {
            compare_subsets([first, second], &self.rules, &mut report);
        }
        Ok(())
    }
}

fn header_differences(messages: [&Message<'_>; 2]) -> impl Iterator<Item = Difference> {
    let keys = Setting::keys().filter(|&name| name != "compressedData");
    let numbers = keys.filter_map(HeaderKey::named).map(move |key| {
        let number = |message| {
            let is_missing = key.name() == "bufrHeaderCentre" && lacks_centre(message);
            key.read(message).to_f64().filter(|_| !is_missing).map(|number| number.to_string())
        };
        Difference::of_header(key.name(), messages.map(number))
    });
    let headers = messages.map(Message::header);
    let local_octets = [
        headers.map(|header| hexadecimal(header.section1_local)),
        headers.map(|header| hexadecimal(header.section2?)),
    ];
    let local = LOCAL_OCTETS.into_iter().zip(local_octets);
    let local = local.map(|(name, values)| Difference::of_header(name, values));
    numbers.chain(local).filter(|difference| difference.values[0] != difference.values[1])
}

/// A missing centre is all ones, in one octet or in two, by edition.
fn lacks_centre(message: &Message<'_>) -> bool {
    matches!(message.header().centre, 255 | u16::MAX)
}

/// Without the zeros at the end, which older editions add as padding.
fn hexadecimal(octets: &[u8]) -> Option<String> {
    let last = octets.iter().rposition(|&octet| octet != 0)?;
    Some(octets[..=last].iter().map(|octet| format!("{octet:02x}")).collect())
}

fn compare_subsets(subsets: [Subset<'_>; 2], rules: &Rules, report: &mut impl FnMut(Difference)) {
    let [first, second] = subsets;
    let mut ranks = Ranks::new(first);
    for index in 0..first.values().len().max(second.values().len()) {
        let pair = [first.get(index), second.get(index)];
        let descriptors = pair.map(|value| value.map(Value::descriptor));
        let (a, b) = match pair {
            [Some(a), Some(b)] if descriptors[0] == descriptors[1] => (a, b),
            _ => {
                return report(Difference {
                    subset: Some(first.index()),
                    name: "descriptor".to_owned(),
                    descriptor: None,
                    values: descriptors.map(|descriptor| Some(descriptor?.to_string())),
                    ends_subset: true,
                });
            }
        };
        // After counts that differ, equal descriptors may belong to different items.
        let ends_subset = is_count(a) && a.datum() != b.datum();
        if ends_subset || !rules.accept(a, b) {
            report(Difference {
                subset: Some(first.index()),
                name: ranks.name_of(a),
                descriptor: Some(a.descriptor()),
                values: [a, b].map(text_of),
                ends_subset,
            });
        }
        if ends_subset {
            return;
        }
    }
}

/// Class 31 holds counts, but for the meaning of an associated field and the bits of a bitmap.
fn is_count(value: Value<'_>) -> bool {
    let descriptor = value.descriptor();
    descriptor.f() == 0 && descriptor.x() == 31 && !matches!(descriptor.y(), 21 | 31)
}

fn text_of(value: Value<'_>) -> Option<String> {
    match value.datum() {
        Datum::Missing => None,
        Datum::Number(number) => Some(number.to_string()),
        Datum::Text(octets) => Some(print::text(octets).into_owned()),
    }
}

/// Counts the keys of a subset, but only as far as its latest difference.
struct Ranks<'a> {
    subset: Subset<'a>,
    counted: usize,
    by_key: HashMap<String, usize>,
}

impl<'a> Ranks<'a> {
    fn new(subset: Subset<'a>) -> Self {
        Self { subset, counted: 0, by_key: HashMap::new() }
    }

    /// Values must be asked for in their order.
    fn name_of(&mut self, value: Value<'_>) -> String {
        for passed in (self.counted..=value.index()).filter_map(|index| self.subset.get(index)) {
            *self.by_key.entry(key_of(passed)).or_default() += 1;
        }
        self.counted = value.index() + 1;
        let key = key_of(value);
        format!("#{}#{key}", self.by_key[&key])
    }
}

fn key_of(value: Value<'_>) -> String {
    value.element().map_or_else(|| value.descriptor().to_string(), |element| element.key.clone())
}

/// One message of a pair cannot be decoded.
#[derive(Debug)]
#[non_exhaustive]
pub struct Unreadable {
    /// 0 for the first message, and 1 for the second.
    pub side: usize,
    /// What is wrong with it.
    pub error: bufr_dynamic::Error,
}

impl fmt::Display for Unreadable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(out)
    }
}

impl std::error::Error for Unreadable {}
