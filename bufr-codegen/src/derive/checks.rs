//! Whether a field's type suits its element.
//!
//! The macro checks the types that it knows by name, so that their errors come together with all
//! others. For the rest it leaves a condition, which the compiler evaluates.

use bufr_runtime::{Decimal, Encoding, Format};
use bufr_tables::Field;
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Type;
use syn::spanned::Spanned;

use super::types::{PRIMITIVES, value_name};
use crate::emit::{Emitter, number};

/// A constant expression that must be true, and the error if it is not.
#[derive(Clone)]
pub struct Check {
    pub condition: TokenStream,
    pub message: String,
    pub span: Span,
}

impl Check {
    pub fn new(ty: &Type, condition: TokenStream, message: impl Into<String>) -> Self {
        Self { condition, message: message.into(), span: ty.span() }
    }

    pub fn assertion(&self) -> TokenStream {
        let Self { condition, message, span } = self;
        quote_spanned!(*span=> const _: () = ::core::assert!(#condition, "{}", #message);)
    }
}

/// A field that is to hold one value.
pub struct ValueField<'a> {
    pub emitter: &'a Emitter,
    pub ty: &'a Type,
    /// A closure that leads to the field, if its type is written in a module where it may have
    /// another meaning.
    pub access: Option<TokenStream>,
    pub is_lossy: bool,
}

impl ValueField<'_> {
    /// What remains to be checked for the field to hold `field`.
    pub fn check(&self, field: &Field) -> syn::Result<Vec<Check>> {
        let element = title(field);
        let name = value_name(self.ty);
        let is_number = PRIMITIVES.iter().any(|(primitive, _)| *primitive == name);
        let len = field.encoding.width_bits() / 8;
        let message = match field.encoding {
            Encoding::Marker { .. } if name == "Marker" => return Ok(Vec::new()),
            Encoding::Marker { .. } => format!("{element} is a marker; use `bufr_runtime::Marker`"),
            encoding if encoding.is_text() && is_number => {
                format!("{element} is text, not a number; use `String` or `Text<{len}>`")
            }
            encoding if encoding.is_text() => return Ok(vec![self.check_text(&element, len)]),
            encoding if name == "String" || name == "Text" => {
                format!("{element} is a number, not text; use `{}`", fitting(encoding.format()))
            }
            encoding => return self.check_number(&element, encoding),
        };
        Err(syn::Error::new_spanned(self.ty, message))
    }

    fn check_text(&self, element: &str, len: usize) -> Check {
        let rt = &self.emitter.rt;
        let ty = self.ty;
        let max_len = match &self.access {
            Some(access) => quote!(#rt::max_len_of(#access)),
            None => quote!(<#ty as #rt::TextValue>::MAX_LEN),
        };
        let needed = number(if self.is_lossy { 0 } else { len });
        let message =
            format!("{element} has {len} characters; use a longer type, or mark the field `lossy`");
        Check::new(ty, quote!(#max_len >= #needed), message)
    }

    fn check_number(&self, element: &str, encoding: Encoding) -> syn::Result<Vec<Check>> {
        let Self { ty, is_lossy, .. } = *self;
        let format = encoding.format();
        let name = value_name(ty);
        let known = PRIMITIVES.iter().find(|(primitive, _)| *primitive == name);
        let advice = match known {
            Some(("Number", _)) => {
                format!(
                    "use `Number<{}, {}, {}>`",
                    format.width_bits, format.scale, format.reference
                )
            }
            Some(_) => format!("use `{}`, or mark the field `lossy`", fitting(format)),
            None => format!("`{}` would", fitting(format)),
        };
        let step = Decimal::new(1, format.scale);
        let range = format!("{} to {} in steps of {step}", format.min(), format.max());
        let message = format!("`{name}` does not match {element}, which is {range}; {advice}");
        if known.is_some_and(|(_, capacity)| !capacity.holds(format, is_lossy)) {
            return Err(syn::Error::new_spanned(ty, message));
        }

        let rt = &self.emitter.rt;
        let capacity = match &self.access {
            Some(access) => quote!(#rt::capacity_of(#access)),
            None => quote_spanned!(ty.span()=> <#ty as #rt::Value>::CAPACITY),
        };
        let mut checks = Vec::new();
        if encoding.depends_on_data() {
            let message =
                format!("the data gives the reference of {element}; use `f64` or `Decimal`");
            checks.push(Check::new(ty, quote!(#capacity.adapts()), message));
        }
        let format = self.emitter.format(format);
        checks.push(Check::new(ty, quote!(#capacity.holds(#format, #is_lossy)), message));
        Ok(checks)
    }
}

/// A field's descriptor, with its name if it has one.
pub fn title(field: &Field) -> String {
    match &field.element {
        Some(element) => format!("{} ({})", field.descriptor, element.name),
        None => field.descriptor.to_string(),
    }
}

/// The smallest primitive that holds every value of `format`, with `f64` in place of `f32`.
fn fitting(format: Format) -> &'static str {
    let mut types = PRIMITIVES.iter().filter(|(name, _)| *name != "f32");
    types.find(|(_, capacity)| capacity.holds(format, false)).map_or("Decimal", |(name, _)| name)
}
