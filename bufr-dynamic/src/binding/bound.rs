//! The fields of a struct, each with the way to its values in one layout.

use bufr_runtime::mapping::{Field, Holds};

use super::search::Search;

/// One field of a struct, bound to a layout.
#[derive(Debug)]
pub(super) struct Bound {
    pub field: Field,
    pub route: Route,
}

/// How the values of a field are reached from the item that its struct stands for.
#[derive(Debug)]
pub(super) enum Route {
    /// One value, or a date and time. A search without targets finds nothing.
    Value {
        search: Search,
        is_shared: bool,
    },
    /// A nested struct in the same item.
    Group(Vec<Bound>),
    List(List),
}

#[derive(Debug)]
pub(super) struct List {
    pub items: Items,
    /// The fields of an item. A list of bare values has none.
    pub fields: Vec<Bound>,
    /// The replication whose count is the list's length, if there is one.
    pub replication: Option<usize>,
    /// Whether the fields of an item hold every value of that replication.
    pub is_complete: bool,
}

#[derive(Debug)]
pub(super) enum Items {
    /// The layout has none.
    Absent,
    /// The subsets of the message.
    Subsets,
    /// The items of the last of these replications, within every item of the earlier ones.
    Replicated(Vec<usize>),
    /// One item, whose values lie beside those of the parent.
    InPlace,
    /// Every value that the search finds.
    Values(Search),
}

impl Bound {
    /// What the field asks for, in words.
    pub fn wanted(&self) -> String {
        match (self.field.holds, self.field.rank) {
            (Holds::Value(name) | Holds::Values(name, _), Some(rank @ 2..)) => {
                format!("{name} of rank {rank}")
            }
            (Holds::Value(name) | Holds::Values(name, _), _) => name.to_owned(),
            (Holds::Time, _) => "date (year, month and day)".to_owned(),
            _ => "replication that holds the fields of these items".to_owned(),
        }
    }

    /// The first required field that the layout lacks: its path, and what it asks for.
    pub fn first_lacking(fields: &[Self]) -> Option<(String, String)> {
        fields.iter().find_map(|bound| {
            let inner = match &bound.route {
                Route::Value { search, .. }
                | Route::List(List { items: Items::Values(search), .. })
                    if search.targets.is_empty() && !bound.field.is_optional =>
                {
                    return Some((bound.field.name.to_owned(), bound.wanted()));
                }
                Route::Value { .. } => return None,
                Route::List(List { items: Items::Absent, .. }) if bound.field.is_optional => {
                    return None;
                }
                Route::Group(fields) | Route::List(List { fields, .. }) => fields,
            };
            let (path, wanted) = Self::first_lacking(inner)?;
            Some((format!("{}.{path}", bound.field.name), wanted))
        })
    }
}
