//! The names of files at level 3.

use std::fmt;

use super::parts::{Mode, four_digits, is_word};

/// The name of a file with gridded means, at level 3.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GridName {
    /// Whether this is the `trace` file that goes with a `zgrid` file.
    pub trace: bool,
    /// Six characters, such as `rbgmet`.
    pub product: String,
    /// Such as `metop` or `ecmwf@cosmic`.
    pub mission: String,
    /// A year, a month or an interval, such as `201103-201108`.
    pub period: String,
    /// How it was processed.
    pub mode: Mode,
    /// Up to four digits.
    pub software_version: u16,
    /// Up to four digits: 10 is version 1.0.
    pub product_version: u16,
}

impl GridName {
    /// The name of a `zgrid` file of product version 1.0 and software version 0.
    ///
    /// ```
    /// use bufr_formats::romsaf::{GridName, Mode};
    ///
    /// let mut name = GridName::new("rbgmet", "metop", "201107", Mode::Reprocessing);
    /// name.software_version = 372;
    /// assert_eq!(name.to_string(), "zgrid_rbgmet_metop_201107_R_0372_0010.nc");
    /// ```
    pub fn new(product: &str, mission: &str, period: &str, mode: Mode) -> Self {
        Self {
            trace: false,
            product: product.into(),
            mission: mission.into(),
            period: period.into(),
            mode,
            software_version: 0,
            product_version: 10,
        }
    }

    pub(super) fn parse(stem: &str, extension: &str) -> Option<Self> {
        let parts: Vec<_> = stem.split('_').collect();
        let [kind @ ("zgrid" | "trace"), product, mission, period, mode, software, version] =
            parts[..]
        else {
            return None;
        };
        let is_date = |date: &str| {
            matches!(date.len(), 4 | 6 | 8) && date.bytes().all(|byte| byte.is_ascii_digit())
        };
        let is_valid = extension == "nc"
            && product.len() == 6
            && is_word(product)
            && is_word(mission)
            && period.splitn(2, ['-', '–']).all(is_date);
        is_valid.then_some(Self {
            trace: kind == "trace",
            software_version: four_digits(software)?,
            product_version: four_digits(version)?,
            ..Self::new(product, mission, period, mode.parse().ok()?)
        })
    }
}

impl fmt::Display for GridName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { product, mission, period, mode, software_version, product_version, .. } = self;
        let kind = if self.trace { "trace" } else { "zgrid" };
        write!(
            out,
            "{kind}_{product}_{mission}_{period}_{mode}_{software_version:04}_{product_version:04}.nc"
        )
    }
}
