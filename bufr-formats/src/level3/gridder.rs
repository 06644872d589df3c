//! Gathering occultations by month and quantity.

use std::collections::{BTreeMap, HashSet};
use std::io::Write;
use std::sync::Arc;

use super::axes::{self, BANDS, LEVELS, Month};
use super::interpolation::Sample;
use super::labels::{Labels, Mission};
use super::means::ZonalMeans;
use super::quantity::Quantity;
use super::regridded::Regridded;
use super::sums::{self, Sums};
use super::{trace, zgrid};
use crate::Error;
use crate::romsaf::{ArchiveAttributes, GridName, Summary};

/// The grids of all months and quantities so far. The [module](super) has an example.
///
/// Of an occultation it keeps only the line for the trace file.
#[derive(Clone, Debug, Default)]
pub struct Gridder {
    grids: BTreeMap<(Month, Quantity), Grid>,
}

impl Gridder {
    /// Adds an occultation to the grid of each quantity that it has.
    pub fn add(&mut self, occultation: Regridded) {
        let Regridded { summary, month, half_band, columns } = occultation;
        let summary = Arc::new(summary);
        for (quantity, column) in Quantity::ALL.into_iter().zip(columns) {
            if !column.is_empty() {
                let grid = self.grids.entry((month, quantity));
                grid.or_insert_with(|| Grid::new(month, quantity)).add(&summary, half_band, column);
            }
        }
    }

    /// The grids that have a value, month by month.
    pub fn grids(&self) -> impl Iterator<Item = &Grid> {
        self.grids.values()
    }

    /// The mission to which all receivers belong, or else `multi`.
    pub fn mission(&self) -> Mission {
        let occultations = self.grids().flat_map(|grid| &grid.occultations);
        Mission::of_receivers(occultations.map(|summary| summary.leo_id.as_str()))
    }
}

/// One quantity in one month. The [module](super) has an example.
#[derive(Clone, Debug)]
pub struct Grid {
    pub(super) month: Month,
    pub(super) quantity: Quantity,
    /// In the order in which they came. The month's other grids share them.
    pub(super) occultations: Vec<Arc<Summary>>,
    /// For each half of a band, the levels up to the highest that has had a value.
    sums: Vec<Vec<Sums>>,
}

impl Grid {
    fn new(month: Month, quantity: Quantity) -> Self {
        Self { month, quantity, occultations: Vec::new(), sums: vec![Vec::new(); 2 * BANDS] }
    }

    fn add(&mut self, summary: &Arc<Summary>, half_band: usize, column: Vec<Sample>) {
        self.occultations.push(Arc::clone(summary));
        let levels = &mut self.sums[half_band];
        if levels.len() < column.len() {
            levels.resize(column.len(), Sums::default());
        }
        for (sums, sample) in levels.iter_mut().zip(column) {
            if !sample.is_missing() {
                sums.add(sample);
            }
        }
    }

    /// What it holds.
    pub fn quantity(&self) -> Quantity {
        self.quantity
    }

    /// How many occultations it rests on.
    pub fn occultations(&self) -> usize {
        self.occultations.len()
    }

    /// How many of those have the `occ_id` and the half band of an earlier one. They count in the
    /// means like any other.
    pub fn repeats(&self) -> usize {
        // A commercial fleet has one name in BUFR, so the identifier alone does not tell.
        let keys =
            self.occultations.iter().map(|it| (&it.occ_id, it.latitude.map(axes::half_band)));
        self.occultations() - keys.collect::<HashSet<_>>().len()
    }

    /// The statistics of each level and band.
    pub fn means(&self) -> ZonalMeans {
        let area_shares: Vec<_> = (0..BANDS).map(axes::area_shares).collect();
        let mut cells = Vec::with_capacity(LEVELS * BANDS);
        for level in 0..LEVELS {
            for (band, &shares) in area_shares.iter().enumerate() {
                let half = |half: usize| self.sums[2 * band + half].get(level).copied();
                cells.push(sums::combine([0, 1].map(|it| half(it).unwrap_or_default()), shares));
            }
        }
        let description = self.quantity.description();
        ZonalMeans {
            year: self.month.year,
            month: self.month.month,
            title: format!("monthly mean {}", description.name),
            unit: description.unit.into(),
            axis: description.axis.into(),
            heights: (0..LEVELS).map(axes::height).collect(),
            latitudes: (0..BANDS).map(|band| axes::latitudes(band)[1]).collect(),
            cells,
        }
    }

    /// The name of the `zgrid` file. With `trace` set, it is that of the `trace` file.
    pub fn name(&self, labels: &Labels) -> GridName {
        labels.file_name(self.quantity, self.month)
    }

    /// Writes the means as classic netCDF.
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn write_zgrid(&self, labels: &Labels, output: impl Write) -> Result<(), Error> {
        zgrid::file(self, labels).write(output)
    }

    /// Writes the list of the occultations as classic netCDF.
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn write_trace(&self, labels: &Labels, output: impl Write) -> Result<(), Error> {
        trace::file(self, labels).write(output)
    }

    /// What either file tells EUMETSAT's archive, but for its name and size.
    pub fn archive_attributes(&self) -> ArchiveAttributes {
        ArchiveAttributes::of_grid(self.occultations.clone())
    }
}
