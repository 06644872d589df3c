//! Why a message could not be read.

use std::fmt;

use bufr_runtime::{Descriptor, Header};
use bufr_tables::{LayoutError, LayoutErrorKind};

use crate::{EncodeError, FieldError, warning};

/// Why a message could not be read, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    subset: Option<usize>,
    descriptor: Option<Descriptor>,
    bit: Option<usize>,
    tables: Option<AboutTables>,
}

/// What the tables have to do with an error.
#[derive(Clone, Debug, PartialEq, Eq)]
enum AboutTables {
    /// The message names these tables, and they lack a descriptor.
    Named { centre: u16, sub_centre: u16, master_version: u8, local_version: u8 },
    /// Added tables store `descriptors` in another way than the message's master `version` does.
    Changed { version: u8, descriptors: Vec<Descriptor> },
}

/// The cause of an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The message uses this master table, and only 0 (meteorology) is bundled.
    MasterTable(u8),
    /// The descriptors have no layout.
    Layout(LayoutError),
    /// The data does not fit the layout.
    Data(bufr_runtime::ErrorKind),
    /// A field of a struct does not suit the message.
    Field(FieldError),
    /// The edited message cannot be written.
    Encode(EncodeError),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind) -> Self {
        Self(Box::new(Details { kind, subset: None, descriptor: None, bit: None, tables: None }))
    }

    pub(crate) fn in_layout(error: LayoutError, header: &Header<'_>) -> Self {
        let unknown = match *error.kind() {
            LayoutErrorKind::UnknownDescriptor { descriptor, .. } => Some(descriptor),
            _ => None,
        };
        let Header { centre, sub_centre, master_version, local_version, .. } = *header;
        let mut error = Self::new(ErrorKind::Layout(error));
        error.0.descriptor = unknown;
        error.0.tables = unknown.map(|_| AboutTables::Named {
            centre,
            sub_centre,
            master_version,
            local_version,
        });
        error
    }

    pub(crate) fn with_changed_entries(
        mut self,
        version: u8,
        descriptors: Vec<Descriptor>,
    ) -> Self {
        self.0.tables = Some(AboutTables::Changed { version, descriptors });
        self
    }

    /// What to do about an unknown descriptor, unless the cause says so already.
    fn remedy(&self) -> &'static str {
        match (self.kind(), self.descriptor()) {
            (ErrorKind::Layout(error), _) if error.table_fault().is_some() => "",
            (_, Some(descriptor)) if descriptor.is_local() => {
                "; it is a local descriptor, so get that centre's tables"
            }
            _ => "; no bundled version has it, so get a newer WMO release or the producer's tables",
        }
    }

    pub(crate) fn in_data(
        kind: bufr_runtime::ErrorKind,
        subset: Option<usize>,
        descriptor: Option<Descriptor>,
        bit: usize,
    ) -> Self {
        let kind = ErrorKind::Data(kind);
        Self(Box::new(Details { kind, subset, descriptor, bit: Some(bit), tables: None }))
    }

    pub(crate) fn in_field(error: FieldError, subset: Option<usize>) -> Self {
        let mut error = Self::new(ErrorKind::Field(error));
        error.0.subset = subset;
        error
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// The uncompressed subset at fault, counted from 0. The error's text counts from 1.
    pub fn subset(&self) -> Option<usize> {
        self.0.subset
    }

    /// The descriptor that is unknown, or whose data is at fault.
    pub fn descriptor(&self) -> Option<Descriptor> {
        self.0.descriptor
    }

    /// The position of the fault in bits from the start of the message.
    pub fn bit(&self) -> Option<usize> {
        self.0.bit
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(subset) = self.subset() {
            write!(out, "subset {}: ", subset + 1)?;
        }
        match (self.kind(), self.descriptor()) {
            (ErrorKind::MasterTable(table), _) => write!(
                out,
                "master table {table} is not bundled; supply its tables and choose a version"
            )?,
            (ErrorKind::Layout(error), _) => error.fmt(out)?,
            (ErrorKind::Field(error), _) => error.fmt(out)?,
            (ErrorKind::Encode(error), _) => error.fmt(out)?,
            (ErrorKind::Data(kind), Some(descriptor)) => write!(out, "{descriptor}: {kind}")?,
            (ErrorKind::Data(kind), None) => kind.fmt(out)?,
        }
        if let Some(bit) = self.bit() {
            write!(out, " (at octet {}, bit {} of the message)", bit / 8 + 1, bit % 8 + 1)?;
        }
        match &self.0.tables {
            None => Ok(()),
            Some(AboutTables::Named { centre, sub_centre, master_version, local_version }) => {
                write!(
                    out,
                    " (centre {centre}, sub-centre {sub_centre}, master version {master_version}, local \
                 version {local_version}){}",
                    self.remedy()
                )
            }
            Some(AboutTables::Changed { version, descriptors }) => {
                out.write_str("; ")?;
                warning::write_changed(out, *version, descriptors)
            }
        }
    }
}

impl std::error::Error for Error {}
