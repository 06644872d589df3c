//! Which blocks and signals of a profile go into its message, and in which order.

use super::blocks::{Level1b, Level2a, Level2b};
use super::profile::Profile;
use crate::{Effect, Error, Tally};

/// As many as BUFR's replication factor can count.
const MAX_LEVELS: usize = 65_535;
/// ROPP takes a signal for real if one of its angles lies between 0 and this, in radians.
const MAX_REAL_ANGLE: f64 = 0.082;

/// Some producers fill a variable that they do not compute with zeros, which lie in its range.
pub(crate) fn drop_placeholders(profile: &mut Profile, tally: &mut Tally) {
    clear_if_all_zero(&mut profile.level1b, "bangle", |level| &mut level.bangle, tally);
    clear_if_all_zero(&mut profile.level1b, "bangle_L2", |level| &mut level.bangle_l2, tally);
    clear_if_all_zero(&mut profile.level2a, "refrac", |level| &mut level.refrac, tally);
    // Dry air is real, but not where it has neither pressure nor temperature.
    if profile.level2b.iter().all(|level| level.press.or(level.temp).is_none()) {
        clear_if_all_zero(&mut profile.level2b, "shum", |level| &mut level.shum, tally);
    }
}

fn clear_if_all_zero<L>(
    levels: &mut [L],
    name: &str,
    field: fn(&mut L) -> &mut Option<f64>,
    tally: &mut Tally,
) {
    if levels.iter_mut().filter_map(|level| *field(level)).all(|value| value == 0.0) {
        let cleared = levels.iter_mut().filter_map(|level| field(level).take()).count();
        tally.add(Effect::Missing, cleared, format_args!("{name} is 0 at every level"));
    }
}

pub(super) fn drop_meteorology(profile: &mut Profile, tally: &mut Tally) {
    if !profile.level2b.is_empty() || profile.level2c.is_some() {
        tally.note("levels 2b and 2c of a profile left out on request");
    }
    profile.level2b.clear();
    profile.level2c = None;
}

/// Removes L1 and L2 unless they are both wanted and real, and returns whether they remain.
pub(super) fn settle_l1_and_l2(profile: &mut Profile, are_wanted: bool, tally: &mut Tally) -> bool {
    let levels = &mut profile.level1b;
    let are_real = has_real_signal(levels);
    if are_real && are_wanted {
        return true;
    }
    let is_there =
        |level: &Level1b| level.impact_l1.or(level.bangle_l1).or(level.bangle_l2).is_some();
    if are_real {
        tally.note("L1 and L2 of a profile left out on request");
    } else if levels.iter().any(is_there) {
        tally.note(format_args!(
            "L1 and L2 of a profile left out: no angle of L1 lies between 0 and {MAX_REAL_ANGLE}"
        ));
    }
    for level in levels.iter_mut() {
        level.impact_l1 = None;
        level.impact_l2 = None;
        level.bangle_l1 = None;
        level.bangle_l2 = None;
    }
    levels.retain(|level| level.impact.is_some());
    false
}

/// L1 decides, as in ROPP. L2 does only where L1 has no angle at all.
fn has_real_signal(levels: &[Level1b]) -> bool {
    let has_l1 = levels.iter().any(|level| level.bangle_l1.is_some());
    let deciding = |level: &Level1b| if has_l1 { level.bangle_l1 } else { level.bangle_l2 };
    levels.iter().filter_map(deciding).any(|angle| angle > 0.0 && angle < MAX_REAL_ANGLE)
}

pub(super) fn drop_empty_blocks(profile: &mut Profile, tally: &mut Tally) {
    clear_without_data(&mut profile.level1b, "1b", Level1b::has_data, tally);
    clear_without_data(&mut profile.level2a, "2a", Level2a::has_data, tally);
    clear_without_data(&mut profile.level2b, "2b", Level2b::has_data, tally);
}

fn clear_without_data<L>(
    levels: &mut Vec<L>,
    block: &str,
    has_data: fn(&L) -> bool,
    tally: &mut Tally,
) {
    if !levels.iter().any(has_data) {
        let cause = format_args!("level {block} left out: its block has no data");
        tally.add(Effect::Note, levels.len(), cause);
        levels.clear();
    }
}

pub(super) fn check_level_counts(profile: &Profile) -> Result<(), Error> {
    let counts = [
        ("1b", profile.level1b.len()),
        ("2a", profile.level2a.len()),
        ("2b", profile.level2b.len()),
    ];
    match counts.into_iter().find(|&(_, count)| count > MAX_LEVELS) {
        Some((block, _)) => Err(Error::TooLarge(format!(
            "profile with more than {MAX_LEVELS} levels {block}; thin it"
        ))),
        None => Ok(()),
    }
}

impl Profile {
    /// Reverses each of the levels 1b, 2a and 2b that descends. Levels are never sorted.
    pub fn make_ascending(&mut self) {
        // The corrected impact parameter means little at a level that has no corrected angle.
        let corrected = |level: &Level1b| level.bangle.and(level.impact);
        let bending_descends = descends(&self.level1b, corrected)
            .or_else(|| descends(&self.level1b, Level1b::coordinate));
        if bending_descends == Some(true) {
            self.level1b.reverse();
        }
        if descends(&self.level2a, |level| level.alt_refrac) == Some(true) {
            self.level2a.reverse();
        }
        if descends(&self.level2b, |level| level.geop) == Some(true) {
            self.level2b.reverse();
        }
    }
}

/// `None` unless two levels have the coordinate.
fn descends<L>(levels: &[L], coordinate: fn(&L) -> Option<f64>) -> Option<bool> {
    let mut coordinates = levels.iter().filter_map(coordinate);
    Some(coordinates.next()? > coordinates.next_back()?)
}
