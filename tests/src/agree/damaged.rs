//! What the readers may make of a damaged message: the same values, or an error from each.

use bufr_dynamic::Decoder;
use bufr_runtime::{ErrorKind, Message};

use super::{Subject, bits, fit_doubles, same};
use crate::flat;

/// Checks that a compiled reader and the run-time decoder both read a message, or both refuse it.
///
/// # Panics
///
/// If only one refuses, for a reason that holds for both.
#[track_caller]
pub fn same_verdict(
    compiled: Option<ErrorKind>,
    dynamic: Option<&bufr_dynamic::ErrorKind>,
    context: &str,
) {
    use bufr_dynamic::ErrorKind::Data;
    match (compiled, dynamic) {
        (None, None) | (Some(_), Some(_)) => {}
        // Each counts its own work and memory against the limit.
        (Some(ErrorKind::TooManyValues { .. }), None) => {}
        (None, Some(Data(ErrorKind::TooManyValues { .. }))) => {}
        // A field has no room for a compressed text that is longer than its element.
        (Some(ErrorKind::TextTooLong { .. }), None) => {}
        (Some(kind), None) => panic!("{context}: only the compiled reader refuses: {kind}"),
        (None, Some(kind)) => panic!("{context}: only the run-time decoder refuses: {kind:?}"),
    }
}

impl Subject {
    /// Like [`check_message`](Self::check_message), but the message may be refused, if by all.
    pub fn check_damaged(&self, message: &Message<'_>, decoder: &mut Decoder) {
        // These must not panic even on a message of another template.
        let structs = (self.structs)(message, &self.header);
        let columns = (self.columns)(message, &self.header);
        if !(self.fits)(message) {
            return;
        }
        let dynamic = decoder.decode(message);
        let refusal = dynamic.as_ref().err().map(bufr_dynamic::Error::kind);
        let structs_refusal = structs.as_ref().err().map(bufr_runtime::Error::kind);
        let columns_refusal = columns.as_ref().err().map(bufr_runtime::Error::kind);
        same_verdict(structs_refusal, refusal, &format!("{}, structs", self.name));
        let has_text_marker = dynamic.as_ref().is_ok_and(|&it| flat::has_text_marker(it));
        if !(has_text_marker && columns_refusal == Some(ErrorKind::WrongKind)) {
            same_verdict(columns_refusal, refusal, &format!("{}, columns", self.name));
        }

        let Ok(expected) = dynamic.map(flat::of_dynamic) else { return };
        if let Ok((values, _)) = &structs {
            same(values, &expected, self.name);
        }
        if let Ok(((doubles, _), _)) = &columns {
            same(&bits(doubles), &bits(&flat::doubles(&expected)), self.name);
        }
        if let (Ok((_, from_structs)), Ok((_, from_columns))) = (structs, columns)
            && fit_doubles(&expected)
        {
            assert!(from_structs.ok() == from_columns.ok(), "{}: they write otherwise", self.name);
        }
    }
}
