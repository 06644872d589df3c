//! `bufr tables show`.

use std::sync::Arc;

use anyhow::anyhow;
use bufr_runtime::{Descriptor, Encoding};
use bufr_tables::{Element, ElementKind, Layout, Node, Tables};

use super::{aligned, resolved};
use crate::report::{self, Usage};
use crate::table_args::TableArgs;

const EXAMPLES: &str = "\
Examples:
  bufr tables show 033039
  bufr tables show airTemperature
  bufr tables show 310026
  bufr tables show 207001 012101 207000";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Show {
    /// An element or its key, or a sequence or list of descriptors to resolve
    #[arg(value_name = "DESCRIPTOR", required = true, value_delimiter = ',')]
    words: Vec<String>,

    #[command(flatten)]
    tables: TableArgs,
}

impl Show {
    pub fn lines(&self) -> anyhow::Result<Vec<String>> {
        let tables = self.tables.load()?;
        if let [key] = &self.words[..]
            && key.starts_with(char::is_alphabetic)
        {
            return with_key(key, &tables);
        }
        let descriptors = descriptors(&self.words)?;
        let layout = Layout::resolve_within(&tables, &descriptors, self.tables.limits())
            .map_err(|error| anyhow!("{error}{}", TableArgs::hint(&error)))?;
        layout.irregularities().iter().for_each(report::warning);
        Ok(match tables.element(descriptors[0]).filter(|_| descriptors.len() == 1) {
            Some(element) => describe(&element, &tables),
            None => resolved::lines(&layout, &tables),
        })
    }
}

/// A shell splits `3 10 026` into three words.
fn descriptors(words: &[String]) -> Result<Vec<Descriptor>, Usage> {
    let mut descriptors = Vec::new();
    let mut rest = words;
    while let Some(first) = rest.first() {
        let len = if first.len() == 1 { rest.len().min(3) } else { 1 };
        let (parts, later) = rest.split_at(len);
        let text = parts.join(" ");
        descriptors.push(text.parse().map_err(|error| Usage(format!("`{text}`: {error}")))?);
        rest = later;
    }
    Ok(descriptors)
}

fn with_key(key: &str, tables: &Tables) -> anyhow::Result<Vec<String>> {
    let has_key = |element: &Arc<Element>| element.key.eq_ignore_ascii_case(key);
    let found: Vec<_> = tables.elements().filter(has_key).map(|it| describe(&it, tables)).collect();
    anyhow::ensure!(!found.is_empty(), "no element has the key `{key}`; try `bufr tables search`");
    Ok(found.join(&String::new()))
}

fn describe(element: &Element, tables: &Tables) -> Vec<String> {
    let Element { descriptor, key, name, unit, scale, reference, width_bits, .. } = element;
    let mut rows = Vec::new();
    let mut row = |name: &str, text: String| rows.push([format!("  {name}"), text]);
    row("key", key.clone());
    row("unit", unit.clone());
    row("scale", scale.to_string());
    row("reference", reference.to_string());
    row("width", report::counted((*width_bits).into(), "bit"));
    if let Ok(layout) = Layout::resolve(tables, &[*descriptor])
        && let [Node::Field(field)] = layout.nodes()
        && let (Encoding::Number(format), ElementKind::Number) = (field.encoding, element.kind)
    {
        row("range", format!("{} to {}", format.min(), format.max()));
    }
    let figure = if element.kind == ElementKind::Flags { "bit" } else { "code" };
    for code in tables.codes(*descriptor) {
        row(&format!("{figure} {}", code.value), code.meaning);
    }
    std::iter::once(format!("{descriptor} {name}")).chain(aligned(&rows)).collect()
}
