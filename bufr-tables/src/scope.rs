//! Which messages a set of tables is for.

use std::fmt;

/// What Section 1 says about a message's local tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Origin {
    pub centre: u16,
    pub sub_centre: u16,
    pub version: u8,
}

/// The messages that a set of tables is for. A narrower scope sorts after a wider one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scope {
    Master {
        version: u8,
    },
    Local {
        /// ecCodes ties a few local tables to one master version.
        master_version: Option<u8>,
        producer: Producer,
        version: u8,
    },
}

/// The three ways in which published tables name their producer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Producer {
    /// NCEP: a centre with all its sub-centres.
    Centre(u16),
    /// OPERA: 256 x sub-centre + centre, or else a centre with all its sub-centres.
    Combined(u32),
    /// ecCodes: one sub-centre.
    SubCentre { centre: u16, sub_centre: u16 },
}

impl Scope {
    pub fn is_local(self) -> bool {
        matches!(self, Self::Local { .. })
    }

    /// Whether these are local tables of the producer of `origin`, in whatever version.
    pub fn is_of(self, origin: Origin) -> bool {
        matches!(self, Self::Local { producer, .. } if producer.covers(origin))
    }

    pub fn covers(self, stated_master: u8, origin: Option<Origin>) -> bool {
        match (self, origin) {
            (Self::Master { version }, _) => version == stated_master,
            (Self::Local { .. }, None) => false,
            (Self::Local { master_version, producer, version }, Some(origin)) => {
                version == origin.version
                    && producer.covers(origin)
                    && master_version.is_none_or(|tied| tied == stated_master)
            }
        }
    }
}

impl Producer {
    fn covers(self, origin: Origin) -> bool {
        match self {
            Self::Centre(centre) => centre == origin.centre,
            Self::Combined(number) => {
                let centre = u32::from(origin.centre);
                let with_sub_centre = 256 * u32::from(origin.sub_centre) + centre;
                number == centre || (centre < 256 && number == with_sub_centre)
            }
            Self::SubCentre { centre, sub_centre } => {
                centre == origin.centre && sub_centre == origin.sub_centre
            }
        }
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Master { version } => write!(out, "master version {version}"),
            Self::Local { master_version, producer, version } => {
                write!(out, "{producer}, local version {version}")?;
                master_version.map_or(Ok(()), |tied| write!(out, ", master version {tied}"))
            }
        }
    }
}

impl fmt::Display for Producer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Centre(centre) => write!(out, "centre {centre}"),
            Self::Combined(centre @ ..256) => write!(out, "centre {centre}"),
            Self::Combined(both) => write!(out, "centre {}, sub-centre {}", both % 256, both / 256),
            Self::SubCentre { centre, sub_centre } => {
                write!(out, "centre {centre}, sub-centre {sub_centre}")
            }
        }
    }
}
