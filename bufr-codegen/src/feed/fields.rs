//! The name, type and place that each chosen field gets in a starter struct.

use bufr_runtime::{Count, Encoding};
use bufr_tables::select::{Candidate, Computed, Name, Places, Selector, near_keys};
use bufr_tables::{ElementKind, Field};
use proc_macro2::TokenStream;
use quote::quote;

use super::{FeedLayout, StarterError};

/// An `f64` holds every value of an element up to this width exactly enough to write it back.
const MAX_FLOAT_BITS: u8 = 50;

pub struct Chosen {
    /// What the derive is given. A rank is not part of it.
    pub selector: Selector,
    pub rank: Option<usize>,
    /// What is looked for in a layout: for a date and time, the year.
    pub sought: Selector,
    /// The words that its Rust name is made from.
    pub words: String,
    pub doc: String,
    pub ty: TokenStream,
    /// Whether it belongs in a list, because the commonest layout that has it repeats it.
    pub is_repeated: bool,
}

/// One field for each selector, and one for each part of a station's identifier.
pub fn choose(
    layouts: &[&FeedLayout],
    selectors: &[Selector],
) -> Result<Vec<Chosen>, StarterError> {
    let of_key = |key: &str| Selector::new(Name::Key(key.to_owned()));
    let mut chosen = Vec::new();
    for selector in selectors {
        let has_rank_and_test = selector.rank().is_some() && !selector.conditions().is_empty();
        if selector.attribute().is_some() || has_rank_and_test {
            return Err(StarterError::Unsupported(selector.clone()));
        }
        match Computed::from_key(&selector.name().to_string()) {
            Some(_) if !selector.conditions().is_empty() => {
                return Err(StarterError::Unsupported(selector.clone()));
            }
            Some(time @ Computed::DateTime) => chosen.push(Chosen {
                words: "time".to_owned(),
                doc: "The date and time, in UTC.".to_owned(),
                ty: quote!(bufr_runtime::DateTime),
                ..value(layouts, selector, of_key(time.parts()[0]))?
            }),
            Some(identifier) => {
                for part in identifier.parts() {
                    chosen.push(value(layouts, &of_key(part), of_key(part))?);
                }
            }
            None => chosen.push(value(layouts, selector, selector.clone())?),
        }
    }
    let mut seen = Vec::new();
    chosen.retain(|field| {
        let identity = (field.selector.clone(), field.rank.unwrap_or(1));
        let is_new = !seen.contains(&identity);
        seen.push(identity);
        is_new
    });
    Ok(chosen)
}

fn value(
    layouts: &[&FeedLayout],
    given: &Selector,
    sought: Selector,
) -> Result<Chosen, StarterError> {
    let found: Vec<_> = layouts.iter().map(|layout| layout.places.find(&sought)).collect();
    let Some(commonest) = found.iter().position(|candidates| !candidates.is_empty()) else {
        let keys = layouts.iter().flat_map(|layout| layout.places.keys());
        let near_matches = near_keys(&given.name().to_string(), keys);
        return Err(StarterError::NotFound { field: given.clone(), near_matches });
    };
    let places = &layouts[commonest].places;
    let first = &places.all()[found[commonest][0].place];
    let is_one_value = given.rank().is_some() || !given.conditions().is_empty();
    let is_listed = |candidate: &Candidate| is_repeated(places, candidate.place);
    let is_list = !is_one_value && found[commonest].iter().all(is_listed);

    let everywhere = layouts.iter().zip(&found).flat_map(|(layout, candidates)| {
        candidates.iter().map(|candidate| &layout.places.all()[candidate.place].field)
    });
    let unranked = Selector::new(given.name().clone());
    Ok(Chosen {
        selector: given.conditions().iter().cloned().fold(unranked, Selector::with_condition),
        rank: given.rank(),
        sought,
        words: first.key().unwrap_or("value").to_owned(),
        doc: doc(&first.field),
        ty: type_for(&first.field, everywhere),
        is_repeated: is_list,
    })
}

/// Whether a subset can hold `place` more than once.
pub fn is_repeated(places: &Places, place: usize) -> bool {
    let mut around = places.enclosing(places.all()[place].scope);
    around.any(|scope| places.scopes()[scope].count.max() > 1)
}

/// Whether the data decides how often a subset holds `place`, beyond whether it is there at all.
pub fn is_in_open_list(places: &Places, place: usize) -> bool {
    let mut around =
        places.enclosing(places.all()[place].scope).map(|it| places.scopes()[it].count);
    around.any(|count| !matches!(count, Count::Fixed(_)) && count.max() > 1)
}

fn doc(field: &Field) -> String {
    match field.element.as_deref() {
        Some(element) if element.kind == ElementKind::Number && element.unit != "Numeric" => {
            format!("{} ({})", element.name, element.unit)
        }
        Some(element) => element.name.clone(),
        None => format!("The value of {}", field.descriptor),
    }
}

/// A type with room to spare, because other versions and layouts may widen the element.
fn type_for<'a>(first: &Field, all: impl Iterator<Item = &'a Field> + Clone) -> TokenStream {
    let is_whole = |field: &Field| {
        let format = field.encoding.format();
        let is_count = field.element.as_deref().is_none_or(|element| {
            element.kind != ElementKind::Number || element.unit.eq_ignore_ascii_case("numeric")
        });
        is_count && format.scale == 0 && format.reference == 0 && !field.encoding.depends_on_data()
    };
    let width_bits = all.clone().map(|field| field.encoding.format().width_bits).max().unwrap_or(0);
    match first.encoding {
        encoding if encoding.is_text() => quote!(String),
        Encoding::Marker { .. } => quote!(bufr_runtime::Decimal),
        _ if all.clone().all(is_whole) && width_bits <= 32 => quote!(u32),
        _ if width_bits <= MAX_FLOAT_BITS => quote!(f64),
        _ => quote!(bufr_runtime::Decimal),
    }
}
