//! GNSS radio occultation, 3 10 026.
//!
//! ```
//! use bufr_templates::ro::{Band, BendingLevel, Quality, Signal};
//!
//! let level = BendingLevel {
//!     signals: [Signal::on(Band::Corrected), Signal::on(Band::L1)].into(),
//!     ..BendingLevel::default()
//! };
//! assert_eq!(level.l1(), Some(&level.signals[1]));
//! assert_eq!(level.l2(), None);
//! assert!(Quality::BENDING_NON_NOMINAL.summarised().contains(Quality::NON_NOMINAL));
//! ```

use bufr_runtime::Number;

bufr_runtime::include_module!("ro");

/// Frequencies are stored in steps of 100 MHz.
type Frequency = Number<7, -8, 0>;

/// What a [`Signal`]'s frequency stands for. Producers order and round frequencies differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Band {
    /// 0 Hz: the combination that removes the ionosphere.
    Corrected,
    /// The upper band, 1.5 or 1.6 GHz: L1, E1 or B1.
    L1,
    /// The lower band, 1.1 to 1.3 GHz: L2, and also L5 and E5, which this step cannot tell from it.
    L2,
}

impl Band {
    fn of(frequency: Frequency) -> Option<Self> {
        match frequency.raw() {
            0 => Some(Self::Corrected),
            15..=16 => Some(Self::L1),
            11..=13 => Some(Self::L2),
            _ => None,
        }
    }
}

impl Signal {
    /// A signal with the nominal frequency of `band`, and no values yet.
    pub fn on(band: Band) -> Self {
        let steps = match band {
            Band::Corrected => 0,
            Band::L1 => 16,
            Band::L2 => 12,
        };
        Self { frequency: Frequency::from_raw(steps).unwrap_or_default(), ..Self::default() }
    }

    /// The band of the frequency, if it is in one.
    pub fn band(&self) -> Option<Band> {
        Band::of(self.frequency)
    }
}

impl BendingLevel {
    /// The first signal in `band`.
    pub fn signal(&self, band: Band) -> Option<&Signal> {
        self.signals.iter().find(|signal| signal.band() == Some(band))
    }

    /// The ionosphere-corrected bending.
    pub fn corrected(&self) -> Option<&Signal> {
        self.signal(Band::Corrected)
    }

    /// The bending in the upper band.
    pub fn l1(&self) -> Option<&Signal> {
        self.signal(Band::L1)
    }

    /// The bending in the lower band.
    pub fn l2(&self) -> Option<&Signal> {
        self.signal(Band::L2)
    }
}

impl<'a> BendingLevelView<'a> {
    /// The first signal in `band`.
    pub fn signal(&self, band: Band) -> Option<SignalView<'a>> {
        self.signals().find(|signal| Band::of(signal.frequency()) == Some(band))
    }
}

impl Quality {
    /// The flags of which any one makes the whole occultation non-nominal.
    pub const FAULTS: Self = Self::EXCESS_PHASE_NON_NOMINAL
        .union(Self::BENDING_NON_NOMINAL)
        .union(Self::REFRACTIVITY_NON_NOMINAL)
        .union(Self::METEOROLOGY_NON_NOMINAL)
        .union(Self::BACKGROUND_NON_NOMINAL);

    /// These flags, with [`NON_NOMINAL`](Self::NON_NOMINAL) set exactly if one of
    /// [`FAULTS`](Self::FAULTS) is. Missing stays missing.
    #[must_use]
    pub const fn summarised(mut self) -> Self {
        if !self.is_missing() {
            self.set(Self::NON_NOMINAL, self.intersects(Self::FAULTS));
        }
        self
    }
}
