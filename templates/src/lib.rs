//! Compiled WMO BUFR templates. Their structs decode and encode with no table lookup.
//!
//! | Module | Feature | Sequences |
//! |---|---|---|
//! | [`ro`] | | 3 10 026, radio occultation |
//! | [`gnss`] | | 3 07 022, ground GNSS |
//! | [`rass`] | `rass-wmo` adds 3 09 022 | radio acoustic sounding |
//! | `airs` | `airs` | 3 10 050, 3 10 055 |
//! | `envisat` | `envisat` | 3 10 020, 3 10 030, 3 12 045, 3 12 050 to 3 12 053 |
//!
//! ```
//! use bufr_runtime::{DateTime, Decode, Encode, Number, Text};
//! use bufr_templates::gnss::{Delay, Observation};
//!
//! let mut observation = Observation { name: Text::new("ZIMM-LPT_")?, ..Observation::default() };
//! observation.delays[0] = Delay { delay: Number::new(2.1834)?, ..Delay::at_zenith() };
//! let header = Observation::header(DateTime::new(2026, 1, 1, 12, 0, 0));
//! let bytes = Observation::encode(&header, &[observation])?;
//!
//! for message in bufr_runtime::messages(&bytes) {
//!     for observation in Observation::decode(&message?)? {
//!         assert_eq!(observation.station(), Some("ZIMM"));
//!         assert_eq!(observation.zenith_delay().get(), Some(2.1834));
//!     }
//! }
//! # Ok::<(), bufr_runtime::Error>(())
//! ```
//!
//! [`all`] lists the templates, and [`identify`] tells which of them a message holds. With the
//! `any` feature, `AnySubsets` then decodes it without the program naming its type.
//!
//! # Increments and displacements
//!
//! Fields hold what the message holds. Since WMO's 2005 rule, increments of one coordinate add up
//! and move it for all that follows; displacements are each relative to the coordinate, and leave
//! it as it is. Here [`ro::Occultation::time_increment`] is the only increment, and
//! [`gnss::Observation::period`] and [`rass::Profile::period`] are displacements.

#![no_std]

#[cfg(feature = "any")]
extern crate alloc;

#[cfg(feature = "any")]
mod any;
pub mod gnss;
mod list;
pub mod ro;
mod tabulation;

#[cfg(feature = "any")]
pub use any::AnySubsets;
pub use list::{Match, Misfit, Template, all, identify, named};
pub use tabulation::FeaturedItem;

/// Radio acoustic sounding systems.
pub mod rass {
    bufr_runtime::include_module!("rass");
}

/// The Atmospheric Infrared Sounder on Aqua.
#[cfg(feature = "airs")]
pub mod airs {
    bufr_runtime::include_module!("airs");
}

/// The instruments of ENVISAT.
#[cfg(feature = "envisat")]
pub mod envisat {
    bufr_runtime::include_module!("envisat");
}

/// Calls a macro with the types of all templates, in the order of [`all`]. It needs the features
/// `airs`, `envisat` and `rass-wmo`. Later releases may add types.
///
/// ```
/// use bufr_runtime::Encode;
///
/// macro_rules! descriptors {
///     ($($template:ty),*) => { [$(<$template>::DESCRIPTORS),*] };
/// }
/// let descriptors = bufr_templates::for_each_template!(descriptors);
/// assert!(bufr_templates::all().iter().map(|template| template.descriptors()).eq(descriptors));
/// ```
#[cfg(all(feature = "airs", feature = "envisat", feature = "rass-wmo"))]
#[macro_export]
macro_rules! for_each_template {
    ($callback:ident) => {
        $callback! {
            $crate::ro::Occultation,
            $crate::gnss::Observation,
            $crate::rass::Profile,
            $crate::rass::WmoProfile,
            $crate::airs::Radiances,
            $crate::airs::PrincipalComponents,
            $crate::envisat::SeaSurfaceTemperature,
            $crate::envisat::OzoneProfile,
            $crate::envisat::LimbProfile,
            $crate::envisat::CloudAndVapour,
            $crate::envisat::CrossSpectrum,
            $crate::envisat::Altimetry,
            $crate::envisat::WaveSpectrum
        }
    };
}
