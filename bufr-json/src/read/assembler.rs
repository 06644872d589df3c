//! Turning documents into messages, in order.

use bufr_dynamic::{Compression, Decoder, Draft, EncodeError, Encoder};
use bufr_runtime::Message;
use bufr_runtime::gts::Heading;

use super::document::Contents;
use super::join::{Group, Joiner, Writer};
use super::template::{Packed, is_rewritten};
use super::{Document, Error, Options, Warning};

/// The data category of messages that carry tables, as NCEP's files begin with.
const TABLES_CATEGORY: u8 = 11;

/// A finished message.
#[derive(Clone, Debug)]
pub struct Assembled {
    bytes: Vec<u8>,
    heading: Option<Heading>,
}

impl Assembled {
    /// The whole message, from `BUFR` to `7777`.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The GTS heading that its JSON gave. A joined message has one if all its parts had the same.
    pub fn heading(&self) -> Option<&Heading> {
        self.heading.as_ref()
    }
}

/// Makes messages of [`Document`]s, and changes and joins them as the [`Options`] say.
///
/// ```
/// use bufr_json::{Assembler, Document, Options, Splitter};
///
/// let json = r#"
///     {"template": "gnss", "header": {"time": "2026-01-15T12:00:00Z"}, "subsets": [{"name": "ZIMM"}]}
///     {"template": "gnss", "header": {"time": "2026-01-15T12:00:00Z"}, "subsets": [{"name": "WTZR"}]}"#;
/// let mut options = Options::default();
/// options.join = true;
/// let mut assembler = Assembler::new(&options);
/// for object in Splitter::new(json.as_bytes(), &options) {
///     for warning in assembler.add(Document::parse(&object?, &options)?)? {
///         eprintln!("{warning}");
///     }
/// }
/// assembler.finish()?;
/// let messages = assembler.take_messages();
/// assert_eq!(bufr_runtime::Message::parse(messages[0].as_bytes())?.subsets(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Assembler {
    options: Options,
    /// For dumps, with the caller's tables.
    of_dumps: Encoder,
    /// For templates, which were compiled from the bundled tables whatever the caller's are.
    of_templates: Encoder,
    /// The `file` of the latest dump.
    file: Option<String>,
    /// Whether a message of that file may have carried tables.
    has_carried_tables: bool,
    joiner: Joiner,
    messages: Vec<Assembled>,
    warnings: Vec<Warning>,
}

impl Assembler {
    /// An assembler with the bundled tables. Its documents must be parsed with the same `options`.
    pub fn new(options: &Options) -> Self {
        Self {
            options: *options,
            of_dumps: encoder(Decoder::new(), options),
            of_templates: encoder(Decoder::new(), options),
            file: None,
            has_carried_tables: false,
            joiner: Joiner::new(options.max_values),
            messages: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Writes dumps with the tables that `decoder` chooses. Call it before the first dump is added.
    pub fn use_tables_of(&mut self, decoder: Decoder) {
        self.of_dumps = encoder(decoder, &self.options);
    }

    /// Takes the next document, and returns the warnings that have arisen since the last were
    /// returned. Its message is finished at once unless it is to be joined.
    ///
    /// # Errors
    ///
    /// If the message cannot be written. Later documents may still be added.
    pub fn add(&mut self, document: Document) -> Result<Vec<Warning>, Error> {
        let Document { contents, heading, warnings } = document;
        match contents {
            Contents::Template(packed) if !is_rewritten(packed.edition, &self.options) => {
                self.messages.push(Assembled { bytes: packed.bytes, heading });
            }
            Contents::Template(Packed { bytes, edition }) => {
                // Parsing has applied the limit on values.
                let message = Message::parse(&bytes)?.with_max_values(usize::MAX);
                let mut draft = self.of_templates.edit(&message).map_err(EncodeError::from)?;
                draft.header.edition = edition;
                self.write(draft, Writer::OfTemplates, heading)?;
            }
            Contents::Dump(mut dump) => {
                if dump.file != self.file {
                    self.file = dump.file.take();
                    self.forget_carried_tables()?;
                }
                self.write(dump.draft()?, Writer::OfDumps, heading)?;
            }
        }
        self.warnings.extend(warnings);
        Ok(std::mem::take(&mut self.warnings))
    }

    /// Finishes the messages that are being joined, and returns the last warnings.
    ///
    /// # Errors
    ///
    /// If a joined message cannot be written.
    pub fn finish(&mut self) -> Result<Vec<Warning>, Error> {
        self.close_all_groups()?;
        Ok(std::mem::take(&mut self.warnings))
    }

    /// The messages that have been finished since the last call.
    pub fn take_messages(&mut self) -> Vec<Assembled> {
        std::mem::take(&mut self.messages)
    }

    fn write(
        &mut self,
        mut draft: Draft<'_>,
        writer: Writer,
        heading: Option<Heading>,
    ) -> Result<(), Error> {
        draft.header.edition = self.options.edition.unwrap_or(draft.header.edition);
        let may_carry_tables = draft.header.category == TABLES_CATEGORY;
        if may_carry_tables {
            // What came before must be written with the tables that it was read with.
            self.close_all_groups()?;
            self.has_carried_tables = true;
        }
        if !self.options.join || may_carry_tables {
            let bytes = self.encode(&draft, writer, self.options.compression)?;
            self.messages.push(Assembled { bytes, heading });
            return Ok(());
        }

        // Each part is first written alone, so that its faults are reported as its own.
        let alone =
            if draft.header.compressed { Compression::WherePossible } else { Compression::Never };
        let bytes = self.encode(&draft, writer, alone)?;
        let message = Message::parse(&bytes)?.with_max_values(usize::MAX);
        let decoded = self.encoder(writer).decoder().decode(&message).map_err(EncodeError::from)?;
        let part = Group::of(&message, decoded, writer, heading);
        self.joiner.add(part).into_iter().try_for_each(|full| self.close(full))
    }

    fn forget_carried_tables(&mut self) -> Result<(), Error> {
        if std::mem::take(&mut self.has_carried_tables) {
            self.close_all_groups()?;
            self.of_dumps.decoder().forget_embedded_tables();
        }
        Ok(())
    }

    fn close_all_groups(&mut self) -> Result<(), Error> {
        self.joiner.take_all().into_iter().try_for_each(|group| self.close(group))
    }

    fn close(&mut self, mut group: Group) -> Result<(), Error> {
        let compression = match self.options.compression {
            Compression::AsStated if group.is_compressed() => Compression::WherePossible,
            chosen => chosen,
        };
        self.warnings.extend(group.warnings());
        let heading = group.heading.take();
        let writer = group.writer;
        let bytes = self.encode(&group.draft(), writer, compression)?;
        self.messages.push(Assembled { bytes, heading });
        Ok(())
    }

    fn encode(
        &mut self,
        draft: &Draft<'_>,
        writer: Writer,
        compression: Compression,
    ) -> Result<Vec<u8>, Error> {
        let encoder = self.encoder(writer);
        *encoder = std::mem::take(encoder).with_compression(compression);
        let encoded = encoder.encode(draft)?;
        let bytes = encoded.to_vec();
        let warnings = encoded.warnings().to_vec();
        self.warnings.extend(warnings.into_iter().map(Warning::Encode));
        Ok(bytes)
    }

    fn encoder(&mut self, writer: Writer) -> &mut Encoder {
        match writer {
            Writer::OfDumps => &mut self.of_dumps,
            Writer::OfTemplates => &mut self.of_templates,
        }
    }
}

fn encoder(decoder: Decoder, options: &Options) -> Encoder {
    Encoder::from(decoder)
        .with_out_of_range_as_missing(options.out_of_range_as_missing)
        .with_max_values(options.max_values)
}
