//! The entries within `#[bufr(...)]`, and the forms that their values take.

use proc_macro2::{Ident, Span};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Attribute, Lit, LitStr, Token};

use super::faults::Faults;

/// The keys that may be given more than once.
const REPEATABLE: [&str; 2] = ["tables", "template"];

/// A value, and where it is written.
#[derive(Clone, Copy)]
pub struct Spanned<T> {
    pub value: T,
    pub span: Span,
}

/// `"literal"`, `key` or `key = literal`.
pub struct Item {
    /// `None` for a literal alone, which names an element.
    key: Option<String>,
    pub span: Span,
    pub value: Option<Lit>,
}

impl Parse for Item {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if input.peek(Lit) {
            let value: Lit = input.parse()?;
            return Ok(Self { key: None, span: value.span(), value: Some(value) });
        }
        let key = Ident::parse_any(input)?;
        let value = input.parse::<Option<Token![=]>>()?.map(|_| input.parse()).transpose()?;
        Ok(Self { key: Some(key.to_string()), span: key.span(), value })
    }
}

impl Item {
    /// The entries of all `#[bufr]` attributes. A repeated one is an error.
    pub fn all(attributes: &[Attribute], faults: &mut Faults) -> Vec<Self> {
        let mut items: Vec<Self> = Vec::new();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("bufr")) {
            let parsed = attribute.parse_args_with(Punctuated::<Self, Token![,]>::parse_terminated);
            for item in faults.keep(parsed).into_iter().flatten() {
                let is_repeated = items.iter().any(|earlier| earlier.key == item.key);
                match item.key() {
                    None if is_repeated => faults.at(item.span, "a field has one descriptor"),
                    Some(key) if is_repeated && !REPEATABLE.contains(&key) => {
                        faults.at(item.span, format_args!("`{key}` is given twice"));
                    }
                    _ => items.push(item),
                }
            }
        }
        items
    }

    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    fn value_span(&self) -> Span {
        self.value.as_ref().map_or(self.span, Lit::span)
    }

    pub fn expected(&self, what: &str) -> syn::Error {
        syn::Error::new(self.value_span(), format!("expected {what}"))
    }

    pub fn unknown(&self, expected: &str) -> syn::Error {
        let found = self.key().map_or("a value without a key".into(), |key| format!("`{key}`"));
        syn::Error::new(self.span, format!("found {found}; expected {expected}"))
    }

    pub fn string(&self, example: &str) -> syn::Result<LitStr> {
        match &self.value {
            Some(Lit::Str(text)) => Ok(text.clone()),
            _ => Err(self.expected(&format!("text in quotes, such as \"{example}\""))),
        }
    }

    /// Text that `parse` understands.
    pub fn parsed<T, E: std::fmt::Display>(
        &self,
        example: &str,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> syn::Result<Spanned<T>> {
        let span = self.value_span();
        let value = parse(&self.string(example)?.value());
        Ok(Spanned { value: value.map_err(|error| syn::Error::new(span, error))?, span })
    }

    pub fn integer(&self, min: i64, max: i64) -> syn::Result<Spanned<i64>> {
        let value = match &self.value {
            Some(Lit::Int(digits)) => digits.base10_parse().ok(),
            _ => None,
        };
        match value.filter(|value| (min..=max).contains(value)) {
            Some(value) => Ok(Spanned { value, span: self.value_span() }),
            None => Err(self.expected(&format!("an integer from {min} to {max}"))),
        }
    }

    /// A number that counts from 1.
    pub fn ordinal(&self) -> syn::Result<Spanned<usize>> {
        let Spanned { value, span } = self.integer(1, u16::MAX.into())?;
        Ok(Spanned { value: value as usize, span })
    }

    pub fn flag(&self) -> syn::Result<bool> {
        match &self.value {
            None => Ok(true),
            Some(Lit::Bool(flag)) => Ok(flag.value),
            Some(_) => Err(self.expected("`true`, `false` or no value")),
        }
    }

    /// The numbers of nested replications: `1`, `1.1` or `"1.1"`.
    pub fn numbers(&self) -> syn::Result<Spanned<Vec<usize>>> {
        let text = match &self.value {
            Some(Lit::Str(text)) => text.value(),
            other => other.to_token_stream().to_string(),
        };
        let ordinal = |number: &str| number.parse().ok().filter(|&number| number > 0);
        match text.split('.').map(ordinal).collect() {
            Some(value) => Ok(Spanned { value, span: self.value_span() }),
            None => Err(self.expected("a number from 1, or a path such as \"1.2\"")),
        }
    }
}
