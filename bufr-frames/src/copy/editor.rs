//! Setting header keys.

use std::borrow::Cow;
use std::fmt;

use bufr_dynamic::{Decoder, EncodeError, EncodeWarning, Encoder};
use bufr_runtime::{Header, Message, MessageWriter};

use super::Setting;

/// Gives messages new header keys. The [module](super) has an example.
///
/// The data bits stay as they are, so a wrong table version can be mended, and no table is needed.
/// Only a change of compression or to an older edition decodes the data and writes it again.
pub struct Editor {
    settings: Vec<Setting>,
    encoder: Encoder,
    warnings: Vec<EncodeWarning>,
}

impl Editor {
    /// `decoder` chooses the tables.
    pub fn new(settings: impl IntoIterator<Item = Setting>, decoder: Decoder) -> Self {
        let settings = settings.into_iter().collect();
        Self { settings, encoder: decoder.into(), warnings: Vec::new() }
    }

    /// Drops the tables that earlier messages carried. Call it between files.
    pub fn start_file(&mut self) {
        self.encoder.decoder().forget_embedded_tables();
    }

    /// The message with its new keys. If it has them already, that is `message` itself.
    ///
    /// A message that [holds tables](bufr_dynamic::holds_tables) is never changed, since its header
    /// is how other programs know it. Its tables serve the messages that follow.
    ///
    /// # Errors
    ///
    /// If the edition has no room for a value, or the data has to be written again and cannot be.
    pub fn apply<'m>(&mut self, message: &Message<'m>) -> Result<Cow<'m, [u8]>, EditError> {
        let old = message.header();
        if bufr_dynamic::holds_tables(message) {
            // Tables that cannot be read matter only if a later message needs them, and it then fails.
            let _ = self.encoder.decoder().decode(message);
            return Ok(message.as_bytes().into());
        }
        let mut header = *old;
        self.settings.iter().for_each(|setting| setting.apply(&mut header));
        if header == *old {
            return Ok(message.as_bytes().into());
        }
        // Edition 2 is only read.
        header.edition = header.edition.max(3);
        let beyond_edition = self.settings.iter().find(|setting| setting.needs_edition_4());
        if let Some(setting) = beyond_edition.filter(|_| header.edition < 4) {
            return Err(EditError::NeedsEdition4 { key: setting.name() });
        }
        if header.compressed == old.compressed && header.edition >= old.edition {
            return Ok(with_header(message, &header)?.into());
        }

        // The data is read by the tables that the new header names, as it would be without recoding.
        let mut as_stored = header;
        as_stored.compressed = old.compressed;
        as_stored.edition = old.edition.max(header.edition);
        let relabelled = with_header(message, &as_stored)?;
        let relabelled = Message::parse(&relabelled).map_err(EditError::Header)?;
        let relabelled = relabelled.with_max_values(message.max_values());
        let mut draft = self.encoder.edit(&relabelled).map_err(EditError::Decode)?;
        draft.header = header;
        let encoded = self.encoder.encode(&draft).map_err(EditError::Encode)?;
        self.warnings.extend_from_slice(encoded.warnings());
        Ok(encoded.to_vec().into())
    }

    /// What was doubtful in the messages that were written again since the last call.
    pub fn take_warnings(&mut self) -> Vec<EncodeWarning> {
        std::mem::take(&mut self.warnings)
    }
}

fn with_header(message: &Message<'_>, header: &Header<'_>) -> Result<Vec<u8>, EditError> {
    let descriptors: Vec<_> = message.descriptors().collect();
    let writer = MessageWriter::new(header, &descriptors, message.subsets());
    writer.write(message.data()).map_err(EditError::Header)
}

/// Why a message cannot get its new keys.
#[derive(Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum EditError {
    NeedsEdition4 { key: &'static str },
    Header(bufr_runtime::Error),
    Decode(bufr_dynamic::Error),
    Encode(EncodeError),
}

impl fmt::Display for EditError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NeedsEdition4 { key } => {
                write!(out, "only edition 4 has `{key}`, so set edition=4 as well")
            }
            Self::Header(error) => error.fmt(out),
            Self::Decode(error) => error.fmt(out),
            Self::Encode(error) => error.fmt(out),
        }
    }
}

impl std::error::Error for EditError {}
