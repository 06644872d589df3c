//! One field of all profiles.

use bufr_tables::Tables;

use super::units::cf_unit;
use crate::{Column, Frame};

/// An array from [`Profiles`](crate::Profiles).
#[derive(Clone, Debug)]
pub struct Variable {
    pub(super) column: Column,
    dimensions: Vec<String>,
    shape: Vec<usize>,
    title: Option<String>,
}

impl Variable {
    pub(super) fn new(column: Column, dimensions: Vec<String>, shape: Vec<usize>) -> Self {
        Self { column, dimensions, shape, title: None }
    }

    pub(super) fn describe(&mut self, tables: &Tables) {
        let element = self.column.info.descriptors.first().and_then(|&it| tables.element(it));
        self.title = element.map(|element| element.name.clone());
    }

    /// The name of the field.
    pub fn name(&self) -> &str {
        self.column.info.name()
    }

    /// The element's name in words.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// The unit as the CF conventions spell it. Codes, flags and texts have none, and neither have
    /// quantities whose unit UDUNITS lacks, such as logarithms.
    pub fn cf_unit(&self) -> Option<String> {
        let info = &self.column.info;
        cf_unit(info.unit()?, *info.descriptors().first()?)
    }

    /// The names of the dimensions. The first is `profile`.
    pub fn dimensions(&self) -> &[String] {
        &self.dimensions
    }

    /// The length of each dimension.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The values as the only column of a frame. The last dimension varies fastest.
    pub fn into_frame(self) -> Frame {
        Frame { columns: vec![self.column] }
    }
}
