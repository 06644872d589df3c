//! The entries of one file of codes.

use std::collections::BTreeMap;

use serde::Deserialize;

/// Each table maps a name to its codes. `bundled.toml` explains them.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Layer {
    pub satellites: BTreeMap<String, Satellite>,
    pub constellations: BTreeMap<String, u16>,
    pub centres: BTreeMap<String, Centre>,
    pub backgrounds: BTreeMap<String, u16>,
    pub analysis_centres: BTreeMap<String, u16>,
    pub ground_origins: BTreeMap<String, Vec<u16>>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Satellite {
    pub satellite: u16,
    pub instrument: Option<u16>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Centre {
    pub centre: u16,
    #[serde(default)]
    pub sub_centre: u16,
    pub icao: Option<String>,
    pub name: Option<String>,
}
