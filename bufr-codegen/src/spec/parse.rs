//! Reading a spec from TOML. Every fault is reported, each with its line and column.

use std::fmt::Display;
use std::path::Path;

use bufr_runtime::{Decimal, Descriptor};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Constant, FieldSpec, Spec, StructSpec, Target, TypeSpec};
use crate::descriptors::{parse_list, parse_one};
use crate::error::Place;
use crate::idents::{is_identifier, plain};
use crate::settings::HEADER_NUMBERS;

type Value<'a> = Spanned<DeValue<'a>>;

/// A key, where it stands, and its value.
struct Entry<'a> {
    key: &'a str,
    place: Place,
    value: &'a Value<'a>,
}

struct Parser<'a> {
    path: &'a Path,
    text: &'a str,
    faults: &'a mut Vec<String>,
}

impl Spec {
    pub fn parse(path: &Path, text: &str, faults: &mut Vec<String>) -> Option<Self> {
        // Text copied from a web page often has these in place of blanks.
        let text = &text.replace('\u{a0}', " ");
        match DeTable::parse(text) {
            Ok(table) => Parser { path, text, faults }.spec(table.get_ref()),
            Err(error) => {
                let place = Place::of(path, text, error.span().map_or(0, |span| span.start));
                faults.push(place.fault(error.message()));
                None
            }
        }
    }
}

impl Parser<'_> {
    fn spec(&mut self, table: &DeTable<'_>) -> Option<Spec> {
        let mut spec = Spec::default();
        let entries = self.entries(table);
        for entry @ &Entry { key, value, .. } in &entries {
            match key {
                "name" => (spec.name, spec.place) = (self.string(value).unwrap_or_default(), self.place(value)),
                "doc" => spec.doc = self.doc(value),
                "descriptors" => {
                    spec.descriptors_place = self.place(value);
                    for item in one_or_many(value) {
                        let list = self.string(item).map(|text| parse_list(&text));
                        spec.descriptors.extend(list.and_then(|list| self.checked(item, list)).into_iter().flatten());
                    }
                }
                "leading" => {
                    spec.leading_place = self.place(value);
                    for item in one_or_many(value) {
                        let list = self.string(item).map(|text| parse_list(&text));
                        spec.leading.extend(list.and_then(|list| self.checked(item, list)).into_iter().flatten());
                    }
                }
                "tables" => {
                    let folder = self.path.parent().unwrap_or(Path::new(""));
                    let paths = one_or_many(value).iter().filter_map(|item| self.string(item));
                    spec.settings.table_paths = paths.map(|path| folder.join(path)).collect();
                }
                "master_version" => spec.settings.master_version = self.integer(value, 255).map(|n| n as u8),
                "fallback" => spec.settings.fallback = self.boolean(value),
                "header" => self.table(value).iter().for_each(|entry| self.header(entry, &mut spec)),
                "fields" => spec.structs = self.table(value).iter().map(|entry| self.section(entry)).collect(),
                "types" => spec.types = self.table(value).iter().filter_map(|entry| self.code_type(entry)).collect(),
                _ => self.unknown(entry, "name, doc, descriptors, leading, tables, master_version, fallback, header, fields or types"),
            }
        }
        for (index, ty) in spec.types.iter().enumerate() {
            if spec.types[..index].iter().any(|earlier| earlier.descriptor == ty.descriptor) {
                self.faults
                    .push(ty.place.fault(format_args!("{} has a type already", ty.descriptor)));
            }
        }
        let start = Place::of(self.path, self.text, 0);
        if !entries.iter().any(|entry| entry.key == "name") {
            self.faults.push(start.fault(
                "the spec needs a line such as `name = \"Profile\"` before its first section",
            ));
        }
        if spec.descriptors.is_empty() && self.faults.is_empty() {
            self.faults.push(start.fault(
                "the spec needs a line such as `descriptors = \"309022\"` before its first section",
            ));
        }
        self.faults.is_empty().then_some(spec)
    }

    fn header(&mut self, entry: &Entry<'_>, spec: &mut Spec) {
        match HEADER_NUMBERS.iter().find(|(key, _)| *key == entry.key) {
            Some(&(key, max)) => {
                spec.settings
                    .header
                    .extend(self.integer(entry.value, max.into()).map(|value| (key, value as u16)));
            }
            None if entry.key == "compressed" => {
                spec.settings.compressed = self.boolean(entry.value)
            }
            None => self.unknown(
                entry,
                format_args!("{} or compressed", HEADER_NUMBERS.map(|(key, _)| key).join(", ")),
            ),
        }
    }

    fn section(&mut self, entry: &Entry<'_>) -> StructSpec {
        let fields = self.table(entry.value).iter().filter_map(|entry| self.field(entry)).collect();
        StructSpec { name: entry.key.into(), place: entry.place.clone(), fields }
    }

    fn field(&mut self, entry: &Entry<'_>) -> Option<FieldSpec> {
        let (name, place) =
            (self.name(entry, "air_temperature", u8::is_ascii_uppercase)?, entry.place.clone());
        if !entry.value.get_ref().is_table() {
            let target = Target::Value(self.descriptor(entry.value)?);
            return Some(FieldSpec { name, place, target, doc: None, default: None });
        }
        let (mut targets, mut doc, mut default) = (Vec::new(), None, None);
        for entry @ &Entry { key, value, .. } in &self.table(entry.value) {
            match key {
                "descriptor" => targets.push(Target::Value(self.descriptor(value)?)),
                "each" => targets.push(Target::Each(self.descriptor(value)?)),
                "items" => targets.push(Target::Items(self.string(value)?)),
                "doc" => doc = self.doc(value),
                "default" => default = self.decimal(value),
                _ => self.unknown(entry, "descriptor, items, each, doc or default"),
            }
        }
        let fault = match (targets.pop(), targets.is_empty()) {
            (Some(Target::Items(_)), true) if default.is_some() => {
                "a default belongs on a field of the items"
            }
            (Some(target), true) => return Some(FieldSpec { name, place, target, doc, default }),
            _ => "a field takes exactly one of `descriptor`, `items` and `each`",
        };
        self.faults.push(place.fault(fault));
        None
    }

    fn code_type(&mut self, section: &Entry<'_>) -> Option<TypeSpec> {
        let (mut descriptor, mut constants) = (None, Vec::new());
        for entry in &self.table(section.value) {
            if entry.key == "descriptor" {
                descriptor = Some(self.descriptor(entry.value)?);
            } else if let (Some(name), Some(value)) = (
                self.name(entry, "CLEAR_SKY", u8::is_ascii_lowercase),
                self.integer(entry.value, u32::MAX.into()),
            ) {
                constants.push(Constant { name, place: entry.place.clone(), value });
            }
        }
        if descriptor.is_none() {
            self.faults
                .push(section.place.fault("a type needs a line such as `descriptor = \"008021\"`"));
        }
        Some(TypeSpec {
            name: section.key.into(),
            place: section.place.clone(),
            descriptor: descriptor?,
            constants,
        })
    }

    fn name(
        &mut self,
        entry: &Entry<'_>,
        example: &str,
        is_foreign: fn(&u8) -> bool,
    ) -> Option<String> {
        if is_identifier(entry.key) && !entry.key.as_bytes().iter().any(is_foreign) {
            return Some(entry.key.into());
        }
        let key = entry.key.escape_debug();
        self.faults.push(
            entry.place.fault(format_args!("`{key}` cannot be a name here; `{example}` could")),
        );
        None
    }

    /// In the order of the file.
    fn entries<'t>(&self, table: &'t DeTable<'t>) -> Vec<Entry<'t>> {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let entry = |(key, value): (&'t Spanned<_>, _)| {
            let (place, key): (_, &std::borrow::Cow<'_, str>) = (self.place(key), key.get_ref());
            Entry { key, place, value }
        };
        entries.into_iter().map(entry).collect()
    }

    fn table<'t>(&mut self, value: &'t Value<'t>) -> Vec<Entry<'t>> {
        let table = self.typed(value, value.get_ref().as_table(), "a table");
        table.map(|table| self.entries(table)).unwrap_or_default()
    }

    fn string(&mut self, value: &Value<'_>) -> Option<String> {
        self.typed(value, value.get_ref().as_str().map(String::from), "text in quotes")
    }

    fn doc(&mut self, value: &Value<'_>) -> Option<String> {
        Some(self.string(value)?.lines().map(plain).collect::<Vec<_>>().join("\n"))
    }

    fn boolean(&mut self, value: &Value<'_>) -> bool {
        self.typed(value, value.get_ref().as_bool(), "true or false").unwrap_or(false)
    }

    fn integer(&mut self, value: &Value<'_>, max: u64) -> Option<u64> {
        let integer = match value.get_ref() {
            DeValue::Integer(integer) => {
                u64::from_str_radix(integer.as_str(), integer.radix()).ok()
            }
            DeValue::String(digits) => digits.parse().ok(),
            _ => None,
        };
        self.typed(
            value,
            integer.filter(|&integer| integer <= max),
            format_args!("an integer from 0 to {max}"),
        )
    }

    fn decimal(&mut self, value: &Value<'_>) -> Option<Decimal> {
        let decimal = match value.get_ref() {
            DeValue::Integer(integer) => {
                i64::from_str_radix(integer.as_str(), integer.radix()).ok().map(Decimal::from)
            }
            DeValue::Float(float) => float.as_str().parse().ok(),
            DeValue::String(digits) => digits.parse().ok(),
            _ => None,
        };
        self.typed(value, decimal, "a number")
    }

    fn descriptor(&mut self, value: &Value<'_>) -> Option<Descriptor> {
        let text = self.typed(
            value,
            value.get_ref().as_str(),
            "a descriptor in quotes, such as \"012101\"",
        )?;
        self.checked(value, parse_one(text))
    }

    fn typed<T>(
        &mut self,
        value: &Value<'_>,
        found: Option<T>,
        expected: impl Display,
    ) -> Option<T> {
        let source = self
            .text
            .get(value.span())
            .and_then(|source| source.lines().next())
            .unwrap_or_default();
        self.checked(
            value,
            found.ok_or_else(|| format!("found `{}`; expected {expected}", plain(source))),
        )
    }

    fn checked<T>(&mut self, value: &Value<'_>, result: Result<T, impl Display>) -> Option<T> {
        result.map_err(|message| self.faults.push(self.place(value).fault(message))).ok()
    }

    fn unknown(&mut self, entry: &Entry<'_>, expected: impl Display) {
        let key = entry.key.escape_debug();
        self.faults
            .push(entry.place.fault(format_args!("unknown key `{key}`; expected {expected}")));
    }

    fn place<T>(&self, spanned: &Spanned<T>) -> Place {
        Place::of(self.path, self.text, spanned.span().start)
    }
}

fn one_or_many<'a>(value: &'a Value<'a>) -> &'a [Value<'a>] {
    value.get_ref().as_array().map_or(std::slice::from_ref(value), |array| array)
}
