//! From the names on the command line to what is read together.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use crate::convert::account::Account;
use crate::convert::occultation::files::{Partners, half_in, is_netcdf};
use crate::input::name_of;

pub enum Input {
    /// Files that follow one another.
    Bufr(Vec<PathBuf>),
    /// One file, or the two halves of an occultation.
    Netcdf(Vec<PathBuf>),
}

/// The paths, with each folder replaced by the files within it in the order of their names. A month
/// of files with one occultation each does not fit on a command line.
pub fn files_within(paths: &[PathBuf], output: &Path, account: &mut Account) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for path in paths {
        if path != Path::new("-") && path.is_dir() {
            add_folder(path, output, &mut files, account);
        } else {
            files.push(path.clone());
        }
    }
    files
}

fn add_folder(folder: &Path, output: &Path, files: &mut Vec<PathBuf>, account: &mut Account) {
    let entries = visible_entries(folder).unwrap_or_else(|error| {
        account.error("folder", name_of(folder), error);
        Vec::new()
    });
    for path in entries {
        // A link to a folder could lead in a circle. As a file, it is reported as unreadable.
        if path.is_symlink() || !path.is_dir() {
            files.push(path);
        } else if !same_file::is_same_file(&path, output).unwrap_or(false) {
            add_folder(&path, output, files, account);
        }
    }
}

fn visible_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

/// The files in their order, but for the second half of an occultation, which joins the first.
pub fn arrange(files: &[PathBuf]) -> Vec<Input> {
    let halves: Vec<_> = files.iter().map(|path| half_in(path)).collect();
    let mut partners = Partners::new(halves.iter().cloned().enumerate());
    let mut joined = HashSet::new();
    let mut inputs = Vec::new();
    for (index, (path, half)) in files.iter().zip(halves).enumerate() {
        if joined.remove(&index) {
            continue;
        }
        if half.is_some() || is_netcdf(path) {
            let partner = half.and_then(|half| partners.take(&half.other(), index));
            joined.extend(partner);
            let both = [index].into_iter().chain(partner);
            inputs.push(Input::Netcdf(both.map(|index| files[index].clone()).collect()));
        } else if let Some(Input::Bufr(earlier)) = inputs.last_mut() {
            earlier.push(path.clone());
        } else {
            inputs.push(Input::Bufr(vec![path.clone()]));
        }
    }
    inputs
}
