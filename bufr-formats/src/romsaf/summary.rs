//! What a catalogue says of one occultation.

use bufr_runtime::DateTime;

use crate::ropp::Profile;

/// The header of a profile, as far as the trace file and the archive list it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Summary {
    pub occ_id: String,
    pub leo_id: String,
    pub gns_id: String,
    pub start: Option<DateTime>,
    pub latitude: Option<f64>,
    pub longitude: Option<f64>,
    pub azimuth: Option<f64>,
    pub pcd: Option<u16>,
}

impl Summary {
    pub fn of(profile: &Profile) -> Self {
        Self {
            occ_id: profile.occ_id(),
            leo_id: crate::ropp::identifier(&profile.leo_id),
            gns_id: profile.transmitter_id(),
            start: profile.start,
            latitude: profile.reference.lat,
            longitude: profile.reference.lon,
            azimuth: profile.reference.azimuth,
            pcd: profile.pcd,
        }
    }
}
