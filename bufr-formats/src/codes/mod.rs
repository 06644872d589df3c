//! The names that files use for satellites and centres, and their WMO codes.

mod namelist;

use std::collections::BTreeMap;
use std::io::Read;

use serde::Deserialize;

use crate::{Error, text};

/// The codes of satellites, instruments, constellations and centres.
///
/// `Codes::default()` has the bundled ones. Entries added later take precedence.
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

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Layer {
    satellites: BTreeMap<String, Satellite>,
    constellations: BTreeMap<String, u16>,
    centres: BTreeMap<String, Centre>,
    backgrounds: BTreeMap<String, u16>,
    analysis_centres: BTreeMap<String, u16>,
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

    /// The ICAO location indicator with which a centre heads its bulletins.
    pub fn origin(&self, centre: u16) -> Option<&str> {
        let listed = self.centre_with_code(centre).and_then(|entry| entry.1.icao.as_deref());
        // NOAA's laboratory in Boulder sent ground data only, so ROPP has no name for it.
        listed.or((centre == 59).then_some("KBOU"))
    }

    fn entries<'a, T: 'a>(
        &'a self,
        table: fn(&Layer) -> &BTreeMap<String, T>,
    ) -> impl Iterator<Item = (&'a str, &'a T)> {
        self.layers.iter().flat_map(table).map(|(name, entry)| (name.as_str(), entry))
    }

    fn named<T>(&self, table: fn(&Layer) -> &BTreeMap<String, T>, name: &str) -> Option<&T> {
        self.entries(table).find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| entry.1)
    }

    fn name_of(&self, table: fn(&Layer) -> &BTreeMap<String, u16>, code: u16) -> Option<&str> {
        self.entries(table).find(|entry| *entry.1 == code).map(|entry| entry.0)
    }

    /// The entry with this name, or else the one that shares its first three characters.
    fn like<T>(&self, table: fn(&Layer) -> &BTreeMap<String, T>, name: &str) -> Option<&T> {
        let stem = name.get(..3)?;
        let shares =
            |entry: &(&str, _)| entry.0.get(..3).is_some_and(|it| it.eq_ignore_ascii_case(stem));
        self.named(table, name).or_else(|| self.entries(table).find(shares).map(|entry| entry.1))
    }

    pub(crate) fn satellite(&self, name: &str) -> Option<Satellite> {
        let named = |name: &str| self.named(|layer| &layer.satellites, name).copied();
        named(name).or_else(|| named(&current_name(name)))
    }

    /// Fleets share one satellite code, so an entry that also has the instrument comes first.
    pub(crate) fn satellite_name(&self, code: u16, instrument: Option<u16>) -> Option<&str> {
        self.entries(|layer| &layer.satellites)
            .filter(|entry| entry.1.satellite == code)
            .min_by_key(|entry| {
                (entry.1.instrument != instrument, current_name(entry.0) != entry.0)
            })
            .map(|entry| entry.0)
    }

    pub(crate) fn constellation(&self, letter: char) -> Option<u16> {
        self.named(|layer| &layer.constellations, letter.encode_utf8(&mut [0; 4])).copied()
    }

    pub(crate) fn constellation_letter(&self, code: u16) -> Option<char> {
        self.name_of(|layer| &layer.constellations, code)?.chars().next()
    }

    /// The entry whose name starts `text`; of several, the longest.
    pub(crate) fn centre(&self, text: &str) -> Option<&Centre> {
        let starts =
            |name: &str| text.get(..name.len()).is_some_and(|it| it.eq_ignore_ascii_case(name));
        self.entries(|layer| &layer.centres)
            .filter(|entry| starts(entry.0))
            .min_by_key(|entry| std::cmp::Reverse(entry.0.len()))
            .map(|entry| entry.1)
    }

    pub(crate) fn centre_with_code(&self, code: u16) -> Option<(&str, &Centre)> {
        self.entries(|layer| &layer.centres).find(|entry| entry.1.centre == code)
    }

    pub(crate) fn background(&self, source: &str) -> Option<u16> {
        self.like(|layer| &layer.backgrounds, source).copied()
    }

    pub(crate) fn background_name(&self, code: u16) -> Option<&str> {
        self.name_of(|layer| &layer.backgrounds, code)
    }

    /// A variant stream, such as `KNM3`, takes its parent's code.
    pub(crate) fn analysis_centre(&self, name: &str) -> Option<u16> {
        self.like(|layer| &layer.analysis_centres, name.trim_end_matches('_')).copied()
    }
}

/// The name of a satellite in ROPP 11, given one that earlier releases used.
pub(crate) fn current_name(name: &str) -> String {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_old_spellings_and_variants() {
        let codes = Codes::default();
        let satellite = |name| codes.satellite(name).map(|entry| entry.satellite);
        assert_eq!(
            ["META", "mtpb", "CO03", "NONE"].map(satellite),
            [Some(4), Some(3), Some(742), None]
        );
        let streams = ["GOPG", "KNM3", "NKGS", "NKG_", "BKG_", "GA__"];
        let expected = [Some(24), Some(33), Some(28), Some(27), Some(30), None];
        assert_eq!(streams.map(|name| codes.analysis_centre(name)), expected);
        assert_eq!(codes.centre("gfz Potsdam").unwrap().sub_centre, 173);
    }

    #[test]
    fn a_users_entries_come_first() {
        let mut codes = Codes::default();
        let file = "[centres]\nMETEO = { centre = 85 }\n[satellites]\nFY3C = { satellite = 522, instrument = 956 }";
        codes.add_toml(file.as_bytes()).unwrap();
        assert_eq!(codes.centre("Meteo-France").unwrap().centre, 85);
        assert_eq!(codes.centre("METO").unwrap().centre, 74);
        assert_eq!(codes.satellite("FY3C").unwrap().instrument, Some(956));
        let error = codes.add_toml(&b"\n\n[satelites]"[..]).unwrap_err().to_string();
        assert!(error.starts_with("line 3: unknown field `satelites`"), "{error}");
    }

    #[test]
    fn reads_a_namelist() {
        let mut codes = Codes::default();
        let file = "Synthetic codes\n&LEOcodes ! comment, with 'quote\n LEOlist = 'UNKN', \"KOM5\",\n 'AB/!'\n\
            LEOcode = -9999999 825, 826, InsCode=-9999999, 2*103\n LEOlist(4)='LAST', LEOcode(4)=1 /\n\
            &ORGcodes ORGlist='UNKNOWN','SPIRE' ORGcode=-9999999,178 ICAOcode='ZZZZ','KWBC' ORGname=' ','Inc.' /";
        codes.add_namelist(file.as_bytes()).unwrap();
        assert_eq!(codes.satellite("AB/!").unwrap().instrument, Some(103));
        assert_eq!(codes.satellite_name(1, None), Some("LAST"));
        assert!(codes.satellite("UNKN").is_none());
        assert_eq!(codes.centre("SPI").unwrap().name.as_deref(), Some("SPIRE Inc."));
        assert!(codes.add_namelist(&b"&LEOcodes LEOlist='A' LEOcode=x /"[..]).is_err());
    }
}
