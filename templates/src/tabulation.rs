//! How each template is best shown as a table.

use core::ops::RangeInclusive;

use bufr_runtime::Descriptor;
use bufr_runtime::schema::{Member, Schema};

const MEAN_FREQUENCY: Descriptor = Descriptor::new(0, 2, 121);
const ELEVATION: Descriptor = Descriptor::new(0, 7, 21);

/// A level of an occultation has up to three signals. That at frequency 0 is the corrected one.
static OCCULTATION: Tabulation = Tabulation {
    rows_are_subsets: false,
    featured_items: &[
        FeaturedItem { prefix: "", key: MEAN_FREQUENCY, values: 0..=0 },
        // Producers round 1.575 GHz either way.
        FeaturedItem { prefix: "l1_", key: MEAN_FREQUENCY, values: 1_500_000_000..=1_600_000_000 },
        FeaturedItem { prefix: "l2_", key: MEAN_FREQUENCY, values: 1_200_000_000..=1_200_000_000 },
    ],
};

/// Of the 25 path delays, usually only that at the zenith has a value.
static GROUND_GNSS: Tabulation = Tabulation {
    rows_are_subsets: true,
    featured_items: &[FeaturedItem { prefix: "zenith_", key: ELEVATION, values: 90..=90 }],
};

static PLAIN: Tabulation = Tabulation { rows_are_subsets: false, featured_items: &[] };

pub(crate) fn of(template: &str) -> &'static Tabulation {
    match template {
        "ro" => &OCCULTATION,
        "gnss" => &GROUND_GNSS,
        _ => &PLAIN,
    }
}

pub(crate) struct Tabulation {
    /// Otherwise they are the items of the first replication, if there is one.
    rows_are_subsets: bool,
    pub featured_items: &'static [FeaturedItem],
}

impl Tabulation {
    pub fn main_block(&self, schema: &Schema) -> Option<&'static str> {
        if self.rows_are_subsets {
            return None;
        }
        schema.members.iter().find_map(|member| match member {
            Member::Replication(list) => Some(list.name),
            Member::Field(_) => None,
        })
    }
}

/// An item of a replication that matters enough to get columns of its own in the row around it,
/// such as the path delay at the zenith. It is the first item whose key has one of the values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FeaturedItem {
    prefix: &'static str,
    key: Descriptor,
    values: RangeInclusive<i64>,
}

impl FeaturedItem {
    /// What the names of its columns start with, such as `zenith_`. It may be empty.
    pub fn prefix(&self) -> &'static str {
        self.prefix
    }

    /// The field of the item that tells it from the others.
    pub fn key(&self) -> Descriptor {
        self.key
    }

    /// The values that the key may have, in its own unit.
    pub fn values(&self) -> RangeInclusive<i64> {
        self.values.clone()
    }
}
