//! The flags of the product confidence data (PCD), as ROPP numbers them.

/// The summary, which is on if any step is not nominal.
pub(crate) const NOT_NOMINAL: u16 = 1;
pub(crate) const RISING: u16 = 1 << 2;
pub(crate) const PHASE_NOT_NOMINAL: u16 = 1 << 3;
pub(crate) const BENDING_NOT_NOMINAL: u16 = 1 << 4;
pub(crate) const REFRACTIVITY_NOT_NOMINAL: u16 = 1 << 5;
pub(crate) const METEOROLOGY_NOT_NOMINAL: u16 = 1 << 6;
pub(crate) const OPEN_LOOP: u16 = 1 << 7;
pub(crate) const BACKGROUND_NOT_NOMINAL: u16 = 1 << 13;
/// The profile is a model's background, and no measurement.
pub(crate) const IS_BACKGROUND: u16 = 1 << 14;

/// The PCD with its summary bit on if any step is not nominal.
pub(crate) fn with_summary(pcd: u16) -> u16 {
    const STEPS: u16 = PHASE_NOT_NOMINAL
        | BENDING_NOT_NOMINAL
        | REFRACTIVITY_NOT_NOMINAL
        | METEOROLOGY_NOT_NOMINAL
        | BACKGROUND_NOT_NOMINAL;
    if pcd & STEPS == 0 { pcd } else { pcd | NOT_NOMINAL }
}
