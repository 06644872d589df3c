//! A synthetic occultation, written level by level and read back through views.

use bufr_runtime::{Encode, Message, Number, View, max_len};
use bufr_templates::ro::{
    Band, BendingLevel, Occultation, Quality, RefractivityLevel, RetrievalLevel, Signal,
};

pub const LEN: usize = max_len::<Occultation>(&Occultation::HEADER, 1, &[200, 3, 150, 100]);

const BANDS: [Band; 3] = [Band::L1, Band::L2, Band::Corrected];

/// In nanoradians.
fn bending_angle(level: i32) -> i64 {
    (20_000_000 - 99_990 * level).into()
}

fn signal(level: i32, band: Band) -> Signal {
    Signal {
        impact_parameter: Number::from_scaled((6_380_000 + 250 * level).into(), 0)
            .unwrap_or_default(),
        bending_angle: Number::from_scaled(bending_angle(level), 9).unwrap_or_default(),
        ..Signal::on(band)
    }
}

fn refractivity_level(level: i32) -> RefractivityLevel {
    RefractivityLevel {
        height: Number::from_scaled((300 * level).into(), 0).unwrap_or_default(),
        refractivity: Number::from_scaled((310_000 - 2000 * level).into(), 3).unwrap_or_default(),
        ..Default::default()
    }
}

fn retrieval_level(level: i32) -> RetrievalLevel {
    let millikelvin = 288_150 - 650 * level;
    RetrievalLevel {
        temperature: Number::from_scaled(millikelvin.into(), 3).unwrap_or_default(),
        ..Default::default()
    }
}

#[inline(never)]
pub fn write(out: &mut [u8]) -> Option<usize> {
    let whole = Occultation {
        quality: Quality::ASCENDING,
        latitude: Number::from_scaled(55_700, 3).ok()?,
        ..Default::default()
    };
    let bending = (0..200).map(|level| {
        BendingLevel::default().stream(BANDS.iter().map(move |&band| signal(level, band)))
    });
    let subset =
        whole.stream(bending, (0..150).map(refractivity_level), (0..100).map(retrieval_level));
    Occultation::encode_stream(&Occultation::header(crate::TIME), [subset], out).ok()
}

#[inline(never)]
pub fn reads_back(bytes: &[u8]) -> Option<()> {
    let view = Occultation::views(&Message::parse(bytes).ok()?).ok()?.next()?;
    let angles =
        view.bending_levels().map(|level| level.signal(Band::Corrected)?.bending_angle().scaled(9));
    let is_same = view.quality() == Quality::ASCENDING
        && view.latitude().scaled(3) == Some(55_700)
        && angles.eq((0..200).map(|level| Some(bending_angle(level))))
        && view
            .refractivity_levels()
            .map(|level| level.refractivity())
            .eq((0..150).map(|level| refractivity_level(level).refractivity))
        && view
            .retrieval_levels()
            .map(|level| level.temperature())
            .eq((0..100).map(|level| retrieval_level(level).temperature));
    is_same.then_some(())
}
