//! The library's errors in the command's words.

use bufr_frames::{Error, ErrorKind};

use crate::report::Usage;
use crate::table_args::TableArgs;

/// The error with the flag that would help, if one would.
pub fn explain(error: &Error) -> String {
    let hint = match error.kind() {
        ErrorKind::Message(error) => return TableArgs::explain(error),
        ErrorKind::UnknownField { .. } => {
            " (`bufr query --list-fields FILE` lists a file's fields)"
        }
        ErrorKind::Apart { .. } => " (--rows subset)",
        ErrorKind::TooManyCells { .. } => " (--max-cells)",
        _ => "",
    };
    format!("{error}{hint}")
}

/// An error that ends the run. A fault in the query is wrong usage.
pub fn fatal(error: Error) -> anyhow::Error {
    match error.kind() {
        _ if error.is_usage() => Usage(explain(&error)).into(),
        // The command tells a closed pipe by its kind.
        ErrorKind::Io(cause) => std::io::Error::new(cause.kind(), cause.to_string()).into(),
        _ => error.into(),
    }
}
