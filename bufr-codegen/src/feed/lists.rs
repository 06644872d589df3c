//! Gathering the repeated fields of a starter struct into lists.

use std::cmp::Reverse;

use bufr_runtime::Count;
use bufr_tables::select::Places;
use proc_macro2::Ident;
use quote::format_ident;

use super::FeedLayout;
use super::fields::Chosen;
use crate::idents::Scope;

/// The class of the elements that give a height or a pressure level.
const VERTICAL_COORDINATES: u8 = 7;

/// Fields that lie in one replication.
pub struct List<'a> {
    pub name: Ident,
    pub item: Ident,
    pub fields: Vec<&'a Chosen>,
}

impl<'a> List<'a> {
    /// Those of its fields that compiled code finds in `places`. There are none if it lacks the list.
    pub fn fields_in(&self, places: &Places) -> Vec<&'a Chosen> {
        let is_optional_block =
            |scope: usize| places.scopes()[scope].count == Count::Delayed { width_bits: 1 };
        let is_reachable = |&scope: &usize| {
            places.enclosing(scope).skip(1).all(|it| it == Places::SUBSET || is_optional_block(it))
        };
        let replications = (1..places.scopes().len()).filter(is_reachable);
        let offers = replications.map(|scope| directly_in(&self.fields, places, scope));
        offers.min_by_key(|fields| Reverse(fields.len())).unwrap_or_default()
    }
}

/// Each list takes the replication, of any layout, that has most of the fields that are left.
pub fn gather<'a>(
    chosen: &'a [Chosen],
    layouts: &[&FeedLayout],
    owner: &str,
    names: &mut Scope,
) -> Vec<List<'a>> {
    let mut types = Scope::with(&[owner]);
    let mut left: Vec<_> = chosen.iter().filter(|field| field.is_repeated).collect();
    let mut lists = Vec::new();
    while !left.is_empty() {
        let replications = layouts.iter().flat_map(|layout| {
            (1..layout.places.scopes().len()).map(|scope| (&layout.places, scope))
        });
        let best = replications
            .min_by_key(|&(places, scope)| Reverse(directly_in(&left, places, scope).len()));
        let (places, scope) = best.expect("a repeated field lies in a replication");
        let fields = directly_in(&left, places, scope);
        left.retain(|field| !fields.iter().any(|taken| std::ptr::eq(*taken, *field)));

        let mut own = places.all().iter().filter(|place| place.scope == scope);
        let has_levels = own.any(|place| place.field.descriptor.x() == VERTICAL_COORDINATES);
        let [list, item] = if has_levels { ["levels", "Level"] } else { ["items", "Item"] };
        lists.push(List {
            name: format_ident!("{}", names.unique(list, "_", &[""])),
            item: format_ident!("{}", types.unique(item, "", &[""])),
            fields,
        });
    }
    lists
}

fn directly_in<'a>(fields: &[&'a Chosen], places: &Places, scope: usize) -> Vec<&'a Chosen> {
    let is_there = |field: &&Chosen| {
        places.find(&field.sought).iter().any(|it| places.all()[it.place].scope == scope)
    };
    fields.iter().copied().filter(is_there).collect()
}
