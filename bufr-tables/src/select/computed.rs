//! Fields that are put together from several elements.

/// A field that is put together from several elements, under the key that pdbufr gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Computed {
    /// `data_datetime`: the date and time. An absent hour, minute or second counts as 0.
    DateTime,
    /// `WMO_station_id`: the block number times 1000, plus the station number.
    WmoStationId,
    /// `WIGOS_station_id`: the four parts of the identifier, joined by hyphens.
    WigosStationId,
}

impl Computed {
    /// Every computed field.
    pub const ALL: &[Self] = &[Self::DateTime, Self::WmoStationId, Self::WigosStationId];

    /// The computed field that has this key.
    pub fn from_key(key: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|computed| computed.key() == key)
    }

    /// The key that names it.
    pub fn key(self) -> &'static str {
        match self {
            Self::DateTime => "data_datetime",
            Self::WmoStationId => "WMO_station_id",
            Self::WigosStationId => "WIGOS_station_id",
        }
    }

    /// The keys of the elements that it is made of, the most significant first.
    pub fn parts(self) -> &'static [&'static str] {
        match self {
            Self::DateTime => &["year", "month", "day", "hour", "minute", "second"],
            Self::WmoStationId => &["blockNumber", "stationNumber"],
            Self::WigosStationId => &[
                "wigosIdentifierSeries",
                "wigosIssuerOfIdentifier",
                "wigosIssueNumber",
                "wigosLocalIdentifierCharacter",
            ],
        }
    }
}
