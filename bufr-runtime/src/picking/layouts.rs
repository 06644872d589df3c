//! The layouts of a struct, and the choice among them.

use crate::bits::Reader;
use crate::leading::{LeadingReader, Prefix};
use crate::packer::Template;
use crate::shape::{Part, Shape};
use crate::signature::Signature;
use crate::{Error, ErrorKind, Fit, Message};

/// One of a struct's templates, as some table versions lay it out.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Layout {
    pub signature: &'static Signature,
    /// The index of its template.
    pub template: u8,
    /// The version that Section 1 states if the header's own has no layout for the template.
    pub version: u8,
    /// The oldest of its versions whose published tables have all of the template's entries.
    pub since_version: u8,
    /// Which generated code reads and writes it. Layouts that differ only in what is skipped share one.
    pub code: u8,
    /// Whether its parts stand for the same fields as the first layout's, as columns require.
    pub has_first_parts: bool,
    pub shape: &'static Shape,
    /// What is written. It differs from `shape` where reading searches for a value.
    pub written: &'static Shape,
}

impl Layout {
    pub(crate) const fn only<T: Template>() -> Self {
        Self {
            signature: T::SIGNATURE,
            template: 0,
            version: T::DEFAULT_HEADER.master_version,
            since_version: 0,
            code: 0,
            has_first_parts: true,
            shape: T::SHAPE,
            written: T::WRITTEN,
        }
    }
}

/// Numbers that nothing reads, from their widths. They compile much faster than a call for each.
pub const fn unread<const N: usize>(widths_bits: [u8; N]) -> [Part; N] {
    let mut parts = [const { Part::number("", 1, 0, 0) }; N];
    let mut index = 0;
    while index < N {
        parts[index] = Part::number("", widths_bits[index], 0, 0);
        index += 1;
    }
    parts
}

/// How a message holds a struct.
pub(crate) struct Located<'a> {
    pub fit: Fit<'a>,
    pub layout: &'static Layout,
}

/// The data of a message that fits.
pub(crate) struct Opened<'a> {
    pub reader: Reader<'a>,
    /// The size of the leading values that start each uncompressed subset.
    pub leading_bits: usize,
    pub layout: &'static Layout,
}

/// Finds the layout of `T` that `message` has.
#[inline(always)]
pub(crate) fn locate<'a, T: Template>(message: &Message<'a>) -> Result<Located<'a>, Error> {
    if const { T::LAYOUTS.len() > 1 } {
        return choose(T::LAYOUTS, T::PREFIXES, message);
    }
    // Most messages start with the template. Firmware saves the flash of this shortcut.
    let starts_plainly = || {
        let first = message.descriptors().next();
        !cfg!(target_os = "none") && T::PREFIXES.iter().all(|it| Some(it.descriptor) != first)
    };
    let fit = if const { T::PREFIXES.is_empty() } || starts_plainly() {
        T::SIGNATURE.fit(message)?
    } else {
        T::SIGNATURE.fit_after(T::PREFIXES, message)?
    };
    Ok(Located { fit, layout: const { &T::LAYOUTS[0] } })
}

impl<'a> Located<'a> {
    /// A reader at the first subset. `cost` is what a subset takes from the limit on values.
    #[inline(always)]
    pub fn open<T: Template>(
        &self,
        message: &Message<'a>,
        cost: usize,
    ) -> Result<Opened<'a>, Error> {
        let mut reader = Reader::open(message, self.layout.shape, cost)?;
        let mut leading_bits = 0;
        if const { !T::PREFIXES.is_empty() }
            && self.fit.leading().len() > 0
            && message.subsets() > 0
        {
            leading_bits = reader.open_leading(&self.fit, T::PREFIXES)?;
        }
        Ok(Opened { reader, leading_bits, layout: self.layout })
    }

    pub fn leading<T: Template>(&self, message: &Message<'a>) -> Result<LeadingReader<'a>, Error> {
        let shape = self.layout.shape;
        LeadingReader::new::<T>(Reader::open(message, shape, shape.min_values)?, &self.fit, shape)
    }
}

/// One template may be the start of another, so the layout that leaves the shortest tail wins.
fn choose<'a>(
    layouts: &'static [Layout],
    prefixes: &[Prefix],
    message: &Message<'a>,
) -> Result<Located<'a>, Error> {
    let mut best: Option<Located<'a>> = None;
    for layout in layouts {
        if !layout.signature.versions.contains(message.header().master_version) {
            continue;
        }
        let Ok(fit) = layout.signature.fit_after(prefixes, message) else { continue };
        let tail_len = fit.tail().len();
        if tail_len == 0 {
            return Ok(Located { fit, layout });
        }
        if best.as_ref().is_none_or(|best| tail_len < best.fit.tail().len()) {
            best = Some(Located { fit, layout });
        }
    }
    best.ok_or_else(|| nearest_miss(layouts, prefixes, message))
}

/// The error of the layout that came closest to fitting.
#[cold]
fn nearest_miss(layouts: &[Layout], prefixes: &[Prefix], message: &Message<'_>) -> Error {
    let distance = |kind: &ErrorKind| match *kind {
        ErrorKind::OtherTemplate { index, .. } => 2 + u32::from(u16::MAX - index),
        ErrorKind::OtherTables { .. } => 1,
        _ => 0,
    };
    let errors = layouts.iter().filter_map(|it| it.signature.fit_after(prefixes, message).err());
    let header = message.header();
    let other_tables = ErrorKind::OtherTables {
        master_table: header.master_table,
        version: header.master_version,
    };
    errors.min_by_key(distance).unwrap_or(other_tables).into()
}
