//! The `#[bufr(...)]` attributes of structs and fields. An unknown key is an error.

use std::path::PathBuf;

use bufr_runtime::Descriptor;
use bufr_tables::TableError;
use bufr_tables::select::{Computed, Name, Selector};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Attribute, Lit, LitStr};

use super::faults::Faults;
use super::items::{Item, Spanned};
use crate::descriptors::{parse_list, parse_one};
use crate::emit::Emitter;
use crate::settings::{HEADER_NUMBERS, Settings};

/// What a struct's columnar companion is called.
#[derive(Default)]
pub enum ColumnsName {
    #[default]
    Usual,
    Given(Ident),
    LeftOut,
}

/// The keys that were given, each with its place.
#[derive(Default)]
pub struct Keys(Vec<(String, Span)>);

impl Keys {
    fn note(&mut self, item: &Item) {
        self.0.extend(item.key().map(|key| (key.to_owned(), item.span)));
    }

    /// Refuses every key but `allowed`, for `reason`.
    pub fn allow_only(&self, allowed: &[&str], reason: &str, faults: &mut Faults) {
        for (key, span) in self.0.iter().filter(|(key, _)| !allowed.contains(&key.as_str())) {
            faults.at(*span, format_args!("`{key}` has no place here: {reason}"));
        }
    }
}

#[derive(Default)]
pub struct StructAttributes {
    pub templates: Vec<LitStr>,
    pub replication: Option<Spanned<Vec<usize>>>,
    pub leading: Option<Spanned<Vec<Descriptor>>>,
    pub is_part: bool,
    pub columns: ColumnsName,
    /// Set if a view is wanted. It holds the view's name, unless that is the usual one.
    pub view: Option<Spanned<Option<Ident>>>,
    pub stream: Option<Span>,
    pub settings: Settings,
    pub keys: Keys,
    runtime_crate: Option<TokenStream>,
    derive_crate: Option<TokenStream>,
    table_spans: Vec<Span>,
}

impl StructAttributes {
    pub fn parse(attributes: &[Attribute], faults: &mut Faults) -> Self {
        let mut parsed = Self::default();
        for item in Item::all(attributes, faults) {
            if faults.keep(parsed.add(&item)).is_some() {
                parsed.keys.note(&item);
            }
        }
        parsed
    }

    fn add(&mut self, item: &Item) -> syn::Result<()> {
        let path =
            |example| item.string(example)?.parse().map(|it: syn::Path| it.to_token_stream());
        match item.key() {
            Some("template") => self.templates.push(item.string("307022")?),
            Some("replication") => self.replication = Some(item.numbers()?),
            Some("leading") => self.leading = Some(item.parsed("301150", parse_list)?),
            Some("part") => self.is_part = item.flag()?,
            Some("columns") => self.columns = columns_name(item)?,
            Some("view") => self.view = view_name(item)?,
            Some("stream") => self.stream = item.flag()?.then_some(item.span),
            Some("master_version") => {
                self.settings.master_version = Some(item.integer(0, 255)?.value as u8);
            }
            Some("compressed") => self.settings.compressed = item.flag()?,
            Some("crate") => self.runtime_crate = Some(path("::bufr_runtime")?),
            Some("derive_crate") => self.derive_crate = Some(path("::bufr_derive")?),
            Some("tables") => {
                let path = item.string("tables/local.csv")?;
                let package = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
                self.settings.table_paths.push(package.unwrap_or_default().join(path.value()));
                self.table_spans.push(path.span());
            }
            key => {
                let number = HEADER_NUMBERS.iter().find(|(name, _)| Some(*name) == key);
                let Some(&(key, max)) = number else {
                    let header = HEADER_NUMBERS.map(|(name, _)| name).join(", ");
                    return Err(item.unknown(&format!(
                        "template, replication, leading, part, columns, view, stream, tables, \
                         master_version, {header}, compressed, crate or derive_crate"
                    )));
                };
                self.settings.header.push((key, item.integer(0, max.into())?.value as u16));
            }
        }
        Ok(())
    }

    pub fn emitter(&self) -> Emitter {
        Emitter::new(self.runtime_crate.clone().unwrap_or(quote!(::bufr_runtime)), "__bufr")
    }

    pub fn derive_crate(&self) -> TokenStream {
        self.derive_crate.clone().unwrap_or(quote!(::bufr_derive))
    }

    /// The attribute that named the file at fault.
    pub fn span_of_tables(&self, error: &TableError) -> Span {
        let is_culprit = |path: &PathBuf| error.path().is_some_and(|file| file.starts_with(path));
        let culprit = self.settings.table_paths.iter().position(is_culprit).unwrap_or(0);
        self.table_spans.get(culprit).copied().unwrap_or_else(Span::call_site)
    }
}

fn columns_name(item: &Item) -> syn::Result<ColumnsName> {
    let expected = || item.expected("the name of a struct in quotes, or `false`");
    match &item.value {
        Some(Lit::Str(name)) => name.parse().map(ColumnsName::Given).map_err(|_| expected()),
        Some(Lit::Bool(flag)) if flag.value => Ok(ColumnsName::Usual),
        Some(Lit::Bool(_)) => Ok(ColumnsName::LeftOut),
        _ => Err(expected()),
    }
}

fn view_name(item: &Item) -> syn::Result<Option<Spanned<Option<Ident>>>> {
    let span = item.span;
    let Some(Lit::Str(name)) = &item.value else {
        return Ok(item.flag()?.then_some(Spanned { value: None, span }));
    };
    let name = name.parse().map_err(|_| item.expected("the name of a struct in quotes"))?;
    Ok(Some(Spanned { value: Some(name), span }))
}

/// What the text in a field's attribute names.
#[derive(Clone)]
pub enum Named {
    Element(Selector),
    DateTime,
}

#[derive(Default)]
pub struct FieldAttributes {
    pub named: Option<Spanned<Named>>,
    pub rank: Option<Spanned<usize>>,
    pub replication: Option<Spanned<Vec<usize>>>,
    pub in_replication: Option<Spanned<usize>>,
    pub width: Option<Spanned<i64>>,
    pub scale: Option<Spanned<i64>>,
    pub precision: Option<Spanned<i64>>,
    pub count_bits: Option<Spanned<i64>>,
    pub factor: Option<Spanned<Descriptor>>,
    pub optional: bool,
    pub lossy: bool,
    pub skip: bool,
    pub keys: Keys,
}

impl FieldAttributes {
    /// `None` after a fault, so that it causes no further ones.
    pub fn parse(field: &syn::Field, faults: &mut Faults) -> Option<Self> {
        let mut parsed = Self::default();
        let mut own = Faults::default();
        for item in Item::all(&field.attrs, &mut own) {
            own.keep(parsed.add(&item));
            parsed.keys.note(&item);
        }
        if parsed.skip {
            parsed.allow_only_keys(&["skip"], "a skipped field is not in the message", &mut own);
        }
        let is_sound = own.is_empty();
        faults.append(own);
        is_sound.then_some(parsed)
    }

    fn add(&mut self, item: &Item) -> syn::Result<()> {
        match item.key() {
            None => self.named = Some(named(item)?),
            Some("rank") => self.rank = Some(item.ordinal()?),
            Some("replication") => self.replication = Some(item.numbers()?),
            Some("in_replication") => self.in_replication = Some(item.ordinal()?),
            Some("width") => self.width = Some(item.integer(1, 255)?),
            Some("scale") => self.scale = Some(item.integer(-127, 127)?),
            Some("precision") => self.precision = Some(item.integer(1, 18)?),
            Some("count_bits") => self.count_bits = Some(item.integer(8, 16)?),
            Some("factor") => self.factor = Some(item.parsed("031192", parse_one)?),
            Some("optional") => self.optional = item.flag()?,
            Some("lossy") => self.lossy = item.flag()?,
            Some("skip") => self.skip = item.flag()?,
            Some(_) => {
                return Err(item.unknown(
                    "a descriptor or key in quotes, rank, replication, in_replication, optional, \
                     width, scale, precision, count_bits, factor, lossy or skip",
                ));
            }
        }
        Ok(())
    }

    /// The selector of a field that names an element.
    pub fn selector(&self) -> Option<Spanned<&Selector>> {
        match &self.named {
            Some(Spanned { value: Named::Element(value), span }) => {
                Some(Spanned { value, span: *span })
            }
            _ => None,
        }
    }

    /// The descriptor of a field that names an element by that alone.
    pub fn descriptor(&self) -> Option<Spanned<Descriptor>> {
        let Spanned { value: selector, span } = self.selector()?;
        match (selector.name(), selector.conditions()) {
            (Name::Descriptor(descriptor), []) => Some(Spanned { value: *descriptor, span }),
            _ => None,
        }
    }

    /// Whether it says something that only has a meaning within a template.
    pub fn picks(&self) -> bool {
        let is_by_meaning = self.selector().is_some() && self.descriptor().is_none();
        is_by_meaning || self.rank.is_some() || self.in_replication.is_some() || self.optional
    }

    /// Refuses an element, and every key but `allowed`, for `reason`.
    pub fn allow_only_keys(&self, allowed: &[&str], reason: &str, faults: &mut Faults) {
        if let Some(named) = &self.named {
            faults.at(named.span, format_args!("a descriptor has no place here: {reason}"));
        }
        self.keys.allow_only(allowed, reason, faults);
    }
}

fn named(item: &Item) -> syn::Result<Spanned<Named>> {
    let text = item.string("012101")?.value();
    let span = item.span;
    let refuse = |message: String| Err(syn::Error::new(span, message));
    let is_descriptor = text.trim_start().starts_with(|first: char| first.is_ascii_digit())
        && !text.contains(['[', '>']);
    let selector = match Computed::from_key(&text) {
        Some(Computed::DateTime) => return Ok(Spanned { value: Named::DateTime, span }),
        Some(computed) => {
            let parts = computed.parts().join(", ");
            return refuse(format!("a struct cannot compute `{text}`; give it fields for {parts}"));
        }
        None if is_descriptor => Selector::new(item.parsed("012101", parse_one)?.value.into()),
        None => item.parsed("012101", str::parse::<Selector>)?.value,
    };
    if let Some(rank) = selector.rank() {
        return refuse(format!(
            "the data decides which value `#{rank}#` means; to count places in the template, \
             write `\"{}\", rank = {rank}`",
            selector.name()
        ));
    }
    if selector.attribute().is_some() {
        return refuse("a field cannot follow `->`; pick the tied value by its own name".into());
    }
    Ok(Spanned { value: Named::Element(selector), span })
}
