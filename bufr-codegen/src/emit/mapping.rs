//! What a struct's fields mean, for reading and editing layouts that were not compiled.
//!
//! The functions that this emits are generic, so they cost no code unless a program calls them.

use bufr_runtime::Descriptor;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;

use super::{Descriptors, Emitter, number};

/// A struct, as its author described it.
pub struct MappedStruct<'a> {
    pub name: &'a Ident,
    /// Whether it can be decoded by itself, and is not only a part of other structs.
    pub is_whole: bool,
    /// The templates that it names. They are spelled out, so that a fault in compiling them causes
    /// no second error here.
    pub named_templates: Vec<Vec<Descriptor>>,
    /// Whether it names a template to pick from.
    pub picks: bool,
    pub fields: Vec<MappedField>,
}

pub struct MappedField {
    pub name: Ident,
    pub content: Content,
    /// The variant of the runtime's `Container`, if the field holds a replication.
    pub container: Option<ListKind>,
    /// The rank of a value, or the number of a replication of structs.
    pub rank: Option<usize>,
    /// Whether the value, or each value of a list, is an `Option`.
    pub is_optional: bool,
    pub is_lossy: bool,
    /// Where a mismatch of types is to be reported.
    pub span: Span,
}

/// What a field holds, or each item of it. A value comes with its selector.
pub enum Content {
    Number(String),
    Text(String),
    Marker(String),
    Time,
    /// A struct of this type, and the function that makes a blank one.
    Struct {
        ty: TokenStream,
        blank: TokenStream,
    },
}

#[derive(Clone, Copy)]
pub enum ListKind {
    List,
    Array,
    Optional,
    Repetition,
}

impl Emitter {
    /// The implementation of the runtime's `Mapped`.
    pub fn mapping(&self, mapped: &MappedStruct<'_>) -> TokenStream {
        let rt = &self.rt;
        let MappedStruct { name, picks, fields, .. } = mapped;
        let named = mapped.named_templates.iter().cloned();
        let named = named.map(|template| self.list(&Descriptors::Known(template)));
        let templates = match (mapped.is_whole, picks) {
            (true, true) => quote!(&[#(#named),*]),
            (true, false) => quote!(<Self as #rt::Encode>::TEMPLATES),
            (false, _) => quote!(&[]),
        };
        let descriptions = fields.iter().map(|field| self.description(field));
        let loads = fields.iter().enumerate().map(|(index, field)| self.load(index, field));
        let stores = fields.iter().enumerate().map(|(index, field)| self.store(index, field));
        quote! {
            #[automatically_derived]
            impl #rt::Mapped for #name {
                const MAPPING: &'static #rt::Mapping =
                    &#rt::Mapping::new(#templates, #picks, &[#(#descriptions),*]);

                fn load_fields<S: #rt::Source>(&mut self, source: &mut S) -> #rt::Result<(), S::Error> {
                    #(#loads?;)*
                    #rt::Ok(())
                }

                fn store_fields<S: #rt::Sink>(&self, sink: &mut S) -> #rt::Result<(), S::Error> {
                    #(#stores?;)*
                    #rt::Ok(())
                }
            }
        }
    }

    fn description(&self, field: &MappedField) -> TokenStream {
        let rt = &self.rt;
        let container = field.container.map(|kind| match kind {
            ListKind::List => quote!(#rt::Container::List),
            ListKind::Array => quote!(#rt::Container::Array),
            ListKind::Optional => quote!(#rt::Container::Optional),
            ListKind::Repetition => quote!(#rt::Container::Repetition),
        });
        let holds = match (&field.content, container) {
            (Content::Time, _) => quote!(Time),
            (Content::Struct { ty, .. }, container) => {
                let mapping = quote_spanned!(field.span=> <#ty as #rt::Mapped>::MAPPING);
                container.map_or(quote!(Group(#mapping)), |kind| quote!(Items(#mapping, #kind)))
            }
            (Content::Number(name) | Content::Text(name) | Content::Marker(name), container) => {
                container.map_or(quote!(Value(#name)), |kind| quote!(Values(#name, #kind)))
            }
        };
        let name = field.name.unraw().to_string();
        let rank = field.rank.map(number).map(|rank| quote!(.rank(#rank)));
        let optional = field.is_optional.then(|| quote!(.optional()));
        let lossy = field.is_lossy.then(|| quote!(.lossy()));
        quote!(#rt::MappedField::new(#name, #rt::Holds::#holds) #rank #optional #lossy)
    }

    fn load(&self, index: usize, field: &MappedField) -> TokenStream {
        let rt = &self.rt;
        let MappedField { name, span, .. } = field;
        let index = number(index);
        let place = quote_spanned!(*span=> &mut self.#name);
        if field.container.is_none() {
            return match &field.content {
                Content::Struct { .. } => quote!(#rt::load_group(#index, #place, source)),
                Content::Time => quote!(#rt::load_time(#index, #place, source)),
                content => {
                    let method = content.method();
                    quote!(source.#method(#index, #place))
                }
            };
        }
        let blank = match &field.content {
            Content::Struct { blank, .. } => blank.clone(),
            _ => quote!(#rt::Blank::blank),
        };
        let each = match &field.content {
            Content::Struct { .. } => quote!(#rt::Mapped::load_fields),
            content => {
                let method = content.method();
                quote!(|item, source| source.#method(0, item))
            }
        };
        quote!(#rt::load_list(#index, #place, source, #blank, #each))
    }

    fn store(&self, index: usize, field: &MappedField) -> TokenStream {
        let rt = &self.rt;
        let MappedField { name, span, .. } = field;
        let index = number(index);
        let place = quote_spanned!(*span=> &self.#name);
        let method = field.content.method();
        match (&field.content, field.container) {
            (Content::Struct { .. }, None) => quote!(#rt::store_group(#index, #place, sink)),
            (Content::Struct { .. }, Some(_)) => {
                quote!(#rt::store_list(#index, #place, sink, #rt::Mapped::store_fields))
            }
            (Content::Time, _) => quote!(sink.time(#index, &#rt::TimeValue::time(#place))),
            (_, None) => quote!(sink.#method(#index, #place)),
            (_, Some(_)) => {
                quote!(#rt::store_list(#index, #place, sink, |item, sink| sink.#method(0, item)))
            }
        }
    }
}

impl Content {
    /// The method of the runtime's `Source` and `Sink` that takes a value of this kind.
    fn method(&self) -> TokenStream {
        match self {
            Self::Number(_) => quote!(number),
            Self::Text(_) => quote!(text),
            Self::Marker(_) => quote!(marker),
            Self::Time => quote!(time),
            Self::Struct { .. } => TokenStream::new(),
        }
    }

    /// The value that `selector` names, where it is stored as `encoding`.
    #[cfg(feature = "build")]
    pub fn of_value(selector: String, encoding: bufr_runtime::Encoding) -> Self {
        match encoding {
            bufr_runtime::Encoding::Marker { .. } => Self::Marker(selector),
            _ if encoding.is_text() => Self::Text(selector),
            _ => Self::Number(selector),
        }
    }
}
