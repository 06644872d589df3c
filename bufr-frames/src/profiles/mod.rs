//! Soundings and occultations as arrays of profile by level.
//!
//! Each replication is read by a query of its own, whose rows also say which message, subset and
//! item they come from. At the end, each value is moved to that position of its array.

mod choice;
mod level;
mod units;
mod variable;

use bufr_dynamic::Decoder;
use bufr_runtime::Message;
use bufr_tables::Tables;

pub use variable::Variable;

use crate::{Error, ErrorKind, Field, Inventory, Notice};
use level::LevelReader;

/// Gathers messages into arrays whose first dimension is the subset, which is called a profile.
///
/// A field outside all replications has one value for each profile. A field in a replication has
/// the further dimension `level`, and one in a replication within that also has `level_item`. Other
/// replications have the dimensions `level_2`, `level_3` and so on. Short profiles end in nulls.
///
/// ```
/// use bufr_frames::{Field, Profiles};
///
/// # let bytes = include_bytes!("../../../samples/synthetic-occultation.bufr");
/// let fields = Field::list("satelliteIdentifier,bendingAngle")?;
/// let mut profiles = Profiles::new(fields, &bufr_tables::Tables::default())?;
/// profiles.push(&bufr_runtime::Message::parse(bytes)?, 1)?;
/// let (variables, _notices) = profiles.finish()?;
/// assert_eq!(variables[0].shape(), [1]);
/// assert_eq!(variables[1].dimensions(), ["profile", "level", "level_item"]);
/// assert_eq!(variables[1].shape(), [1, 200, 3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Profiles {
    tables: Tables,
    readers: Vec<LevelReader>,
    /// Whether the user named the fields, and so should hear of those that gave nothing.
    has_named_fields: bool,
}

impl Profiles {
    /// The most values that all arrays together may hold, padding included. They take 8.6 GB.
    const MAX_CELLS: usize = 1 << 30;

    /// Arrays of these `fields`, which one row must be able to hold.
    ///
    /// # Errors
    ///
    /// As for [`Planner::new`](crate::Planner::new).
    pub fn new(fields: Vec<Field>, tables: &Tables) -> Result<Self, Error> {
        Ok(Self { has_named_fields: true, ..Self::of_groups(vec![fields], tables)? })
    }

    /// Arrays of the first occurrence of each key in the subset, and in each of its replications.
    /// Where two have one key, the later has its dimension added to its name, as in `latitude_level`.
    ///
    /// # Errors
    ///
    /// As for [`Planner::new`](crate::Planner::new).
    pub fn of_inventory(inventory: &Inventory, tables: &Tables) -> Result<Self, Error> {
        Self::of_groups(choice::groups(inventory.entries()), tables)
    }

    fn of_groups(groups: Vec<Vec<Field>>, tables: &Tables) -> Result<Self, Error> {
        let reader = |fields| LevelReader::new(fields, Decoder::new().with_tables(tables.clone()));
        let readers = groups.into_iter().map(reader).collect::<Result<_, _>>()?;
        Ok(Self { tables: tables.clone(), readers, has_named_fields: false })
    }

    /// Drops the tables that earlier messages carried. Call it between files.
    pub fn start_file(&mut self) {
        self.readers.iter_mut().for_each(LevelReader::start_file);
    }

    /// Adds the subsets of `message`. Profiles come out in the order of their messages' `number`s,
    /// no two of which may be equal. A message that carries tables gives no profile.
    ///
    /// # Errors
    ///
    /// As for [`FrameReader::push`](crate::FrameReader::push), and if a field lies within more than
    /// two replications.
    pub fn push(&mut self, message: &Message<'_>, number: u64) -> Result<(), Error> {
        self.readers.iter_mut().try_for_each(|reader| reader.push(message, number))
    }

    /// The arrays, and what was irregular, converted or absent.
    ///
    /// # Errors
    ///
    /// As for [`Planner::finish`](crate::Planner::finish), and if the arrays would hold more than
    /// 2³⁰ values.
    pub fn finish(self) -> Result<(Vec<Variable>, Vec<Notice>), Error> {
        let mut notices = Vec::new();
        let mut all_levels = Vec::new();
        for reader in self.readers {
            let levels = reader.finish(self.has_named_fields, &mut notices)?;
            if self.has_named_fields || !levels.is_empty() {
                all_levels.push(levels);
            }
        }
        let mut subsets: Vec<_> = all_levels.iter().flat_map(|it| it.subsets()).collect();
        subsets.sort_unstable();
        subsets.dedup();
        let cells = all_levels.iter().map(|it| it.cells_per_profile() as u128).sum::<u128>();
        if cells * subsets.len() as u128 > Self::MAX_CELLS as u128 {
            return Err(ErrorKind::TooManyCells { limit: Self::MAX_CELLS }.into());
        }

        let mut variables: Vec<Variable> = Vec::new();
        let mut replications = 0;
        for levels in all_levels {
            replications += usize::from(levels.is_of_replication());
            let dimension = match replications {
                0 | 1 => "level".to_owned(),
                number => format!("level_{number}"),
            };
            for mut variable in levels.into_variables(&subsets, &dimension) {
                variable.describe(&self.tables);
                if variables.iter().any(|known| known.name() == variable.name()) {
                    variable.column.info.name += &format!("_{dimension}");
                }
                variables.push(variable);
            }
        }
        Ok((variables, notices))
    }
}
