//! One field that the input offers.

use bufr_runtime::Descriptor;

/// One element at one level of the messages.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(super) key: String,
    pub(super) descriptor: Descriptor,
    pub(super) unit: String,
    pub(super) title: String,
    pub(super) replication: String,
    pub(super) occurrences: usize,
    pub(super) sample: Option<String>,
}

impl Entry {
    /// The name to ask for it by.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// Its descriptor, which names it too.
    pub fn descriptor(&self) -> Descriptor {
        self.descriptor
    }

    /// The unit, as the tables spell it.
    pub fn unit(&self) -> &str {
        &self.unit
    }

    /// The name in words.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The replication whose items hold it: `2` is the second of the subset, and `2.1` the first
    /// within that. It is empty for the subset itself.
    pub fn replication(&self) -> &str {
        &self.replication
    }

    /// The most times that one item holds it.
    pub fn occurrences(&self) -> usize {
        self.occurrences
    }

    pub(super) fn whereabouts(&self) -> String {
        let times = match self.occurrences {
            1 => "once".to_owned(),
            times => format!("{times} times"),
        };
        match self.replication.as_str() {
            "" => format!("{times} in the subset"),
            replication => format!("{times} in replication {replication}"),
        }
    }

    /// The first of its values that was not missing.
    pub fn sample(&self) -> Option<&str> {
        self.sample.as_deref()
    }
}
