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
    /// A netCDF-4 file is compressed by a filter that is not built in.
    #[error(
        "its variables are compressed with {}, which cannot be read; \
         `nccopy -F none IN OUT` makes a copy that can",
        filter_name(*id)
    )]
    #[non_exhaustive]
    UnsupportedFilter {
        /// The number under which the HDF Group has registered the filter.
        id: u32,
    },
    /// A message cannot be encoded or decoded.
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

fn filter_name(id: u32) -> String {
    let name = match id {
        307 => "bzip2",
        32_000 => "LZF",
        32_001 => "Blosc",
        32_004 => "LZ4",
        32_008 => "bitshuffle",
        32_013 => "ZFP",
        32_015 => "zstd",
        32_017 => "SZ",
        32_026 => "Blosc2",
        _ => return format!("HDF5 filter {id}"),
    };
    format!("{name} (HDF5 filter {id})")
}
