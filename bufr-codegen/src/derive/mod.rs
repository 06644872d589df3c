//! `#[derive(Bufr)]`: parse the attributes, resolve them against the tables, check, and emit.

mod attributes;
mod checks;
mod codes;
mod define;
mod faults;
mod fields;
mod in_place;
mod items;
mod mapping;
mod pick;
mod plain;
mod types;

use bufr_tables::Tables;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Data, DeriveInput};

use self::attributes::{ColumnsName, StructAttributes};
use self::faults::Faults;
use self::fields::{Kind, Struct};
use self::plain::PlainStructs;
use crate::emit::{Emitter, InPlace};
use crate::leading;
use crate::model::Record;

/// The expansion of the derive, or all of its errors.
pub fn derive(input: TokenStream) -> TokenStream {
    let mut faults = Faults::default();
    let tokens = faults.keep(syn::parse2(input)).and_then(|input| expand(&input, &mut faults));
    faults.or(tokens)
}

/// Goes on with a derive that has asked a plain struct for its fields. The module `plain` has the
/// protocol.
pub fn resume(input: TokenStream) -> TokenStream {
    let mut faults = Faults::default();
    let tokens = resume_with(input, &mut faults);
    faults.or(tokens)
}

fn resume_with(state: TokenStream, faults: &mut Faults) -> Option<TokenStream> {
    let (input, plain) = faults.keep(plain::parse_state(state))?;
    let attributes = StructAttributes::parse(&input.attrs, faults);
    let derived = Struct::parse(&input, attributes, faults)?;
    expand_struct(&input, &derived, &plain, faults)
}

/// Whether the derive takes the struct `whole`, whose plain structs have these names and definitions.
#[cfg(feature = "build")]
pub fn accepts(whole: &TokenStream, plain: &[(Ident, TokenStream)]) -> bool {
    let answers = plain.iter().map(|(name, definition)| quote!([#name] { #definition }));
    let mut faults = Faults::default();
    resume_with(quote!({ #whole } #(#answers)*), &mut faults);
    faults.is_empty()
}

/// What picking and defining both work with.
struct Context<'a> {
    emitter: &'a Emitter,
    tables: &'a Tables,
    derived: &'a Struct,
    leading: &'a [leading::Group],
}

/// What picking or defining gives.
struct Compiled {
    /// That of the first layout.
    record: Record,
    /// Whether the record is a whole subset.
    is_whole: bool,
    /// Implementations, and constant assertions about types that the macro cannot see into.
    items: TokenStream,
}

fn expand(input: &DeriveInput, faults: &mut Faults) -> Option<TokenStream> {
    let attributes = StructAttributes::parse(&input.attrs, faults);
    if !input.generics.params.is_empty() {
        faults.on(&input.generics, "a template has one layout, so its type cannot be generic");
    }
    let emitter = attributes.emitter();
    if let Data::Enum(data) = &input.data {
        return Some(wrapped(&emitter, codes::derive(&emitter, input, data, &attributes, faults)));
    }
    let derived = Struct::parse(input, attributes, faults)?;
    expand_struct(input, &derived, &PlainStructs::default(), faults)
}

/// Everything for `derived`, or else the request for a plain struct that is not yet in `plain`.
fn expand_struct(
    input: &DeriveInput,
    derived: &Struct,
    plain: &PlainStructs,
    faults: &mut Faults,
) -> Option<TokenStream> {
    if let Some(request) = faults.keep(plain.request_next(input, derived))? {
        return Some(request);
    }
    let emitter = derived.attributes.emitter();
    let tables = load_tables(derived, faults)?;
    let codec = match derived.kind {
        Kind::Part => {
            plain::check_part(derived, &tables, faults);
            TokenStream::new()
        }
        Kind::Picking | Kind::Defining => compile(derived, &tables, plain, faults)?,
    };
    let blank = derived.implement_blank(&emitter);
    let mapping = mapping::implement(derived, &emitter, &tables);
    let common = wrapped(&emitter, quote!(#blank #mapping));
    let description = (derived.kind != Kind::Picking).then(|| plain::describe(input));
    Some(quote!(#codec #common #description))
}

fn load_tables(derived: &Struct, faults: &mut Faults) -> Option<Tables> {
    let attributes = &derived.attributes;
    let tables = attributes.settings.tables();
    tables.map_err(|error| faults.at(attributes.span_of_tables(&error), error)).ok()
}

/// The codec of a struct whose plain structs, if it has any, are all in `plain`.
fn compile(
    derived: &Struct,
    tables: &Tables,
    plain: &PlainStructs,
    faults: &mut Faults,
) -> Option<TokenStream> {
    let emitter = derived.attributes.emitter();
    let leading = derived.attributes.leading.as_ref().and_then(|list| {
        leading::resolve(tables, &list.value).map_err(|error| faults.at(list.span, error)).ok()
    });
    let leading = leading.unwrap_or_default();
    let context = Context { emitter: &emitter, tables, derived, leading: &leading };
    let Compiled { record, is_whole, items } = match derived.kind {
        Kind::Picking => pick::compile(&context, plain, faults)?,
        _ => define::compile(&context, faults)?,
    };
    let columns = match record.is_direct() && plain.is_empty() {
        true => columns_name(derived),
        false => {
            refuse_columns(derived, faults);
            None
        }
    };
    let visibility = derived.visibility.to_token_stream();
    let columns = columns.map(|name| emitter.columns(&record, &name, &visibility, is_whole));
    let InPlace { declaration, implementations } =
        in_place::compile(&emitter, derived, &record, is_whole, faults);

    // Cargo does not see what a macro reads, but it does see what the code includes.
    let files = tables.files().into_iter().filter(|path| path.is_file());
    let files = files.map(|path| path.to_string_lossy().into_owned());
    let items =
        quote!(#(const _: &[u8] = ::core::include_bytes!(#files);)* #items #implementations);
    let hidden = wrapped(&emitter, items);
    Some(quote!(#hidden #columns #declaration))
}

fn columns_name(derived: &Struct) -> Option<Ident> {
    match &derived.attributes.columns {
        ColumnsName::Usual => Some(format_ident!("{}Columns", derived.name)),
        ColumnsName::Given(name) => Some(name.clone()),
        ColumnsName::LeftOut => None,
    }
}

fn refuse_columns(derived: &Struct, faults: &mut Faults) {
    if let ColumnsName::Given(name) = &derived.attributes.columns {
        let message = "this struct has no columns: they need each field to be one value or one \
                       replication of the first template, with no condition, plain struct or `DateTime`";
        faults.on(name, message);
    }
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
