//! The entries of Table B, Table D and the code and flag tables.

use bufr_runtime::Descriptor;

/// An entry of Table B, before any operator changes it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Element {
    /// 0 XX YYY.
    pub descriptor: Descriptor,
    /// The name as ecCodes spells it, such as `airTemperature`. Several elements may share one.
    pub key: String,
    /// The name in words.
    pub name: String,
    /// The unit, as the table spells it.
    pub unit: String,
    /// What the bits hold.
    pub kind: ElementKind,
    /// The number of decimal places.
    pub scale: i16,
    /// The scaled value of raw 0.
    pub reference: i64,
    /// The width; for text, eight bits a character.
    pub width_bits: u16,
}

/// What an element holds. Operators change only the format of numbers and the length of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ElementKind {
    /// A quantity.
    Number,
    /// An entry of a code table.
    Code,
    /// The bits of a flag table.
    Flags,
    /// Characters.
    Text,
}

impl Element {
    /// An element whose kind follows from `unit`, and whose key follows from `name`.
    ///
    /// ```
    /// use bufr_tables::{Element, ElementKind};
    ///
    /// let element = Element::new("002192".parse()?, "Radar mode", "Code table", 0, 0, 4);
    /// assert_eq!((element.key.as_str(), element.kind), ("radarMode", ElementKind::Code));
    /// # Ok::<(), bufr_runtime::ParseDescriptorError>(())
    /// ```
    pub fn new(
        descriptor: Descriptor,
        name: &str,
        unit: &str,
        scale: i16,
        reference: i64,
        width_bits: u16,
    ) -> Self {
        Self {
            descriptor,
            key: derived_key(descriptor, name),
            name: name.to_owned(),
            unit: unit.to_owned(),
            kind: ElementKind::of_unit(unit),
            scale,
            reference,
            width_bits,
        }
    }

    /// Whether both give the same values for the same bits, whatever their wording.
    pub fn is_stored_like(&self, other: &Self) -> bool {
        let storage = |it: &Self| (it.kind, it.scale, it.reference, it.width_bits);
        storage(self) == storage(other)
    }

    /// Whether the key only follows from the name.
    pub(crate) fn has_derived_key(&self) -> bool {
        self.key == derived_key(self.descriptor, &self.name)
    }
}

impl ElementKind {
    /// The wording varies: `Code table`, `Common CODE TABLE C-11`, `CCITTIA5`.
    pub(crate) fn of_unit(unit: &str) -> Self {
        let unit = squeeze(unit);
        if unit.contains("codetable") || unit == "code" {
            Self::Code
        } else if unit.contains("flagtable") || matches!(unit.as_str(), "flag" | "flags") {
            Self::Flags
        } else if unit.starts_with("ccitt")
            || matches!(unit.as_str(), "character" | "characters" | "text" | "string" | "ia5")
        {
            Self::Text
        } else {
            Self::Number
        }
    }
}

/// Only the letters and digits, in lower case.
pub(crate) fn squeeze(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphanumeric).map(|it| it.to_ascii_lowercase()).collect()
}

/// The name in camel case, or `element012192` if it has no letters or digits.
fn derived_key(descriptor: Descriptor, name: &str) -> String {
    let name = deunicode::deunicode_with_tofu(name, " ");
    let mut key = String::new();
    for word in name.split(|it: char| !it.is_ascii_alphanumeric()).filter(|word| !word.is_empty()) {
        let start = key.len();
        key.push_str(&word.to_ascii_lowercase());
        if start > 0 {
            key[start..=start].make_ascii_uppercase();
        }
    }
    if key.is_empty() { format!("element{descriptor}") } else { key }
}

/// An entry of Table D.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sequence {
    /// 3 XX YYY.
    pub descriptor: Descriptor,
    /// The title. It is empty if the table has none.
    pub name: String,
    /// The descriptors that it stands for.
    pub members: Vec<Descriptor>,
}

impl Sequence {
    /// A sequence of `members`.
    pub fn new(descriptor: Descriptor, name: &str, members: Vec<Descriptor>) -> Self {
        Self { descriptor, name: name.to_owned(), members }
    }
}

/// An entry of a code or flag table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Code {
    /// The code figure; in a flag table the bit number, where 1 is the most significant.
    pub value: u64,
    /// What it stands for.
    pub meaning: String,
}
