//! A starter spec: every name that the generator chose, ready to be edited.

use std::fmt::Write;

use crate::emit::Description;
use crate::model::{Body, Code, Record, Role};
use crate::spec::Spec;

/// The `[fields.*]` sections of one template.
#[derive(Default)]
pub struct Outline {
    /// Inner structs first, as they are finished first.
    sections: Vec<String>,
}

impl Outline {
    pub fn add(&mut self, record: &Record, descriptions: &[Description]) {
        let mut section = format!("\n[fields.{}]\n", record.packer);
        let mut descriptions = descriptions.iter();
        for (_, role, binding) in record.bound() {
            let Some(name) = &binding.name else { continue };
            if let Role::Replication { body: Body::Packer(Code(item)), .. } = role {
                _ = writeln!(section, "{name} = {{ items = \"{item}\" }}");
            } else if let Some(Description { descriptor, title, unit, .. }) = descriptions.next() {
                _ = match role {
                    Role::Replication { .. } => {
                        write!(section, "{name} = {{ each = \"{descriptor}\" }}")
                    }
                    _ => write!(section, "{name} = \"{descriptor}\""),
                };
                _ = writeln!(
                    section,
                    " # {title}{}{unit}",
                    if unit.is_empty() { "" } else { ", " }
                );
            }
        }
        self.sections.push(section);
    }

    pub fn finish(self, spec: &Spec) -> String {
        let descriptors: Vec<_> = spec.descriptors.iter().map(ToString::to_string).collect();
        let mut text =
            format!("name = \"{}\"\ndescriptors = \"{}\"\n", spec.name, descriptors.join(" "));
        if !spec.leading.is_empty() {
            let leading: Vec<_> = spec.leading.iter().map(ToString::to_string).collect();
            _ = writeln!(text, "leading = \"{}\"", leading.join(" "));
        }
        let settings = &spec.settings;
        if !settings.table_paths.is_empty() {
            let paths = settings.table_paths.iter().map(|path| quoted(&path.to_string_lossy()));
            _ = writeln!(text, "tables = [{}]", paths.collect::<Vec<_>>().join(", "));
        }
        if let Some(version) = settings.master_version {
            _ = writeln!(text, "master_version = {version}");
        }
        if settings.fallback {
            text += "fallback = true\n";
        }
        text += "\n[header]\n";
        settings.header.iter().for_each(|(key, value)| _ = writeln!(text, "{key} = {value}"));
        _ = writeln!(text, "compressed = {}", settings.compressed);
        text.extend(self.sections.into_iter().rev());
        text
    }
}

fn quoted(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_control() => format!("\\u{:04x}", u32::from(character)),
        _ => character.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
