//! The meanings of codes and flags.

use bufr_tables::{Code, Element, ElementKind, Tables};

const MAX_LISTED: usize = 12;

/// The code or flag table of one element.
#[derive(Debug)]
pub(crate) struct Meanings {
    /// In order of value.
    codes: Vec<Code>,
    /// The width of the element, if it holds flags.
    flag_bits: Option<u32>,
}

/// What a meaning stands for in the data.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Meant {
    Code(u64),
    Flag { mask: u64 },
}

impl Meanings {
    pub fn of(element: &Element, tables: &Tables) -> Option<Self> {
        let flag_bits = match element.kind {
            ElementKind::Code => None,
            ElementKind::Flags => Some(u32::from(element.width_bits).min(64)),
            _ => return None,
        };
        let mut codes = tables.codes(element.descriptor);
        // Old versions lack some code tables, and a figure keeps its meaning.
        if codes.is_empty() && !element.descriptor.is_local() {
            codes = Tables::default().codes(element.descriptor);
        }
        Some(Self { codes, flag_bits })
    }

    /// The meaning of a code, or those of the flags that are set. A figure stands in for a meaning
    /// that the table lacks.
    pub fn explain(&self, value: u64) -> String {
        let Some(bits) = self.flag_bits else {
            return self.meaning(value).map_or_else(|| value.to_string(), str::to_owned);
        };
        let set = (1..=bits).filter(|bit| value >> (bits - bit) & 1 == 1);
        let name = |bit: u32| self.meaning(bit.into()).map_or(format!("bit {bit}"), str::to_owned);
        set.map(name).collect::<Vec<_>>().join("; ")
    }

    fn meaning(&self, value: u64) -> Option<&str> {
        let index = self.codes.binary_search_by_key(&value, |code| code.value).ok()?;
        Some(&self.codes[index].meaning)
    }

    /// What `name` stands for: all with that meaning, or else the only one whose meaning starts so.
    /// Case, blanks and punctuation play no part.
    pub fn find(&self, name: &str) -> Vec<Meant> {
        let name = letters(name);
        let figures = |matches: &dyn Fn(&str) -> bool| -> Vec<u64> {
            let codes = self.codes.iter().filter(|code| matches(&letters(&code.meaning)));
            codes.map(|code| code.value).collect()
        };
        let mut found = figures(&|meaning| meaning == name);
        if found.is_empty() && !name.is_empty() {
            found = figures(&|meaning| meaning.starts_with(&name));
            if found.len() > 1 {
                found.clear();
            }
        }
        let Some(bits) = self.flag_bits.map(u64::from) else {
            return found.into_iter().map(Meant::Code).collect();
        };
        found.extend(name.strip_prefix("bit").and_then(|number| number.parse::<u64>().ok()));
        found.retain(|bit| (1..=bits).contains(bit));
        found.into_iter().map(|bit| Meant::Flag { mask: 1 << (bits - bit) }).collect()
    }

    /// What a test could name, for an error.
    pub fn choices(&self) -> String {
        let listed = self.codes.iter().take(MAX_LISTED).map(|code| format!("`{}`", code.meaning));
        let mut choices = vec!["a number".to_owned()];
        choices.extend(self.flag_bits.map(|bits| format!("`bit1` to `bit{bits}`")));
        choices.extend(listed);
        if self.codes.len() > MAX_LISTED {
            choices.push(format!("or one of {} more meanings", self.codes.len() - MAX_LISTED));
        }
        choices.join(", ")
    }
}

fn letters(text: &str) -> String {
    text.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
