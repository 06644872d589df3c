//! The one file that `copy` writes, or the many.

use std::collections::BTreeMap;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;

use crate::input::name_of;
use crate::output::Output;

/// Well within the usual limits on open files. Further files are opened for each message.
const MAX_OPEN_FILES: usize = 64;

pub struct Files<'a> {
    inputs: &'a [PathBuf],
    by_name: BTreeMap<String, File>,
    is_single: bool,
}

struct File {
    /// `None` once it is closed. It then has its name, and later messages are appended.
    output: Option<Output>,
    /// The serial number of the latest message in it.
    latest_serial: u64,
}

impl<'a> Files<'a> {
    /// All messages go to `path`, or to standard output.
    pub fn single(path: Option<&Path>, inputs: &'a [PathBuf]) -> anyhow::Result<Self> {
        let output = Some(Output::create(path, inputs)?.for_binary()?);
        let by_name = BTreeMap::from([(String::new(), File { output, latest_serial: 0 })]);
        Ok(Self { inputs, by_name, is_single: true })
    }

    /// Each name gets a file when its first message comes.
    pub fn split(inputs: &'a [PathBuf]) -> Self {
        Self { inputs, by_name: BTreeMap::new(), is_single: false }
    }

    /// Lets `write` add the message `serial` to the file `name`. It is told the serial number of the
    /// latest message there, or 0.
    pub fn append(
        &mut self,
        name: &str,
        serial: u64,
        write: impl FnOnce(&mut dyn Write, u64) -> io::Result<()>,
    ) -> anyhow::Result<()> {
        let name = if self.is_single { "" } else { name };
        if !self.by_name.contains_key(name) {
            let file = self.create(name)?;
            self.by_name.insert(name.to_owned(), file);
        }
        let file = self.by_name.get_mut(name).expect("it was just inserted");
        let latest_serial = std::mem::replace(&mut file.latest_serial, serial);
        match &mut file.output {
            Some(output) => Ok(write(output, latest_serial)?),
            None => {
                let fault = || format!("cannot write {}", name_of(Path::new(name)));
                let mut closed = OpenOptions::new().append(true).open(name).with_context(fault)?;
                write(&mut closed, latest_serial).with_context(fault)
            }
        }
    }

    fn create(&self, name: &str) -> anyhow::Result<File> {
        // A value that is only a hyphen must not mean standard output.
        let path = Path::new(".").join(name);
        if let Some(folder) = path.parent() {
            fs::create_dir_all(folder)
                .with_context(|| format!("cannot make the folder {}", name_of(folder)))?;
        }
        let output = Output::create(Some(&path), self.inputs)?;
        if self.by_name.len() < MAX_OPEN_FILES {
            return Ok(File { output: Some(output), latest_serial: 0 });
        }
        output.finish()?;
        Ok(File { output: None, latest_serial: 0 })
    }

    pub fn finish(self) -> anyhow::Result<()> {
        let mut outputs = self.by_name.into_values().filter_map(|file| file.output);
        outputs.try_for_each(Output::finish_unless_void)
    }
}
