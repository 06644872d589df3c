//! What the emitters see: records whose parts are resolved, checked and bound to Rust fields.

use bufr_runtime::{BitmapOperator, Count, Encoding};
use proc_macro2::{Ident, Span, TokenStream};

use crate::slots::Slot;

/// A subset, or the body of a replication.
pub struct Record {
    /// The type that implements `Packer`: the struct, or a unit struct for a bare value.
    pub packer: Ident,
    pub members: Vec<Member>,
    /// Fields that are not in the message.
    pub ignored: Vec<Ident>,
    /// Identifies the replication that a nested struct picks from.
    pub place: Option<u64>,
}

pub struct Member {
    pub role: Role,
    /// `None` for what the struct passes over.
    pub binding: Option<Binding>,
}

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
        length: Option<TokenStream>,
        body: Body,
    },
    Bitmap(BitmapOperator),
}

pub enum Body {
    /// A struct, which is its own packer.
    Struct(TokenStream),
    /// One bare value, with its packer.
    Bare(Box<Record>),
    Skipped(Vec<Member>),
}

#[derive(Clone)]
pub struct Binding {
    /// `None` if the value is the whole item.
    pub name: Option<Ident>,
    pub ty: TokenStream,
    pub visibility: TokenStream,
    pub doc: String,
    /// Whether the type is the element's raw integer, so that no conversion can fail.
    pub is_exact: bool,
    /// Where a mismatch of types is to be reported.
    pub span: Span,
}

impl Record {
    pub fn new(packer: Ident, members: Vec<Member>) -> Self {
        Self { packer, members, ignored: Vec::new(), place: None }
    }

    /// The members that have a field, each with the index of its part.
    pub fn bound(&self) -> impl Iterator<Item = (usize, &Role, &Binding)> {
        let members = self.members.iter().enumerate();
        members.filter_map(|(index, member)| Some((index, &member.role, member.binding.as_ref()?)))
    }

    /// The value that is the whole item, if there is no struct.
    pub fn bare(&self) -> Option<(&Role, &Binding)> {
        self.bound()
            .map(|(_, role, binding)| (role, binding))
            .find(|(_, binding)| binding.name.is_none())
    }

    /// Whether the data decides how one of its own values is stored.
    pub fn depends_on_data(&self) -> bool {
        self.members.iter().any(Member::depends_on_data)
    }
}

impl Member {
    pub fn skipped(slot: &Slot) -> Self {
        let role = match slot {
            Slot::Field { field, default } => {
                Role::Value { encoding: field.encoding, default: *default }
            }
            Slot::Replication { count, body, .. } => return Self::skipped_passes(*count, body),
            Slot::Bitmap(operator) => Role::Bitmap(*operator),
        };
        Self { role, binding: None }
    }

    pub fn skipped_passes(count: Count, body: &[Slot]) -> Self {
        let body = Body::Skipped(body.iter().map(Self::skipped).collect());
        Self { role: Role::Replication { count, length: None, body }, binding: None }
    }

    /// The uncompressed size of what is passed over, if it is always the same.
    pub fn fixed_bits(&self) -> Option<usize> {
        match &self.role {
            Role::Value { encoding, .. } => Some(encoding.width_bits()),
            Role::Replication { count: Count::Fixed(count), body: Body::Skipped(body), .. } => {
                let bits = body
                    .iter()
                    .try_fold(0usize, |sum, member| sum.checked_add(member.fixed_bits()?))?;
                bits.checked_mul(usize::from(*count)).filter(|&bits| bits < 1 << 27)
            }
            Role::Bitmap(_) => Some(0),
            Role::Group | Role::Replication { .. } => None,
        }
    }

    fn depends_on_data(&self) -> bool {
        match &self.role {
            Role::Value { encoding, .. } => encoding.depends_on_data(),
            Role::Replication { body: Body::Skipped(body), .. } => {
                body.iter().any(Self::depends_on_data)
            }
            _ => false,
        }
    }
}

impl Body {
    pub fn packer(&self) -> TokenStream {
        match self {
            Self::Struct(ty) => ty.clone(),
            Self::Bare(record) => quote::ToTokens::to_token_stream(&record.packer),
            Self::Skipped(_) => TokenStream::new(),
        }
    }
}
