//! Between altitude and geopotential height, by Somigliana's normal gravity.

/// The gravity at one latitude.
#[derive(Clone, Copy)]
pub(crate) struct Gravity {
    /// At the surface, as a share of standard gravity.
    ratio: f64,
    /// The radius in metres at which gravity would fall with height as it does here.
    radius: f64,
}

impl Gravity {
    /// The equator stands in for a missing latitude.
    pub fn at(latitude: Option<f64>) -> Self {
        const FLATTENING: f64 = 0.003_352_811;
        let sine_squared = latitude.unwrap_or(0.0).to_radians().sin().powi(2);
        let gravity = 9.780_325_335_9 * (1.0 + 0.001_931_853 * sine_squared)
            / (1.0 - 0.081_819_f64.powi(2) * sine_squared).sqrt();
        let radius =
            6_378_137.0 / (1.0 + FLATTENING + 0.003_449_787 - 2.0 * FLATTENING * sine_squared);
        Self { ratio: gravity / 9.806_65, radius }
    }

    pub fn geopotential_height(self, altitude: f64) -> f64 {
        self.ratio * self.radius * altitude / (self.radius + altitude)
    }

    pub fn altitude(self, geopotential_height: f64) -> f64 {
        self.radius * geopotential_height / (self.ratio * self.radius - geopotential_height)
    }
}

/// The geopotential height of `altitude` metres at a latitude.
pub(crate) fn geopotential_height(altitude: f64, latitude: Option<f64>) -> f64 {
    Gravity::at(latitude).geopotential_height(altitude)
}
