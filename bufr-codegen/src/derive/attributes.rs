//! The `#[bufr(...)]` attributes. An unknown or repeated key is an error.

use std::path::PathBuf;

use bufr_runtime::Descriptor;
use bufr_tables::TableError;
use proc_macro2::{Ident, Span, TokenStream};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Attribute, Lit, LitStr, Token};

use super::Faults;
use crate::descriptors::parse_one;
use crate::settings::{HEADER_NUMBERS, Settings};

/// `"literal"`, `key` or `key = literal`.
pub struct Item {
    pub key: String,
    pub span: Span,
    value: Option<Lit>,
}

impl Parse for Item {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if input.peek(Lit) {
            let value: Lit = input.parse()?;
            return Ok(Self { key: String::new(), span: value.span(), value: Some(value) });
        }
        let key = Ident::parse_any(input)?;
        let value = input.parse::<Option<Token![=]>>()?.map(|_| input.parse()).transpose()?;
        Ok(Self { key: key.to_string(), span: key.span(), value })
    }
}

impl Item {
    pub fn all(attributes: &[Attribute], faults: &mut Faults) -> Vec<Self> {
        let mut items: Vec<Self> = Vec::new();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("bufr")) {
            let parsed = attribute.parse_args_with(Punctuated::<Self, Token![,]>::parse_terminated);
            for item in faults.keep(parsed).into_iter().flatten() {
                match items.iter().any(|earlier| earlier.key == item.key) {
                    true if item.key.is_empty() => {
                        faults.at(item.span, "a field has one descriptor")
                    }
                    true if item.key != "tables" => {
                        faults.at(item.span, format_args!("`{}` is given twice", item.key))
                    }
                    _ => items.push(item),
                }
            }
        }
        items
    }

    fn expected(&self, what: &str) -> syn::Error {
        syn::Error::new(
            self.value.as_ref().map_or(self.span, Lit::span),
            format!("expected {what}"),
        )
    }

    fn string(&self, example: &str) -> syn::Result<LitStr> {
        match &self.value {
            Some(Lit::Str(text)) => Ok(text.clone()),
            _ => Err(self.expected(&format!("text in quotes, such as \"{example}\""))),
        }
    }

    pub fn integer(&self, min: i64, max: i64) -> syn::Result<Spanned<i64>> {
        let value = match &self.value {
            Some(Lit::Int(digits)) => {
                digits.base10_parse().ok().map(|value| Spanned { value, span: digits.span() })
            }
            _ => None,
        };
        let value = value.filter(|integer| (min..=max).contains(&integer.value));
        value.ok_or_else(|| self.expected(&format!("an integer from {min} to {max}")))
    }

    pub fn flag(&self) -> syn::Result<bool> {
        match &self.value {
            None => Ok(true),
            Some(Lit::Bool(flag)) => Ok(flag.value),
            Some(_) => Err(self.expected("`true`, `false` or no value")),
        }
    }

    /// `1`, `1.1` or `"1.1"`.
    fn path(&self) -> syn::Result<Spanned<Vec<usize>>> {
        let text = match &self.value {
            Some(Lit::Str(text)) => text.value(),
            other => other.to_token_stream().to_string(),
        };
        let numbers =
            text.split('.').map(|number| number.parse().ok().filter(|&number| number > 0));
        let value = numbers
            .collect::<Option<_>>()
            .ok_or_else(|| self.expected("a number from 1, or a path such as \"1.2\""))?;
        Ok(Spanned { value, span: self.value.as_ref().map_or(self.span, Lit::span) })
    }

    pub fn unknown(&self, expected: &str) -> syn::Error {
        let found = if self.key.is_empty() {
            "a value without a key".into()
        } else {
            format!("`{}`", self.key)
        };
        syn::Error::new(self.span, format!("found {found}; expected {expected}"))
    }
}

#[derive(Clone, Copy)]
pub struct Spanned<T> {
    pub value: T,
    pub span: Span,
}

#[derive(Default)]
pub struct StructAttributes {
    pub template: Option<LitStr>,
    pub replication: Option<Spanned<Vec<usize>>>,
    pub settings: Settings,
    pub krate: Option<TokenStream>,
    table_spans: Vec<Span>,
    /// The first key that only a struct can have.
    pub for_structs: Option<Span>,
}

impl StructAttributes {
    pub fn parse(attributes: &[Attribute], faults: &mut Faults) -> Self {
        let mut parsed = Self::default();
        for item in Item::all(attributes, faults) {
            faults.keep(parsed.add(&item));
            if item.key != "crate" {
                parsed.for_structs.get_or_insert(item.span);
            }
        }
        parsed
    }

    fn add(&mut self, item: &Item) -> syn::Result<()> {
        match item.key.as_str() {
            "template" => self.template = Some(item.string("307022")?),
            "replication" => self.replication = Some(item.path()?),
            "master_version" => {
                self.settings.master_version = Some(item.integer(0, 255)?.value as u8)
            }
            "compressed" => self.settings.compressed = item.flag()?,
            "crate" => {
                self.krate =
                    Some(item.string("::bufr_runtime")?.parse::<syn::Path>()?.to_token_stream())
            }
            "tables" => {
                let path = item.string("tables/local.csv")?;
                let package =
                    std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
                self.settings.table_paths.push(package.join(path.value()));
                self.table_spans.push(path.span());
            }
            key => {
                let Some(&(key, max)) = HEADER_NUMBERS.iter().find(|(name, _)| *name == key) else {
                    let header = HEADER_NUMBERS.map(|(name, _)| name).join(", ");
                    let expected = format!(
                        "template, replication, tables, master_version, {header}, compressed or crate"
                    );
                    return Err(item.unknown(&expected));
                };
                self.settings.header.push((key, item.integer(0, max.into())?.value as u16));
            }
        }
        Ok(())
    }

    /// The attribute that named the file at fault.
    pub fn span_of_tables(&self, error: &TableError) -> Span {
        let mut named = self.settings.table_paths.iter().zip(&self.table_spans);
        let culprit =
            named.find(|(path, _)| error.path().is_some_and(|file| file.starts_with(path)));
        culprit
            .map(|(_, span)| *span)
            .or(self.table_spans.first().copied())
            .unwrap_or_else(Span::call_site)
    }
}

#[derive(Default)]
pub struct FieldAttributes {
    pub descriptor: Option<Spanned<Descriptor>>,
    pub rank: Option<Spanned<i64>>,
    pub replication: Option<Spanned<Vec<usize>>>,
    pub width: Option<Spanned<i64>>,
    pub scale: Option<Spanned<i64>>,
    pub precision: Option<Spanned<i64>>,
    pub count_bits: Option<Spanned<i64>>,
    pub lossy: bool,
    pub skip: bool,
    keys: Vec<(String, Span)>,
}

impl FieldAttributes {
    /// `None` after a fault, so that it causes no further ones.
    pub fn parse(field: &syn::Field, faults: &mut Faults) -> Option<Self> {
        let (mut parsed, mut own) = (Self::default(), Faults::default());
        for item in Item::all(&field.attrs, &mut own) {
            own.keep(parsed.add(&item));
            parsed.keys.push((item.key, item.span));
        }
        if parsed.skip {
            parsed.allow_only(&["skip"], "a skipped field is not in the message", &mut own);
        }
        faults.keep(own.0.map_or(Ok(parsed), Err))
    }

    fn add(&mut self, item: &Item) -> syn::Result<()> {
        match item.key.as_str() {
            "" => {
                let descriptor = parse_one(&item.string("012101")?.value());
                let value = descriptor.map_err(|message| syn::Error::new(item.span, message))?;
                self.descriptor = Some(Spanned { value, span: item.span });
            }
            "rank" => self.rank = Some(item.integer(1, u16::MAX.into())?),
            "replication" => self.replication = Some(item.path()?),
            "width" => self.width = Some(item.integer(1, 255)?),
            "scale" => self.scale = Some(item.integer(-127, 127)?),
            "precision" => self.precision = Some(item.integer(1, 18)?),
            "count_bits" => self.count_bits = Some(item.integer(8, 16)?),
            "lossy" => self.lossy = item.flag()?,
            "skip" => self.skip = item.flag()?,
            _ => {
                let expected = "a descriptor in quotes, rank, replication, width, scale, precision, count_bits, lossy or skip";
                return Err(item.unknown(expected));
            }
        }
        Ok(())
    }

    /// Refuses every other key, for `reason`. The descriptor's key is empty.
    pub fn allow_only(&self, allowed: &[&str], reason: &str, faults: &mut Faults) {
        for (key, span) in self.keys.iter().filter(|(key, _)| !allowed.contains(&key.as_str())) {
            let what = if key.is_empty() { "a descriptor".into() } else { format!("`{key}`") };
            faults.at(*span, format_args!("{what} has no place here: {reason}"));
        }
    }
}
