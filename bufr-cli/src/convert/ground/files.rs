//! A COST file as the output of a converter.

use std::io::Write;
use std::path::{Path, PathBuf};

use bufr_formats::cost::{self, FileName, Station};

use crate::convert::account::{Account, counted};
use crate::convert::destination::{Destination, output_name};
use crate::convert::spool::Spool;
use crate::output::Output;

/// One COST file, which in a folder is named after all that it holds.
pub struct CostOutput {
    destination: Destination,
    name: Option<FileName>,
    /// Holds the blocks while the file's name is not known.
    spool: Spool,
    /// The file that `-o` names, from the first block on.
    output: Option<Output>,
    blocks: usize,
    samples: usize,
}

impl CostOutput {
    pub fn new(option: &Path, inputs: Vec<PathBuf>) -> anyhow::Result<Self> {
        let destination = Destination::new(Some(option), inputs)?;
        destination.check()?;
        Ok(Self {
            destination,
            name: None,
            spool: Spool::new(),
            output: None,
            blocks: 0,
            samples: 0,
        })
    }

    pub fn push(&mut self, station: &Station, account: &mut Account) -> anyhow::Result<()> {
        let mut block = Vec::new();
        if let Err(error) = cost::write(station, &mut block) {
            account.error("station", "cannot write COST", error);
            return Ok(());
        }
        self.name.get_or_insert_with(|| FileName::of(station)).include(station);
        self.samples += station.samples.len();
        self.blocks += 1;
        if let (None, Some(path)) = (&self.output, &self.destination.file) {
            self.output = Some(self.destination.create(path)?);
        }
        match &mut self.output {
            Some(output) => Ok(output.write_all(&block)?),
            None => self.spool.push(&block),
        }
    }

    /// Writes the file, and says what it holds.
    pub fn finish(self) -> anyhow::Result<String> {
        let Some(name) = self.name else { return Ok("wrote nothing".into()) };
        let path = self.destination.path(&name.to_string());
        let blocks = counted(self.blocks, "station block");
        let samples = counted(self.samples, "sample");
        let mut output = self.output.map_or_else(|| self.destination.create(&path), Ok)?;
        self.spool.drain(|block| Ok(output.write_all(block)?))?;
        output.finish()?;
        Ok(format!("wrote {blocks} with {samples} to {}", output_name(&path)))
    }
}
