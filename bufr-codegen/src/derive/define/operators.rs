//! The operators of Table C that a field's `width`, `scale` and `precision` ask for.

use bufr_runtime::Descriptor;
use bufr_tables::{ElementKind, Field, Layout, Node, Tables};
use proc_macro2::Span;

use crate::derive::attributes::FieldAttributes;
use crate::derive::items::Spanned;

const CHANGE_WIDTH: u8 = 1;
const CHANGE_SCALE: u8 = 2;
const INCREASE_PRECISION: u8 = 7;
const CHANGE_TEXT_WIDTH: u8 = 8;
/// The operand of 2 01 and 2 02 that changes nothing.
const UNCHANGED: i64 = 128;

/// An element between the operators that apply to it, and how it is then stored.
pub struct Operated {
    pub descriptors: Vec<Descriptor>,
    pub field: Field,
}

struct Operator {
    x: u8,
    operand: i64,
}

pub fn apply(
    tables: &Tables,
    attributes: &FieldAttributes,
    Spanned { value: descriptor, span }: Spanned<Descriptor>,
) -> syn::Result<Operated> {
    if descriptor.f() != 0 {
        let message = "a field takes an element, such as 012101; for a sequence, nest a struct that has it as its `template`";
        return Err(syn::Error::new(span, message));
    }
    let mut descriptors = vec![descriptor];
    let plain = resolve(tables, &descriptors, span)?;
    let Some(Spanned { span, .. }) = attributes.precision.or(attributes.scale).or(attributes.width)
    else {
        return Ok(Operated { descriptors, field: plain });
    };
    for Operator { x, operand } in operators(&plain, attributes, span)?.into_iter().rev() {
        let Ok(operand @ 1..) = u8::try_from(operand) else {
            return Err(syn::Error::new(
                span,
                "an operator changes a width or scale by at most 127",
            ));
        };
        descriptors.insert(0, Descriptor::new(2, x, operand));
        descriptors.push(Descriptor::new(2, x, 0));
    }
    let field = resolve(tables, &descriptors, span)?;
    Ok(Operated { descriptors, field })
}

fn resolve(tables: &Tables, list: &[Descriptor], span: Span) -> syn::Result<Field> {
    let layout = Layout::resolve(tables, list).map_err(|error| syn::Error::new(span, error))?;
    match layout.nodes() {
        [Node::Field(field)] => Ok(field.clone()),
        _ => Err(syn::Error::new(span, format!("{} is not one value", list[list.len() / 2]))),
    }
}

/// The outermost operator comes first.
fn operators(
    plain: &Field,
    attributes: &FieldAttributes,
    span: Span,
) -> syn::Result<Vec<Operator>> {
    let refuse = |message: String| Err(syn::Error::new(span, message));
    let descriptor = plain.descriptor;
    let kind = plain.element.as_ref().map(|element| element.kind);
    let width = attributes.width.map(|width| width.value);
    let scale = attributes.scale.map(|scale| scale.value);
    let precision = attributes.precision.map(|precision| precision.value);
    if kind == Some(ElementKind::Text) {
        return match (width, scale.or(precision)) {
            (Some(operand), None) => Ok(vec![Operator { x: CHANGE_TEXT_WIDTH, operand }]),
            _ => refuse(format!("{descriptor} is text, and has only a `width` in characters")),
        };
    }
    if kind != Some(ElementKind::Number) || descriptor.x() == 31 {
        return refuse(format!(
            "no operator applies to {descriptor}, which is a code, a set of flags or of class 31"
        ));
    }
    match precision {
        Some(_) if width.or(scale).is_some() => refuse(
            "2 07 (`precision`) must not be nested with 2 01 (`width`) or 2 02 (`scale`); it already widens the element".into(),
        ),
        Some(operand) => Ok(vec![Operator { x: INCREASE_PRECISION, operand }]),
        None => {
            let format = plain.encoding.format();
            let change = |x, wanted: Option<i64>, own: i64| {
                let wanted = wanted.filter(|&wanted| wanted != own)?;
                Some(Operator { x, operand: UNCHANGED + wanted - own })
            };
            let width = change(CHANGE_WIDTH, width, format.width_bits.into());
            let scale = change(CHANGE_SCALE, scale, format.scale.into());
            Ok(width.into_iter().chain(scale).collect())
        }
    }
}
