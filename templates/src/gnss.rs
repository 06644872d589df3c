//! Atmospheric delays from ground GNSS stations, 3 07 022.

use bufr_runtime::Number;

bufr_runtime::include_module!("gnss");

impl Delay {
    /// The direction of the zenith, with no delay yet.
    pub fn at_zenith() -> Self {
        let azimuth = Number::from_scaled(0, 0);
        let elevation = Number::from_scaled(90, 0);
        Self {
            azimuth: azimuth.unwrap_or_default(),
            elevation: elevation.unwrap_or_default(),
            ..Self::default()
        }
    }
}

impl Observation {
    /// The delay straight up. The specification puts it first; a first item that is at another
    /// elevation is a slant, and then any item at 90° with no transmitter serves.
    pub fn zenith(&self) -> Option<&Delay> {
        self.zenith_index().and_then(|index| self.delays.get(index))
    }

    /// The total zenith delay in metres. It is missing if there is no [`zenith`](Self::zenith).
    pub fn zenith_delay(&self) -> Number<15, 4, 10000> {
        self.zenith().map_or(Number::MISSING, |zenith| zenith.delay)
    }

    /// The paths other than the zenith that have a delay.
    pub fn slants(&self) -> impl Iterator<Item = &Delay> {
        let zenith = self.zenith_index();
        let others =
            self.delays.iter().enumerate().filter(move |&(index, _)| Some(index) != zenith);
        others.map(|(_, slant)| slant).filter(|slant| !slant.delay.is_missing())
    }

    /// The name up to its hyphen: `ZIMM` in `ZIMM-LPT_`. All of it, if it has none.
    pub fn station(&self) -> Option<&str> {
        self.name_parts().map(|(station, _)| station)
    }

    /// The processing centre, after the name's hyphen: `LPT_` in `ZIMM-LPT_`.
    pub fn processing_centre(&self) -> Option<&str> {
        self.name_parts()?.1
    }

    fn name_parts(&self) -> Option<(&str, Option<&str>)> {
        let name = self.name.get()?;
        let parts = name.rsplit_once('-');
        Some(parts.map_or((name, None), |(station, centre)| (station.trim_end(), Some(centre))))
    }

    fn zenith_index(&self) -> Option<usize> {
        let is_upright = |path: &Delay| path.elevation == Delay::at_zenith().elevation;
        let first = &self.delays[0];
        if is_upright(first) || first.elevation.is_missing() && first.transmitter.is_missing() {
            return Some(0);
        }
        self.delays.iter().position(|path| is_upright(path) && path.transmitter.is_missing())
    }
}
