//! `bufr tables diff`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use bufr_runtime::Descriptor;
use bufr_tables::Tables;

use super::{one_set, spaced};
use crate::report::{self, Usage};

const AFTER_HELP: &str = "\
Lines start with + for added, - for removed and ~ for changed. Only what decides values is compared:
kind, scale, reference, width and members.

Examples:
  bufr tables diff 13 14
  bufr tables diff --changed 46 local.csv";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Diff {
    /// A bundled master version, or a table file or folder
    old: PathBuf,

    /// The same, to compare it with
    new: PathBuf,

    /// Leave out entries that only one side has
    #[arg(long)]
    changed: bool,
}

/// An element or a sequence, with the named facts about it that decide values.
struct Definition {
    name: String,
    facts: Vec<(&'static str, String)>,
}

impl Diff {
    pub fn lines(&self) -> anyhow::Result<Vec<String>> {
        let old = entries(&load(&self.old)?);
        let new = entries(&load(&self.new)?);
        let mut lines = Vec::new();
        for descriptor in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
            match (old.get(descriptor), new.get(descriptor)) {
                (Some(old), Some(new)) if old.facts != new.facts => {
                    let pairs = old.facts.iter().zip(&new.facts).filter(|(old, new)| old != new);
                    let changes: Vec<_> = pairs
                        .map(|((fact, old), (_, new))| format!("{fact} {old} -> {new}"))
                        .collect();
                    lines.push(format!("~ {descriptor} {}: {}", new.name, changes.join(", ")));
                }
                _ if self.changed => {}
                (None, Some(new)) => lines.push(format!("+ {descriptor} {}", new.name)),
                (Some(old), None) => lines.push(format!("- {descriptor} {}", old.name)),
                _ => {}
            }
        }
        if lines.is_empty() {
            report::note("no entry differs");
        }
        Ok(lines)
    }
}

/// A number is a version; `./13` is a folder.
fn load(source: &Path) -> anyhow::Result<Tables> {
    let Some(asked) = source.to_str().and_then(|text| text.parse::<u64>().ok()) else {
        let tables = one_set(&[source])?;
        tables.warnings().iter().for_each(report::warning);
        return Ok(tables);
    };
    let Some(version) = Tables::versions().find(|&version| asked == u64::from(version)) else {
        anyhow::bail!(Usage(format!(
            "master version {asked} is not bundled: 2 and 6 to {} are; write a folder as ./{asked}",
            Tables::LATEST_VERSION
        )));
    };
    Ok(Tables::wmo(version))
}

fn entries(tables: &Tables) -> BTreeMap<Descriptor, Definition> {
    let elements = tables.elements().map(|it| {
        let facts = vec![
            ("kind", format!("{:?}", it.kind).to_lowercase()),
            ("scale", it.scale.to_string()),
            ("reference", it.reference.to_string()),
            ("width", it.width_bits.to_string()),
        ];
        (it.descriptor, Definition { name: it.name.clone(), facts })
    });
    let sequences = tables.sequences().map(|it| {
        let facts = vec![("members", spaced(&it.members))];
        (it.descriptor, Definition { name: it.name.clone(), facts })
    });
    elements.chain(sequences).collect()
}
