//! Writing any message from its descriptors and values.
//!
//! ```text
//! header + descriptors --choice--> the decoder's plan --+
//!                                                       +--packer--> Section 4 --> message
//! draft, columns or closure ------------> a source -----+
//! ```

mod choice;
mod draft;
mod error;
mod input;
mod packer;
mod source;
mod warning;
mod workspace;

use bufr_runtime::{Descriptor, Header, Message};
use bufr_tables::Tables;

use crate::{Decoder, Error};
pub use draft::{Draft, DraftSubset};
pub use error::{EncodeError, EncodeErrorKind};
pub use input::{Column, Input};
pub use source::Slot;
use source::{Asking, Columns};
pub use warning::EncodeWarning;
use workspace::Outline;
pub(crate) use workspace::Workspace;

/// Writes any message. Keep one for many messages: it caches layouts and reuses its buffers.
///
/// The values of a subset are those that a [`Decoder`] gives, in the same order. Replication counts,
/// bitmap bits and associated fields are among them. Numbers are rounded half away from zero to
/// the precision of their element.
///
/// ```
/// use bufr_dynamic::{Draft, Encoder, Input};
/// use bufr_runtime::{DateTime, Header, Message};
///
/// // A station's name and temperature.
/// let header = Header::new(39, DateTime::new(2026, 1, 15, 12, 0, 0));
/// let mut draft = Draft::new(header, ["001015".parse()?, "012101".parse()?]);
/// draft.push_subset([Input::from("Lindenberg"), Input::from(271.35)]);
/// let mut encoder = Encoder::new();
/// let bytes = encoder.encode(&draft)?.to_vec();
///
/// // Mend the temperature, and keep all the rest.
/// let mut draft = encoder.edit(&Message::parse(&bytes)?)?;
/// draft.subsets[0].values[1] = 272.35.into();
/// let mended = encoder.encode(&draft)?.to_vec();
///
/// let decoded = encoder.decoder().decode(&Message::parse(&mended)?)?;
/// assert_eq!(decoded.values().last().and_then(|value| value.to_f64()), Some(272.35));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # What Section 1 states
///
/// The header is written as given, with two exceptions. Edition 2 becomes the lowest edition that
/// holds the message. A master version that lacks one of the descriptors becomes the nearest that
/// has them all, with a [warning](EncodeWarning::VersionChanged).
///
/// # Tables
///
/// An encoder holds a [`Decoder`], and writes with the tables that this would read the message
/// with. `Encoder::from(decoder)` takes over all its settings.
#[derive(Debug, Default)]
pub struct Encoder {
    decoder: Decoder,
    workspace: Workspace,
}

/// Whether an [`Encoder`] compresses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// The header decides. Subsets that cannot be compressed together are an error.
    #[default]
    AsStated,
    /// No message is compressed.
    Never,
    /// A message is compressed unless its subsets do not allow that, or other decoders would
    /// misread the result. It is then written uncompressed, with a
    /// [warning](EncodeWarning::LeftUncompressed). Messages that carry tables or have no subsets
    /// stay as their header says.
    WherePossible,
}

impl From<Decoder> for Encoder {
    fn from(decoder: Decoder) -> Self {
        Self { decoder, workspace: Workspace::default() }
    }
}

impl Encoder {
    /// An encoder with the bundled tables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses the entries that were added to `tables`. Each header still names its own versions.
    #[must_use]
    pub fn with_tables(mut self, tables: Tables) -> Self {
        self.decoder = self.decoder.with_tables(tables);
        self
    }

    /// Chooses which messages are compressed.
    #[must_use]
    pub fn with_compression(mut self, compression: Compression) -> Self {
        self.workspace.policy.compression = compression;
        self
    }

    /// Writes a number that its element cannot hold as missing, with a
    /// [warning](EncodeWarning::MadeMissing). By default such a number is an error.
    #[must_use]
    pub fn with_out_of_range_as_missing(mut self, as_missing: bool) -> Self {
        self.workspace.policy.out_of_range_is_missing = as_missing;
        self
    }

    /// Bounds the values of one message. The default is [`Message::DEFAULT_MAX_VALUES`].
    #[must_use]
    pub fn with_max_values(mut self, max_values: usize) -> Self {
        self.workspace.policy.max_values = max_values;
        self
    }

    /// The decoder that chooses the tables.
    pub fn decoder(&mut self) -> &mut Decoder {
        &mut self.decoder
    }

    /// Reads `message` into a draft, which can be changed and then [`encode`](Self::encode)d.
    ///
    /// # Errors
    ///
    /// As for [`Decoder::decode`].
    pub fn edit<'m>(&mut self, message: &Message<'m>) -> Result<Draft<'m>, Error> {
        Ok(Draft::from_decoded(message, self.decoder.decode(message)?))
    }

    /// Writes one message. If it carries tables, as NCEP's files begin by doing, they serve the
    /// messages that follow.
    ///
    /// # Errors
    ///
    /// If the descriptors have no layout, the values do not fit it, the subsets cannot be
    /// compressed together, or the header does not fit its edition.
    pub fn encode(&mut self, draft: &Draft<'_>) -> Result<Encoded<'_>, EncodeError> {
        self.workspace.encode_draft(&mut self.decoder, draft)?;
        Ok(self.workspace.encoded())
    }

    /// Writes one message from a column for each value of a subset. This is the fastest way to
    /// write compressed data.
    ///
    /// ```
    /// use bufr_dynamic::{Column, Encoder};
    /// use bufr_runtime::{DateTime, Header};
    ///
    /// let mut header = Header::new(39, DateTime::new(2026, 1, 15, 12, 0, 0));
    /// header.compressed = true;
    /// // The year, and the temperatures of three stations.
    /// let descriptors = ["004001".parse()?, "012101".parse()?];
    /// let columns = [Column::Constant(2026.into()), Column::Floats(&[271.35, f64::NAN, 269.9])];
    /// let mut encoder = Encoder::new();
    /// let encoded = encoder.encode_columns(&header, &descriptors, 3, &columns)?;
    /// assert_eq!(bufr_runtime::Message::parse(encoded.as_bytes())?.subsets(), 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`encode`](Self::encode), and if a column has not one value for each subset.
    pub fn encode_columns(
        &mut self,
        header: &Header<'_>,
        descriptors: &[Descriptor],
        subsets: usize,
        columns: &[Column<'_>],
    ) -> Result<Encoded<'_>, EncodeError> {
        let outline = Outline { header: *header, descriptors, subsets, bare_references: false };
        self.workspace.encode(&mut self.decoder, outline, &mut Columns::new(columns, subsets)?)?;
        Ok(self.workspace.encoded())
    }

    /// Writes one message, and asks `value` for each of its values.
    ///
    /// The values of one subset are asked for in wire order, and a replication's count decides
    /// what is asked next. Compressed subsets take turns, so go by [`Slot::subset`] and
    /// [`Slot::index`]. Under [`Compression::WherePossible`] the asking may start afresh once.
    ///
    /// ```
    /// use bufr_dynamic::{Encoder, Input};
    /// use bufr_runtime::{DateTime, Header};
    ///
    /// // A land station's report in which all is missing but the temperature.
    /// let header = Header::new(39, DateTime::new(2026, 1, 15, 12, 0, 0));
    /// let mut encoder = Encoder::new();
    /// let encoded = encoder.encode_with(&header, &["307080".parse()?], 1, |slot| {
    ///     match slot.element().map(|element| element.key.as_str()) {
    ///         Some("airTemperature") => Input::from(271.35),
    ///         Some("delayedDescriptorReplicationFactor") => Input::from(0),
    ///         _ => Input::Missing,
    ///     }
    /// })?;
    /// assert!(encoded.warnings().is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`encode`](Self::encode).
    pub fn encode_with<'v>(
        &mut self,
        header: &Header<'_>,
        descriptors: &[Descriptor],
        subsets: usize,
        mut value: impl FnMut(Slot<'_>) -> Input<'v>,
    ) -> Result<Encoded<'_>, EncodeError> {
        let outline = Outline { header: *header, descriptors, subsets, bare_references: false };
        self.workspace.encode_asking(&mut self.decoder, outline, Asking::new(&mut value))?;
        Ok(self.workspace.encoded())
    }
}

/// One written message. It lives in the [`Encoder`] until its next message.
#[derive(Clone, Copy, Debug)]
pub struct Encoded<'a> {
    bytes: &'a [u8],
    warnings: &'a [EncodeWarning],
}

impl<'a> Encoded<'a> {
    /// The whole message, from `BUFR` to `7777`.
    pub fn as_bytes(self) -> &'a [u8] {
        self.bytes
    }

    /// A copy of the whole message.
    pub fn to_vec(self) -> Vec<u8> {
        self.bytes.to_vec()
    }

    /// What was changed to make the message, and what other decoders may not read.
    pub fn warnings(self) -> &'a [EncodeWarning] {
        self.warnings
    }
}
