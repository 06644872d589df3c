//! The ways to interpolate, and their names in a control file.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scheme {
    pub smoothing: Smoothing,
    pub logarithmic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Smoothing {
    None,
    ThreePoints,
    /// Over as many points as lie between two target heights.
    Adaptive,
}

const SCHEMES: [(&str, Scheme); 6] = [
    ("LIN", Scheme { smoothing: Smoothing::None, logarithmic: false }),
    ("LOG", Scheme { smoothing: Smoothing::None, logarithmic: true }),
    ("SGLIN", Scheme { smoothing: Smoothing::ThreePoints, logarithmic: false }),
    ("SGLOG", Scheme { smoothing: Smoothing::ThreePoints, logarithmic: true }),
    ("ASGLIN", Scheme { smoothing: Smoothing::Adaptive, logarithmic: false }),
    ("ASGLOG", Scheme { smoothing: Smoothing::Adaptive, logarithmic: true }),
];

impl Scheme {
    /// `name` is in upper case.
    pub fn named(name: &str) -> Option<Self> {
        SCHEMES.into_iter().find(|&(other, _)| other == name).map(|(_, scheme)| scheme)
    }

    pub fn name(self) -> &'static str {
        SCHEMES.into_iter().find(|&(_, other)| other == self).map_or("", |(name, _)| name)
    }
}
