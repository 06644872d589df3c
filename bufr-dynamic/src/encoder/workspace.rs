//! The steps of writing one message, and the buffers that they share.

use bufr_runtime::{Descriptor, Header, Message, MessageWriter};

use super::choice::{self, Versions};
use super::packer::{Form, Packer, Scratch};
use super::source::{Asking, Source};
use super::{Compression, Draft, EncodeError, EncodeWarning, Encoded};
use crate::{Decoded, Decoder, Subset, embedded};

/// What the caller has chosen for all messages.
#[derive(Clone, Copy, Debug)]
pub(super) struct Policy {
    pub compression: Compression,
    pub out_of_range_is_missing: bool,
    pub max_values: usize,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            compression: Compression::AsStated,
            out_of_range_is_missing: false,
            max_values: Message::DEFAULT_MAX_VALUES,
        }
    }
}

/// All of a message but its values.
#[derive(Clone, Copy)]
pub(super) struct Outline<'a> {
    pub header: Header<'a>,
    pub descriptors: &'a [Descriptor],
    pub subsets: usize,
    pub bare_references: bool,
}

/// An encoder without its decoder.
#[derive(Debug, Default)]
pub(crate) struct Workspace {
    pub(super) policy: Policy,
    versions: Versions,
    scratch: Scratch,
    message: Vec<u8>,
    warnings: Vec<EncodeWarning>,
}

impl Workspace {
    /// The latest message.
    pub fn encoded(&self) -> Encoded<'_> {
        Encoded { bytes: &self.message, warnings: &self.warnings }
    }

    /// Stores compressed texts as `decoded` has them, where they still fit: shorter than their
    /// element, or subset by subset although they are all alike. ecCodes shows both differences.
    pub fn keep_text_columns_of(&mut self, decoded: Decoded<'_>) {
        let values = decoded.subsets().take(1).flat_map(Subset::values);
        let columns = values.filter(|it| decoded.store.values[it.position].is_column());
        let lengths = columns.filter_map(|value| Some((value.index(), value.stored_text()?.len())));
        self.scratch.text_lengths = lengths.collect();
    }

    pub fn encode_draft(
        &mut self,
        decoder: &mut Decoder,
        draft: &Draft<'_>,
    ) -> Result<(), EncodeError> {
        let outline = Outline {
            header: draft.header,
            descriptors: &draft.descriptors,
            subsets: draft.subsets.len(),
            bare_references: draft.bare_references,
        };
        self.encode(decoder, outline, &mut draft.subsets.as_slice())
    }

    /// Not generic, so that the packer is compiled here once, and not for each caller's closure.
    pub(super) fn encode_asking(
        &mut self,
        decoder: &mut Decoder,
        outline: Outline<'_>,
        mut source: Asking<'_, '_>,
    ) -> Result<(), EncodeError> {
        self.encode(decoder, outline, &mut source)
    }

    pub(super) fn encode(
        &mut self,
        decoder: &mut Decoder,
        outline: Outline<'_>,
        source: &mut impl Source,
    ) -> Result<(), EncodeError> {
        let Outline { mut header, descriptors, subsets, bare_references } = outline;
        self.warnings.clear();
        let plan = &*self.versions.plan(decoder, &mut header, descriptors, &mut self.warnings)?;
        choice::choose_edition(&mut header, plan, &mut self.warnings);
        // Too many subsets and faults of the header are found before any value is asked for.
        self.message.clear();
        MessageWriter::new(&header, descriptors, subsets).write_into(&[], &mut self.message)?;
        let holds_tables = embedded::holds_tables(&Message::parse(&self.message)?);
        // ecCodes refuses a compressed message of no subsets, and NCEP's tables are never compressed.
        let suits_compression = subsets > 0 && !holds_tables;

        let warnings_of_header = self.warnings.len();
        let mut form = match self.policy.compression {
            Compression::WherePossible if !header.compressed && suits_compression => Form::Portable,
            Compression::Never => Form::Uncompressed,
            _ if !header.compressed => Form::Uncompressed,
            _ if bare_references => Form::BareReferences,
            _ => Form::Compressed,
        };
        loop {
            let scratch = &mut self.scratch;
            let packer = Packer::new(plan, form, self.policy, source, scratch, &mut self.warnings);
            match packer.run(subsets) {
                Ok(()) => break,
                Err(cause)
                    if self.policy.compression == Compression::WherePossible
                        && form != Form::Uncompressed
                        && cause.is_due_to_compression() =>
                {
                    self.warnings.truncate(warnings_of_header);
                    self.warnings.push(EncodeWarning::LeftUncompressed { cause });
                    form = Form::Uncompressed;
                }
                Err(error) => return Err(error),
            }
        }

        header.compressed = form != Form::Uncompressed;
        self.message.clear();
        MessageWriter::new(&header, descriptors, subsets)
            .write_into(self.scratch.data.as_bytes(), &mut self.message)?;
        if holds_tables {
            decoder
                .decode(&Message::parse(&self.message)?.with_max_values(self.policy.max_values))?;
        }
        Ok(())
    }
}
