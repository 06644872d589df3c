//! The lines of `SITE/ID`, which give a station's name and rough place.
//!
//! The name may be blank or have several words, and real files do not keep to the columns. So a
//! line is read from both its ends.

use crate::ground::identifier::is_domes;
use crate::ground::position::Position;
use crate::text;

/// What one line says. Heights are those of the marker, in m.
#[derive(Default)]
pub(super) struct Identity {
    pub line: usize,
    pub domes: Option<String>,
    pub name: String,
    pub position: Option<Position>,
    pub ellipsoid_height: Option<f64>,
    pub sea_level_height: Option<f64>,
}

impl Identity {
    /// `words` are those after the station's identifier.
    pub fn read(line: usize, words: &[&str]) -> Self {
        let mut identity = Self { line, ..Self::default() };
        let place_len = identity.read_sexagesimal(words).or_else(|| identity.read_decimal(words));
        let words = &words[..words.len() - place_len.unwrap_or(0)];
        identity.domes = words.iter().take(2).find(|word| is_domes(word)).map(|&word| word.into());
        // The name follows the point code, the DOMES number, which may be blank, and the technique.
        let technique = words.iter().take(3).rposition(|word| ["P", "C"].contains(word));
        identity.name = technique.map(|index| words[index + 1..].join(" ")).unwrap_or_default();
        identity
    }

    /// Longitude and latitude in degrees, minutes and seconds, and a height. Returns their words' count.
    fn read_sexagesimal(&mut self, words: &[&str]) -> Option<usize> {
        let place: &[&str; 7] = words.last_chunk()?;
        let longitude = angle([place[0], place[1], place[2]])?;
        let latitude = angle([place[3], place[4], place[5]])?;
        self.position = Position::new(latitude, longitude);
        self.ellipsoid_height = text::number(place[6]);
        Some(place.len())
    }

    /// Longitude and latitude in decimal degrees, and up to two heights. Returns their words' count.
    fn read_decimal(&mut self, words: &[&str]) -> Option<usize> {
        let decimals = |word: &str| word.split_once('.').map(|(_, digits)| digits.len());
        (2..=words.len().min(4)).rev().find_map(|len| {
            let place = &words[words.len() - len..];
            let numbers: Vec<_> =
                place.iter().map(|word| text::number(word)).collect::<Option<_>>()?;
            // A name can end in a number, but hardly in one that is written like the latitude.
            if decimals(place[0])? != decimals(place[1])? {
                return None;
            }
            self.position = Position::new(numbers[1], numbers[0]);
            self.ellipsoid_height = numbers.get(2).copied();
            self.sea_level_height = numbers.get(3).copied();
            Some(len)
        })
    }
}

/// Within a degree of 0, the sign stands on `-0` or on a later part.
fn angle(parts: [&str; 3]) -> Option<f64> {
    let degrees = f64::from(parts[0].parse::<i16>().ok()?).abs();
    let minutes = f64::from(parts[1].parse::<i16>().ok()?).abs();
    let seconds = text::number(parts[2])?.abs();
    let sign = if parts.iter().any(|part| part.starts_with('-')) { -1.0 } else { 1.0 };
    (minutes <= 60.0 && seconds <= 60.0)
        .then(|| sign * (degrees + minutes / 60.0 + seconds / 3600.0))
}
