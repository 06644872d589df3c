//! Descriptors resolved into the fields of Section 4.

mod error;
mod operators;
mod pending;
mod resolver;

use std::fmt;
use std::sync::Arc;

use bufr_runtime::{BitmapOperator, Count, Descriptor, Encoding};

pub use error::{LayoutError, LayoutErrorKind};

use crate::{Element, Tables};

/// What one subset holds, with sequences expanded and every operator applied.
///
/// ```
/// use bufr_tables::{Layout, Node, Tables};
///
/// let layout = Layout::resolve(&Tables::default(), &["301011".parse()?])?;
/// let [Node::Sequence { nodes, .. }] = layout.nodes() else { unreachable!() };
/// assert_eq!(nodes.len(), 3); // year, month, day
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    nodes: Vec<Node>,
    irregularities: Vec<Irregularity>,
    irregular_indices: Vec<usize>,
    needs_edition4: bool,
}

/// One part of a [`Layout`].
#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    /// A value in the data.
    Field(Field),
    /// An entry of Table D, or the label of a replication's [`factor`](Node::factor).
    Sequence {
        /// 3 XX YYY. In a label it is the factor, 0 31 YYY, and there are no members.
        descriptor: Descriptor,
        /// Its members.
        nodes: Vec<Node>,
    },
    /// Nodes that occur several times. A delayed count comes first in the data.
    ///
    /// A fixed replication whose operators make its passes differ becomes several of these.
    Replication {
        /// How often.
        count: Count,
        /// One pass.
        body: Vec<Node>,
    },
    /// An operator that steers bitmaps.
    Bitmap(BitmapOperator),
}

impl Node {
    /// The class 31 element that holds the count, if this is a delayed replication.
    ///
    /// A [`Count`] tells WMO's five factors apart by their widths. Any other element of class 31
    /// can be a factor too. The body then starts with a label: an empty [`Node::Sequence`] that
    /// bears the element's descriptor and holds no data.
    ///
    /// ```
    /// use bufr_runtime::Descriptor;
    /// use bufr_tables::{Layout, Tables};
    ///
    /// let local = "descriptor,name,unit,scale,reference,width\n031192,Pixels,Numeric,0,0,32";
    /// let factor = Descriptor::new(0, 31, 192);
    /// let descriptors = ["101000".parse()?, factor, "030001".parse()?];
    /// let layout = Layout::resolve(&Tables::default().with_text(local)?, &descriptors)?;
    /// assert_eq!(layout.nodes()[0].factor(), Some(factor));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn factor(&self) -> Option<Descriptor> {
        let Self::Replication { count, body } = self else { return None };
        match body.first() {
            Some(Self::Sequence { descriptor, .. }) if descriptor.f() == 0 => Some(*descriptor),
            _ => count.factor(),
        }
    }
}

/// One value in the data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// The element, or the operator that has data of its own: 2 04 YYY, 2 05 YYY or a marker.
    /// For a new reference value, the element that it is for.
    pub descriptor: Descriptor,
    /// The table's entry, unless the field is an operator's or 2 06 lets it pass unread.
    pub element: Option<Arc<Element>>,
    /// How it is stored, operators included.
    pub encoding: Encoding,
}

/// Bounds on the work that a descriptor list may cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How deep sequences and replications may nest. 64 by default.
    pub max_depth: usize,
    /// How many descriptors the expansion may visit. A replication's body counts once. 262,144 by
    /// default.
    pub max_descriptors: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_depth: 64, max_descriptors: 1 << 18 }
    }
}

/// A breach of the rules that still leaves one sensible reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Irregularity {
    /// 2 07 is nested with 2 01, 2 02 or 2 03. Both apply.
    NestedPrecision,
    /// An operator that begins in a replication does not end in it, or the reverse.
    OperatorCrossesReplication,
    /// 2 04 YYY is not followed by 0 31 021.
    AssociatedFieldWithoutMeaning,
    /// 2 04 000 or 2 03 255 has nothing to end.
    NothingToEnd,
    /// 2 21 covers a sequence, which is counted as one descriptor. Regulation 94.5.5.2 counts it so,
    /// and no layout reports this.
    DataNotPresentOverSequence,
    /// One of WMO's replication factors, such as 0 31 001, follows no delayed replication. It is
    /// read as an ordinary value.
    LoneCount,
}

impl Layout {
    /// Resolves `descriptors` within the default [`Limits`].
    ///
    /// # Errors
    ///
    /// If a descriptor is unknown, the list breaks the rules so that it has no single reading, or
    /// it exceeds a limit.
    pub fn resolve(tables: &Tables, descriptors: &[Descriptor]) -> Result<Self, LayoutError> {
        Self::resolve_within(tables, descriptors, Limits::default())
    }

    /// Resolves `descriptors` within `limits`.
    ///
    /// # Errors
    ///
    /// As for [`resolve`](Self::resolve).
    pub fn resolve_within(
        tables: &Tables,
        descriptors: &[Descriptor],
        limits: Limits,
    ) -> Result<Self, LayoutError> {
        resolver::resolve(tables, descriptors, limits)
    }

    /// The parts, in wire order.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Whether it uses an operator that came with edition 4: 2 07, 2 08 or 2 41 to 2 43.
    pub fn needs_edition4(&self) -> bool {
        self.needs_edition4
    }

    /// Each kind of irregularity that was tolerated, once.
    pub fn irregularities(&self) -> &[Irregularity] {
        &self.irregularities
    }

    /// The index in the resolved list of the first descriptor that shows `irregularity`.
    pub fn index_of(&self, irregularity: Irregularity) -> Option<usize> {
        let position = self.irregularities.iter().position(|&found| found == irregularity)?;
        Some(self.irregular_indices[position])
    }
}

impl fmt::Display for Irregularity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::NestedPrecision => "operator 2 07 is nested with 2 01, 2 02 or 2 03",
            Self::OperatorCrossesReplication => {
                "an operator does not begin and end in the same replication"
            }
            Self::AssociatedFieldWithoutMeaning => "operator 2 04 is not followed by 0 31 021",
            Self::NothingToEnd => "operator 2 04 000 or 2 03 255 has nothing to end",
            Self::DataNotPresentOverSequence => {
                "operator 2 21 covers a sequence, which is counted as one descriptor"
            }
            Self::LoneCount => {
                "a replication factor (031000 to 031012) is outside any replication; it is read as \
                 an ordinary value, but NCEP's library stops at it"
            }
        })
    }
}
