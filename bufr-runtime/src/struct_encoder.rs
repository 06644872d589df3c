//! Writing structs with choices: which template, and what stands before it.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::bits::Writer;
use crate::fields::FieldWriter;
use crate::leading::LeadingSource;
use crate::omitted::{HAS_COMPRESSION, check_compression};
use crate::packer::Template;
use crate::picking::Layout;
use crate::sections::write_sections;
use crate::{DateTime, Descriptor, Error, ErrorKind, Header, Leading};

/// Writes structs in a chosen template, or with leading values.
/// [`Encode::encoder`](crate::Encode::encoder) makes one.
///
/// ```
/// use bufr_runtime::{DateTime, Encode, Message};
///
/// #[derive(bufr_derive::Bufr)]
/// #[bufr(template = "301011 012101", template = "301011 012001")]
/// struct Reading {
///     #[bufr("airTemperature")]
///     temperature: Option<f64>,
/// }
///
/// let header = Reading::header(DateTime::new(2026, 1, 15, 12, 0, 0));
/// let readings = [Reading { temperature: Some(288.1) }];
/// let bytes = Reading::encoder(&header).template(Reading::TEMPLATES[1]).encode(&readings)?;
/// assert_eq!(Message::parse(&bytes)?.descriptors().last().unwrap().to_string(), "012001");
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct StructEncoder<'a, T> {
    header: Header<'a>,
    template: Option<&'a [Descriptor]>,
    leading: &'a [Leading],
    subsets: PhantomData<fn(&T)>,
}

impl<'a, T: Template> StructEncoder<'a, T> {
    pub(crate) fn new(header: &Header<'a>) -> Self {
        Self { header: *header, template: None, leading: &[], subsets: PhantomData }
    }

    /// Writes this one of the struct's [`TEMPLATES`](crate::Encode::TEMPLATES) instead of the first.
    ///
    /// If the header's table version lacks it, Section 1 states a version that has it.
    pub fn template(self, descriptors: &'a [Descriptor]) -> Self {
        Self { template: Some(descriptors), ..self }
    }

    /// Writes these values before the template: one [`Leading`] for each subset, or none at all.
    ///
    /// If the header's table version lacks their descriptors, Section 1 states the oldest version
    /// that has them. A field of the struct that holds a leading value wins over these.
    pub fn leading(self, leading: &'a [Leading]) -> Self {
        Self { leading, ..self }
    }

    /// Writes one message.
    ///
    /// # Errors
    ///
    /// As [`Encode::encode`](crate::Encode::encode); if the template is none of the struct's; and
    /// if the leading values are not declared, or are not as many as the subsets.
    #[cfg(feature = "alloc")]
    pub fn encode(&self, subsets: &[T]) -> Result<Vec<u8>, Error> {
        let mut message = Vec::new();
        self.encode_into(subsets, &mut message)?;
        Ok(message)
    }

    /// Appends one message to `out`.
    ///
    /// # Errors
    ///
    /// As [`encode`](Self::encode). `out` is then as it was.
    #[cfg(feature = "alloc")]
    pub fn encode_into(&self, subsets: &[T], out: &mut Vec<u8>) -> Result<(), Error> {
        let leading_len = self.leading.len().saturating_mul(Leading::MAX_OCTETS);
        let estimate =
            crate::encode::estimated_len(&self.header, subsets).saturating_add(leading_len);
        crate::sections::append_message(out, estimate, &mut |out| {
            self.encode_to_slice(subsets, out)
        })
    }

    /// Writes one message to the start of `out` and returns its length.
    ///
    /// # Errors
    ///
    /// As [`encode`](Self::encode), and with the size needed if `out` is too short.
    pub fn encode_to_slice(&self, subsets: &[T], out: &mut [u8]) -> Result<usize, Error> {
        let Self { mut header, template, leading: given, .. } = *self;
        check_compression(&header)?;
        if header.time == DateTime::default() {
            header.time = earliest_time(subsets);
        }
        let choice = TemplateChoice::new(T::ALL_TEMPLATES, template)?;
        if const { T::LEADING_GROUPS.is_empty() } {
            refuse_leading(given)?;
            let layout = choice.layout(T::LAYOUTS, 0, &mut header)?;
            let data = &mut |writer: &mut Writer<'_>| {
                write(layout, header.compressed, subsets, None, writer)
            };
            return write_sections(&header, layout.signature.descriptors, subsets.len(), out, data);
        }

        let is_held =
            |group| subsets.iter().any(|subset| T::needs_leading(subset, group, choice.index));
        let blank = Leading::of_message(T::LEADING_GROUPS, given, subsets.len(), &is_held)?;
        let since_version = blank.groups().map(|group| group.since_version).max().unwrap_or(0);
        let layout = choice.layout(T::LAYOUTS, since_version, &mut header)?;
        let from_struct =
            &|index: usize, leading: &mut Leading| T::write_leading(&subsets[index], leading);
        let leading = LeadingSource { given, from_struct, blank };
        let data = &mut |writer: &mut Writer<'_>| {
            write(layout, header.compressed, subsets, Some(&leading), writer)
        };

        let mut list = [Descriptor::from_bits(0); Leading::MAX_DESCRIPTORS];
        let all = blank.descriptors().chain(layout.signature.descriptors.iter().copied());
        let len = list.iter_mut().zip(all).map(|(entry, descriptor)| *entry = descriptor).count();
        write_sections(&header, &list[..len], subsets.len(), out, data)
    }
}

/// Which of a struct's templates is written.
struct TemplateChoice {
    index: usize,
    is_asked_for: bool,
}

impl TemplateChoice {
    fn new(all: &[&[Descriptor]], wanted: Option<&[Descriptor]>) -> Result<Self, Error> {
        let index = wanted.map_or(Some(0), |wanted| all.iter().position(|&own| own == wanted));
        Ok(Self { index: index.ok_or(ErrorKind::UnknownTemplate)?, is_asked_for: wanted.is_some() })
    }

    /// The layout to write. Sets the table version in `header` to one that has the template, and the
    /// leading descriptors, which need `leading_since`.
    fn layout(
        &self,
        all: &'static [Layout],
        leading_since: u8,
        header: &mut Header<'_>,
    ) -> Result<&'static Layout, Error> {
        let own = || all.iter().filter(|it| usize::from(it.template) == self.index);
        let of_version = |version| own().find(|it| it.signature.versions.contains(version));
        let newest = own().next().ok_or(ErrorKind::UnknownTemplate)?;
        if self.is_asked_for {
            // A user's own tables can make a layout fit versions that WMO published without it.
            let stated = header.master_version;
            header.master_version =
                of_version(stated).map_or(newest.version, |it| stated.max(it.since_version));
        }
        if leading_since > header.master_version && of_version(leading_since).is_some() {
            header.master_version = leading_since;
        }
        let layout = of_version(header.master_version).unwrap_or(newest);
        layout.signature.check_tables(header)?;
        Ok(layout)
    }
}

/// A struct that declares no leading descriptors takes no values for any.
fn refuse_leading(given: &[Leading]) -> Result<(), Error> {
    match given.iter().flat_map(Leading::descriptors).next() {
        Some(descriptor) => Err(ErrorKind::NotLeading { descriptor }.into()),
        None => Ok(()),
    }
}

fn earliest_time<T: Template>(subsets: &[T]) -> DateTime {
    let mut earliest = None;
    for subset in subsets {
        if let Some(time) = T::time_of(subset) {
            earliest = Some(time.min(earliest.unwrap_or(time)));
        }
    }
    earliest.unwrap_or_default()
}

/// Writes the data of Section 4.
fn write<T: Template>(
    layout: &'static Layout,
    compressed: bool,
    subsets: &[T],
    leading: Option<&LeadingSource<'_>>,
    writer: &mut Writer<'_>,
) -> Result<(), Error> {
    if HAS_COMPRESSION && compressed {
        return write_fields(layout, true, subsets, leading, writer);
    }
    for (index, subset) in subsets.iter().enumerate() {
        let mut written = leading.map_or(Ok(()), |leading| leading.write_subset(index, writer));
        if written.is_ok() && layout.written.is_stateful {
            written = write_fields(layout, false, core::slice::from_ref(subset), None, writer);
        } else if written.is_ok() {
            written = writer.locally(|writer| T::write_layout(layout, subset, writer));
        }
        if let Err(error) = written {
            return Err(error.in_subset(index));
        }
    }
    Ok(())
}

#[inline(never)]
fn write_fields<T: Template>(
    layout: &'static Layout,
    compressed: bool,
    rows: &[T],
    leading: Option<&LeadingSource<'_>>,
    writer: &mut Writer<'_>,
) -> Result<(), Error> {
    let chunk = &mut [0; _];
    let mut output = FieldWriter::new(writer, layout.written, compressed, chunk)?;
    if let Some(leading) = leading {
        leading.write_columns(rows.len(), &mut output)?;
    }
    T::write_layout_fields(layout, rows, |row| row, &mut output);
    output.result
}
