//! `bufr tables search`.

use super::aligned;
use crate::table_args::TableArgs;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  bufr tables search bending angle")]
pub struct Search {
    /// Words that must all occur in the name, key or descriptor; none lists every entry
    #[arg(value_name = "WORD")]
    words: Vec<String>,

    #[command(flatten)]
    tables: TableArgs,
}

impl Search {
    pub fn lines(&self) -> anyhow::Result<Vec<String>> {
        let tables = self.tables.load()?;
        let query = self.words.join(" ").to_lowercase();
        let elements = tables.elements().map(|it| {
            [it.descriptor.to_string(), it.unit.clone(), it.key.clone(), it.name.clone()]
        });
        let sequences = tables.sequences().map(|it| {
            [it.descriptor.to_string(), "sequence".into(), String::new(), it.name.clone()]
        });
        let matches = |[descriptor, _, key, name]: &[String; 4]| {
            let text = format!("{descriptor} {key} {name}").to_lowercase();
            query.split_whitespace().all(|word| text.contains(word))
        };
        let rows: Vec<_> = elements.chain(sequences).filter(matches).collect();
        anyhow::ensure!(!rows.is_empty(), "no element or sequence matches `{query}`");
        Ok(aligned(&rows))
    }
}
