//! Finding the sets of tables in an ecCodes tree.
//!
//! ```text
//! share/eccodes/definitions/bufr/tables/0/wmo/VERSION/
//!                                         local/VERSION/CENTRE/SUB-CENTRE/
//!                                         local/MASTER-VERSION/CENTRE/SUB-CENTRE/
//! ```
//!
//! A user may name any folder on the way down.

use std::collections::BTreeMap;
use std::path::Path;

use super::file;
use super::listing::SetFiles;
use crate::scope::{Producer, Scope};

const TRUNK: [&str; 6] = ["share", "eccodes", "definitions", "bufr", "tables", "0"];

/// The sets in the folders below `folder`.
pub(super) fn sets(folder: &Path) -> BTreeMap<Scope, SetFiles> {
    let mut sets = BTreeMap::new();
    for start in 0..=TRUNK.len() {
        let mut top = folder.to_owned();
        top.extend(&TRUNK[start..]);
        for branch in ["wmo", "local"] {
            descend(&top.join(branch), &mut vec![branch.to_owned()], &mut sets);
        }
    }
    if let Some(mut trail) = trail_to(folder)
        && scope(&trail).is_none()
    {
        descend(folder, &mut trail, &mut sets);
    }
    sets
}

fn is_numbered(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-')
}

/// The names from `wmo` or `local` down to `folder`, if it lies in one of those.
fn trail_to(folder: &Path) -> Option<Vec<String>> {
    let mut trail = Vec::new();
    for ancestor in folder.canonicalize().ok()?.ancestors() {
        trail.insert(0, file::name(ancestor));
        if !is_numbered(&trail[0]) {
            break;
        }
    }
    matches!(trail[0].as_str(), "wmo" | "local").then_some(trail)
}

/// `trail` has the names from `wmo` or `local` down to `folder`.
fn descend(folder: &Path, trail: &mut Vec<String>, sets: &mut BTreeMap<Scope, SetFiles>) {
    if let Some(scope) = scope(trail) {
        let definitions = ["element.table", "sequence.def"].map(|name| folder.join(name));
        let files = SetFiles {
            definitions: definitions.into_iter().filter(|path| path.is_file()).collect(),
            codes: Vec::from_iter(Some(folder.join("codetables")).filter(|path| path.is_dir())),
        };
        if !(files.definitions.is_empty() && files.codes.is_empty()) {
            sets.insert(scope, files);
        }
        return;
    }
    // The bound also ends a circle of symbolic links.
    if trail.len() >= 4 {
        return;
    }
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let name = file::name(&entry.path());
        if is_numbered(&name) {
            trail.push(name);
            descend(&entry.path(), trail, sets);
            trail.pop();
        }
    }
}

/// The scope of the folder at the end of `trail`, if that is where a set lies.
fn scope(trail: &[String]) -> Option<Scope> {
    match trail {
        [branch, version] if branch == "wmo" => {
            Some(Scope::Master { version: version.parse().ok()? })
        }
        [branch, versions, centre, sub_centre] if branch == "local" => {
            let (master_version, version) = match versions.split_once('-') {
                Some((master, local)) => (Some(master.parse().ok()?), local),
                None => (None, versions.as_str()),
            };
            let producer = Producer::SubCentre {
                centre: centre.parse().ok()?,
                sub_centre: sub_centre.parse().ok()?,
            };
            Some(Scope::Local { master_version, producer, version: version.parse().ok()? })
        }
        _ => None,
    }
}
