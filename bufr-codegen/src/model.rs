//! What the emitters see: records whose parts are resolved, checked and bound to Rust fields.

use bufr_runtime::__private::TimeUnit;
use bufr_runtime::{BitmapOperator, Count, Encoding, Format};
use proc_macro2::{Ident, Span, TokenStream};
use quote::ToTokens;

use crate::slots::Slot;

/// The parts of a date and time, in wire order.
pub const TIME_UNITS: [TimeUnit; 6] = [
    TimeUnit::Year,
    TimeUnit::Month,
    TimeUnit::Day,
    TimeUnit::Hour,
    TimeUnit::Minute,
    TimeUnit::Second,
];

/// A subset, or the body of a replication.
#[derive(Clone, PartialEq)]
pub struct Record {
    /// The type that implements `Packer`.
    pub packer: Ident,
    pub item: Item,
    pub members: Vec<Member>,
    /// What is written, where that differs: reading searches for a value, and writing puts it in one
    /// place.
    pub written: Option<Vec<Member>>,
    /// Fields that the data may leave without a value. Reading empties them first.
    pub cleared: Vec<Cleared>,
    /// What must hold of a struct for it to be written without loss.
    pub guards: Vec<Guard>,
    /// Identifies the replication that a nested struct picks from.
    pub place: Option<u64>,
}

/// What a packer fills.
#[derive(Clone, PartialEq)]
pub enum Item {
    /// The packer itself, with a field for each bound member and these fields besides.
    Fields { ignored: Vec<Ident> },
    /// One value, which has no struct.
    Bare(Code),
    /// A derived struct, which implements `Blank`.
    Derived(Code),
}

/// Tokens that can be compared.
#[derive(Clone)]
pub struct Code(pub TokenStream);

#[derive(Clone, PartialEq)]
pub struct Member {
    pub role: Role,
    /// `None` for what the struct passes over.
    pub binding: Option<Binding>,
    /// What reading does with the value besides, in this order.
    pub peeks: Vec<Peek>,
    /// What is written here, if that depends on which fields have values.
    pub choice: Option<Choice>,
}

#[derive(Clone, PartialEq)]
pub enum Role {
    /// `default` is raw.
    Value {
        encoding: Encoding,
        default: Option<u64>,
    },
    /// A nested struct, of the binding's type.
    Group,
    /// `length` is the expression that gives a fixed count, where it is no literal.
    Replication {
        count: Count,
        length: Option<Code>,
        body: Body,
    },
    Bitmap(BitmapOperator),
    /// All that lies between two fields, as one part. Layouts that differ only here share their code.
    Gap {
        members: Vec<Member>,
        /// The uncompressed size, if it is the same in all of them.
        bits: Option<usize>,
    },
}

#[derive(Clone, PartialEq)]
pub enum Body {
    /// A type that implements `Packer` elsewhere.
    Packer(Code),
    /// A record whose packer is generated along with its parent's.
    Record(Box<Record>),
    Skipped(Vec<Member>),
    /// Members for fields of the enclosing record. Among those that are written it is an optional
    /// block, which is left out if all of its fields are empty.
    Searched(Vec<Member>),
}

#[derive(Clone)]
pub struct Binding {
    /// The fields that lead to the plain struct that has this one.
    pub within: Vec<Ident>,
    /// `None` if the value is the whole item.
    pub name: Option<Ident>,
    pub ty: TokenStream,
    pub visibility: TokenStream,
    pub doc: String,
    pub conversion: Conversion,
    /// Where a mismatch of types is to be reported.
    pub span: Span,
}

/// How a number gets into its field.
#[derive(Clone, Copy, PartialEq)]
pub enum Conversion {
    /// The type is the element's raw integer, so nothing can fail.
    Exact,
    Checked,
    /// It is this part of a date and time.
    Time(TimeUnit),
}

/// A look at a value that leaves it unread.
#[derive(Clone, PartialEq)]
pub enum Peek {
    /// Notes whether this coordinate has one of these raw values.
    Test { note: usize, raws: Vec<u64> },
    /// Fills the field of search number `search`, unless it is filled. Of each list of notes, one
    /// must be true.
    Take { search: usize, binding: Binding, notes: Vec<Vec<usize>> },
}

/// A place that goes to the `turn`th of the `rivals` that have a value, counted from 0.
#[derive(Clone, PartialEq)]
pub struct Choice {
    pub rivals: Vec<Binding>,
    pub turn: usize,
    /// For a coordinate, its raw value for each rival. Otherwise the rival's own value is written.
    pub raws: Option<Vec<u64>>,
    /// For each rival, what must also hold for it to take the place. It may be empty.
    pub provisos: Vec<Vec<Guard>>,
}

#[derive(Clone, PartialEq)]
pub enum Cleared {
    Option(Binding),
    List(Binding),
}

#[derive(Clone, PartialEq)]
pub enum Guard {
    /// The layout has no place for the field, so it must be empty.
    Empty(Cleared),
    /// At most `places` of the `rivals` have a value.
    AtMost { rivals: Vec<Binding>, places: usize },
    /// If `field` has a value, the field `coordinate` has one of these raw values.
    Under { field: Binding, coordinate: Binding, format: Format, raws: Vec<u64> },
}

impl Record {
    pub fn new(packer: Ident, item: Item, members: Vec<Member>) -> Self {
        Self {
            packer,
            item,
            members,
            written: None,
            cleared: Vec::new(),
            guards: Vec::new(),
            place: None,
        }
    }

    /// The members that have a field, each with the index of its part.
    pub fn bound(&self) -> impl Iterator<Item = (usize, &Role, &Binding)> {
        let members = self.members.iter().enumerate();
        members.filter_map(|(index, member)| Some((index, &member.role, member.binding.as_ref()?)))
    }

    /// The value that is the whole item, if there is no struct.
    pub fn bare(&self) -> Option<(&Role, &Binding)> {
        let (_, role, binding) = self.bound().next()?;
        binding.name.is_none().then_some((role, binding))
    }

    pub fn written(&self) -> &[Member] {
        self.written.as_deref().unwrap_or(&self.members)
    }

    /// Whether the data decides how one of its own values is stored.
    pub fn depends_on_data(&self) -> bool {
        self.members.iter().any(Member::depends_on_data)
    }

    /// Whether each field is one part of the record, which is what columns mirror.
    pub fn is_direct(&self) -> bool {
        let is_direct = |(_, role, binding): (usize, &Role, &Binding)| match role {
            Role::Replication { body: Body::Record(body), .. } => {
                binding.within.is_empty() && body.bare().is_some() && body.is_direct()
            }
            _ => binding.within.is_empty() && !matches!(binding.conversion, Conversion::Time(_)),
        };
        self.written.is_none() && self.cleared.is_empty() && self.bound().all(is_direct)
    }
}

impl Member {
    pub fn new(role: Role, binding: Option<Binding>) -> Self {
        Self { role, binding, peeks: Vec::new(), choice: None }
    }

    pub fn skipped(slot: &Slot) -> Self {
        let role = match slot {
            Slot::Field { field, default } => {
                Role::Value { encoding: field.encoding, default: *default }
            }
            Slot::Replication { count, body, .. } => return Self::skipped_passes(*count, body),
            Slot::Bitmap(operator) => Role::Bitmap(*operator),
        };
        Self::new(role, None)
    }

    pub fn skipped_passes(count: Count, body: &[Slot]) -> Self {
        let body = Body::Skipped(body.iter().map(Self::skipped).collect());
        Self::new(Role::Replication { count, length: None, body }, None)
    }

    /// Whether generated code does nothing with it but pass over it.
    pub fn is_skipped(&self) -> bool {
        let is_searched = matches!(self.role, Role::Replication { body: Body::Searched(_), .. });
        self.binding.is_none() && self.peeks.is_empty() && self.choice.is_none() && !is_searched
    }

    /// Whether reading may fill some of `field` here, depending on the data.
    pub fn searches_for(&self, field: &Ident) -> bool {
        let takes = |peek: &Peek| matches!(peek, Peek::Take { binding, .. } if binding.root() == Some(field));
        let holds = |member: &Self| {
            member.searches_for(field)
                || member.binding.as_ref().is_some_and(|it| it.root() == Some(field))
        };
        self.peeks.iter().any(takes)
            || matches!(&self.role, Role::Replication { body: Body::Searched(block), .. } if block.iter().any(holds))
    }

    /// The uncompressed size of a value or of what is passed over, if it is always the same.
    pub fn fixed_bits(&self) -> Option<usize> {
        match &self.role {
            Role::Value { encoding, .. } => Some(encoding.width_bits()),
            Role::Replication { count: Count::Fixed(count), body: Body::Skipped(body), .. } => {
                let bits = Self::fixed_bits_of(body)?.checked_mul(usize::from(*count))?;
                // No message holds more.
                (bits < 1 << 27).then_some(bits)
            }
            Role::Bitmap(_) => Some(0),
            Role::Gap { bits, .. } => *bits,
            Role::Group | Role::Replication { .. } => None,
        }
    }

    pub fn fixed_bits_of(members: &[Self]) -> Option<usize> {
        members.iter().try_fold(0usize, |sum, member| sum.checked_add(member.fixed_bits()?))
    }

    pub fn depends_on_data(&self) -> bool {
        match &self.role {
            Role::Value { encoding, .. } => encoding.depends_on_data(),
            Role::Replication { body: Body::Skipped(members), .. } | Role::Gap { members, .. } => {
                members.iter().any(Self::depends_on_data)
            }
            _ => false,
        }
    }
}

impl Body {
    /// The type that packs one item. It is empty where no field holds the items.
    pub fn packer(&self) -> TokenStream {
        match self {
            Self::Packer(ty) => ty.0.clone(),
            Self::Record(record) => record.packer.to_token_stream(),
            Self::Skipped(_) | Self::Searched(_) => TokenStream::new(),
        }
    }
}

impl Cleared {
    pub fn binding(&self) -> &Binding {
        match self {
            Self::Option(binding) | Self::List(binding) => binding,
        }
    }
}

impl Binding {
    /// The field of the record's own struct that holds it, perhaps within a plain struct.
    pub fn root(&self) -> Option<&Ident> {
        self.within.first().or(self.name.as_ref())
    }

    /// The name in errors, such as `position.latitude`. `None` if the value is the whole item.
    pub fn label(&self) -> Option<String> {
        let names = self.within.iter().chain([self.name.as_ref()?]);
        let names: Vec<_> = names.map(|name| syn::ext::IdentExt::unraw(name).to_string()).collect();
        Some(names.join("."))
    }
}

/// Bindings are equal if they fill the same field in the same way.
impl PartialEq for Binding {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
            && self.within == other.within
            && self.conversion == other.conversion
    }
}

impl PartialEq for Code {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_string() == other.0.to_string()
    }
}

impl ToTokens for Code {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.0.to_tokens(tokens);
    }
}
