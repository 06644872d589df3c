//! Seeded random descriptor lists, and messages of them with known values.
//!
//! ```
//! use bufr_tests::{flat, random};
//!
//! let mut decoder = bufr_dynamic::Decoder::new().with_tables(random::tables());
//! let case = random::Case::new(7);
//! assert_eq!(flat::of_dynamic(decoder.decode(&case.message())?), case.values, "{case}");
//! # Ok::<(), bufr_dynamic::Error>(())
//! ```

mod lists;

use std::fmt;

use bufr_runtime::{DateTime, Descriptor, Header, Message};
use bufr_tables::{Layout, Tables};
use fastrand::Rng;

use crate::flat::Flat;
use crate::reference::{self, Sample, Style};
pub use lists::{LOCAL_TABLE, descriptors, tables};

/// The numbers of subsets. The larger ones reach the vector loops.
const SIZES: [usize; 8] = [1, 2, 2, 3, 3, 5, 9, 18];

/// A random list, and a random message of it from the bit-at-a-time reference.
pub struct Case {
    /// What it was made from. Odd seeds are compressed.
    pub seed: u64,
    /// Section 3.
    pub descriptors: Vec<Descriptor>,
    /// The descriptors, resolved in [`tables`].
    pub layout: Layout,
    /// Section 1 and the flags of Section 3.
    pub header: Header<'static>,
    /// How many subsets there are.
    pub subsets: usize,
    /// The message.
    pub bytes: Vec<u8>,
    /// Its values, subset after subset.
    pub values: Flat,
    /// For each quality value and marker, its index in `values` and that of the item it is about.
    pub ties: Vec<(usize, usize)>,
}

impl Case {
    /// A message as this project's encoders write it.
    pub fn new(seed: u64) -> Self {
        Self::in_style(seed, Style::Canonical)
    }

    /// A message as another encoder might write it.
    pub fn in_style(seed: u64, style: Style) -> Self {
        let descriptors = descriptors(seed);
        let layout = Layout::resolve(&tables(), &descriptors).expect("random lists resolve");
        let mut header = Header::new(Tables::LATEST_VERSION, DateTime::new(2026, 1, 1, 0, 0, 0));
        header.compressed = seed % 2 == 1;
        let mut rng = Rng::with_seed(!seed);
        let subsets = SIZES[rng.usize(..SIZES.len())];
        let Sample { bytes, values, ties } =
            reference::sample_in(style, &layout, &descriptors, &header, subsets, &mut rng);
        Self { seed, descriptors, layout, header, subsets, bytes, values, ties }
    }

    /// The message, parsed.
    pub fn message(&self) -> Message<'_> {
        Message::parse(&self.bytes).expect("the reference writes sound sections")
    }
}

/// The seed and the descriptors, for the message of a failed test.
impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "seed {}:", self.seed)?;
        self.descriptors.iter().try_for_each(|descriptor| write!(out, " {descriptor}"))
    }
}
