//! Why a file cannot be read or written.

/// A fault that stops the work on a file, a station or a profile.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// A text file breaks its format.
    #[error("line {line}: {message}")]
    Syntax {
        /// Counted from 1.
        line: usize,
        /// What was found, and what would fit.
        message: String,
    },
    /// The input is not in the format, or the output format cannot hold it.
    #[error("{0}")]
    Invalid(String),
    /// A file claims more than a limit allows.
    #[error("{0}")]
    TooLarge(String),
    /// A message cannot be encoded.
    #[error(transparent)]
    Bufr(#[from] bufr_runtime::Error),
    /// A heading cannot be made.
    #[error(transparent)]
    Gts(#[from] bufr_runtime::gts::Error),
}

impl Error {
    pub(crate) fn syntax(line: usize, message: impl Into<String>) -> Self {
        Self::Syntax { line, message: message.into() }
    }
}
