//! The list of the bundled templates, for programs that take whichever one a message holds.

use core::fmt;

use bufr_runtime::schema::{Describe, Schema};
use bufr_runtime::{Decode, Descriptor, Encode, Error, ErrorKind, Fit, LeadingGroup, Message};

use crate::tabulation::{self, FeaturedItem, Tabulation};

/// Calls a macro with the name and type of each template, under the `cfg` of its feature.
macro_rules! with_names_and_types {
    ($callback:ident) => {
        $callback! {
            "ro" => crate::ro::Occultation,
            "gnss" => crate::gnss::Observation,
            "rass" => crate::rass::Profile,
            #[cfg(feature = "rass-wmo")] "rass-wmo-profile" => crate::rass::WmoProfile,
            #[cfg(feature = "airs")] "airs-radiances" => crate::airs::Radiances,
            #[cfg(feature = "airs")] "airs-principal-components" => crate::airs::PrincipalComponents,
            #[cfg(feature = "envisat")] "envisat-sea-surface-temperature" => crate::envisat::SeaSurfaceTemperature,
            #[cfg(feature = "envisat")] "envisat-ozone-profile" => crate::envisat::OzoneProfile,
            #[cfg(feature = "envisat")] "envisat-limb-profile" => crate::envisat::LimbProfile,
            #[cfg(feature = "envisat")] "envisat-cloud-and-vapour" => crate::envisat::CloudAndVapour,
            #[cfg(feature = "envisat")] "envisat-cross-spectrum" => crate::envisat::CrossSpectrum,
            #[cfg(feature = "envisat")] "envisat-altimetry" => crate::envisat::Altimetry,
            #[cfg(feature = "envisat")] "envisat-wave-spectrum" => crate::envisat::WaveSpectrum,
        }
    };
}
#[cfg(feature = "any")]
pub(crate) use with_names_and_types;

/// The templates of the enabled features, in a fixed order.
///
/// ```
/// let names: Vec<_> = bufr_templates::all().iter().map(|template| template.name()).collect();
/// assert_eq!(names[..3], ["ro", "gnss", "rass"]);
/// ```
pub fn all() -> &'static [Template] {
    macro_rules! templates {
        ($($(#[$cfg:meta])? $name:literal => $type:ty,)*) => {
            &[$($(#[$cfg])? Template::new::<$type>($name),)*]
        };
    }
    static ALL: &[Template] = with_names_and_types!(templates);
    ALL
}

/// The template of this [name](Template::name).
pub fn named(name: &str) -> Option<&'static Template> {
    all().iter().find(|template| template.name == name)
}

/// The template that `message` holds, or `None` if it has other descriptors. Only Sections 1 and 3
/// are read. Where several templates fit, it is the one that leaves the fewest descriptors unread.
///
/// ```
/// use bufr_runtime::{DateTime, Encode, Message};
/// use bufr_templates::ro::Occultation;
///
/// let header = Occultation::header(DateTime::new(2026, 1, 15, 12, 0, 0));
/// let bytes = Occultation::encode(&header, &[Occultation::default()])?;
/// let found = bufr_templates::identify(&Message::parse(&bytes)?)?.unwrap();
/// assert_eq!(found.template().name(), "ro");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the message has a template's descriptors and yet no template can read it, as when its version
/// of the tables gives them other widths.
pub fn identify<'a>(message: &Message<'a>) -> Result<Option<Match<'a>>, Misfit> {
    let mut best: Option<Match<'a>> = None;
    let mut first_misfit = None;
    for template in all() {
        match template.fit(message) {
            Ok(fit) if fit.tail().len() == 0 => return Ok(Some(Match { template, fit })),
            Ok(fit) => {
                if best.as_ref().is_none_or(|best| fit.tail().len() < best.fit.tail().len()) {
                    best = Some(Match { template, fit });
                }
            }
            Err(error) if matches!(error.kind(), ErrorKind::OtherTemplate { .. }) => {}
            Err(error) => _ = first_misfit.get_or_insert(Misfit { template, kind: error.kind() }),
        }
    }
    match (best, first_misfit) {
        (None, Some(misfit)) => Err(misfit),
        (best, _) => Ok(best),
    }
}

/// One of the bundled templates, whatever its type.
pub struct Template {
    name: &'static str,
    descriptors: &'static [Descriptor],
    leading: &'static [LeadingGroup],
    schema: &'static Schema,
    fit: for<'a> fn(&Message<'a>) -> Result<Fit<'a>, Error>,
}

impl Template {
    const fn new<T: Decode + Encode + Describe>(name: &'static str) -> Self {
        Self {
            name,
            descriptors: T::DESCRIPTORS,
            leading: T::LEADING,
            schema: T::SCHEMA,
            fit: T::fit,
        }
    }

    /// What the command's `--template` and the JSON form call it, such as `ro` or `airs-radiances`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What Section 3 lists.
    pub fn descriptors(&self) -> &'static [Descriptor] {
        self.descriptors
    }

    /// The descriptors that may stand before the template.
    pub fn leading(&self) -> &'static [LeadingGroup] {
        self.leading
    }

    /// The names, units and formats of its fields.
    pub fn schema(&self) -> &'static Schema {
        self.schema
    }

    /// Whether `T` is compiled from the same descriptors.
    pub fn is<T: Encode>(&self) -> bool {
        self.descriptors == T::DESCRIPTORS
    }

    /// Tells whether `message` holds this template.
    ///
    /// # Errors
    ///
    /// As for [`Decode::fit`].
    pub fn fit<'a>(&self, message: &Message<'a>) -> Result<Fit<'a>, Error> {
        (self.fit)(message)
    }

    /// The name of the replication whose items best serve as the rows of a table, or `None` if the
    /// subsets do.
    pub fn main_block(&self) -> Option<&'static str> {
        self.tabulation().main_block(self.schema)
    }

    /// The items of replications that a table should also show in the row around them.
    pub fn featured_items(&self) -> &'static [FeaturedItem] {
        self.tabulation().featured_items
    }

    fn tabulation(&self) -> &'static Tabulation {
        tabulation::of(self.name)
    }
}

impl PartialEq for Template {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Template {}

impl fmt::Debug for Template {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Template").field(&self.name).finish()
    }
}

/// The template that a message holds, as [`identify`] finds it.
#[derive(Clone, Debug)]
pub struct Match<'a> {
    template: &'static Template,
    fit: Fit<'a>,
}

impl<'a> Match<'a> {
    /// The template.
    pub fn template(&self) -> &'static Template {
        self.template
    }

    /// The descriptors of the message before and after the template.
    pub fn fit(&self) -> &Fit<'a> {
        &self.fit
    }
}

/// A message has the descriptors of a template, and yet cannot be read by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Misfit {
    template: &'static Template,
    kind: ErrorKind,
}

impl Misfit {
    /// The template whose descriptors the message has.
    pub fn template(&self) -> &'static Template {
        self.template
    }

    /// Why it cannot read the message.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Misfit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.template.name, self.kind)
    }
}

impl core::error::Error for Misfit {}
