//! One thing in which two messages differ.

use std::fmt;

use bufr_runtime::Descriptor;

/// One thing in which two messages differ. It prints as in
/// `subset 3: #1#airTemperature (012101): 288.15 and 288.25`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    pub(super) subset: Option<usize>,
    pub(super) name: String,
    pub(super) descriptor: Option<Descriptor>,
    pub(super) values: [Option<String>; 2],
    pub(super) ends_subset: bool,
}

impl Difference {
    pub(super) fn of_header(name: &str, values: [Option<String>; 2]) -> Self {
        Self { subset: None, name: name.to_owned(), descriptor: None, values, ends_subset: false }
    }

    /// The subset, counted from 0, or `None` for a header key.
    pub fn subset(&self) -> Option<usize> {
        self.subset
    }

    /// A header key, or a key with its rank as a query takes it: `#2#airTemperature`. Where the
    /// subsets have other elements at the same place, it is `descriptor`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The descriptor of a value that both subsets have.
    pub fn descriptor(&self) -> Option<Descriptor> {
        self.descriptor
    }

    /// The value in the first and in the second message, as text. `None` is a missing value.
    pub fn values(&self) -> [Option<&str>; 2] {
        [self.values[0].as_deref(), self.values[1].as_deref()]
    }

    /// Whether the subsets have other layouts from here on, so that the rest was not compared.
    pub fn ends_subset(&self) -> bool {
        self.ends_subset
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(subset) = self.subset {
            write!(out, "subset {}: ", subset + 1)?;
        }
        out.write_str(&bufr_runtime::print::one_line(&self.name))?;
        if let Some(descriptor) = self.descriptor {
            write!(out, " ({descriptor})")?;
        }
        let [first, second] =
            self.values().map(|value| bufr_runtime::print::one_line(value.unwrap_or("MISSING")));
        write!(out, ": {first} and {second}")?;
        if self.ends_subset {
            out.write_str("; the layouts differ from here on, so the rest is not compared")?;
        }
        Ok(())
    }
}
