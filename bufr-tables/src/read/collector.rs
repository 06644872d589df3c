//! Gathering the entries of one file, and the faults of its lines.

use std::path::Path;
use std::sync::Arc;

use bufr_runtime::Descriptor;

use crate::entries::Entries;
use crate::entry::{Element, Sequence};
use crate::error::{Position, TableError, TableErrorKind};
use crate::fault::Fault;

/// What every reader adds to. A line that cannot be read becomes a warning, and reading goes on.
pub(super) struct Collector<'a> {
    entries: &'a mut Entries,
    path: Option<&'a Path>,
    open: Option<OpenSequence>,
    /// Whether a second definition replaces the first, as in OPERA's library. Otherwise neither holds.
    pub last_definition_wins: bool,
    /// The first fault that cost an element or a sequence, or made a row of codes unreadable.
    pub first_rejection: Option<TableError>,
}

/// A sequence that is being given one member a line.
struct OpenSequence {
    /// `None` once one of its lines has been rejected. Its further members are then dropped.
    sequence: Option<Sequence>,
    at: Position,
}

impl<'a> Collector<'a> {
    pub fn new(entries: &'a mut Entries, path: Option<&'a Path>) -> Self {
        Self { entries, path, open: None, last_definition_wins: false, first_rejection: None }
    }

    fn located(&self, error: TableError) -> TableError {
        match self.path {
            Some(path) => error.in_file(path),
            None => error,
        }
    }

    /// Reports a line whose loss cannot change any value.
    pub fn warn(&mut self, error: TableError) {
        self.entries.warnings.push(self.located(error));
    }

    /// Reports a line that cannot be read, and the descriptor that it was to define, if that is known.
    pub fn reject(&mut self, descriptor: Option<Descriptor>, error: TableError) {
        let error = self.located(error);
        if let Some(descriptor) = descriptor
            && !self.is_disputed(descriptor)
        {
            self.entries.damaged.insert(descriptor, error.clone());
        }
        self.first_rejection.get_or_insert_with(|| error.clone());
        self.entries.warnings.push(error);
    }

    pub fn add_element(&mut self, element: Element, at: Position) {
        let known = self.entries.elements.get(&element.descriptor);
        let differs = known.is_some_and(|known| !known.is_stored_like(&element));
        if self.admits(element.descriptor, differs, at) {
            self.entries.elements.insert(element.descriptor, Arc::new(element));
        }
    }

    pub fn add_sequence(&mut self, sequence: Sequence, at: Position) {
        let descriptor = sequence.descriptor;
        if descriptor.f() != 3 {
            return self.reject(None, at.error(Fault::NotASequence(descriptor)));
        }
        if sequence.members.is_empty() {
            return self.reject(Some(descriptor), at.error(Fault::NoMembers(descriptor)));
        }
        let known = self.entries.sequences.get(&descriptor);
        let differs = known.is_some_and(|known| known.members != sequence.members);
        if self.admits(descriptor, differs, at) {
            self.entries.sequences.insert(descriptor, Arc::new(sequence));
        }
    }

    /// Whether a definition is to be kept, given whether it `differs` from an earlier one.
    fn admits(&mut self, descriptor: Descriptor, differs: bool, at: Position) -> bool {
        if differs && self.last_definition_wins {
            self.warn(at.error(Fault::Replaced(descriptor)));
        } else if differs {
            self.entries.elements.remove(&descriptor);
            self.entries.sequences.remove(&descriptor);
            self.reject(Some(descriptor), at.error(Fault::DefinedTwice(descriptor)));
        }
        !self.is_disputed(descriptor)
    }

    fn is_disputed(&self, descriptor: Descriptor) -> bool {
        let fault = self.entries.damaged.get(&descriptor);
        fault.is_some_and(|fault| fault.kind() == TableErrorKind::Conflict)
    }

    /// A few tables give a figure several meanings, which depend on another element.
    pub fn add_code(&mut self, element: Descriptor, value: u64, meaning: &str) {
        if meaning.is_empty() || meaning.eq_ignore_ascii_case("reserved") {
            return;
        }
        let known = self.entries.codes.entry(element).or_default().entry(value).or_default();
        if known.is_empty() {
            known.push_str(meaning);
        } else if known != meaning {
            known.extend([" | ", meaning]);
        }
    }

    /// Begins a sequence whose members follow, and ends the one before.
    pub fn open_sequence(&mut self, descriptor: Descriptor, name: &str, at: Position) {
        self.close_sequence();
        let sequence = Some(Sequence::new(descriptor, name, Vec::new()));
        self.open = Some(OpenSequence { sequence, at });
    }

    /// Begins a sequence whose first line cannot be read, so that its members join no other.
    pub fn open_unreadable_sequence(&mut self, error: TableError, at: Position) {
        self.close_sequence();
        self.reject(None, error);
        self.open = Some(OpenSequence { sequence: None, at });
    }

    pub fn has_open_sequence(&self) -> bool {
        self.open.is_some()
    }

    pub fn add_member(&mut self, member: Descriptor, at: Position) {
        match &mut self.open {
            Some(OpenSequence { sequence: Some(sequence), .. }) => sequence.members.push(member),
            Some(_) => {}
            None => self.open_unreadable_sequence(at.error(Fault::OutsideEntry), at),
        }
    }

    /// Rejects a line and with it the open sequence, which would be misread with a member short.
    pub fn reject_member(&mut self, error: TableError) {
        let sequence = self.open.as_mut().and_then(|open| open.sequence.take());
        self.reject(sequence.map(|sequence| sequence.descriptor), error);
    }

    pub fn close_sequence(&mut self) {
        if let Some(OpenSequence { sequence: Some(sequence), at }) = self.open.take() {
            self.add_sequence(sequence, at);
        }
    }
}
