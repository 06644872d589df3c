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
        if self.is_compressed() && subsets > 0 {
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
            let mut pass = 0;
            while pass < passes {
                #[cfg(feature = "std")]
                if let constant @ 1.. = self.pass_constant_records(body, passes - pass) {
                    pass += constant;
                    continue;
                }
                let mut result = self.pass(&body.parts, scrutiny);
                if let Err(error) = &mut result {
                    error.leave(part, pass);
                    return result;
                }
                pass += 1;
            }
        }
        Ok(())
    }

    /// Passes over compressed records for as long as all their columns are constant, and returns
    /// how many those were. It leaves any record that has a replication.
    ///
    /// Where a constant column ends does not depend on the data, so no load waits for another.
    #[cfg(feature = "std")]
    pub(crate) fn pass_constant_records<S: Storage>(
        &mut self,
        shape: &Shape<S>,
        at_most: usize,
    ) -> usize {
        use super::{INCREMENT_WIDTH_BITS, bits_at};
        if !self.is_compressed() || shape.is_stateful {
            return 0;
        }
        for passed in 0..at_most {
            let mut position = self.position;
            for part in shape.parts.iter() {
                position += match (&part.number, &part.role) {
                    (Some(format), _) => format.width_bits.into(),
                    (None, Role::Value { encoding, .. }) => encoding.width_bits(),
                    _ => return passed,
                };
                if bits_at(self.bytes, position, INCREMENT_WIDTH_BITS) != 0 {
                    return passed;
                }
                position += INCREMENT_WIDTH_BITS as usize;
            }
            if self.seek(position).is_err() {
                return passed;
            }
        }
        at_most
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
            Role::Group(ref body) if !S::HAS_ARRAYS && body.is_fixed && !self.is_compressed() => {
                // Shapes built at run time group what they pass over, and errors name none of it.
                self.take(body.min_bits)?;
            }
            Role::Group(ref body) => return Ok(Some((body, 1))),
            Role::Replication { count, ref body } => {
                let passes = count.passes(self.count(count, body, body.min_values)?);
                if !body.is_fixed || self.is_compressed() {
                    return Ok(Some((body, passes)));
                }
                self.take(body.min_bits.saturating_mul(passes))?;
            }
            Role::Bitmap(_) => {}
        }
        Ok(None)
    }
}
