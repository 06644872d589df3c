//! A message's tables and layout, apart from its data.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use bufr_tables::{Layout, Tables};

use crate::Warning;
use crate::plan::Plan;

/// What [`Decoder::resolve`](crate::Decoder::resolve) worked out from Sections 1 and 3 of a message.
///
/// It is cheap to clone, and can be sent to other threads. Two are equal if they come from the same
/// entry of one decoder's cache, so it can be the key to further work that is done once for a layout.
///
/// ```
/// use bufr_dynamic::Decoder;
///
/// # let bytes = include_bytes!("../../samples/synthetic-rass.bufr");
/// let message = bufr_runtime::Message::parse(bytes)?;
/// let resolved = Decoder::new().resolve(&message)?;
/// assert!(!resolved.layout().nodes().is_empty());
///
/// let mut worker = Decoder::new();
/// assert!(!worker.decode_with(&resolved, &message)?.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Resolved(pub(crate) Arc<Plan>);

impl Resolved {
    /// The layout of each subset.
    pub fn layout(&self) -> &Layout {
        &self.0.layout
    }

    /// The tables that were chosen for the message.
    pub fn tables(&self) -> &Tables {
        &self.0.tables
    }

    /// What was irregular in the descriptors or in the choice of tables.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }
}

impl PartialEq for Resolved {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Resolved {}

impl Hash for Resolved {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        Arc::as_ptr(&self.0).hash(hasher);
    }
}
