//! Writing changed structs back into their message.

use bufr_runtime::mapping;
use bufr_runtime::{Decode, Message};

use super::changes::Comparer;
use super::cursor::{Buffers, Position};
use crate::encoder::Workspace;
use crate::{Decoder, Draft, Error, ErrorKind};

impl Decoder {
    /// Writes `message` again with the values of `subsets`, and keeps all that they do not hold.
    ///
    /// `subsets` are the structs that [`decode_as`](Self::decode_as) gave for this message, with
    /// your changes. Only fields that differ from the message are written. Every other value, the
    /// descriptors, the compression and Sections 1 and 2 stay as they are. If nothing differs, the
    /// result is the message itself, octet for octet. Otherwise edition 2 is written as a later
    /// one, and a table version that lacks a descriptor of the message is corrected.
    ///
    /// Subsets and the items of lists are matched by position, so keep them in order. A list in a
    /// delayed replication may grow or shrink. If its struct holds only a part of each item, it may
    /// do so only at its end, and the rest of a new item is missing.
    ///
    /// ```
    /// use bufr_runtime::{DateTime, Decode, Encode, Message};
    ///
    /// #[derive(bufr_derive::Bufr)]
    /// #[bufr(template = "001015 012101")]
    /// struct Named {
    ///     #[bufr("001015")]
    ///     name: String,
    /// }
    ///
    /// #[derive(bufr_derive::Bufr)]
    /// #[bufr(template = "001015 012101")]
    /// struct Measured {
    ///     #[bufr("012101")]
    ///     temperature: Option<f64>,
    /// }
    ///
    /// let header = Named::header(DateTime::new(2026, 1, 15, 12, 0, 0));
    /// let bytes = Named::encode(&header, &[Named { name: "NORTH".into() }])?;
    /// let message = Message::parse(&bytes)?;
    ///
    /// let mut decoder = bufr_dynamic::Decoder::new();
    /// let mut readings = decoder.decode_as::<Measured>(&message)?;
    /// readings[0].temperature = Some(271.35);
    /// let edited = decoder.edit(&message, &readings)?;
    ///
    /// let edited = Message::parse(&edited)?;
    /// assert_eq!(Measured::decode(&edited)?[0].temperature, Some(271.35));
    /// assert_eq!(Named::decode(&edited)?[0].name, "NORTH");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`decode`](Self::decode), and with a [`FieldError`](super::FieldError) that names the
    /// field if the message has no room or no place for a changed value.
    pub fn edit<T: Decode>(
        &mut self,
        message: &Message<'_>,
        subsets: &[T],
    ) -> Result<Vec<u8>, Error> {
        let mut bytes = message.as_bytes().to_vec();
        // The items that a list gains have no place until the message has them. So lengths are
        // changed first, one level of nesting in each round, and the last round changes values.
        loop {
            let current = Message::parse(&bytes).expect("it was parsed or encoded before");
            let current = current.with_max_values(message.max_values());
            let binding = self.binding::<T>(&current)?;
            binding.check()?;
            let decoded = self.decode_with(&binding.resolved, &current)?;

            let mut buffers = Buffers::default();
            // If the binding disagreed with the compiled code, a field that nobody changed would
            // look changed, and overwrite a value. So that is ruled out first.
            if binding.is_compiled
                && let Ok(as_read) = T::decode(&current)
            {
                let position = Position::new(&binding, decoded, message.max_values(), &mut buffers);
                mapping::store_subsets(&as_read, &mut Comparer::expecting_no_change(position))?;
            }
            let position = Position::new(&binding, decoded, message.max_values(), &mut buffers);
            let mut comparer = Comparer::new(position);
            mapping::store_subsets(subsets, &mut comparer)?;
            let patch = comparer.finish();
            if patch.is_empty() {
                return Ok(bytes);
            }

            let is_last_round = !patch.changes_lengths();
            let mut draft = Draft::from_decoded(&current, decoded);
            patch.apply_to(&mut draft);
            let mut workspace = Workspace::default();
            if is_last_round {
                workspace.keep_text_columns_of(decoded);
            }
            workspace.encode_draft(self, &draft).map_err(|it| Error::new(ErrorKind::Encode(it)))?;
            bytes = workspace.encoded().to_vec();
            if is_last_round {
                return Ok(bytes);
            }
        }
    }
}
