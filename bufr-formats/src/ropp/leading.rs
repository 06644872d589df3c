//! The values that some producers send before the template: the sub-identifier of a commercial
//! satellite, and the type of an airborne instrument.

use bufr_runtime::{Descriptor, Encode, Leading, LeadingValue};
use bufr_templates::ro::Occultation;

use super::blocks::BufrExtras;
use crate::{Error, Tally};

const SATELLITE_SUB_ID: Descriptor = Descriptor::new(0, 1, 16);
const INSTRUMENT_TYPE: Descriptor = Descriptor::new(0, 2, 6);

/// Keeps the leading values of one subset.
pub(super) fn keep(leading: &Leading, extras: &mut BufrExtras) {
    let extra = |descriptor| {
        let number = leading.get(descriptor)?.number();
        Some(number.map_or(BufrExtras::MISSING, |number| number.to_f64()))
    };
    extras.satellite_sub_id = extra(SATELLITE_SUB_ID);
    extras.instrument_type = extra(INSTRUMENT_TYPE);
}

/// The inverse of [`keep`]. It is empty for a profile that has no such value.
pub(super) fn restore(extras: &BufrExtras, tally: &mut Tally) -> Result<Leading, Error> {
    let all =
        [(SATELLITE_SUB_ID, extras.satellite_sub_id), (INSTRUMENT_TYPE, extras.instrument_type)];
    let kept = || all.into_iter().filter_map(|(descriptor, extra)| Some((descriptor, extra?)));
    let descriptors: Vec<_> = kept().map(|(descriptor, _)| descriptor).collect();
    let mut leading = Occultation::leading(&descriptors)?;
    for (descriptor, value) in kept().filter(|&(_, value)| value != BufrExtras::MISSING) {
        let number = LeadingValue::Number((value as i64).into());
        if leading.set(descriptor, number).is_err() {
            tally.missing(format_args!("{descriptor} is outside what BUFR can hold"));
        }
    }
    Ok(leading)
}
