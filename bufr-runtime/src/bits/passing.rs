//! Passing over parts of a record without converting their values.

use super::{Fault, Reader};
use crate::Error;
use crate::shape::{Named, Part, Role, Shape, Storage};

/// Whether passing over compressed columns also proves that their values can be read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scrutiny {
    Lengths,
    Values,
}

impl Reader<'_> {
    /// Proves that every value of every subset can be read.
    pub(crate) fn check<'s, S: Named<'s>>(
        mut self,
        shape: &'s Shape<S>,
        subsets: usize,
    ) -> Result<(), Error> {
        if self.compressed && subsets > 0 {
            return self.pass(&shape.parts, Scrutiny::Values);
        }
        if shape.is_fixed {
            // `open` has checked the length.
            return Ok(());
        }
        for subset in 0..subsets {
            self.pass(&shape.parts, Scrutiny::Lengths).map_err(|error| error.in_subset(subset))?;
        }
        Ok(())
    }

    /// Passes over `parts`, which must not depend on the data.
    pub(crate) fn pass<'s, S: Named<'s>>(
        &mut self,
        parts: &'s [Part<S>],
        scrutiny: Scrutiny,
    ) -> Result<(), Error> {
        for part in parts {
            let (body, passes) = match self.enter(part, scrutiny) {
                Ok(None) => continue,
                Ok(Some(nested)) => nested,
                Err(fault) => return Err(fault.of(part)),
            };
            for pass in 0..passes {
                let mut result = self.pass(&body.parts, scrutiny);
                if let Err(error) = &mut result {
                    error.leave(part, pass);
                    return result;
                }
            }
        }
        Ok(())
    }

    /// Passes over a part, or up to a body that must be gone through some number of times.
    #[inline(always)]
    fn enter<'s, S: Storage>(
        &mut self,
        part: &'s Part<S>,
        scrutiny: Scrutiny,
    ) -> Result<Option<(&'s Shape<S>, usize)>, Fault> {
        match part.role {
            Role::Value { encoding, .. } => {
                let packed = self.packed(encoding)?;
                if scrutiny == Scrutiny::Values {
                    packed.check(self, encoding)?;
                }
            }
            Role::Group(ref body) if !S::HAS_ARRAYS && body.is_fixed && !self.compressed => {
                // Shapes built at run time group what they pass over, and errors name none of it.
                self.take(body.min_bits)?;
            }
            Role::Group(ref body) => return Ok(Some((body, 1))),
            Role::Replication { count, ref body } => {
                let passes = count.passes(self.count(count, body, body.min_values)?);
                if !body.is_fixed || self.compressed {
                    return Ok(Some((body, passes)));
                }
                self.take(body.min_bits.saturating_mul(passes))?;
            }
            Role::Bitmap(_) => {}
        }
        Ok(None)
    }
}
