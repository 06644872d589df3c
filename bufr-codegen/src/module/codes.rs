//! The types of a module's code tables and flag tables.

use std::collections::BTreeMap;

use bufr_runtime::Descriptor;
use bufr_tables::{Code, Element, ElementKind, Tables};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::emit::{docs, number};
use crate::error::{Fault, FaultKind};
use crate::idents::{Scope, constant_name, doc_text, key_of, type_name};
use crate::spec::TypeSpec;

/// One type for each table and width, shared by the module's templates.
#[derive(Default)]
pub struct CodeTypes {
    names: BTreeMap<(Descriptor, u8, Option<String>), Ident>,
    pub tokens: TokenStream,
}

/// A table, and what a spec says about it.
pub struct Request<'a> {
    pub element: &'a Element,
    pub width_bits: u8,
    pub tables: &'a Tables,
    pub spec: Option<&'a TypeSpec>,
}

/// An entry of a table that has a name.
struct Constant {
    name: String,
    /// The code, or the number of the flag.
    value: u64,
    raw: u64,
    meaning: Option<String>,
}

impl CodeTypes {
    pub fn get(
        &mut self,
        request: &Request<'_>,
        krate: &TokenStream,
        types: &mut Scope,
        faults: &mut Vec<Fault>,
    ) -> Ident {
        let Request { element, width_bits, spec, .. } = *request;
        let key = (element.descriptor, width_bits, spec.map(|spec| spec.name.clone()));
        if let Some(name) = self.names.get(&key) {
            return name.clone();
        }
        let name = match spec {
            Some(spec) => spec.name.clone(),
            None => types.unique(&type_name(key_of(element)), "", &[""]),
        };
        let name = format_ident!("{name}");
        let kind = if element.kind == ElementKind::Flags { "flag" } else { "code" };
        let declare = format_ident!("__{kind}_table");
        let doc =
            docs(&format!("{}: {kind} table {:#}.", doc_text(&element.name), element.descriptor));
        let raw = format_ident!("u{}", width_bits.next_power_of_two().max(8));
        let width = number(width_bits);
        let constants = request.constants(faults);
        let declarations = constants.iter().map(|constant| request.declare(constant));
        let names = request.debug_names(&constants);
        self.tokens.extend(quote! {
            #krate::#declare!(#doc #name, #raw, #width);

            impl #name { #(#declarations)* }

            impl rt::CodeNames for #name {
                const NAMES: &'static [(u32, &'static str)] = &[#(#names),*];
            }
        });
        self.names.insert(key, name.clone());
        name
    }
}

impl Request<'_> {
    /// The raw value of an entry: a code itself, or the bit that a flag's number names.
    fn raw(&self, value: u64) -> Option<u64> {
        let width = u64::from(self.width_bits);
        match self.element.kind {
            ElementKind::Flags => (1..=width).contains(&value).then(|| 1 << (width - value)),
            _ => (value < (1 << width) - 1).then_some(value),
        }
    }

    fn constants(&self, faults: &mut Vec<Fault>) -> Vec<Constant> {
        let codes = self.tables.codes(self.element.descriptor);
        let mut scope = Scope::with(&["MISSING", "EMPTY"]);
        let mut named = Vec::new();
        for constant in self.spec.iter().flat_map(|spec| &spec.constants) {
            if self.raw(constant.value).is_none() {
                let message = format!(
                    "{} does not fit an element of {} bits",
                    constant.value, self.width_bits
                );
                faults.push(constant.place.fault(FaultKind::Value, message));
            } else if !scope.claim(&constant.name, &[""]) {
                faults.push(constant.place.fault(
                    FaultKind::Name,
                    format!("every table has a `{}` already", constant.name),
                ));
            }
            named.push((constant.name.clone(), constant.value));
        }
        if named.is_empty() {
            named = former_constants(self.element.descriptor);
            named.retain(|(name, _)| scope.claim(name, &[""]));
            let is_missing = |code: &&Code| code.meaning.to_lowercase().starts_with("missing");
            for code in codes.iter().filter(|code| !is_missing(code)) {
                let plain = constant_name(&code.meaning);
                if scope.claim(&plain, &[""]) {
                    named.push((plain, code.value));
                } else if !named.contains(&(plain.clone(), code.value)) {
                    let numbered = scope.unique(&format!("{plain}_{}", code.value), "_", &[""]);
                    named.push((numbered, code.value));
                }
            }
            named.sort_by_key(|&(_, value)| value);
        }
        let constant = |(name, value)| {
            let meaning = codes.iter().find(|code| code.value == value);
            let meaning = meaning.map(|code| code.meaning.clone());
            Some(Constant { name, value, raw: self.raw(value)?, meaning })
        };
        named.into_iter().filter_map(constant).collect()
    }

    fn declare(&self, Constant { name, value, raw, meaning }: &Constant) -> TokenStream {
        let label = if self.element.kind == ElementKind::Flags { "Bit" } else { "Code" };
        let doc = match meaning {
            Some(meaning) => docs(&format!("{label} {value}: {}", doc_text(meaning))),
            None => docs(&format!("{label} {value}.")),
        };
        let name = format_ident!("{name}");
        let raw = number(*raw);
        quote!(#doc pub const #name: Self = Self(#raw);)
    }

    /// One name for each value. Of several, the last is the one that today's tables give.
    fn debug_names(&self, constants: &[Constant]) -> Vec<TokenStream> {
        let by_value: BTreeMap<_, _> = constants.iter().map(|it| (it.value, it)).collect();
        let entry = |Constant { name, raw, .. }: &Constant| {
            let raw = number(*raw);
            quote!((#raw, #name))
        };
        by_value.into_values().map(entry).collect()
    }
}

/// The names and values of an element's constants that the tables' wording no longer gives.
fn former_constants(element: Descriptor) -> Vec<(String, u64)> {
    let start = format!("{element},");
    let constant = |line: &str| {
        let (value, name) = line.strip_prefix(&start)?.split_once(',')?;
        Some((name.to_owned(), value.parse().ok()?))
    };
    include_str!("../../former-constants.csv").lines().filter_map(constant).collect()
}
