//! Why a file gives no profile.

/// Why a file gives no profile.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The file cannot be read as netCDF, or is a faulty ROPP file.
    #[error(transparent)]
    File(#[from] crate::Error),
    /// The file is netCDF of some other kind.
    #[error(
        "not a ROPP file (it has no variable leo_id), an atmPrf file (Bend_ang), a wetPf2 file \
         (Vp or sph), or a retrieval of the AWS archive (refractivity)"
    )]
    OtherNetcdf,
    /// The file holds the signals from which a profile is yet to be retrieved.
    #[error("it holds excess phases and no profile; give the atmPrf or refractivityRetrieval file")]
    ExcessPhase,
    /// The file is a `zgrid` or a `trace` file.
    #[error("it is a zgrid or trace file of level 3, and has no profile")]
    Level3,
    /// A variable does not have one value for each level.
    #[error("{name} has {found} values, where {expected} would fit")]
    #[non_exhaustive]
    Misshapen {
        /// The variable.
        name: String,
        /// How many values it has.
        found: u64,
        /// How many the other variables imply.
        expected: usize,
    },
    /// A block has more levels than the limit.
    #[error("{name} has {found} levels, but the limit is {limit}")]
    #[non_exhaustive]
    TooManyLevels {
        /// The variable.
        name: String,
        /// How many levels it claims.
        found: u64,
        /// What [`Product::with_max_levels`](super::Product::with_max_levels) allows.
        limit: usize,
    },
}
