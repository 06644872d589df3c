//! The `bufr` command inside a Python process.

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use pyo3::prelude::*;

use crate::errors::without_gil;

/// Runs a command line, whose first word is the program, and gives its exit status.
#[pyfunction]
pub fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
    without_gil(py, || {
        let status = bufr_cli::run_with(arguments);
        // Only a Rust program flushes at its end. With the output gone there is nothing to add.
        let _ = std::io::stdout().flush();
        Ok((0..=u8::MAX).find(|&code| ExitCode::from(code) == status).unwrap_or(1))
    })
}
