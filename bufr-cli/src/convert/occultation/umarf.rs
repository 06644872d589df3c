//! `--umarf`: the archive attributes of each file that a run writes.

use std::io::Write;
use std::path::{Path, PathBuf};

use bufr_formats::romsaf::ArchiveAttributes;
use bufr_formats::ropp::Profile;

use crate::output::Output;

#[derive(clap::Args)]
pub struct UmarfArgs {
    /// Write the attributes of each output for EUMETSAT's archive (UMARF) to this JSON file
    #[arg(long, value_name = "FILE")]
    umarf: Option<PathBuf>,
}

impl UmarfArgs {
    pub fn start(&self, inputs: &[PathBuf]) -> anyhow::Result<Catalogue> {
        let output = self.umarf.as_deref().map(|path| Output::create(Some(path), inputs));
        Ok(Catalogue {
            output: output.transpose()?,
            path: self.umarf.clone(),
            current: ArchiveAttributes::default(),
            products: Vec::new(),
        })
    }
}

/// Gathers the attributes, if they are asked for.
pub struct Catalogue {
    output: Option<Output>,
    path: Option<PathBuf>,
    /// Those of the file that is being written.
    current: ArchiveAttributes,
    products: Vec<ArchiveAttributes>,
}

impl Catalogue {
    pub fn is_wanted(&self) -> bool {
        self.output.is_some()
    }

    /// Notes a profile of the file that is being written.
    pub fn include(&mut self, profile: &Profile) {
        if self.is_wanted() {
            self.current.include(profile);
        }
    }

    /// Notes that the profiles so far make up the file at `path`.
    pub fn close_product(&mut self, path: &Path) {
        let attributes = std::mem::take(&mut self.current);
        self.add_product(attributes, path);
    }

    pub fn add_product(&mut self, mut attributes: ArchiveAttributes, path: &Path) {
        if !self.is_wanted() {
            return;
        }
        if let (Some(name), Ok(file)) = (path.file_name(), path.metadata())
            && file.is_file()
        {
            attributes.set_file(&name.to_string_lossy(), file.len());
        }
        if self.path.as_deref() == Some(path) {
            // The data is worth more than its description. `finish` tells of it.
            self.output = None;
        }
        self.products.push(attributes);
    }

    pub fn finish(self) -> anyhow::Result<()> {
        let Some(mut output) = self.output else {
            anyhow::ensure!(self.path.is_none(), "--umarf names an output; give it its own file");
            return Ok(());
        };
        serde_json::to_writer_pretty(&mut output, &self.products)?;
        writeln!(output)?;
        output.finish()
    }
}
