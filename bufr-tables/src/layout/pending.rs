//! The descriptors of one list that are still to be resolved.

use bufr_runtime::Descriptor;

use super::LayoutErrorKind;

/// What is left of Section 3, of a sequence or of a replication's body.
#[derive(Clone, Copy)]
pub(super) struct Pending<'a> {
    pub descriptors: &'a [Descriptor],
    /// The index of the first in the caller's list. `None` if they come from Table D.
    pub start: Option<usize>,
    /// How many of them, from the first on, 2 21 covers.
    pub without_data: usize,
}

impl Pending<'_> {
    /// Splits off the next `len` descriptors, which `owner` covers.
    pub fn take(&mut self, len: usize, owner: Descriptor) -> Result<Self, LayoutErrorKind> {
        self.require(len, owner)?;
        let taken = Self { descriptors: &self.descriptors[..len], ..*self };
        self.advance(len);
        Ok(taken)
    }

    pub fn next(&mut self) -> Option<Descriptor> {
        let next = *self.descriptors.first()?;
        self.advance(1);
        Some(next)
    }

    /// Fails unless the list has the `needed` descriptors that `owner` covers.
    pub fn require(&self, needed: usize, owner: Descriptor) -> Result<(), LayoutErrorKind> {
        let available = self.descriptors.len();
        if needed > available {
            return Err(LayoutErrorKind::PastEndOfList { descriptor: owner, needed, available });
        }
        Ok(())
    }

    fn advance(&mut self, len: usize) {
        self.descriptors = &self.descriptors[len..];
        self.start = self.start.map(|start| start + len);
        self.without_data = self.without_data.saturating_sub(len);
    }
}
