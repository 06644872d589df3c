//! What a COST file holds.

use bufr_runtime::DateTime;
use bufr_runtime::gts::Status;

pub(crate) const UNKNOWN_DOMES: &str = "XXXXXXXXX";

/// One station's block of a COST file. Values have the file's units, and `None` is missing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Station {
    /// The project, such as `E-GVAP`.
    pub project: String,
    /// `OPER`, `DEMO` or `TEST`. Versions before 2.2 have none.
    pub status: Option<Status>,
    /// Four characters, or the nine of an IGS long name such as `ZIMM00CHE`.
    pub id: String,
    /// The DOMES number, which identifies the geodetic marker.
    pub domes: String,
    /// The site's name and country.
    pub site: String,
    /// The type of receiver.
    pub receiver: String,
    /// The type of antenna and radome.
    pub antenna: String,
    /// Degrees north.
    pub latitude: f64,
    /// Degrees east, from -180 to 360.
    pub longitude: f64,
    /// Of the antenna above the ellipsoid, in m.
    pub ellipsoid_height: Option<f64>,
    /// Of the antenna above the geoid, in m.
    pub geoid_height: Option<f64>,
    /// Of the antenna above the marker, in m.
    pub marker_height: Option<f64>,
    /// The time of the first sample, from which all samples take their date.
    pub start: DateTime,
    /// The time of processing.
    pub processed: Option<DateTime>,
    /// The processing centre: up to four characters, which a name may follow.
    pub centre: String,
    /// The processing software.
    pub software: String,
    /// The type of orbits.
    pub orbits: String,
    /// The source of the meteorological data.
    pub meteorology: String,
    /// Minutes between samples.
    pub sample_interval: Option<f64>,
    /// Minutes between batches.
    pub update_interval: Option<f64>,
    /// Minutes in a batch.
    pub batch_length: Option<f64>,
    /// The product confidence data of the header (PCDH): flags that say how the data was processed.
    pub flags: Option<u32>,
    /// In the file's order.
    pub samples: Vec<Sample>,
}

impl Station {
    /// A station with no samples, of which nothing else is known.
    pub fn new(id: &str, centre: &str, latitude: f64, longitude: f64, start: DateTime) -> Self {
        Self {
            project: String::new(),
            status: None,
            id: id.into(),
            domes: UNKNOWN_DOMES.into(),
            site: String::new(),
            receiver: String::new(),
            antenna: String::new(),
            latitude,
            longitude,
            ellipsoid_height: None,
            geoid_height: None,
            marker_height: None,
            start,
            processed: None,
            centre: centre.into(),
            software: String::new(),
            orbits: String::new(),
            meteorology: String::new(),
            sample_interval: None,
            update_interval: None,
            batch_length: None,
            flags: None,
            samples: Vec::new(),
        }
    }

    /// The identifier that starts [`centre`](Self::centre), such as `GFZ` or `BKG_`.
    pub fn centre_id(&self) -> &str {
        let word = self.centre.split(' ').next().unwrap_or_default();
        word.get(..4).unwrap_or(word)
    }
}

/// The values of one station at one time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// In UTC.
    pub time: DateTime,
    /// The product confidence data of the sample (PCDD): its quality and number of satellites.
    pub flags: Option<u32>,
    /// The zenith total delay, in mm.
    pub delay: Option<f64>,
    /// Its error, in mm.
    pub delay_error: Option<f64>,
    /// The zenith wet delay, in mm.
    pub wet_delay: Option<f64>,
    /// The integrated water vapour, in kg/m².
    pub water_vapour: Option<f64>,
    /// In hPa.
    pub pressure: Option<f64>,
    /// In K.
    pub temperature: Option<f64>,
    /// In %.
    pub relative_humidity: Option<f64>,
    /// The north-south gradient of the delay, in mm.
    pub north_gradient: Option<f64>,
    /// The east-west gradient of the delay, in mm.
    pub east_gradient: Option<f64>,
    /// In mm.
    pub north_gradient_error: Option<f64>,
    /// In mm.
    pub east_gradient_error: Option<f64>,
    /// The vertical total electron content, in TECU (10¹⁶/m²), whatever the file's version.
    pub electron_content: Option<f64>,
    /// The delays towards single satellites.
    pub slants: Vec<Slant>,
}

impl Sample {
    /// An error alone is no measurement.
    pub(crate) fn has_measurement(&self) -> bool {
        let measurements = [
            self.delay,
            self.wet_delay,
            self.water_vapour,
            self.pressure,
            self.temperature,
            self.relative_humidity,
            self.north_gradient,
            self.east_gradient,
            self.electron_content,
        ];
        measurements.iter().any(Option::is_some)
            || self.slants.iter().any(|slant| slant.delay.is_some())
    }
}

/// The delay towards one satellite.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Slant {
    /// The constellation's letter, such as `G` for GPS.
    pub constellation: Option<char>,
    /// The satellite's number in its constellation.
    pub prn: Option<u16>,
    /// In mm.
    pub delay: Option<f64>,
    /// In mm.
    pub delay_error: Option<f64>,
    /// Degrees clockwise from true north.
    pub azimuth: Option<f64>,
    /// Degrees above the horizon.
    pub elevation: Option<f64>,
}
