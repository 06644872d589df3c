//! Reading a spec from TOML.
//!
//! A line with a fault is left out, so that the rest can still be held against the template and all
//! faults come at once. Only where that would cause false faults is the whole spec given up.

use std::path::Path;

use toml::de::DeTable;

use super::reader::{Entry, Reader};
use super::{Constant, FieldSpec, Naming, Spec, StructSpec, Target, TypeSpec};
use crate::error::{Fault, FaultKind, Place};
use crate::idents::is_identifier;
use crate::settings::HEADER_NUMBERS;

const TOP_LEVEL_KEYS: &str = "name, doc, descriptors, leading, tables, master_version, fallback, names, header, fields or types";

impl Spec {
    /// Adds the faults in `text` to `faults`. Returns the spec if it is worth checking further.
    pub fn parse(path: &Path, text: &str, faults: &mut Vec<Fault>) -> Option<Self> {
        // Text copied from a web page often has these in place of blanks.
        let text = &text.replace('\u{a0}', " ");
        match DeTable::parse(text) {
            Ok(table) => {
                let reader = Reader { path, text, faults };
                Parser { reader, spec: Self::default(), is_usable: true }.parse(table.get_ref())
            }
            Err(error) => {
                let place = Place::of(path, text, error.span().map_or(0, |span| span.start));
                faults.push(place.fault(FaultKind::Syntax, error.message()));
                None
            }
        }
    }
}

struct Parser<'a> {
    reader: Reader<'a>,
    spec: Spec,
    /// Whether the layout, and the order of its named replications, are known despite any faults.
    is_usable: bool,
}

impl Parser<'_> {
    fn parse(mut self, table: &DeTable<'_>) -> Option<Spec> {
        let entries = self.reader.entries(table);
        for entry in &entries {
            self.is_usable &= self.top_level(entry).is_some();
        }
        let has = |key| entries.iter().any(|entry| entry.key == key);
        if !has("name") {
            self.lacks("name = \"Profile\"");
        }
        if !has("descriptors") || (self.is_usable && self.spec.descriptors.is_empty()) {
            self.lacks("descriptors = \"309022\"");
        }
        self.is_usable.then_some(self.spec)
    }

    fn lacks(&mut self, line: &str) {
        let start = Place::of(self.reader.path, self.reader.text, 0);
        let message = format!("the spec needs a line such as `{line}` before its first section");
        self.fault(&start, FaultKind::Key, message);
        self.is_usable = false;
    }

    fn fault(&mut self, place: &Place, kind: FaultKind, message: impl std::fmt::Display) {
        self.reader.faults.push(place.fault(kind, message));
    }

    /// `None` after a fault that leaves the layout unknown.
    fn top_level(&mut self, entry: &Entry<'_>) -> Option<()> {
        let Self { reader, spec, .. } = self;
        let value = entry.value;
        match entry.key {
            "name" => {
                spec.place = reader.place(value);
                spec.name = reader.string(value)?;
            }
            "doc" => spec.doc = reader.doc(value),
            "descriptors" => {
                spec.descriptors_place = reader.place(value);
                spec.descriptors = reader.descriptors(value)?;
            }
            "leading" => {
                spec.leading_place = reader.place(value);
                spec.leading = reader.descriptors(value).unwrap_or_default();
            }
            "tables" => {
                let folder = reader.path.parent().unwrap_or(Path::new(""));
                let paths = reader.strings(value)?;
                spec.settings.table_paths = paths.iter().map(|path| folder.join(path)).collect();
            }
            "master_version" => {
                spec.settings.master_version = Some(reader.integer(value, 255)? as u8)
            }
            "fallback" => spec.settings.fallback = reader.boolean(value)?,
            "names" => {
                let naming = value.get_ref().as_str().and_then(Naming::from_word);
                spec.naming =
                    Some(reader.expect(value, naming, "\"descriptive\" or \"original\"")?);
            }
            "header" => reader.table(value).iter().for_each(|entry| self.header(entry)),
            "fields" => reader.table(value).iter().for_each(|entry| self.section(entry)),
            "types" => reader.table(value).iter().for_each(|entry| self.code_type(entry)),
            _ => reader.unknown(entry, TOP_LEVEL_KEYS),
        }
        Some(())
    }

    fn header(&mut self, entry: &Entry<'_>) {
        let settings = &mut self.spec.settings;
        match HEADER_NUMBERS.iter().find(|(key, _)| *key == entry.key) {
            Some(&(key, max)) => {
                let value = self.reader.integer(entry.value, max.into());
                settings.header.extend(value.map(|value| (key, value as u16)));
            }
            None if entry.key == "compressed" => {
                settings.compressed = self.reader.boolean(entry.value).unwrap_or(false);
            }
            None => {
                let numbers = HEADER_NUMBERS.map(|(key, _)| key).join(", ");
                self.reader.unknown(entry, format_args!("{numbers} or compressed"));
            }
        }
    }

    fn section(&mut self, section: &Entry<'_>) {
        let mut fields = Vec::new();
        for entry in &self.reader.table(section.value) {
            let field = self.field(entry);
            // Without a line for a replication, later lines would name the wrong ones.
            let is_value =
                entry.value.get_ref().as_table().is_none_or(|keys| keys.contains_key("descriptor"));
            self.is_usable &= field.is_some() || is_value;
            fields.extend(field);
        }
        let place = section.place.clone();
        self.spec.structs.push(StructSpec { name: section.key.into(), place, fields });
    }

    fn field(&mut self, entry: &Entry<'_>) -> Option<FieldSpec> {
        let name = self.name(entry, "air_temperature", u8::is_ascii_uppercase)?;
        let place = entry.place.clone();
        if !entry.value.get_ref().is_table() {
            let target = Target::Value(self.reader.descriptor(entry.value)?);
            return Some(FieldSpec { name, place, target, doc: None, default: None });
        }
        let reader = &mut self.reader;
        let mut targets = Vec::new();
        let mut doc = None;
        let mut default = None;
        for entry in &reader.table(entry.value) {
            match entry.key {
                "descriptor" => targets.push(reader.descriptor(entry.value).map(Target::Value)),
                "each" => targets.push(reader.descriptor(entry.value).map(Target::Each)),
                "items" => targets.push(reader.string(entry.value).map(Target::Items)),
                "doc" => doc = reader.doc(entry.value),
                "default" => default = reader.decimal(entry.value),
                _ => reader.unknown(entry, "descriptor, items, each, doc or default"),
            }
        }
        let Ok([target]) = <[_; 1]>::try_from(targets) else {
            let message = "a field takes exactly one of `descriptor`, `items` and `each`";
            self.fault(&place, FaultKind::Key, message);
            return None;
        };
        if matches!(target, Some(Target::Items(_))) && default.take().is_some() {
            self.fault(&place, FaultKind::Key, "a default belongs on a field of the items");
        }
        Some(FieldSpec { name, place, target: target?, doc, default })
    }

    fn code_type(&mut self, section: &Entry<'_>) {
        let entries = self.reader.table(section.value);
        let (descriptors, named): (Vec<_>, Vec<_>) =
            entries.iter().partition(|it| it.key == "descriptor");
        let constants = named.into_iter().filter_map(|entry| self.constant(entry)).collect();
        let place = section.place.clone();
        let Some(entry) = descriptors.first() else {
            let message = "a type needs a line such as `descriptor = \"008021\"`";
            return self.fault(&place, FaultKind::Key, message);
        };
        let Some(descriptor) = self.reader.descriptor(entry.value) else { return };
        if self.spec.types.iter().any(|earlier| earlier.descriptor == descriptor) {
            return self.fault(
                &place,
                FaultKind::Name,
                format_args!("{descriptor} has a type already"),
            );
        }
        self.spec.types.push(TypeSpec { name: section.key.into(), place, descriptor, constants });
    }

    fn constant(&mut self, entry: &Entry<'_>) -> Option<Constant> {
        let name = self.name(entry, "CLEAR_SKY", u8::is_ascii_lowercase);
        let value = self.reader.integer(entry.value, u32::MAX.into());
        Some(Constant { name: name?, place: entry.place.clone(), value: value? })
    }

    /// The entry's key, if it is an identifier with no letter of the wrong case.
    fn name(
        &mut self,
        entry: &Entry<'_>,
        example: &str,
        is_wrong_case: fn(&u8) -> bool,
    ) -> Option<String> {
        if is_identifier(entry.key) && !entry.key.as_bytes().iter().any(is_wrong_case) {
            return Some(entry.key.into());
        }
        let message =
            format!("`{}` cannot be a name here; `{example}` could", entry.key.escape_debug());
        self.fault(&entry.place, FaultKind::Name, message);
        None
    }
}
