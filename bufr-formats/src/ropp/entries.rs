//! The variables of a file in their order, each with what one profile has for it.

use super::blocks::{BackgroundStamp, Stamp};
use super::profile::{Profile, UNKNOWN};
use super::schema::{Block, Variable};

/// The dimension that counts the profiles.
pub(super) const RECORDS: &str = "dim_unlim";
/// The dimension that counts the components of a vector.
pub(super) const COMPONENTS: &str = "xyz";
/// Each text is one octet shorter than its dimension. ROPP defines all four in every file.
pub(super) const TEXT_DIMENSIONS: [(&str, usize); 4] =
    [("dim_char04", 5), ("dim_char20", 21), ("dim_char40", 41), ("dim_char64", 65)];

/// A variable with one text for each profile.
pub(super) struct Text {
    pub name: &'static str,
    pub long_name: &'static str,
    /// The length of its dimension.
    pub size: usize,
    /// Whether it stands in for a global attribute, and is written only where profiles differ.
    pub is_extra: bool,
}

impl Text {
    const fn new(name: &'static str, long_name: &'static str, size: usize) -> Self {
        Self { name, long_name, size, is_extra: false }
    }

    const fn extra(self) -> Self {
        Self { is_extra: true, ..self }
    }

    pub fn dimension(&self) -> &'static str {
        let found = TEXT_DIMENSIONS.into_iter().find(|&(_, size)| size == self.size);
        found.map_or("", |(name, _)| name)
    }
}

pub(super) const OCC_ID: Text = Text::new("occ_id", "Occultation identifier", 41);
pub(super) const GNS_ID: Text = Text::new("gns_id", "Transmitting satellite", 5);
pub(super) const LEO_ID: Text = Text::new("leo_id", "Receiving satellite", 5);
pub(super) const STN_ID: Text = Text::new("stn_id", "Ground station", 5);
pub(super) const BG_SOURCE: Text = Text::new("bg_source", "Source of the background", 21);
pub(super) const CENTRE: Text =
    Text::new("profile_processing_centre", "Processing centre of this profile", 65).extra();
pub(super) const VERSION: Text =
    Text::new("profile_software_version", "Software version of this profile", 21).extra();
pub(super) const TEXTS: [&Text; 7] =
    [&OCC_ID, &GNS_ID, &LEO_ID, &STN_ID, &BG_SOURCE, &CENTRE, &VERSION];

/// One variable of one profile.
pub(super) enum Entry<'a> {
    /// The text is empty if the profile has no use for the variable.
    Text(&'static Text, &'a str),
    Numbers(Numbers<'a>),
}

/// A numeric variable of one profile.
pub(super) struct Numbers<'a> {
    pub variable: &'static Variable,
    /// The dimension of its levels, if it has one.
    pub dimension: Option<&'static str>,
    /// 0 if the profile lacks the block.
    pub levels: usize,
    /// The components at a level.
    at_level: &'a dyn Fn(usize) -> &'a [Option<f64>],
}

impl Numbers<'_> {
    /// The values as a file orders them: all levels of the first component, then the next.
    pub fn values(&self) -> impl Iterator<Item = Option<f64>> {
        let component =
            move |index| (0..self.levels).map(move |level| (self.at_level)(level)[index]);
        (0..self.variable.components()).flat_map(component)
    }
}

type Visitor<'a, E> = dyn FnMut(Entry<'_>) -> Result<(), E> + 'a;

/// Passes each variable that a file can have to `visit`, in the file's order.
pub(super) fn for_each_entry<E>(profile: &Profile, visit: &mut Visitor<'_, E>) -> Result<(), E> {
    visit(Entry::Text(&OCC_ID, &profile.occ_id()))?;
    visit(Entry::Text(&GNS_ID, or(&profile.gns_id, "U999")))?;
    visit(Entry::Text(&LEO_ID, or(&profile.leo_id, "UNKN")))?;
    visit(Entry::Text(&STN_ID, or(&profile.stn_id, "UNKN")))?;
    visit_block(&[Stamp::of(profile)], visit)?;
    visit_block(&[profile.reference], visit)?;

    let background = profile.background.as_ref();
    let source = background.map_or("", |background| or(&background.source, UNKNOWN));
    visit(Entry::Text(&BG_SOURCE, source))?;
    visit_block(background.map(BackgroundStamp::of).as_slice(), visit)?;

    visit_block(&profile.level1a, visit)?;
    visit_block(&profile.level1b, visit)?;
    visit_block(&profile.level2a, visit)?;
    visit_block(&profile.level2b, visit)?;
    visit_block(profile.level2c.as_slice(), visit)?;

    visit(Entry::Text(&CENTRE, or(&profile.processing.processing_centre, UNKNOWN)))?;
    visit(Entry::Text(&VERSION, or(&profile.processing.software_version, UNKNOWN)))?;
    visit_block(&[profile.bufr], visit)
}

/// As [`for_each_entry`], for a visitor that cannot fail.
pub(super) fn visit_entries(profile: &Profile, mut visit: impl FnMut(Entry<'_>)) {
    let Ok(()) = for_each_entry::<std::convert::Infallible>(profile, &mut |entry| {
        visit(entry);
        Ok(())
    });
}

fn visit_block<B: Block, E>(levels: &[B], visit: &mut Visitor<'_, E>) -> Result<(), E> {
    for column in B::COLUMNS {
        visit(Entry::Numbers(Numbers {
            variable: &column.variable,
            dimension: B::DIMENSION,
            levels: levels.len(),
            at_level: &|level| (column.get)(&levels[level]),
        }))?;
    }
    Ok(())
}

/// `text`, or `unknown` if it is empty.
pub(super) fn or<'a>(text: &'a str, unknown: &'a str) -> &'a str {
    if text.is_empty() { unknown } else { text }
}
