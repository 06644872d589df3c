//! Why a whole file cannot be read.

/// A fault that ends the reading of a file of delays, or of a station list.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// Reading failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The file is damaged netCDF, or cannot be read as COST-716.
    #[error(transparent)]
    Format(#[from] crate::Error),
    /// The file was packed by `compress`, as older IGS products are.
    #[error("it is packed by `compress`, so pipe it through `zcat`")]
    Packed,
    /// The file is netCDF of some other kind.
    #[error(
        "this netCDF file has neither SuomiNet's variable total_delay nor GPS-Met's totalDelay"
    )]
    OtherNetcdf,
    /// The file is too large to hold in memory.
    #[error("it has more than {limit} {unit}, so split it")]
    #[non_exhaustive]
    TooLarge {
        /// The most that is read.
        limit: usize,
        /// What the limit counts.
        unit: &'static str,
    },
    /// A netCDF file lacks something that every sample needs.
    #[error("it has no readable {name}")]
    #[non_exhaustive]
    Absent {
        /// The variable or attribute.
        name: &'static str,
    },
    /// A netCDF variable cannot be matched with the delays.
    #[error("{variable} has the dimensions {found:?}; expected some of {expected:?}")]
    #[non_exhaustive]
    Dimensions {
        /// Its name.
        variable: &'static str,
        /// Its dimensions.
        found: Vec<String>,
        /// The dimensions of the delays.
        expected: Vec<String>,
    },
    /// The times of a netCDF file have an unknown unit.
    #[error("{variable} has the unit {found:?}; expected {expected}")]
    #[non_exhaustive]
    TimeUnit {
        /// Its name.
        variable: &'static str,
        /// Its unit.
        found: String,
        /// What would fit.
        expected: &'static str,
    },
    /// No line of a station list names its columns.
    #[error(
        "no line names the columns; expected `station` and at least one more, such as \
         `height_above_sea_level`, `latitude` or `longitude`"
    )]
    NoHeader,
    /// The name of a column in a station list leaves its meaning in doubt.
    #[error("line {line}: the column {name:?} {fault}")]
    #[non_exhaustive]
    Column {
        /// Counted from 1.
        line: usize,
        /// As the list spells it.
        name: String,
        /// What is wrong with it, and what would fit.
        fault: &'static str,
    },
}
