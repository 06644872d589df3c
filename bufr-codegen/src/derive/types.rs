//! How the type of a field is spelled, which is all that the macro can see of it.

use bufr_runtime::__private::{Capacity, Value};
use proc_macro2::Span;
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{Expr, GenericArgument, PathArguments, Type};

/// A type that holds items.
pub struct Container<'a> {
    pub kind: ContainerKind<'a>,
    pub item: &'a Type,
}

#[derive(Clone, Copy)]
pub enum ContainerKind<'a> {
    Array(&'a Expr),
    List,
    Optional,
    Repetition,
}

/// The last name of a type's path, and its first type argument.
fn spelling(ty: &Type) -> Option<(String, Option<&Type>)> {
    let last = match ty {
        Type::Group(group) => return spelling(&group.elem),
        Type::Path(path) => path.path.segments.last()?,
        _ => return None,
    };
    let argument = match &last.arguments {
        PathArguments::AngleBracketed(arguments) => match arguments.args.first() {
            Some(GenericArgument::Type(argument)) => Some(argument),
            _ => None,
        },
        _ => None,
    };
    Some((last.ident.to_string(), argument))
}

impl<'a> Container<'a> {
    pub fn of(ty: &'a Type) -> Option<Self> {
        match ty {
            Type::Group(group) => return Self::of(&group.elem),
            Type::Array(array) => {
                return Some(Self { kind: ContainerKind::Array(&array.len), item: &array.elem });
            }
            _ => {}
        }
        let (name, item) = spelling(ty)?;
        let kind = match name.as_str() {
            "Vec" | "List" => ContainerKind::List,
            "Option" => ContainerKind::Optional,
            "Repetition" => ContainerKind::Repetition,
            _ => return None,
        };
        Some(Self { kind, item: item? })
    }

    /// As the type of a field with a descriptor, `Option` means a missing value and holds no items.
    pub fn of_values(ty: &'a Type) -> Option<Self> {
        Self::of(ty).filter(|container| !matches!(container.kind, ContainerKind::Optional))
    }

    pub fn is_array(&self) -> bool {
        matches!(self.kind, ContainerKind::Array(_))
    }
}

pub fn is_option(ty: &Type) -> bool {
    Container::of(ty).is_some_and(|container| matches!(container.kind, ContainerKind::Optional))
}

/// The path of a type that `use` can import.
pub fn plain_path(ty: &Type) -> Option<&syn::Path> {
    match ty {
        Type::Group(group) => plain_path(&group.elem),
        Type::Path(ty) if ty.qself.is_none() => {
            ty.path.segments.iter().all(|segment| segment.arguments.is_none()).then_some(&ty.path)
        }
        _ => None,
    }
}

/// A span that points at `ty`, and in which the variables of generated code can be named.
pub fn span_of(ty: &Type) -> Span {
    ty.span().resolved_at(Span::call_site())
}

pub fn literal(length: &Expr) -> Option<usize> {
    syn::parse2::<syn::LitInt>(length.to_token_stream()).ok()?.base10_parse().ok()
}

/// The name of the type inside any `Option`.
pub fn value_name(ty: &Type) -> String {
    match spelling(ty) {
        Some((name, Some(inner))) if name == "Option" => value_name(inner),
        Some((name, _)) => name,
        None => String::new(),
    }
}

/// The types that the macro knows by name, narrow ones first.
pub const PRIMITIVES: [(&str, Capacity); 13] = [
    ("u8", u8::CAPACITY),
    ("i8", i8::CAPACITY),
    ("u16", u16::CAPACITY),
    ("i16", i16::CAPACITY),
    ("u32", u32::CAPACITY),
    ("i32", i32::CAPACITY),
    ("u64", u64::CAPACITY),
    ("i64", i64::CAPACITY),
    ("f32", f32::CAPACITY),
    ("f64", f64::CAPACITY),
    ("Decimal", Capacity::Any),
    ("bool", bool::CAPACITY),
    ("Number", Capacity::Any),
];

pub fn is_value(ty: &Type) -> bool {
    let name = value_name(ty);
    ["String", "Text"].contains(&name.as_str())
        || PRIMITIVES.iter().any(|(primitive, _)| *primitive == name)
}
