//! The names that files use for satellites and centres, and their WMO codes.

mod layer;
mod namelist;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::{Error, text};
use layer::Layer;
pub(crate) use layer::{Centre, Satellite};

/// 0 01 007 has 10 bits, and all ones is missing.
const MAX_SATELLITE: u16 = 1022;
/// Common Code Table C-11 ends far below this, and a year in place of a centre lies above it.
const MAX_CENTRE: u16 = 999;

/// Picks one table of a layer.
type Table<T> = fn(&Layer) -> &BTreeMap<String, T>;

/// The codes of satellites, instruments, constellations and centres.
///
/// `Codes::default()` has the bundled ones. Entries added later take precedence.
///
/// A satellite or centre that has no name goes by its code in four digits, such as `0269`.
///
/// ```
/// let mut codes = bufr_formats::Codes::default();
/// codes.add_toml(&b"[satellites]\nKOM5 = { satellite = 825, instrument = 103 }"[..])?;
/// # Ok::<(), bufr_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Codes {
    /// The latest first.
    layers: Vec<Layer>,
}

impl Default for Codes {
    fn default() -> Self {
        let bundled = toml::from_str(include_str!("bundled.toml"));
        Self { layers: vec![bundled.expect("the bundled codes are tested")] }
    }
}

impl Codes {
    /// Adds the entries of a TOML file in the form that the manual gives.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or has an unknown key or a wrong value.
    pub fn add_toml(&mut self, input: impl Read) -> Result<(), Error> {
        let text = text::read_all(input)?;
        let layer = toml::from_str(&text).map_err(|error: toml::de::Error| {
            let before = text.bytes().take(error.span().map_or(0, |span| span.start));
            Error::syntax(1 + before.filter(|&byte| byte == b'\n').count(), error.message())
        })?;
        self.layers.insert(0, layer);
        Ok(())
    }

    /// Adds the entries of ROPP's Fortran namelist file, `roppbufrcodes.nl`.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or is not such a namelist.
    pub fn add_namelist(&mut self, input: impl Read) -> Result<(), Error> {
        self.layers.insert(0, namelist::parse(&text::read_all(input)?)?);
        Ok(())
    }

    /// Adds the entries of a file: a namelist if its name ends in `.nl`, and otherwise TOML.
    ///
    /// # Errors
    ///
    /// As for [`add_toml`](Self::add_toml) and [`add_namelist`](Self::add_namelist).
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let file = File::open(path)?;
        if path.extension().is_some_and(|extension| extension == "nl") {
            self.add_namelist(file)
        } else {
            self.add_toml(file)
        }
    }

    /// The ICAO location indicator with which a centre heads its bulletins of occultations. A
    /// centre that is not known to send any gets its [`ground_origin`](Self::ground_origin).
    pub fn origin(&self, centre: u16) -> Option<&str> {
        let listed = self.centre_with_code(centre).and_then(|(_, entry)| entry.icao.as_deref());
        listed.or_else(|| self.ground_origin(centre))
    }

    /// The ICAO location indicator with which a centre heads its bulletins of ground GNSS data.
    ///
    /// ```
    /// let codes = bufr_formats::Codes::default();
    /// assert_eq!(codes.ground_origin(94), Some("EKCH"));
    /// assert_eq!(codes.origin(94), Some("EKMI"));
    /// ```
    pub fn ground_origin(&self, centre: u16) -> Option<&str> {
        self.layers.iter().find_map(|layer| {
            let own = layer.ground_origins.iter().find(|(_, centres)| centres.contains(&centre));
            let general = || {
                let mut entries = layer.centres.values();
                entries.find(|entry| entry.centre == centre)?.icao.as_deref()
            };
            own.map(|(origin, _)| origin.as_str()).or_else(general)
        })
    }

    /// The entries of a table in all layers, the latest first.
    fn entries<'a, T: 'a>(&'a self, table: Table<T>) -> impl Iterator<Item = (&'a str, &'a T)> {
        self.layers.iter().flat_map(table).map(|(name, entry)| (name.as_str(), entry))
    }

    fn named<T>(&self, table: Table<T>, name: &str) -> Option<&T> {
        self.entries(table).find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, entry)| entry)
    }

    fn name_of(&self, table: Table<u16>, code: u16) -> Option<&str> {
        self.entries(table).find(|&(_, &entry)| entry == code).map(|(name, _)| name)
    }

    /// The entry with this name, or else one that shares its first three characters.
    fn named_like<T>(&self, table: Table<T>, name: &str) -> Option<&T> {
        let stem = name.get(..3)?;
        let similar = || self.entries(table).find(|(key, _)| starts_with(key, stem));
        self.named(table, name).or_else(|| similar().map(|(_, entry)| entry))
    }

    pub(crate) fn satellite(&self, name: &str) -> Option<Satellite> {
        let named = |name: &str| self.named(|layer| &layer.satellites, name).copied();
        let numbered = || {
            let satellite = code_in_name(name, MAX_SATELLITE)?;
            Some(Satellite { satellite, instrument: None })
        };
        named(name)
            .or_else(|| named(&current_name(name)))
            .or_else(numbered)
            .or_else(|| named_by_cdaac(name))
    }

    /// A name that [`satellite`](Self::satellite) turns back into this code.
    ///
    /// Fleets share one satellite code, so an entry that also has the instrument comes first.
    pub(crate) fn satellite_name(&self, code: u16, instrument: Option<u16>) -> Option<&str> {
        let leads_back = |name| self.satellite(name).is_some_and(|entry| entry.satellite == code);
        self.entries(|layer| &layer.satellites)
            .filter(|&(name, entry)| entry.satellite == code && leads_back(name))
            .min_by_key(|&(name, entry)| {
                (entry.instrument != instrument, current_name(name) != name)
            })
            .map(|(name, _)| name)
    }

    pub(crate) fn constellation(&self, letter: char) -> Option<u16> {
        self.named(|layer| &layer.constellations, letter.encode_utf8(&mut [0; 4])).copied()
    }

    pub(crate) fn constellation_letter(&self, code: u16) -> Option<char> {
        self.name_of(|layer| &layer.constellations, code)?.chars().next()
    }

    /// The entry whose name starts `text`; of several, the longest.
    pub(crate) fn centre(&self, text: &str) -> Option<Centre> {
        let named = self
            .entries(|layer| &layer.centres)
            .filter(|(name, _)| starts_with(text, name))
            .min_by_key(|(name, _)| std::cmp::Reverse(name.len()));
        let numbered = || {
            let centre = code_in_name(text, MAX_CENTRE)?;
            Some(Centre { centre, sub_centre: 0, icao: None, name: None })
        };
        named.map(|(_, entry)| entry.clone()).or_else(numbered)
    }

    /// A name that [`centre`](Self::centre) turns back into this code.
    pub(crate) fn centre_name(&self, code: u16) -> Option<&str> {
        let (key, entry) = self.centre_with_code(code)?;
        let leads_back = |name: &&str| self.centre(name).is_some_and(|entry| entry.centre == code);
        entry.name.as_deref().into_iter().chain([key]).find(leads_back)
    }

    fn centre_with_code(&self, code: u16) -> Option<(&str, &Centre)> {
        self.entries(|layer| &layer.centres).find(|(_, entry)| entry.centre == code)
    }

    /// The centre that made a background, which may also be a processing centre.
    pub(crate) fn background(&self, source: &str) -> Option<u16> {
        let listed = self.named_like(|layer| &layer.backgrounds, source).copied();
        listed.or_else(|| self.centre(source).map(|entry| entry.centre))
    }

    /// One word that [`background`](Self::background) turns back into this code.
    pub(crate) fn background_name(&self, code: u16) -> Option<&str> {
        let listed = self.name_of(|layer| &layer.backgrounds, code);
        let name = listed.or_else(|| self.centre_name(code)?.split(' ').next())?;
        (self.background(name) == Some(code)).then_some(name)
    }

    /// A variant stream, such as `KNM3`, takes its parent's code.
    pub(crate) fn analysis_centre(&self, name: &str) -> Option<u16> {
        self.named_like(|layer| &layer.analysis_centres, name.trim_end_matches('_')).copied()
    }
}

/// What stands in place of the name of a satellite or centre that has none.
///
/// It has no letter, because producers number their own satellites in forms such as `S128`.
pub(crate) fn code_as_name(code: u16) -> String {
    format!("{code:04}")
}

/// The inverse of [`code_as_name`], for the first word of `text`.
fn code_in_name(text: &str, max: u16) -> Option<u16> {
    let word = text.split(' ').next()?;
    let is_code = word.len() == 4 && word.bytes().all(|byte| byte.is_ascii_digit());
    word.parse().ok().filter(|&code| is_code && code <= max)
}

fn starts_with(text: &str, prefix: &str) -> bool {
    text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

/// The codes for those of CDAAC's names that ROPP lacks. The satellites of a commercial fleet
/// share one code, so it does not lead back to a name.
fn named_by_cdaac(name: &str) -> Option<Satellite> {
    let (satellite, instrument) = match name.as_bytes() {
        b"KOM5" => (825, 103),
        [b'G', b'O', b'0'..=b'9', b'0'..=b'9'] => (265, 526),
        [b'G', b'N', b'0'..=b'9', b'0'..=b'9'] => (267, 534),
        [b'S', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9'] => (269, 530),
        _ => return None,
    };
    Some(Satellite { satellite, instrument: Some(instrument) })
}

/// The name of a satellite in ROPP 11, given one that earlier releases used.
fn current_name(name: &str) -> String {
    let name = name.to_ascii_uppercase();
    match name.as_bytes() {
        [b'C', b'H', _, _] => "CHMP".into(),
        b"GRC1" => "GRAA".into(),
        b"GRC2" => "GRAB".into(),
        b"G001" => "FY3C".into(),
        b"G002" => "FY3D".into(),
        [b'C', b'O', b'0'..=b'9', _] => name.replacen("CO", "C0", 1),
        [b'M', b'T', b'P', _] => name.replacen("MTP", "MET", 1),
        _ => name,
    }
}
