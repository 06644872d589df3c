//! Plain structs: those that name no template, and are picked from the template of their parent.
//!
//! A derive sees only its own struct. So a plain struct also declares a macro of its own name, which
//! travels with it through every `use`. The parent calls that macro with its own definition. The
//! macro adds the plain struct's definition, and hands both to `bufr_derive::__resume!`:
//!
//! ```text
//! derive(Station) --> Position! { { Station } [Position] }
//!                 --> __resume! { { Station } [Position] { Position } }
//!                 --> Level! { { Station } [Position] { Position } [Level] }
//!                 --> __resume! { ... }  --> the codec, once no definition is lacking
//! ```

use std::hash::{DefaultHasher, Hash, Hasher};

use bufr_tables::Tables;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Type, Visibility};

use super::attributes::StructAttributes;
use super::faults::Faults;
use super::fields::{Field, Kind, Struct};
use super::types;

/// Deeper nesting is taken to be a struct that holds itself.
const MAX_DEPTH: usize = 16;

const HOLDS_ITSELF: &str = "this struct holds itself, and a template cannot";

/// Macros that a macro of the struct's name would hide.
const WELL_KNOWN_MACROS: [&str; 10] =
    ["Bufr", "Clone", "Copy", "Debug", "Default", "Eq", "Hash", "Ord", "PartialEq", "PartialOrd"];

/// The plain structs that have answered so far.
#[derive(Default)]
pub struct PlainStructs {
    /// Each with the path by which it was asked for.
    known: Vec<(String, Struct)>,
    /// The same, as they are passed on.
    tokens: TokenStream,
}

impl PlainStructs {
    pub fn is_empty(&self) -> bool {
        self.known.is_empty()
    }

    /// The fields of the plain struct `ty`.
    pub fn fields(&self, ty: &Type) -> &[Field] {
        self.get(ty).map_or(&[], |plain| &plain.fields)
    }

    fn get(&self, ty: &Type) -> Option<&Struct> {
        let path = types::plain_path(ty)?.to_token_stream().to_string();
        self.known.iter().find(|(known, _)| *known == path).map(|(_, plain)| plain)
    }

    /// The call that asks for the next plain struct, if `derived` needs one that has not answered.
    pub fn request_next(
        &self,
        input: &DeriveInput,
        derived: &Struct,
    ) -> syn::Result<Option<TokenStream>> {
        if derived.kind != Kind::Picking {
            return Ok(None);
        }
        let Some(ty) = self.first_unknown(&derived.fields, 0)? else { return Ok(None) };
        let name = types::value_name(ty);
        let not_plain = syn::Error::new_spanned(
            ty,
            format!(
                "`{name}` is no plain struct, which derives `Bufr` and names no `template`; \
                 for a value, name its element, and for a struct that names a `replication`, name that here too"
            ),
        );
        let path = types::plain_path(ty).ok_or_else(|| not_plain.clone())?;
        let not_plain = not_plain.to_compile_error();
        let runtime = derived.attributes.emitter().krate;
        let derive = derived.attributes.derive_crate();
        let describe = format_ident!("__bufr_describe_{}", self.known.len());
        let own = definition(input);
        let known = &self.tokens;
        // The inner import hides the outer one only if the path also names a macro.
        Ok(Some(quote! {
            #[allow(unused, clippy::all, clippy::pedantic)]
            const _: () = {
                use #runtime::__not_plain as #describe;
                {
                    use #path as #describe;
                    {
                        #describe! { { #derive::__resume } { #not_plain } { #own } #known [#path] }
                    }
                }
            };
        }))
    }

    fn first_unknown<'a>(
        &'a self,
        fields: &'a [Field],
        depth: usize,
    ) -> syn::Result<Option<&'a Type>> {
        for ty in fields.iter().filter_map(Field::plain_type) {
            if depth == MAX_DEPTH {
                return Err(syn::Error::new_spanned(ty, HOLDS_ITSELF));
            }
            let Some(plain) = self.get(ty) else { return Ok(Some(ty)) };
            if let Some(inner) = self.first_unknown(&plain.fields, depth + 1)? {
                return Ok(Some(inner));
            }
        }
        Ok(None)
    }
}

/// Reads `{ parent } [path] { plain } [path] { plain } ...`.
pub fn parse_state(input: TokenStream) -> syn::Result<(DeriveInput, PlainStructs)> {
    let contents = |tree: Option<TokenTree>| match tree {
        Some(TokenTree::Group(group)) if group.delimiter() != Delimiter::None => Ok(group.stream()),
        other => Err(syn::Error::new_spanned(other, "only `#[derive(Bufr)]` calls this macro")),
    };
    let mut trees = input.into_iter();
    let parent = syn::parse2(contents(trees.next())?)?;
    let mut plain = PlainStructs { known: Vec::new(), tokens: trees.clone().collect() };
    while let Some(path) = trees.next() {
        let path: syn::Path = syn::parse2(contents(Some(path))?)?;
        let input: DeriveInput = syn::parse2(contents(trees.next())?)?;
        // A struct with faults declares no macro, so there are none to report here.
        let parsed = Struct::parse(&input, StructAttributes::default(), &mut Faults::default());
        plain.known.extend(parsed.map(|parsed| (path.to_token_stream().to_string(), parsed)));
    }
    Ok((parent, plain))
}

/// The struct with only the attributes that this macro reads.
fn definition(input: &DeriveInput) -> DeriveInput {
    let is_ours = |attribute: &syn::Attribute| attribute.path().is_ident("bufr");
    let mut input = input.clone();
    input.attrs.retain(is_ours);
    if let Data::Struct(data) = &mut input.data {
        data.fields.iter_mut().for_each(|field| field.attrs.retain(is_ours));
    }
    input
}

/// The macro through which a parent learns the fields of the plain struct `input`.
pub fn describe(input: &DeriveInput) -> TokenStream {
    let DeriveInput { ident: name, vis: visibility, .. } = input;
    if WELL_KNOWN_MACROS.iter().any(|known| name == known) {
        return TokenStream::new();
    }
    let definition = definition(input).to_token_stream();
    // An exported macro lies at the root of its crate, so its name must differ for every struct.
    let mut hasher = DefaultHasher::new();
    (definition.to_string(), format!("{:?}", name.span())).hash(&mut hasher);
    format!("{:?}", proc_macro2::Span::call_site()).hash(&mut hasher);
    let unique = format_ident!("__bufr_{}_{:x}", name.unraw(), hasher.finish());
    let export = matches!(visibility, Visibility::Public(_)).then(|| quote!(#[macro_export]));
    quote! {
        #[doc(hidden)]
        #[allow(unused_macros, non_local_definitions)]
        #export
        macro_rules! #unique {
            ({ $($resume:tt)* } $not_plain:tt $($state:tt)*) => {
                $($resume)*! { $($state)* { #definition } }
            };
        }

        #[doc(hidden)]
        #[allow(unused_imports, unreachable_pub, clippy::all, clippy::pedantic)]
        #visibility use #unique as #name;
    }
}

/// Checks what can be known of a struct that is only a part, before any parent picks it.
pub fn check_part(derived: &Struct, tables: &Tables, faults: &mut Faults) {
    let allowed =
        ["part", "tables", "master_version", "centre", "sub_centre", "local_version", "crate"];
    let reason =
        "a struct with keys, conditions, ranks or `part` needs a `template` to be a message";
    derived.attributes.keys.allow_only(&allowed, reason, faults);
    let is_itself =
        |ty: &&Type| types::plain_path(ty).is_some_and(|path| path.is_ident(&derived.name));
    for ty in derived.fields.iter().filter_map(Field::plain_type).filter(is_itself) {
        faults.on(ty, HOLDS_ITSELF);
    }
    for selector in derived.fields.iter().filter_map(|field| field.attributes.selector()) {
        for name in selector.value.names().filter(|name| !name.is_known(tables)) {
            let near = name.near_matches(tables).join(", ");
            let near = if near.is_empty() { near } else { format!("; the nearest are {near}") };
            faults.at(selector.span, format_args!("the tables have no element {name}{near}"));
        }
    }
}

/// Asserts that the field at `place` in an `owner` has the type `ty`, as the parent's module knows
/// that name. The plain struct's own module may mean another type by it.
pub fn assert_same_type(owner: &TokenStream, place: &TokenStream, ty: &Type) -> TokenStream {
    quote_spanned!(types::span_of(ty)=> const _: fn(&#owner) -> &#ty = |item| &#place;)
}
