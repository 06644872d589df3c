//! Without a heap there is nowhere to keep new references and bitmaps, and layouts that need them
//! are refused. This [`State`] is never active, so that the code that would use it falls away.

use super::{Located, Reader, SubsetReferences};
use crate::shape::{Part, Storage};
use crate::{BitmapOperator, Encoding, Error, ErrorKind};

#[derive(Debug)]
pub(crate) struct State;

impl State {
    pub fn new(is_active: bool) -> Result<Self, ErrorKind> {
        if is_active { Err(ErrorKind::NeedsHeap) } else { Ok(Self) }
    }

    #[inline(always)]
    pub fn is_active(&self) -> bool {
        false
    }

    #[inline(always)]
    pub fn subset_references(&self) -> Option<SubsetReferences> {
        None
    }

    pub fn operate(&mut self, _: BitmapOperator) {}

    pub fn resolve(&mut self, encoding: Encoding) -> Result<Encoding, ErrorKind> {
        Ok(encoding)
    }

    pub fn note_count(&mut self, _: u8) {}

    pub fn observe(&mut self, _: Encoding, _: Option<u64>) -> Result<(), ErrorKind> {
        Ok(())
    }

    pub fn locate(&mut self, _: &mut Reader<'_>, _: Encoding) -> Result<Located, Error> {
        Err(ErrorKind::NeedsHeap.into())
    }

    pub fn pass<S: Storage>(
        &mut self,
        _: &mut Reader<'_>,
        _: &[Part<S>],
        _: &mut dyn FnMut(&Reader<'_>, Located),
    ) -> Result<(), Error> {
        Err(ErrorKind::NeedsHeap.into())
    }
}
