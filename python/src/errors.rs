//! Rust's errors and panics as Python's exceptions.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use bufr_frames::ErrorKind;
use pyo3::exceptions::PyOSError;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(bufr.errors, DecodeError);
import_exception!(bufr.errors, EncodeError);
import_exception!(bufr.errors, InternalError);
import_exception!(bufr.errors, QueryError);
import_exception!(bufr.errors, TableError);

/// Runs `work` while other Python threads go on. A panic becomes an ordinary exception.
pub fn without_gil<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    py.detach(|| catch_unwind(AssertUnwindSafe(work))).unwrap_or_else(|panic| {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let text = formatted.or(panic.downcast_ref::<&str>().copied());
        Err(internal(text.unwrap_or("a panic")))
    })
}

pub fn internal(cause: impl std::fmt::Display) -> PyErr {
    InternalError::new_err(format!("this is a fault in bufr, please report it: {cause}"))
}

pub fn of_frames(error: bufr_frames::Error) -> PyErr {
    match error.is_usage() || matches!(error.kind(), ErrorKind::TypeChanged { .. }) {
        true => QueryError::new_err(error.to_string()),
        false => DecodeError::new_err(error.to_string()),
    }
}

/// The exception that Python's own `open` or `read` would raise for this file.
pub fn of_file(error: io::Error, name: &str) -> PyErr {
    match error.raw_os_error().filter(|_| cfg!(unix)) {
        Some(code) => {
            let text = error.to_string().replace(&format!(" (os error {code})"), "");
            PyOSError::new_err((code, text, name.to_owned()))
        }
        None => error.into(),
    }
}
