//! Writes the bundled CSV files. `regenerate.py` prepares the sources and runs it.
//!
//! Usage: `bundle TABLES RELEASE COMMON OUTPUT`.
//!
//! - `TABLES` is ecCodes' `bufr/tables/0`, with the titles of sequences in `wmo/titles.tsv`.
//! - `RELEASE` is WMO's newest CSV release, which gives the code and flag tables and Table A.
//! - `COMMON` holds WMO's common code tables, such as `C05.csv`.

mod common;

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};

use bufr_runtime::Descriptor;
use bufr_tables::{Element, Tables};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// For each distinct row, the versions or sets that have it.
type Rows = BTreeMap<(Descriptor, u64, Vec<String>), Vec<u8>>;

#[derive(Default)]
struct Bundle {
    elements: Rows,
    sequences: Rows,
    codes: Rows,
}

fn main() -> Result {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [tables, release, common, output] = &arguments[..] else {
        return Err("usage: bundle TABLES RELEASE COMMON OUTPUT".into());
    };
    let sonde_types = Path::new(env!("CARGO_MANIFEST_DIR")).join("sources/sonde-types.csv");
    let current = Tables::from_path(release)?.with_path(sonde_types)?;
    let current = current.with_text(common::code_tables(common)?)?;
    master(&tables.join("wmo"), &current)?.write(output, "", "versions")?;
    local(&tables.join("local"), output)?.write(output, "local-", "sets")?;
    common::write_sub_centres(common, output)?;
    common::write_categories(release, common, output)
}

/// Versions that store an element alike share the newest wording, and all share the newest codes.
/// Those come from `current`, or else from the newest version in `folder` that has any.
fn master(folder: &Path, current: &Tables) -> Result<Bundle> {
    let versions: Vec<u8> = Tables::versions().collect();
    if folder.join((Tables::LATEST_VERSION + 1).to_string()).exists() {
        return Err("there is a newer master version: raise `Tables::LATEST_VERSION` first".into());
    }
    let mut bundle = Bundle::default();
    let mut wordings: BTreeMap<Descriptor, Vec<Element>> = BTreeMap::new();
    // A flag's meaning belongs to its bit number at one width, so the width is part of the key.
    let mut codes = BTreeMap::new();
    for element in current.elements() {
        let table = current.codes(element.descriptor);
        if !table.is_empty() {
            codes.insert((element.descriptor, element.width_bits), table);
        }
    }
    let titles = Tables::from_path(folder.join("titles.tsv"))?;
    for &version in versions.iter().rev() {
        let tables = Tables::from_path(folder.join(version.to_string()))?;
        for element in tables.elements() {
            let known = wordings.entry(element.descriptor).or_default();
            let newest = known.iter().find(|newer| newer.is_stored_like(&element)).cloned();
            bundle.add_element(newest.as_ref().unwrap_or(&element), version);
            if newest.is_none() {
                known.push(Element::clone(&element));
            }
            let own = tables.codes(element.descriptor);
            if !own.is_empty() {
                codes.entry((element.descriptor, element.width_bits)).or_insert(own);
            }
        }
        bundle.add_sequences(&tables, &titles, version);
    }
    for ((descriptor, _, row), versions) in &bundle.elements {
        let width_bits = row.last().ok_or("no width")?.parse()?;
        for code in codes.get(&(*descriptor, width_bits)).into_iter().flatten() {
            let row = vec![code.value.to_string(), code.meaning.clone()];
            bundle.codes.entry((*descriptor, code.value, row)).or_default().extend(versions);
        }
    }
    Ok(bundle)
}

/// Folders are `VERSION/CENTRE/SUB_CENTRE`, or `MASTER-VERSION/...`. Equal tables share a set.
fn local(folder: &Path, output: &Path) -> Result<Bundle> {
    let mut bundle = Bundle::default();
    let mut sets = Vec::new();
    let mut index = csv::Writer::from_path(output.join("local-sets.csv"))?;
    index.write_record(["centre", "sub_centre", "version", "master_version", "set"])?;
    for (name, folder) in folders(folder)? {
        let (master, version) = name.split_once('-').unwrap_or(("", &name));
        for (centre, folder) in folders(&folder)? {
            for (sub_centre, folder) in folders(&folder)? {
                let tables = Tables::from_path(&folder)?;
                let elements: Vec<_> = tables.elements().collect();
                let sequences: Vec<_> = tables.sequences().collect();
                let contents = (elements, sequences);
                let known = sets.iter().position(|set| *set == contents);
                let set = u8::try_from(known.unwrap_or(sets.len()) + 1)?;
                if known.is_none() {
                    sets.push(contents);
                }
                bundle.add_local(&tables, set);
                index.write_record([&centre, &sub_centre, version, master, &set.to_string()])?;
            }
        }
    }
    index.flush()?;
    Ok(bundle)
}

fn folders(parent: &Path) -> Result<BTreeMap<String, PathBuf>> {
    let mut folders = BTreeMap::new();
    for entry in parent.read_dir()? {
        let entry = entry?;
        folders.insert(entry.file_name().to_string_lossy().into_owned(), entry.path());
    }
    Ok(folders)
}

impl Bundle {
    fn add_element(&mut self, element: &Element, version: u8) {
        let Element { key, name, unit, scale, reference, width_bits, .. } = element.clone();
        let row =
            [key, name, unit, scale.to_string(), reference.to_string(), width_bits.to_string()];
        self.elements.entry((element.descriptor, 0, row.into())).or_default().push(version);
    }

    fn add_sequences(&mut self, tables: &Tables, titles: &Tables, version: u8) {
        for sequence in tables.sequences() {
            let members: Vec<_> = sequence.members.iter().map(Descriptor::to_string).collect();
            let title = titles.sequence(sequence.descriptor).map(|titled| titled.name.clone());
            let row = vec![title.unwrap_or_default(), members.join(" ")];
            self.sequences.entry((sequence.descriptor, 0, row)).or_default().push(version);
        }
    }

    fn add_local(&mut self, tables: &Tables, set: u8) {
        self.add_sequences(tables, tables, set);
        for element in tables.elements() {
            self.add_element(&element, set);
            for code in tables.codes(element.descriptor) {
                let row = vec![code.value.to_string(), code.meaning];
                self.codes.entry((element.descriptor, code.value, row)).or_default().push(set);
            }
        }
    }

    fn write(&self, folder: &Path, prefix: &str, scope: &str) -> Result {
        for (name, columns, rows) in [
            ("elements", "key,name,unit,scale,reference,width", &self.elements),
            ("sequences", "name,members", &self.sequences),
            ("codes", "value,meaning", &self.codes),
        ] {
            let mut file = csv::Writer::from_path(folder.join(format!("{prefix}{name}.csv")))?;
            file.write_record(["descriptor", scope].into_iter().chain(columns.split(',')))?;
            for ((descriptor, _, row), versions) in rows {
                file.write_record([descriptor.to_string(), ranges(versions)].iter().chain(row))?;
            }
            file.flush()?;
        }
        Ok(())
    }
}

/// Such as `2 6-13`.
fn ranges(versions: &[u8]) -> String {
    let mut versions = versions.to_vec();
    versions.sort_unstable();
    versions.dedup();
    let runs = versions.chunk_by(|earlier, later| earlier + 1 == *later).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(" ")
}
