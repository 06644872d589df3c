//! What is printed beside a value, and whether it is selected, worked out once for each descriptor.

use std::borrow::Cow;

use bufr_dynamic::Datum;
use bufr_runtime::{Decimal, Descriptor, Header};
use bufr_tables::{Code, Element, ElementKind, Tables};

use super::printable::Printable;
use super::surroundings::Surroundings;
use crate::report::{self, Usage};

const DATA_PRESENT: Descriptor = Descriptor::new(0, 31, 31);

/// What is printed beside every value of one descriptor.
pub struct Label {
    element: Option<Element>,
    /// The message for which `element` was last compared.
    checked: u64,
    pub is_selected: bool,
    pub text: Surroundings,
    pub json: Surroundings,
    pub csv: Surroundings,
    codes: Vec<Code>,
}

/// One field of `--fields`.
struct Selector {
    given: String,
    descriptor: Option<Descriptor>,
    /// The given text, as names are compared.
    word: String,
    has_matched: bool,
}

pub struct Labels {
    selectors: Vec<Selector>,
    /// By the bits of the descriptor.
    labels: Vec<Option<Box<Label>>>,
    /// Counts the messages from 1.
    message: u64,
    origin: Origin,
    /// The first message that had this `origin`. Labels from before it are out of date.
    origin_since: u64,
}

/// What the meanings of codes depend on.
#[derive(Default, PartialEq)]
struct Origin {
    centre: u16,
    sub_centre: u16,
    master_version: u8,
    local_version: u8,
}

/// Letter case, spaces and punctuation do not count in a name.
fn plain(name: &str) -> String {
    name.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Selector {
    fn new(given: &str) -> Result<Self, Usage> {
        let word = plain(given);
        let descriptor = match given.parse::<Descriptor>() {
            Ok(descriptor) if matches!(descriptor.f(), 1 | 3) => {
                return Err(Usage(format!(
                    "--fields takes elements; `bufr tables show {descriptor}` lists those of a sequence"
                )));
            }
            Err(error) if word.bytes().all(|octet| octet.is_ascii_digit()) => {
                return Err(Usage(format!("--fields `{given}`: {error}")));
            }
            parsed => parsed.ok(),
        };
        Ok(Self { given: given.to_owned(), descriptor, word, has_matched: false })
    }
}

impl Labels {
    pub fn new(fields: &[String]) -> Result<Self, Usage> {
        let selectors =
            fields.iter().map(|field| Selector::new(field)).collect::<Result<_, _>>()?;
        let labels = std::iter::repeat_with(|| None).take(1 << 16).collect();
        Ok(Self { selectors, labels, message: 0, origin: Origin::default(), origin_since: 0 })
    }

    pub fn selects_all(&self) -> bool {
        self.selectors.is_empty()
    }

    pub fn warn_of_unmatched(&self) {
        for Selector { given, .. } in self.selectors.iter().filter(|it| !it.has_matched) {
            report::warning(format_args!(
                "no message has the field `{given}`; `bufr tables search` finds keys by name"
            ));
        }
    }

    /// Must be called for each message, whose tables may differ from the last one's.
    pub fn begin(&mut self, header: &Header<'_>) {
        self.message += 1;
        let Header { centre, sub_centre, master_version, local_version, .. } = *header;
        let origin = Origin { centre, sub_centre, master_version, local_version };
        if origin != self.origin {
            self.origin = origin;
            self.origin_since = self.message;
        }
    }

    /// The label of `value`. It is made anew if the tables have changed since it was last used.
    #[inline(always)]
    pub fn of<'a>(&mut self, value: impl Printable<'a>, tables: &Tables) -> &Label {
        let index = usize::from(value.descriptor().to_bits());
        // 2 06 can hide an element in one place of a message and not in another.
        let is_checked = self.labels[index].as_ref().is_some_and(|label| {
            label.checked == self.message && label.element.is_some() == value.element().is_some()
        });
        if !is_checked {
            self.renew(index, value, tables);
        }
        self.labels[index].as_ref().expect("it was checked or renewed")
    }

    #[cold]
    fn renew<'a>(&mut self, index: usize, value: impl Printable<'a>, tables: &Tables) {
        let slot = &mut self.labels[index];
        slot.take_if(|label| {
            label.checked < self.origin_since || label.element.as_ref() != value.element()
        });
        let label =
            slot.get_or_insert_with(|| Box::new(Label::new(value, tables, &mut self.selectors)));
        label.checked = self.message;
    }
}

/// The key and name of a value that has no table entry.
pub struct OperatorNames {
    pub key: &'static str,
    pub name: &'static str,
}

impl OperatorNames {
    pub fn of(descriptor: Descriptor) -> Self {
        let (key, name) = match (descriptor.f(), descriptor.x()) {
            (2, 4) => ("associatedField", "Associated field"),
            (2, 5) => ("insertedText", "Inserted text"),
            (2, 23) => ("substitutedValue", "Substituted value"),
            (2, 24) => ("firstOrderStatisticalValue", "First-order statistical value"),
            (2, 25) => ("differenceStatisticalValue", "Difference statistical value"),
            (2, _) => ("replacedRetainedValue", "Replaced or retained value"),
            (_, 31) => {
                ("delayedDescriptorReplicationFactor", "Delayed descriptor replication factor")
            }
            _ => ("unknownLocalElement", "Unknown local element"),
        };
        Self { key, name }
    }
}

impl Label {
    fn new<'a>(value: impl Printable<'a>, tables: &Tables, selectors: &mut [Selector]) -> Self {
        let descriptor = value.descriptor();
        let element = value.element();
        let key = element.map_or(OperatorNames::of(descriptor).key, |it| &it.key);
        let name = element.map_or(OperatorNames::of(descriptor).name, |it| &it.name);
        let mut is_selected = selectors.is_empty();
        for selector in selectors {
            let matches = match selector.descriptor {
                Some(selected) => selected == descriptor,
                None => selector.word == plain(key) || selector.word == plain(name),
            };
            selector.has_matched |= matches;
            is_selected |= matches;
        }
        let has_unit = |it: &&Element| {
            it.kind == ElementKind::Number && !it.unit.eq_ignore_ascii_case("numeric")
        };
        let unit = element.filter(has_unit).map(|it| it.unit.as_str()).filter(|it| !it.is_empty());
        let has_codes = |it: &&Element| matches!(it.kind, ElementKind::Code | ElementKind::Flags);
        let codes = element.filter(has_codes).map(|_| tables.codes(descriptor));
        Self {
            element: element.cloned(),
            checked: 0,
            is_selected,
            text: Surroundings::in_text(descriptor, name, unit),
            json: Surroundings::in_json(descriptor, key, unit),
            csv: Surroundings::in_csv(descriptor, key, unit),
            codes: codes.unwrap_or_default(),
        }
    }

    /// What a code stands for, or the flags that are set.
    #[inline(always)]
    pub fn meaning<'a>(&self, value: impl Printable<'a>) -> Option<Cow<'_, str>> {
        if value.descriptor() == DATA_PRESENT {
            // Its flag table words both values as one entry.
            return Some(
                if value.raw()? == 0 { "Data present" } else { "Data not present" }.into(),
            );
        }
        if self.codes.is_empty() {
            return None;
        }
        let Datum::Number(number) = value.datum() else { return None };
        self.look_up(number, value.raw()?)
    }

    fn look_up(&self, number: Decimal, raw: u64) -> Option<Cow<'_, str>> {
        let figure = number.rescale(0)?.mantissa();
        let find = |figure: u64| {
            let at = self.codes.binary_search_by_key(&figure, |code| code.value).ok()?;
            Some(Cow::from(&self.codes[at].meaning))
        };
        let element = self.element.as_ref()?;
        if element.kind == ElementKind::Code {
            return find(figure.try_into().ok()?);
        }
        let width = u64::from(element.width_bits);
        let set = (1..=width).filter(|bit| raw >> (width - bit) & 1 == 1);
        let names: Vec<_> =
            set.map(|bit| find(bit).unwrap_or_else(|| format!("bit {bit}").into())).collect();
        (!names.is_empty()).then(|| names.join("; ").into())
    }
}
