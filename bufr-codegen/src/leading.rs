//! The optional descriptors before a template.

use std::fmt;

use bufr_runtime::{Descriptor, Encoding, Leading};
use bufr_tables::{Field, Layout, LayoutError, Tables};

use crate::signature::{Usage, Versions};
use crate::slots::Slot;

/// A descriptor that may stand before a template.
#[derive(Clone)]
pub struct Group {
    pub descriptor: Descriptor,
    /// The oldest master table version from which on every version defines it.
    pub since_version: u8,
    /// The versions that do not define it differently.
    pub versions: Versions,
    pub fields: Vec<Field>,
}

/// Why descriptors cannot be declared as leading.
#[derive(Debug)]
pub enum LeadingError {
    Layout(LayoutError),
    NotPlain(Descriptor),
    Repeated(Descriptor),
    TooMany,
    StatefulTemplate,
}

impl fmt::Display for LeadingError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const ADVICE: &str = "make it part of a template";
        match self {
            Self::Layout(error) => error.fmt(out),
            Self::NotPlain(descriptor) => write!(
                out,
                "{descriptor} is no element and no sequence of plain elements, so it cannot be leading; {ADVICE}"
            ),
            Self::Repeated(descriptor) => write!(out, "{descriptor} is leading twice"),
            Self::TooMany => write!(
                out,
                "there is room for {} leading descriptors and {} octets, of which a number takes 8; \
                 make some part of a template",
                Leading::MAX_GROUPS,
                Leading::MAX_OCTETS
            ),
            Self::StatefulTemplate => write!(
                out,
                "nothing can be leading where the template has markers or new reference values; {ADVICE}"
            ),
        }
    }
}

/// Resolves each descriptor on its own. A template's own version is often older than they are.
pub fn resolve(tables: &Tables, descriptors: &[Descriptor]) -> Result<Vec<Group>, LeadingError> {
    let tables = tables.with_fallback();
    let groups = descriptors.iter().map(|&descriptor| group(&tables, descriptor));
    let groups = groups.collect::<Result<Vec<_>, _>>()?;
    let fields: Vec<_> = groups.iter().flat_map(|group| &group.fields).collect();
    for (index, field) in fields.iter().enumerate() {
        if fields[..index].iter().any(|earlier| earlier.descriptor == field.descriptor) {
            return Err(LeadingError::Repeated(field.descriptor));
        }
    }
    let len_octets: usize = fields.iter().map(|field| Leading::len_octets(field.encoding)).sum();
    if groups.len() > Leading::MAX_GROUPS || len_octets > Leading::MAX_OCTETS {
        return Err(LeadingError::TooMany);
    }
    Ok(groups)
}

/// Bitmaps count leading values as items, and the state that follows bitmaps never sees them.
pub fn check_template(groups: &[Group], slots: &[Slot]) -> Result<(), LeadingError> {
    if !groups.is_empty() && slots.iter().any(Slot::depends_on_data) {
        return Err(LeadingError::StatefulTemplate);
    }
    Ok(())
}

fn group(tables: &Tables, descriptor: Descriptor) -> Result<Group, LeadingError> {
    let not_plain = || LeadingError::NotPlain(descriptor);
    if !matches!(descriptor.f(), 0 | 3) {
        return Err(not_plain());
    }
    let layout = Layout::resolve(tables, &[descriptor]).map_err(LeadingError::Layout)?;
    let plain_field = |slot| match slot {
        Slot::Field { field, .. } if is_plain(&field) => Some(field),
        _ => None,
    };
    let fields = Slot::all_of(layout.nodes()).into_iter().map(plain_field).collect::<Option<_>>();
    let fields = fields.filter(|_| crate::signature::is_self_contained(tables, &[descriptor]));
    let usage = Usage::of(tables, &[descriptor]);
    Ok(Group {
        descriptor,
        since_version: usage.published().since(),
        versions: usage.uncontradicted(),
        fields: fields.ok_or_else(not_plain)?,
    })
}

fn is_plain(field: &Field) -> bool {
    let has_missing = match field.encoding {
        Encoding::Number(format) => format.has_missing,
        encoding => matches!(encoding, Encoding::Text { .. }),
    };
    has_missing && field.element.is_some()
}
