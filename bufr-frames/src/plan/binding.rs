//! How one kind of row gets the value of a field.

use bufr_runtime::Descriptor;
use bufr_tables::select::{Computed, Conversion, Places};

use super::candidates::Candidates;
use super::codes::Meanings;
use super::lookup::{Lookup, Pick};
use crate::Notice;
use crate::query::header::HeaderKey;

#[derive(Debug)]
pub(crate) enum Binding {
    Null,
    Header(HeaderKey),
    MessageNumber,
    SubsetNumber,
    ItemNumber {
        scope: usize,
    },
    Element {
        lookup: Lookup,
        treatments: Vec<Treatment>,
    },
    /// A part is `None` if the row has none.
    Computed {
        computed: Computed,
        parts: Vec<Option<Lookup>>,
        scope: usize,
    },
    ReferenceSystem(Option<Lookup>),
}

/// What is done to the values of one descriptor on their way into a column.
#[derive(Debug)]
pub(crate) struct Treatment {
    pub descriptor: Descriptor,
    pub action: Action,
}

#[derive(Debug)]
pub(crate) enum Action {
    /// Without a conversion, the value becomes null. The notice says which happened.
    Convert {
        conversion: Option<Conversion>,
        notice: Notice,
    },
    Explain(Meanings),
}

impl Binding {
    pub fn element(lookup: Option<Lookup>) -> Self {
        lookup.map_or(Self::Null, |lookup| Self::Element { lookup, treatments: Vec::new() })
    }

    pub(super) fn computed(
        computed: Computed,
        candidates: &[Candidates],
        look_up: impl Fn(&Candidates) -> Option<Lookup>,
    ) -> Self {
        let mut parts: Vec<_> = candidates.iter().map(look_up).collect();
        let is_lacking =
            |(part, lookup): (&Candidates, &Option<_>)| part.is_required && lookup.is_none();
        if parts.is_empty() || candidates.iter().zip(&parts).any(is_lacking) {
            return Self::Null;
        }
        // An hour, minute or second counts only if it continues the same time.
        for index in (1..parts.len()).filter(|&index| !candidates[index].is_required) {
            let continues = match (&parts[index - 1], &parts[index]) {
                (Some(larger), Some(own)) => continues(larger, &candidates[index - 1].picks, own),
                _ => false,
            };
            if !continues {
                parts[index] = None;
            }
        }
        let scope = parts.iter().flatten().map(|part| part.scope).max().unwrap_or(Places::SUBSET);
        Self::Computed { computed, parts, scope }
    }

    /// The scope whose items each have one value. It is the row's own, or one around that.
    #[inline]
    pub fn scope(&self) -> usize {
        match self {
            Self::ItemNumber { scope } | Self::Computed { scope, .. } => *scope,
            Self::Element { lookup, .. } | Self::ReferenceSystem(Some(lookup)) => lookup.scope,
            _ => Places::SUBSET,
        }
    }

    pub fn picks(&self) -> Vec<&Pick> {
        match self {
            Self::Element { lookup, .. } | Self::ReferenceSystem(Some(lookup)) => lookup.picks(),
            Self::Computed { parts, .. } => {
                parts.iter().flatten().flat_map(Lookup::picks).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// Whether the part of a time that `own` finds belongs with the larger part before it. It does not
/// if it lies in an outer item, or if the larger part has come again in between.
fn continues(larger: &Lookup, all_larger: &[Pick], own: &Lookup) -> bool {
    let larger_pick = larger.picks()[0];
    let own_pick = own.picks()[0];
    let is_between = |pick: &Pick| {
        pick.needs == own_pick.needs
            && larger_pick.place < pick.place
            && pick.place < own_pick.place
    };
    own.scope >= larger.scope && !all_larger.iter().any(is_between)
}
