//! Finding the values before a template.

use super::{Leading, store_raw};
use crate::bits::{Fault, Reader};
use crate::packer::Template;
use crate::shape::Shape;
use crate::signature::fxy;
use crate::{Descriptor, Encoding, Error, Fit};

/// What it takes to step over a leading descriptor. Unlike a [`LeadingGroup`](super::LeadingGroup)
/// it holds no names, which firmware would have to store.
#[derive(Debug)]
#[doc(hidden)]
pub struct Prefix {
    pub(crate) descriptor: Descriptor,
    encodings: &'static [Encoding],
}

impl Prefix {
    pub const fn new(digits: u32, encodings: &'static [Encoding]) -> Self {
        Self { descriptor: fxy(digits), encodings }
    }
}

impl Reader<'_> {
    /// Steps over the leading values of all subsets if they are compressed. Otherwise it returns how
    /// many bits they take at the start of each subset.
    #[inline]
    pub(crate) fn open_leading(
        &mut self,
        fit: &Fit<'_>,
        prefixes: &[Prefix],
    ) -> Result<usize, Fault> {
        let mut bits = 0;
        for descriptor in fit.leading() {
            let Some(prefix) = prefixes.iter().find(|it| it.descriptor == descriptor) else {
                break;
            };
            for &encoding in prefix.encodings {
                let start = self.position;
                self.packed(encoding)?;
                if !self.is_compressed() {
                    bits += self.position - start;
                    self.position = start;
                }
            }
        }
        Ok(bits)
    }

    /// Like [`check`](Self::check), where each uncompressed subset starts with `leading_bits`.
    #[inline]
    pub(crate) fn check_after_leading(
        mut self,
        leading_bits: usize,
        shape: &'static Shape,
        subsets: usize,
    ) -> Result<(), Error> {
        if self.is_compressed() {
            return self.check(shape, subsets);
        }
        for subset in 0..subsets {
            let passed =
                self.take(leading_bits).map_err(Error::from).and_then(|_| self.skip(shape.parts()));
            passed.map_err(|error| error.in_subset(subset))?;
        }
        Ok(())
    }
}

/// Reads the leading values of one subset after another.
pub(crate) struct LeadingReader<'a> {
    /// At the start of the next subset, or of the compressed columns.
    reader: Reader<'a>,
    shape: &'static Shape,
    values: Leading,
    subset: usize,
}

impl<'a> LeadingReader<'a> {
    pub fn new<T: Template>(
        reader: Reader<'a>,
        fit: &Fit<'_>,
        shape: &'static Shape,
    ) -> Result<Self, Error> {
        let values = Leading::of(T::LEADING_GROUPS, fit.leading())?;
        Ok(Self { reader, shape, values, subset: 0 })
    }

    pub fn next_subset(&mut self) -> Result<&Leading, Error> {
        self.read().map_err(|error| error.in_subset(self.subset))?;
        self.subset += 1;
        Ok(&self.values)
    }

    fn read(&mut self) -> Result<(), Error> {
        if self.values.is_empty() {
            return Ok(());
        }
        if self.subset > 0 && !self.reader.is_compressed() {
            self.reader.skip(self.shape.parts())?;
        }
        let mut reader = self.reader;
        for (element, range) in self.values.elements() {
            let stored = &mut self.values.octets[range];
            let encoding = element.encoding();
            let packed = reader.packed(encoding)?;
            if encoding.is_text() {
                packed.text(&reader, self.subset, stored)?;
            } else {
                store_raw(packed.raw(&reader, encoding.format(), self.subset)?, stored);
            }
        }
        if !reader.is_compressed() {
            self.reader = reader;
        }
        Ok(())
    }
}
