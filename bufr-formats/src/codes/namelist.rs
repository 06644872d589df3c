//! `roppbufrcodes.nl`: parallel arrays in a Fortran namelist.

use std::collections::BTreeMap;

use super::layer::{Centre, Layer, Satellite};
use crate::Error;

const MAX_ENTRIES: usize = 10_000;

/// A place in an array.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Element {
    /// In lower case.
    array: String,
    /// Counted from 1.
    index: usize,
}

struct Value {
    text: String,
    line: usize,
}

#[derive(Default)]
struct Arrays(BTreeMap<Element, Value>);

pub(super) fn parse(text: &str) -> Result<Layer, Error> {
    let arrays = Arrays::read(text)?;
    let mut layer = Layer::default();
    for (Element { array, index }, Value { text: name, .. }) in &arrays.0 {
        let text = |array: &str| arrays.get(array, *index).map(|value| value.text.clone());
        let code = |array| arrays.code(array, *index);
        let name = name.clone();
        match array.as_str() {
            "gnslist" => layer.constellations.extend(code("gnscode")?.map(|code| (name, code))),
            "bgdlist" => layer.backgrounds.extend(code("bgdcode")?.map(|code| (name, code))),
            "leolist" => {
                let instrument = code("inscode")?;
                let entry = code("leocode")?.map(|satellite| Satellite { satellite, instrument });
                layer.satellites.extend(entry.map(|entry| (name, entry)));
            }
            "orglist" => {
                let Some(centre) = code("orgcode")? else { continue };
                let entry = Centre {
                    centre,
                    sub_centre: code("subcode")?.unwrap_or(0),
                    icao: text("icaocode"),
                    name: Some(format!("{name:4} {}", text("orgname").unwrap_or_default())),
                };
                layer.centres.insert(name.chars().take(3).collect(), entry);
            }
            _ => {}
        }
    }
    layer.centres.remove("");
    Ok(layer)
}

impl Arrays {
    fn read(text: &str) -> Result<Self, Error> {
        let mut arrays = Self::default();
        let mut in_group = false;
        let mut target = None;
        for (line, mut rest) in (1..).zip(text.lines()) {
            in_group |= rest.trim_start().starts_with(['&', '$']);
            while in_group {
                rest = rest.trim_start_matches([' ', ',']);
                if rest.is_empty() || rest.starts_with('!') {
                    break;
                }
                let (word, after) = rest.split_at(word_len(rest, line)?);
                rest = after.trim_start();
                if ["/", "&end", "$end", "$"].contains(&word.to_ascii_lowercase().as_str()) {
                    in_group = false;
                    target = None;
                } else if let Some(after) = rest.strip_prefix('=') {
                    rest = after;
                    target = Some(element(word, line)?);
                } else if let Some(target) = &mut target {
                    arrays.assign(target, word, line)?;
                }
            }
        }
        if arrays.0.is_empty() {
            return Err(Error::syntax(1, "expected a namelist group, such as &LEOcodes"));
        }
        Ok(arrays)
    }

    /// Stores a value, which `count*` may repeat.
    fn assign(&mut self, target: &mut Element, word: &str, line: usize) -> Result<(), Error> {
        let repeated =
            word.split_once('*').and_then(|(count, value)| Some((count.parse().ok()?, value)));
        let (count, value): (usize, _) = repeated.unwrap_or((1, word));
        if count.saturating_add(self.0.len()) > MAX_ENTRIES {
            return Err(Error::syntax(line, format!("the arrays have over {MAX_ENTRIES} entries")));
        }
        for _ in 0..count {
            let text = value.trim_matches(['\'', '"']).trim().into();
            self.0.insert(target.clone(), Value { text, line });
            target.index += 1;
        }
        Ok(())
    }

    fn get(&self, array: &str, index: usize) -> Option<&Value> {
        self.0.get(&Element { array: array.into(), index }).filter(|value| !value.text.is_empty())
    }

    /// A negative code stands for an unknown one.
    fn code(&self, array: &str, index: usize) -> Result<Option<u16>, Error> {
        let Some(Value { text, line }) = self.get(array, index) else { return Ok(None) };
        match text.parse::<i32>() {
            Ok(code @ ..=65_535) => Ok(code.try_into().ok()),
            _ => Err(Error::syntax(*line, format!("expected a code in {array}, found {text:?}"))),
        }
    }
}

/// The length of the name or value that starts `text`.
fn word_len(text: &str, line: usize) -> Result<usize, Error> {
    let mut quote = None;
    for (at, character) in text.char_indices() {
        match (quote, character) {
            (None, '\'' | '"') => quote = Some(character),
            (None, ' ' | ',' | '=' | '/' | '!') => return Ok(at.max(1)),
            (Some(open), _) if open == character => quote = None,
            _ => {}
        }
    }
    quote.map_or(Ok(text.len()), |_| Err(Error::syntax(line, "a quoted text does not end")))
}

/// Reads `name`, `name(3)` or `name(3:5)`.
fn element(word: &str, line: usize) -> Result<Element, Error> {
    let (name, subscript) = word.split_once('(').unwrap_or((word, ""));
    let first = subscript.split([':', ')']).next().filter(|first| !first.is_empty());
    match first.unwrap_or("1").parse::<u16>() {
        Ok(index) => Ok(Element { array: name.to_ascii_lowercase(), index: index.into() }),
        Err(_) => Err(Error::syntax(line, format!("expected a name and an index, found {word:?}"))),
    }
}
