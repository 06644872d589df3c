//! What both ways of reading and writing need for fields that are found by their coordinates.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::{Emitter, field, field_of, number};
use crate::model::{Binding, Body, Choice, Cleared, Conversion, Guard, Member, Peek, Role};

/// The variable that tells whether a coordinate has the wanted value.
pub fn note(index: usize) -> Ident {
    format_ident!("holds_{index}")
}

/// The variable that tells whether a field is still to be filled.
pub fn sought(search: usize) -> Ident {
    format_ident!("seeks_{search}")
}

/// Declares the variables of every search in `members`, with the given forms of false and true.
pub fn declarations(members: &[Member], no: &TokenStream, yes: &TokenStream) -> TokenStream {
    let mut notes = Vec::new();
    let mut searches = Vec::new();
    collect(members, &mut notes, &mut searches);
    let notes = notes.into_iter().map(note);
    let searches = searches.into_iter().map(sought);
    quote!(#(let mut #notes = #no;)* #(let mut #searches = #yes;)*)
}

fn collect(members: &[Member], notes: &mut Vec<usize>, searches: &mut Vec<usize>) {
    for member in members {
        for peek in &member.peeks {
            match peek {
                Peek::Test { note, .. } if !notes.contains(note) => notes.push(*note),
                Peek::Take { search, .. } if !searches.contains(search) => searches.push(*search),
                _ => {}
            }
        }
        if let Role::Replication { body: Body::Searched(body), .. } = &member.role {
            collect(body, notes, searches);
        }
    }
}

/// The expression that says whether a candidate is the one to take.
pub fn is_chosen(search: usize, notes: &[Vec<usize>]) -> TokenStream {
    let sought = sought(search);
    let conditions = notes.iter().map(|holders| {
        let holders = holders.iter().copied().map(note);
        quote!((#(#holders)|*))
    });
    quote!(#sought #(& #conditions)*)
}

impl Emitter {
    /// The statements that empty these fields of `owner`.
    pub(super) fn clear(&self, owner: &TokenStream, cleared: &[Cleared]) -> TokenStream {
        let rt = &self.rt;
        let statement = |cleared: &Cleared| {
            let field = field_of(owner, cleared.binding());
            match cleared {
                Cleared::Option(_) => quote!(#field = #rt::None;),
                Cleared::List(_) => quote!(#field = #rt::blank_items();),
            }
        };
        cleared.iter().map(statement).collect()
    }

    /// The raw form of a field of `item` in `format`, as a `Result`.
    pub(super) fn raw_of(&self, binding: &Binding) -> TokenStream {
        let rt = &self.rt;
        let field = field(binding);
        match binding.conversion {
            Conversion::Time(unit) => {
                let unit = self.time_unit(unit);
                quote_spanned!(binding.span=> #rt::raw_of_time(&#field, #unit, format))
            }
            _ => quote_spanned!(binding.span=> #rt::Value::to_raw(&#field, format)),
        }
    }

    pub(super) fn time_unit(&self, unit: bufr_runtime::__private::TimeUnit) -> TokenStream {
        let rt = &self.rt;
        let unit = format_ident!("{unit:?}");
        quote!(#rt::TimeUnit::#unit)
    }

    /// The raw value that `choice` gives for `item` in `format`, as a `Result`.
    pub(super) fn raw_of_choice(&self, choice: &Choice) -> TokenStream {
        let rt = &self.rt;
        let arms = choice.rivals.iter().enumerate().map(|(index, rival)| {
            let fixed = choice.raws.as_ref().map(|raws| number(raws[index]));
            let raw = fixed.map_or_else(|| self.raw_of(rival), |raw| quote!(#rt::Ok(#raw)));
            let index = number(index);
            quote!(#rt::Some(#index) => #raw,)
        });
        let chosen = self.nth_present(&choice.rivals, &choice.provisos, choice.turn);
        quote!(match #chosen { #(#arms)* _ => #rt::Ok(format.all_ones()) })
    }

    fn nth_present(&self, rivals: &[Binding], provisos: &[Vec<Guard>], turn: usize) -> TokenStream {
        let rt = &self.rt;
        let is_present = rivals.iter().enumerate().map(|(index, rival)| {
            let field = field(rival);
            let guards = provisos.get(index).into_iter().flatten();
            let tests = guards.flat_map(|guard| self.tests_of(guard)).map(|(test, _)| test);
            quote!(#field.is_some() #(&& #tests)*)
        });
        let turn = number(turn);
        quote!(#rt::nth_present(&[#(#is_present),*], #turn))
    }

    /// The expression that says whether `item` has a value for any of `members`.
    pub(super) fn has_any(&self, members: &[Member]) -> TokenStream {
        let rt = &self.rt;
        let mut tests = Vec::new();
        for member in members {
            let rivals = member.choice.iter().flat_map(|choice| &choice.rivals).map(field);
            tests.extend(rivals.map(|field| quote!(#field.is_some())));
            tests.extend(match (&member.role, member.binding.as_ref().map(field)) {
                (Role::Replication { body: Body::Searched(inner), .. }, _) => {
                    Some(self.has_any(inner))
                }
                (Role::Replication { .. }, Some(field)) => {
                    Some(quote!(#rt::Items::count(&#field) > 0))
                }
                (_, field) => field.map(|field| quote!(#field.is_some())),
            });
        }
        quote!(#(#tests)||*)
    }

    /// For each field that `guard` is about: the test of `item`, and the name for the error.
    pub(super) fn tests_of(&self, guard: &Guard) -> Vec<(TokenStream, TokenStream)> {
        let rt = &self.rt;
        match guard {
            Guard::Empty(cleared) => {
                let field = field(cleared.binding());
                let test = match cleared {
                    Cleared::Option(_) => quote!(#field.is_none()),
                    Cleared::List(_) => quote!(#rt::Items::count(&#field) == 0),
                };
                vec![(test, self.label(cleared.binding()))]
            }
            Guard::AtMost { rivals, places } => {
                let first_without = self.nth_present(rivals, &[], *places);
                let test = |(index, rival)| {
                    let index = number(index);
                    (quote!(#first_without != #rt::Some(#index)), self.label(rival))
                };
                rivals.iter().enumerate().skip(*places).map(test).collect()
            }
            Guard::Under { field: binding, coordinate, format, raws } => {
                let field = field(binding);
                let raw = self.raw_of(coordinate);
                let format = self.format(*format);
                let raws = raws.iter().copied().map(number);
                let test = quote! {{
                    let format = #format;
                    #field.is_none() || ::core::matches!(#raw, #rt::Ok(#(#raws)|*))
                }};
                vec![(test, self.label(binding))]
            }
        }
    }
}
