//! Holds output until its name, numbering or dimensions are known, on disk once it is large.

use std::io::{self, BufReader, Read, Seek, Write};

use anyhow::Context;
use tempfile::SpooledTempFile;

const IN_MEMORY: usize = 1 << 20;
const TROUBLE: &str = "cannot use a temporary file";

/// A queue of records.
pub struct Spool {
    file: SpooledTempFile,
    len: usize,
}

impl Spool {
    pub fn new() -> Self {
        Self { file: SpooledTempFile::new(IN_MEMORY), len: 0 }
    }

    pub fn push(&mut self, record: &[u8]) -> anyhow::Result<()> {
        self.len += 1;
        self.file.write_all(&[&record.len().to_ne_bytes(), record].concat()).context(TROUBLE)
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Hands over the records in the order in which they came.
    pub fn drain(
        mut self,
        mut handle: impl FnMut(&[u8]) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        self.file.rewind().context(TROUBLE)?;
        let mut file = BufReader::new(self.file);
        let mut next = || -> io::Result<Vec<u8>> {
            let mut len = [0; size_of::<usize>()];
            file.read_exact(&mut len)?;
            let mut record = vec![0; usize::from_ne_bytes(len)];
            file.read_exact(&mut record).map(|()| record)
        };
        (0..self.len).try_for_each(|_| handle(&next().context(TROUBLE)?))
    }
}
