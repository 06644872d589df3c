//! `bufr tables`: looking up, importing and comparing tables.

mod diff;
mod import;
mod resolved;
mod search;
mod show;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use bufr_tables::Tables;

use crate::output::Output;
use crate::{escape, report};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Show an element with its codes, or a sequence with widths and offsets
    Show(show::Show),
    /// Find elements and sequences by name
    Search(search::Search),
    /// Check a release or local tables, and write them as one CSV file for --tables
    Import(import::Import),
    /// List the entries that differ between two versions or table files
    Diff(diff::Diff),
}

impl Command {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Self::Show(show) => print(&show.lines()?)?,
            Self::Search(search) => print(&search.lines()?)?,
            Self::Import(import) => import.run()?,
            Self::Diff(diff) => print(&diff.lines()?)?,
        }
        Ok(report::status())
    }
}

/// The entries at `paths` and no others. They must not be for several centres or versions.
fn one_set(paths: &[impl AsRef<Path>]) -> anyhow::Result<Tables> {
    let mut tables = Tables::from_path(&paths[0])?;
    for path in &paths[1..] {
        tables = tables.with_path(path)?;
    }
    anyhow::ensure!(
        !tables.has_unused_sets(),
        "these are the tables of several centres or versions; name the files or folder of one"
    );
    Ok(tables)
}

fn print(lines: &[String]) -> anyhow::Result<()> {
    let mut out = Output::create(None, &[])?;
    lines.iter().try_for_each(|line| writeln!(out, "{}", escape::terminal(line.trim_end())))?;
    out.finish()
}

/// Lines with aligned columns. The last is left ragged.
fn aligned<const COLUMNS: usize>(rows: &[[String; COLUMNS]]) -> Vec<String> {
    let widths: [usize; COLUMNS] = std::array::from_fn(|column| {
        let widest = rows.iter().map(|row| row[column].chars().count()).max();
        // One very long cell should not push all the others out of sight.
        widest.filter(|_| column + 1 < COLUMNS).map_or(0, |widest| widest.min(40))
    });
    let line = |row: &[String; COLUMNS]| {
        row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect()
    };
    rows.iter().map(line).collect()
}

fn spaced(descriptors: &[bufr_runtime::Descriptor]) -> String {
    descriptors.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}
