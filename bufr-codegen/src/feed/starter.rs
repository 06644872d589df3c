//! The source of a struct that reads chosen fields from every layout of a feed.

use bufr_tables::select::{Places, Selector};
use bufr_tables::{Layout, Tables};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::fields::{self, Chosen, is_in_open_list};
use super::lists::{self, List};
use super::{FeedLayout, StarterError};
use crate::derive::accepts;
use crate::emit::{docs, number};
use crate::idents::{Scope, doc_text, field_name, is_identifier};

/// A list of descriptors that the struct is compiled for, with its layout in the newest tables.
struct Template {
    text: String,
    places: Places,
}

/// The fields of a starter struct.
struct Starter<'a> {
    name: Ident,
    values: Vec<Declaration<'a>>,
    lists: Vec<List<'a>>,
}

#[derive(Clone)]
struct Declaration<'a> {
    name: Ident,
    field: &'a Chosen,
    rank: Option<usize>,
}

/// A struct's definition, and the name and definition of the item of each of its lists.
struct Definitions {
    whole: TokenStream,
    items: Vec<(Ident, TokenStream)>,
}

pub fn source(
    layouts: &[&FeedLayout],
    name: &str,
    selectors: &[Selector],
) -> Result<String, StarterError> {
    if !is_identifier(name) || !name.starts_with(|first: char| first.is_ascii_uppercase()) {
        return Err(StarterError::BadName(name.to_owned()));
    }
    let chosen = fields::choose(layouts, selectors)?;
    let mut names = Scope::default();
    let starter = Starter {
        name: format_ident!("{name}"),
        values: declare(chosen.iter().filter(|field| !field.is_repeated), layouts, &mut names),
        lists: lists::gather(&chosen, layouts, name, &mut names),
    };

    let mut compiled: Vec<Template> = Vec::new();
    let mut others = Vec::new();
    for layout in layouts {
        let text = layout.listed();
        if compiled.iter().any(|known| known.text == text) || others.contains(&text) {
            continue;
        }
        match template_of(layout).filter(|template| starter.suits(template)) {
            Some(template) => compiled.push(template),
            None => others.push(text),
        }
    }
    let Definitions { whole, items } = starter.define(&compiled, &others);
    if compiled.is_empty() || !accepts(&whole, &items) {
        return Err(StarterError::NoTemplate);
    }
    let structs = [whole].into_iter().chain(items.into_iter().map(|(_, item)| item));
    let format = |tokens| prettyplease::unparse(&syn::parse2(tokens).expect("a struct is a file"));
    Ok(structs.map(format).collect::<Vec<_>>().join("\n"))
}

/// The template that the derive will see, if WMO's tables alone give `layout`.
fn template_of(layout: &FeedLayout) -> Option<Template> {
    let places = Places::new(&Layout::resolve(&Tables::default(), &layout.descriptors).ok()?);
    // The user's tables may have changed an entry, and compiled code would then misread it.
    let stated = layout.versions().map(|it| Layout::resolve(&Tables::wmo(it), &layout.descriptors));
    let is_as_bundled = stated.flatten().all(|it| layout.is_stored_like(&Places::new(&it)));
    is_as_bundled.then(|| Template { text: layout.listed(), places })
}

impl Starter<'_> {
    /// Whether the fields that `template` has can be compiled for it. The derive itself is asked.
    fn suits(&self, template: &Template) -> bool {
        let places = &template.places;
        let mut present =
            Starter { name: self.name.clone(), values: self.values.clone(), lists: Vec::new() };
        present.values.retain(|value| !places.find(&value.field.sought).is_empty());
        for list in &self.lists {
            let fields = list.fields_in(places);
            let mut candidates = list.fields.iter().flat_map(|field| places.find(&field.sought));
            if !fields.is_empty() {
                present.lists.push(List {
                    name: list.name.clone(),
                    item: list.item.clone(),
                    fields,
                });
            } else if candidates.any(|it| is_in_open_list(places, it.place)) {
                // Compiled code would give an empty list, where `decode_as` finds nested items.
                return false;
            }
        }
        let Definitions { whole, items } = present.define(std::slice::from_ref(template), &[]);
        accepts(&whole, &items)
    }

    /// `others` are the lists of descriptors that it is not compiled for.
    fn define(&self, templates: &[Template], others: &[String]) -> Definitions {
        let name = &self.name;
        let derive = quote!(#[derive(bufr_derive::Bufr, Clone, Debug, PartialEq)]);
        let items = self.lists.iter().map(|List { name: list, item, fields }| {
            let doc = docs(&format!("One of the `{list}` of [`{name}`]."));
            let fields = declare(fields.iter().copied(), &[], &mut Scope::default());
            let fields = fields.iter().map(Declaration::tokens);
            (item.clone(), quote!(#doc #derive pub struct #item { #(#fields)* }))
        });
        let lists = self.lists.iter().map(|list| {
            let List { name, item, .. } = list;
            let is_lacking = |template: &Template| list.fields_in(&template.places).is_empty();
            let optional = templates.iter().any(is_lacking).then(|| quote!(#[bufr(optional)]));
            quote!(#optional pub #name: Vec<#item>,)
        });
        let doc = docs(&struct_doc(others));
        let texts = templates.iter().map(|template| &template.text);
        let values = self.values.iter().map(Declaration::tokens);
        Definitions {
            whole: quote! {
                #doc
                #derive
                #(#[bufr(template = #texts)])*
                pub struct #name { #(#values)* #(#lists)* }
            },
            items: items.collect(),
        }
    }
}

fn struct_doc(others: &[String]) -> String {
    let mut doc = "One subset. `decode` reads the templates below, and `Decoder::decode_as` in \
                   `bufr-dynamic`\nreads any message."
        .to_owned();
    if !others.is_empty() {
        doc += "\n\nOnly `decode_as` reads these descriptors, which were in the input too:\n";
        others.iter().for_each(|template| doc += &format!("\n- `{template}`"));
    }
    doc
}

/// Names each field, and gives it rank 1 if one of `layouts` has it more than once.
fn declare<'a>(
    fields: impl Iterator<Item = &'a Chosen>,
    layouts: &[&FeedLayout],
    names: &mut Scope,
) -> Vec<Declaration<'a>> {
    let declarations = fields.map(|field| {
        let is_ambiguous = layouts.iter().any(|layout| is_ambiguous(field, &layout.places));
        Declaration {
            name: format_ident!("{}", names.unique(&field_name(&field.words), "_", &[""])),
            field,
            rank: field.rank.or(is_ambiguous.then_some(1)),
        }
    });
    declarations.collect()
}

fn is_ambiguous(field: &Chosen, places: &Places) -> bool {
    let candidates = places.find(&field.sought);
    let is_repeated = candidates.iter().any(|it| fields::is_repeated(places, it.place));
    field.selector.conditions().is_empty() && (candidates.len() > 1 || is_repeated)
}

impl Declaration<'_> {
    fn tokens(&self) -> TokenStream {
        let Self { name, field, rank } = self;
        let doc = docs(&doc_text(&field.doc));
        let selector = field.selector.to_string();
        let rank = rank.map(number).map(|rank| quote!(, rank = #rank));
        let ty = &field.ty;
        quote!(#doc #[bufr(#selector #rank)] pub #name: Option<#ty>,)
    }
}
