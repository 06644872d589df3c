//! Writing structs with choices: which template, and what stands before it.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::bits::Writer;
use crate::fields::FieldWriter;
use crate::leading::LeadingSource;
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
        let template = self.template_index()?;
        let leading = LeadingSource::new(self.leading, subsets, template)?;
        let mut header = self.header;
        if header.time == DateTime::default() {
            header.time = subsets.iter().filter_map(T::time_of).min().unwrap_or_default();
        }
        let layout = self.choose_layout(template, &leading.blank, &mut header)?;
        let data = &mut |writer: &mut Writer<'_>| match header.compressed {
            true => write_compressed(layout, subsets, &leading, writer),
            false => write_uncompressed(layout, subsets, &leading, writer),
        };
        let own = layout.signature.descriptors;
        if const { T::LEADING_GROUPS.is_empty() } {
            return write_sections(&header, own, subsets.len(), out, data);
        }
        let mut list = [Descriptor::from_bits(0); Leading::MAX_DESCRIPTORS];
        let all = leading.blank.descriptors().chain(own.iter().copied());
        let len = list.iter_mut().zip(all).map(|(entry, descriptor)| *entry = descriptor).count();
        write_sections(&header, &list[..len], subsets.len(), out, data)
    }

    fn template_index(&self) -> Result<usize, ErrorKind> {
        let Some(wanted) = self.template else { return Ok(0) };
        T::ALL_TEMPLATES.iter().position(|&own| own == wanted).ok_or(ErrorKind::UnknownTemplate)
    }

    /// The layout to write, and in `header` the table version that decoders need for it.
    fn choose_layout(
        &self,
        template: usize,
        leading: &Leading,
        header: &mut Header<'_>,
    ) -> Result<&'static Layout, ErrorKind> {
        let layouts = || T::LAYOUTS.iter().filter(|it| usize::from(it.template) == template);
        let of_version = |version| layouts().find(|it| it.signature.versions.contains(version));
        let newest = layouts().next().ok_or(ErrorKind::UnknownTemplate)?;
        if self.template.is_some() {
            // A user's own tables can make a layout fit versions that WMO published without it.
            let stated = header.master_version;
            header.master_version =
                of_version(stated).map_or(newest.version, |it| stated.max(it.since_version));
        }
        let since = leading.groups().map(|group| group.since_version).max().unwrap_or(0);
        if since > header.master_version && of_version(since).is_some() {
            header.master_version = since;
        }
        let layout = of_version(header.master_version).unwrap_or(newest);
        layout.signature.check_tables(header)?;
        Ok(layout)
    }
}

fn write_compressed<T: Template>(
    layout: &'static Layout,
    subsets: &[T],
    leading: &LeadingSource<'_, T>,
    writer: &mut Writer<'_>,
) -> Result<(), Error> {
    let chunk = &mut [0; _];
    let mut output = FieldWriter::new(writer, layout.written, true, chunk)?;
    if const { !T::LEADING_GROUPS.is_empty() } && !leading.blank.is_empty() {
        leading.write_columns(&mut output)?;
    }
    T::write_layout_fields(layout, subsets, |row| row, &mut output);
    output.result
}

fn write_uncompressed<T: Template>(
    layout: &'static Layout,
    subsets: &[T],
    leading: &LeadingSource<'_, T>,
    writer: &mut Writer<'_>,
) -> Result<(), Error> {
    let write = |index: usize, subset: &T, writer: &mut Writer<'_>| {
        if const { !T::LEADING_GROUPS.is_empty() } && !leading.blank.is_empty() {
            leading.write_subset(index, writer)?;
        }
        if !layout.written.is_stateful {
            return T::write_layout(layout, subset, writer);
        }
        let chunk = &mut [0; _];
        let mut output = FieldWriter::new(writer, layout.written, false, chunk)?;
        T::write_layout_fields(layout, core::slice::from_ref(subset), |row| row, &mut output);
        output.result
    };
    writer.locally(|writer| {
        for (index, subset) in subsets.iter().enumerate() {
            write(index, subset, writer).map_err(|error| error.in_subset(index))?;
        }
        Ok(())
    })
}
