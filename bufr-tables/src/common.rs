//! The names of centres, satellites, instruments and data categories.
//!
//! They come from WMO's common code tables and Table A, which hold in every master version. A figure
//! that is reserved, not assigned or stands for a missing value has no name.
//!
//! ```
//! use bufr_tables::common;
//!
//! assert_eq!(common::centre(94), Some("Copenhagen"));
//! assert_eq!(common::satellite(3), Some("METOP-1 (Metop-B)"));
//! assert_eq!(common::category(3), Some("Vertical soundings (satellite)"));
//! assert_eq!(common::satellite(1023), None);
//! ```

use std::collections::BTreeMap;
use std::sync::LazyLock;

use bufr_runtime::Descriptor;

use crate::Tables;
use crate::bundled::{self, MASTER};

/// Names by a figure and, for the parts of what that figure stands for, a second figure.
type Names = BTreeMap<(u16, Option<u16>), String>;

static SUB_CENTRES: LazyLock<Names> =
    LazyLock::new(|| parse(include_str!("../data/sub-centres.csv")));
static CATEGORIES: LazyLock<Names> =
    LazyLock::new(|| parse(include_str!("../data/categories.csv")));

/// The name of an originating centre, from common code table C-11.
pub fn centre(centre: u16) -> Option<&'static str> {
    meaning(Descriptor::new(0, 1, 35), centre)
}

/// The name of one of a centre's sub-centres, from C-12. Sub-centre 0 means none, and has no name.
pub fn sub_centre(centre: u16, sub_centre: u16) -> Option<&'static str> {
    SUB_CENTRES.get(&(centre, Some(sub_centre))).map(String::as_str)
}

/// The name of a satellite, from C-5. The figure is the value of 0 01 007.
pub fn satellite(satellite: u16) -> Option<&'static str> {
    meaning(Descriptor::new(0, 1, 7), satellite)
}

/// The short name of a satellite instrument, from C-8. The figure is the value of 0 02 019.
pub fn instrument(instrument: u16) -> Option<&'static str> {
    meaning(Descriptor::new(0, 2, 19), instrument)
}

/// The name of a data category of Section 1, from Table A.
pub fn category(category: u8) -> Option<&'static str> {
    CATEGORIES.get(&(category.into(), None)).map(String::as_str)
}

/// The name of an international sub-category, from C-13. Only edition 4 states one.
pub fn subcategory(category: u8, international: u8) -> Option<&'static str> {
    CATEGORIES.get(&(category.into(), Some(international.into()))).map(String::as_str)
}

fn meaning(element: Descriptor, figure: u16) -> Option<&'static str> {
    let mut codes = MASTER.codes.all(element, Tables::LATEST_VERSION);
    let code = codes.find(|code| code.value == u64::from(figure))?;
    (!code.meaning.starts_with("Missing value")).then_some(&code.meaning)
}

fn parse(text: &str) -> Names {
    let mut names = Names::new();
    for line in text.lines() {
        if let [whole, part, name] = &bundled::cells(line)[..]
            && let Ok(whole) = whole.parse()
        {
            names.insert((whole, part.parse().ok()), name.to_string());
        }
    }
    names
}
