//! The geographical area designator A2 (WMO-No. 386, Table C3).

/// The letter in a heading that tells routing nodes where the data lies.
///
/// Positions are in degrees north and east. Longitudes may run to 360.
///
/// ```
/// use bufr_runtime::gts::Area;
///
/// assert_eq!(Area::of_occultation(29.6, -0.4).letter(), 'D');
/// assert_eq!(Area::covering([(59.7, 10.8), (50.7, -3.5)]).letter(), 'T');
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Area(pub(super) u8);

impl Area {
    /// `X`: the whole Earth, or an unknown place.
    pub const GLOBAL: Self = Self(b'X');

    /// The box `A` to `L` of the position rounded to whole degrees, as occultation centres work
    /// it out. [`GLOBAL`](Self::GLOBAL) if there is no such position.
    pub fn of_occultation(latitude: f64, longitude: f64) -> Self {
        let whole = |degrees: f64| f64::from((degrees + 0.5f64.copysign(degrees)) as i32);
        match on_earth(latitude, longitude) {
            Some((latitude, longitude)) => Self::containing(whole(latitude), whole(longitude)),
            None => Self::GLOBAL,
        }
    }

    /// The smallest area that holds every (latitude, longitude): a box, then `T`, a hemisphere or
    /// the globe. A place on a boundary belongs to the area north or east of it.
    pub fn covering(positions: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut first = None;
        let mut one_box = true;
        let mut north = true;
        let mut south = true;
        let mut east_of_45w = true;
        for (latitude, longitude) in positions {
            let Some((latitude, longitude)) = on_earth(latitude, longitude) else {
                return Self::GLOBAL;
            };
            let area = Self::containing(latitude, longitude);
            one_box &= *first.get_or_insert(area) == area;
            north &= latitude >= 0.0;
            south &= latitude < 0.0;
            east_of_45w &= longitude >= -45.0;
        }
        match first {
            Some(area) if one_box => area,
            Some(_) if north && east_of_45w => Self(b'T'),
            Some(_) if north => Self(b'N'),
            Some(_) if south => Self(b'S'),
            _ => Self::GLOBAL,
        }
    }

    /// The letter.
    pub const fn letter(self) -> char {
        self.0 as char
    }

    fn containing(latitude: f64, longitude: f64) -> Self {
        let band = match latitude {
            30.0.. => b'A',
            -30.0.. => b'E',
            _ => b'I',
        };
        let quadrant = match longitude {
            -90.0..0.0 => 0,
            90.0..180.0 => 2,
            0.0..90.0 => 3,
            _ => 1,
        };
        Self(band + quadrant)
    }
}

/// The position with its longitude within ±180.
fn on_earth(latitude: f64, longitude: f64) -> Option<(f64, f64)> {
    let valid = (-90.0..=90.0).contains(&latitude) && (-180.0..=360.0).contains(&longitude);
    valid.then_some((latitude, if longitude > 180.0 { longitude - 360.0 } else { longitude }))
}
