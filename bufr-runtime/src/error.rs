//! The one error type of reading and writing.

use core::fmt;

use crate::omitted::HAS_ERROR_PLACES;
use crate::shape::{Named, Part, Role};
use crate::{Decimal, Descriptor, Format};

/// The name of the only value of a replicated body that has no struct of its own.
pub const BARE: &str = "*";

const PATH_DEPTH: usize = 5;
const NO_INDEX: u16 = u16::MAX;
const NO_BIT: u32 = u32::MAX;

/// What went wrong and where. It needs no heap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    /// One place, or none in a program that leaves them out.
    place: [Place; HAS_ERROR_PLACES as usize],
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Place {
    /// Innermost first. A reference to the name is half the size of the name's own pointer pair.
    names: [Option<&'static &'static str>; PATH_DEPTH],
    indices: [u16; PATH_DEPTH],
    subset: u16,
    bit: u32,
    offset: Option<usize>,
}

impl Place {
    const UNKNOWN: Self = Self {
        names: [None; PATH_DEPTH],
        indices: [NO_INDEX; PATH_DEPTH],
        subset: NO_INDEX,
        bit: NO_BIT,
        offset: None,
    };
}

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum ErrorKind {
    /// The bytes do not start with `BUFR`.
    NotBufr,
    /// The message states a length of `needed` octets, and only `available` are there.
    Truncated { needed: u32, available: u32 },
    /// There is no `7777` where the message's stated `len` puts its end.
    NoEndMarker { len: u32 },
    /// The edition cannot be read (2, 3 and 4 can) or written (3 and 4 can).
    UnsupportedEdition { edition: u8 },
    /// A section's stated `len` is outside `min..=max` octets.
    SectionLength { section: u8, len: u32, min: u32, max: u32 },
    /// The message has other descriptors; the lists differ first at `index`.
    OtherTemplate { index: u16, found: Option<Descriptor>, expected: Descriptor },
    /// The tables that the message names lay the template out differently, or lack it.
    OtherTables { master_table: u8, version: u8 },
    /// The template uses the local tables of another `centre` or `version`.
    OtherLocalTables { centre: u16, version: u8 },
    /// Further descriptors follow the template in several uncompressed subsets.
    UnreadableTail { first: Descriptor },
    /// Section 4 ends before the values do.
    DataEnded { needed_bits: u64, available_bits: u64 },
    /// The message expands to more than `limit` values.
    TooManyValues { limit: usize },
    /// A count, bitmap or new reference differs between compressed subsets.
    VariesBetweenSubsets,
    /// A compressed base and increment add up to more than the element's width holds.
    IncrementOverflow { width_bits: u8 },
    /// Values lie so far apart that compression would need increments of more than 63 bits.
    SpreadTooWide,
    /// A marker has no bitmap, or the bitmap does not fit the items or the markers.
    BitmapMismatch,
    /// The value is missing, and the field's type cannot say so.
    Missing,
    /// The element has no missing value.
    CannotBeMissing,
    /// `value` does not fit `format`.
    OutOfRange { value: Decimal, format: Format },
    /// The value is infinite.
    Infinite,
    /// The field's type has no form for `value`.
    Unrepresentable { value: Decimal },
    /// A marker or a leading value is text where its element is a number, or the reverse.
    WrongKind,
    /// Text of `len` octets, where `max` fit.
    TextTooLong { len: usize, max: usize },
    /// Compressed texts differ and are longer than the 63 octets that compression allows.
    TextNotCompressible { len: usize },
    /// `count` items or subsets, where `max` fit.
    TooManyItems { count: usize, max: usize },
    /// `count` items, where there must be exactly `expected`.
    WrongCount { count: usize, expected: usize },
    /// A header field's `value` is outside what the edition stores.
    HeaderField { value: u16, min: u16, max: u16 },
    /// The message takes `needed` octets, and the buffer has `available`.
    BufferTooSmall { needed: usize, available: usize },
    /// The message takes `len` octets, and BUFR allows 16,777,215.
    MessageTooLong { len: usize },
    /// Markers and new reference values need the `alloc` feature, and have no views or streams.
    NeedsHeap,
    /// `descriptor` is not among those that may stand before the template, or is there already.
    NotLeading { descriptor: Descriptor },
    /// The template that was asked for is none of the struct's.
    UnknownTemplate,
    /// A field has a value, and the template that is written has no place for it.
    NoPlace,
    /// The message has a layout of the struct that its columns cannot take.
    NoColumns,
    /// The message is compressed, and the program was built with `bufr_without="compression"`.
    CompressionLeftOut,
    /// The message has a layout of the struct that its view cannot take.
    NoView,
}

impl Error {
    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where the message starts in the bytes given to [`messages`](crate::messages), for a fault in
    /// its sections.
    pub fn offset(&self) -> Option<usize> {
        self.place().offset
    }

    /// The position of the fault in bits from the start of the message.
    pub fn bit(&self) -> Option<usize> {
        let bit = self.place().bit;
        (bit != NO_BIT).then_some(bit as usize)
    }

    /// The subset at fault, counted from 0. The error's text counts from 1.
    pub fn subset(&self) -> Option<usize> {
        let subset = self.place().subset;
        (subset != NO_INDEX).then_some(usize::from(subset))
    }

    /// The field at fault, such as `bending_levels[3].latitude`. Holds the innermost five names.
    pub fn path(&self) -> impl fmt::Display + '_ {
        Path(self.place())
    }

    fn place(&self) -> &Place {
        self.place.first().unwrap_or(&Place::UNKNOWN)
    }

    pub(crate) fn at_offset(mut self, offset: usize) -> Self {
        if let Some(place) = self.place.first_mut() {
            place.offset = Some(offset);
        }
        self
    }

    #[cold]
    pub(crate) fn at_bit(mut self, bit: usize) -> Self {
        if let Some(place) = self.place.first_mut() {
            place.bit = bit as u32;
        }
        self
    }

    #[cold]
    pub(crate) fn in_subset(mut self, subset: usize) -> Self {
        if let Some(place) = self.place.first_mut() {
            place.subset = u16::try_from(subset).unwrap_or(NO_INDEX);
        }
        self
    }

    /// Gives an index to the name that is added next.
    #[cold]
    pub(crate) fn in_item(mut self, index: usize) -> Self {
        self.add_index(index);
        self
    }

    #[cold]
    pub(crate) fn in_field(mut self, name: &'static &'static str) -> Self {
        self.add_name(name);
        self
    }

    /// Notes that the fault lies in a nested struct, or in item `index` of a replication.
    #[cold]
    pub(crate) fn leave<'s, S: Named<'s>>(&mut self, part: &'s Part<S>, index: usize) {
        if !matches!(part.role, Role::Group(_)) {
            self.add_index(index);
        }
        self.add_name(S::name(part));
    }

    #[cfg_attr(not(bufr_without = "error_places"), inline(never))]
    fn add_index(&mut self, index: usize) {
        let Some(place) = self.place.first_mut() else { return };
        if let Some(depth) = place.names.iter().position(Option::is_none) {
            place.indices[depth] = u16::try_from(index).unwrap_or(NO_INDEX);
        }
    }

    #[cfg_attr(not(bufr_without = "error_places"), inline(never))]
    pub(crate) fn add_name(&mut self, name: &'static &'static str) {
        let Some(place) = self.place.first_mut() else { return };
        if let Some(depth) = place.names.iter().position(Option::is_none) {
            match name.as_bytes() {
                [] => place.indices[depth] = NO_INDEX,
                [only] if *only == BARE.as_bytes()[0] => {}
                _ => place.names[depth] = Some(name),
            }
        }
    }

    /// A fault in the value that `part` describes.
    #[cold]
    pub(crate) fn of(kind: ErrorKind, part: &'static Part) -> Self {
        Self::from(kind).in_field(&part.name)
    }
}

impl From<ErrorKind> for Error {
    #[cold]
    #[cfg_attr(not(bufr_without = "error_places"), inline(never))]
    fn from(kind: ErrorKind) -> Self {
        Self { kind, place: [Place::UNKNOWN; _] }
    }
}

struct Path<'a>(&'a Place);

impl fmt::Display for Path<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for (name, index) in self.0.names.iter().zip(self.0.indices).rev() {
            let Some(name) = name else { continue };
            write!(out, "{separator}{name}")?;
            if index != NO_INDEX {
                write!(out, "[{index}]")?;
            }
            separator = ".";
        }
        Ok(())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(subset) = self.subset() {
            write!(out, "subset {}: ", subset + 1)?;
        }
        if self.place().names[0].is_some() {
            write!(out, "{}: ", self.path())?;
        }
        write!(out, "{}", self.kind)?;
        if let Some(bit) = self.bit() {
            write!(out, " (at octet {}, bit {} of the message)", bit / 8 + 1, bit % 8 + 1)?;
        }
        if let Some(offset) = self.offset() {
            write!(out, " (message at offset {offset})")?;
        }
        Ok(())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Error({self})")
    }
}

impl core::error::Error for Error {}

impl fmt::Display for ErrorKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotBufr => write!(out, "a message must start with `BUFR`"),
            Self::Truncated { needed, available } => {
                write!(
                    out,
                    "the message is cut short: it needs {needed} octets and has {available}"
                )
            }
            Self::NoEndMarker { len } => {
                write!(out, "the message states {len} octets, but `7777` does not end them")
            }
            Self::UnsupportedEdition { edition } => write!(
                out,
                "edition {edition} is not supported: 2, 3 and 4 are read, 3 and 4 written"
            ),
            Self::SectionLength { section, len, min, max } if max < min => write!(
                out,
                "Section {section} states {len} octets; it needs {min} and only {max} are left"
            ),
            Self::SectionLength { section, len, min, max } => {
                write!(out, "Section {section} states {len} octets; {min} to {max} would fit")
            }
            Self::OtherTemplate { index, found: Some(found), expected } => write!(
                out,
                "another template: descriptor {} is {found}, not {expected}",
                u32::from(index) + 1
            ),
            Self::OtherTemplate { index, found: None, expected } => {
                write!(
                    out,
                    "another template: it ends after {index} descriptors, before {expected}"
                )
            }
            Self::OtherTables { master_table, version } => write!(
                out,
                "version {version} of master table {master_table} lacks this template or lays it \
                 out differently; compile the template for that version"
            ),
            Self::OtherLocalTables { centre, version } => write!(
                out,
                "the template needs version {version} of the local tables of centre {centre}"
            ),
            Self::UnreadableTail { first } => write!(
                out,
                "descriptors from {first} on follow the template, so later uncompressed subsets \
                 cannot be found; compile a template that includes them"
            ),
            Self::DataEnded { needed_bits, available_bits } => write!(
                out,
                "Section 4 ends early: {needed_bits} more bits are needed and {available_bits} are left"
            ),
            Self::TooManyValues { limit } => {
                write!(out, "the message expands to more values than the limit of {limit}")
            }
            Self::VariesBetweenSubsets => write!(
                out,
                "compressed subsets must share their replication counts and bitmaps, and to be \
                 written also their new references"
            ),
            Self::IncrementOverflow { width_bits } => {
                write!(out, "a compressed value exceeds its element's {width_bits} bits")
            }
            Self::SpreadTooWide => {
                write!(out, "the values lie more than 63 bits apart; write them uncompressed")
            }
            Self::BitmapMismatch => write!(
                out,
                "a marker needs a bitmap that selects one more item and is no longer than the items before it"
            ),
            Self::Missing => write!(out, "the value is missing; an `Option` field would hold that"),
            Self::CannotBeMissing => write!(out, "this element has no missing value"),
            Self::OutOfRange { value, format } => {
                write!(out, "{value} is outside the range {} to {}", format.min(), format.max())
            }
            Self::Infinite => write!(out, "the value is infinite; NaN would mean missing"),
            Self::Unrepresentable { value } => write!(out, "the field's type cannot hold {value}"),
            Self::WrongKind => {
                write!(out, "the value must be text for a text element, and a number otherwise")
            }
            Self::TextTooLong { len, max } => {
                write!(out, "the text has {len} octets; {max} would fit")
            }
            Self::TextNotCompressible { len } => write!(
                out,
                "differing texts of {len} octets cannot be compressed; 63 would fit, or write uncompressed"
            ),
            Self::TooManyItems { count, max } => {
                write!(out, "there are {count} items; {max} would fit")
            }
            Self::WrongCount { count, expected } => {
                write!(out, "there are {count} items where {expected} are expected")
            }
            Self::HeaderField { value, min, max } => {
                write!(out, "{value} is outside the range {min} to {max} of this edition")
            }
            Self::BufferTooSmall { needed, available } => {
                write!(out, "the message needs {needed} octets; the buffer has {available}")
            }
            Self::MessageTooLong { len } => {
                write!(out, "the message needs {len} octets; BUFR allows 16777215")
            }
            Self::NotLeading { descriptor } => write!(
                out,
                "{descriptor} cannot stand before the template here; each declared descriptor can, once"
            ),
            Self::UnknownTemplate => {
                write!(out, "the struct has no such template; its `TEMPLATES` lists those it has")
            }
            Self::NoPlace => write!(
                out,
                "the template has no place for this value, or none under its coordinates; leave \
                 the field empty, or write another template"
            ),
            Self::NoColumns => write!(
                out,
                "this layout lacks some of the struct's fields or orders them differently, so it \
                 can be read into structs but not into their columns"
            ),
            Self::CompressionLeftOut => write!(
                out,
                "the message is compressed, and this program was built without compression"
            ),
            Self::NoView => write!(
                out,
                "this layout stores the struct's fields otherwise than its first, so it can be \
                 decoded into structs but not read through their views"
            ),
            Self::NeedsHeap => write!(
                out,
                "markers and new reference values need the `alloc` feature and whole structs"
            ),
        }
    }
}
