//! Whether a field's type suits its element.
//!
//! The macro sees only how a type is spelled. It checks the types that it knows by name, so that
//! their errors come together with all others, and leaves a constant assertion for the rest.

use bufr_runtime::__private::{Capacity, Value};
use bufr_runtime::{Encoding, Format};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, GenericArgument, PathArguments, Type};

use super::{Context, Field};
use crate::emit::number;
use crate::model::{Binding, Conversion};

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

const PRIMITIVES: [(&str, Capacity); 13] = [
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

impl Field<'_> {
    pub fn binding(&self) -> Binding {
        Binding {
            name: self.syntax.ident.clone(),
            visibility: self.syntax.vis.to_token_stream(),
            ..bare(&self.syntax.ty)
        }
    }
}

pub fn bare(ty: &Type) -> Binding {
    let (visibility, doc) = (TokenStream::new(), String::new());
    Binding {
        name: None,
        ty: ty.to_token_stream(),
        visibility,
        doc,
        conversion: Conversion::Checked,
        within: Vec::new(),
        span: ty.span(),
    }
}

impl Context<'_> {
    pub fn check_value(&mut self, ty: &Type, field: &bufr_tables::Field, lossy: bool) {
        let element = match &field.element {
            Some(element) => format!("{} ({})", field.descriptor, element.name),
            None => field.descriptor.to_string(),
        };
        let name = value_name(ty);
        let primitive = PRIMITIVES.iter().find(|(primitive, _)| *primitive == name);
        match field.encoding {
            Encoding::Marker { .. } if name == "Marker" => {}
            Encoding::Marker { .. } => self
                .faults
                .on(ty, format_args!("{element} is a marker; use `bufr_runtime::Marker`")),
            encoding if encoding.is_text() && primitive.is_some() => {
                let len = encoding.width_bits() / 8;
                self.faults.on(
                    ty,
                    format_args!("{element} is text, not a number; use `String` or `Text<{len}>`"),
                );
            }
            encoding if encoding.is_text() => {
                let (rt, len) = (&self.emitter.rt, encoding.width_bits() / 8);
                let message = format!(
                    "{element} has {len} characters; use a longer type, or mark the field `lossy`"
                );
                let len = number(if lossy { 0 } else { len });
                self.assert(ty, quote!(<#ty as #rt::TextValue>::MAX_LEN >= #len), &message);
            }
            encoding if name == "String" || name == "Text" => {
                let fitting = fitting(encoding.format());
                self.faults
                    .on(ty, format_args!("{element} is a number, not text; use `{fitting}`"));
            }
            encoding => self.check_number(
                ty,
                &element,
                encoding,
                primitive.map(|(_, capacity)| *capacity),
                lossy,
            ),
        }
    }

    fn check_number(
        &mut self,
        ty: &Type,
        element: &str,
        encoding: Encoding,
        known: Option<Capacity>,
        lossy: bool,
    ) {
        let format = encoding.format();
        let range = format!(
            "{} to {} in steps of {}",
            format.min(),
            format.max(),
            bufr_runtime::Decimal::new(1, format.scale)
        );
        let name = value_name(ty);
        let advice = match name.as_str() {
            "Number" => format!(
                "use `Number<{}, {}, {}>`",
                format.width_bits, format.scale, format.reference
            ),
            _ if known.is_some() => format!("use `{}`, or mark the field `lossy`", fitting(format)),
            _ => format!("`{}` would", fitting(format)),
        };
        let message = format!("`{name}` does not match {element}, which is {range}; {advice}");
        if known.is_some_and(|capacity| !capacity.holds(format, lossy)) {
            return self.faults.on(ty, message);
        }
        let (rt, format) = (&self.emitter.rt, self.emitter.format(format));
        let capacity = quote_spanned!(ty.span()=> <#ty as #rt::Value>::CAPACITY);
        if encoding.depends_on_data() {
            let message =
                format!("the data gives the reference of {element}; use `f64` or `Decimal`");
            self.assert(ty, quote!(#capacity.adapts()), &message);
        }
        self.assert(ty, quote!(#capacity.holds(#format, #lossy)), &message);
    }

    pub fn assert(&mut self, ty: &impl ToTokens, condition: TokenStream, message: &str) {
        self.assertions.extend(
            quote_spanned!(ty.span()=> const _: () = ::core::assert!(#condition, "{}", #message);),
        );
    }
}

/// The smallest primitive that holds every value of `format`, with `f64` in place of `f32`.
fn fitting(format: Format) -> &'static str {
    let fitting =
        PRIMITIVES.iter().find(|(name, capacity)| *name != "f32" && capacity.holds(format, false));
    fitting.map_or("Decimal", |(name, _)| name)
}
