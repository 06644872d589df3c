//! What guards the two picture codecs.

use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};

use crate::grib::error::Error;

/// Checks a picture's stated size before it is decoded. Its shape does not matter: it may be the
/// grid, the grid turned, or a single row.
pub(super) fn check_size(width: u32, height: u32, packed: usize) -> Result<(), Error> {
    if u64::from(width) * u64::from(height) != packed as u64 {
        return Err(Error::PictureSize { width, height, packed });
    }
    Ok(())
}

/// Runs one step of a codec. Both its error and its panic become an [`Error::Picture`].
pub(super) fn run_codec<T, E: Display>(
    codec: &'static str,
    step: impl FnOnce() -> Result<T, E>,
) -> Result<T, Error> {
    // The callers drop the codec's state on any error, so nothing half changed is seen again.
    let reason = match panic::catch_unwind(AssertUnwindSafe(step)) {
        Ok(Ok(result)) => return Ok(result),
        Ok(Err(error)) => error.to_string(),
        Err(_) => "the decoder failed on damaged data".to_owned(),
    };
    Err(Error::Picture { codec, reason })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error() {
        let error = run_codec("PNG", || -> Result<(), String> { panic!("index out of range") });
        assert!(matches!(error, Err(Error::Picture { codec: "PNG", .. })));
    }
}
