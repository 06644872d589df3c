//! `#[derive(Bufr)]`: parse the attributes, resolve them against the tables, check, and emit.

mod attributes;
mod codes;
mod define;
mod occurrences;
mod pick;
mod types;

use std::fmt::Display;

use bufr_tables::Tables;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Data, DataStruct, DeriveInput, Fields};

use self::attributes::{FieldAttributes, StructAttributes};
use crate::emit::{Descriptors, Emitter, Whole};
use crate::model::{Item, Record};
use crate::signature::Signature;

/// The expansion of the derive, or all of its errors.
pub fn derive(input: TokenStream) -> TokenStream {
    let mut faults = Faults::default();
    let tokens = faults.keep(syn::parse2(input)).and_then(|input| expand(&input, &mut faults));
    match faults.0 {
        Some(errors) => errors.to_compile_error(),
        None => tokens.unwrap_or_default(),
    }
}

/// Gathers errors, so that a user sees them all at once.
#[derive(Default)]
struct Faults(Option<syn::Error>);

impl Faults {
    fn keep<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        match (result, &mut self.0) {
            (Ok(value), _) => return Some(value),
            (Err(error), Some(earlier)) => earlier.combine(error),
            (Err(error), None) => self.0 = Some(error),
        }
        None
    }

    fn at(&mut self, span: Span, message: impl Display) {
        self.keep::<()>(Err(syn::Error::new(span, message)));
    }

    fn on(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.keep::<()>(Err(syn::Error::new_spanned(tokens, message)));
    }
}

/// What picking and defining both work with.
struct Context<'a> {
    emitter: &'a Emitter,
    tables: &'a Tables,
    faults: &'a mut Faults,
    /// Constant assertions about types that the macro cannot see into.
    assertions: TokenStream,
}

/// A field of the user's struct.
struct Field<'a> {
    syntax: &'a syn::Field,
    attributes: FieldAttributes,
}

/// A checked struct. One that picks from a replication is no whole template.
struct Derived {
    record: Record,
    whole: Option<(Signature, Vec<Descriptors>, bool)>,
}

fn expand(input: &DeriveInput, faults: &mut Faults) -> Option<TokenStream> {
    let attributes = StructAttributes::parse(&input.attrs, faults);
    let emitter =
        Emitter::new(attributes.krate.clone().unwrap_or(quote!(::bufr_runtime)), "__bufr");
    if !input.generics.params.is_empty() {
        faults.on(&input.generics, "a template has one layout, so its type cannot be generic");
    }
    let fields = match &input.data {
        Data::Struct(DataStruct { fields: Fields::Named(fields), .. }) => &fields.named,
        Data::Enum(data) => {
            return Some(wrapped(
                &emitter,
                codes::derive(&emitter, input, data, &attributes, faults),
            ));
        }
        _ => {
            faults.on(&input.ident, "expected a struct with named fields, or an enum of codes");
            return None;
        }
    };
    let fields = fields.iter().filter_map(|syntax| {
        Some(Field { syntax, attributes: FieldAttributes::parse(syntax, faults)? })
    });
    let (ignored, fields): (Vec<_>, Vec<_>) = fields.partition(|field| field.attributes.skip);
    let tables = attributes
        .settings
        .tables()
        .map_err(|error| faults.at(attributes.span_of_tables(&error), error))
        .ok()?;

    let mut context = Context { emitter: &emitter, tables: &tables, faults, assertions: quote!() };
    let Derived { mut record, whole } = match &attributes.template {
        Some(template) => pick::derive(&mut context, &input.ident, &attributes, template, &fields)?,
        None => define::derive(&mut context, &input.ident, &attributes, &fields)?,
    };
    record.item = Item::Fields {
        ignored: ignored.iter().filter_map(|field| field.syntax.ident.clone()).collect(),
    };

    let columns = emitter.columns(
        &record,
        &quote::format_ident!("{}Columns", input.ident),
        &input.vis.to_token_stream(),
        whole.is_some(),
    );
    let template = whole.map(|(signature, section3, is_self_contained)| {
        emitter.template(&Whole {
            name: &input.ident,
            settings: &attributes.settings,
            signature: &signature,
            section3: &section3,
            is_self_contained,
            leading: &[],
            time: None,
            hooks: quote!(),
        })
    });
    // Cargo does not see what a macro reads, but it does see what the code includes.
    let files = tables
        .files()
        .into_iter()
        .filter(|path| path.is_file())
        .map(|path| path.to_string_lossy().into_owned());
    let (packer, assertions) = (emitter.packers(&record), context.assertions);
    let hidden = wrapped(
        &emitter,
        quote! {
            #(const _: &[u8] = ::core::include_bytes!(#files);)*
            #assertions
            #packer
            #template
        },
    );
    Some(quote!(#hidden #columns))
}

fn wrapped(emitter: &Emitter, items: TokenStream) -> TokenStream {
    let import = emitter.import();
    quote! {
        #[allow(unused, unused_qualifications, clippy::all, clippy::pedantic)]
        const _: () = {
            #import
            #items
        };
    }
}
