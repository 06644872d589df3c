//! Binding a struct to every layout, and keeping those that it fits.

use std::collections::BTreeSet;

use bufr_tables::select::Conversion;
use bufr_tables::{ElementKind, Field};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::binder::{Binder, Findings, Keyed, Presence};
use super::region::{Region, dotted};
use super::sources::Source;
use crate::derive::Context;
use crate::derive::checks::title;
use crate::derive::faults::Faults;
use crate::derive::items::Spanned;
use crate::derive::plain::PlainStructs;
use crate::model::{Code, Item, Record};

/// A layout that the struct fits.
pub struct Fitted<'a> {
    pub source: &'a Source,
    pub record: Record,
    /// A constant expression that is true if the types of the fields suit the layout.
    pub condition: TokenStream,
    pub findings: Findings,
}

/// What has become of one field of the struct, over all layouts so far.
enum Outcome {
    Untried,
    Absent(syn::Error),
    Present,
    /// Only its first error is reported, as each template would repeat it.
    Faulty(syn::Error),
}

/// The layouts that the struct fits, and the assertions that the current ones need.
pub fn all<'a>(
    context: &'a Context<'a>,
    plain: &'a PlainStructs,
    sources: &'a [Source],
    faults: &mut Faults,
) -> Option<(Vec<Fitted<'a>>, TokenStream)> {
    let derived = context.derived;
    let mut outcomes: Vec<_> = derived.fields.iter().map(|_| Outcome::Untried).collect();
    let mut fitted: Vec<Fitted<'_>> = Vec::new();
    for source in sources {
        let (region, first) = match regions(context, source, &sources[0]) {
            Ok(regions) => regions,
            Err(_) if !source.is_current => continue,
            Err(error) => return faults.keep(Err(error)),
        };
        let place = derived.attributes.replication.as_ref().map(|_| region.fingerprint());
        let mut binder = Binder::new(context, plain, region, first);
        let mut fits = true;
        for (field, outcome) in derived.fields.iter().zip(&mut outcomes) {
            let earlier = fitted.iter().flat_map(|it| &it.findings.keyed);
            let known = binder.findings.keyed.len();
            let bound = binder.bind(field).and_then(|presence| {
                check_units(&binder.findings.keyed[known..], earlier).map(|()| presence)
            });
            fits &= bound.is_ok();
            outcome.add(bound, source.is_current);
        }
        if fits || source.is_current {
            let item = Item::Derived(Code(derived.name.to_token_stream()));
            let (mut record, findings) = binder.finish(derived.name.clone(), item);
            record.place = place;
            fitted.push(Fitted { source, record, condition: quote!(true), findings });
        }
    }
    for outcome in outcomes {
        if let Outcome::Absent(error) | Outcome::Faulty(error) = outcome {
            faults.add(error);
        }
    }
    let assertions = settle_checks(&mut fitted);
    Some((fitted, assertions))
}

impl Outcome {
    fn add(&mut self, bound: syn::Result<Presence>, is_current: bool) {
        match (&*self, bound) {
            (Self::Faulty(_), _) => {}
            (_, Err(error)) if is_current => *self = Self::Faulty(error),
            (_, Ok(Presence::Present)) => *self = Self::Present,
            (Self::Untried, Ok(Presence::Absent(error))) => *self = Self::Absent(error),
            _ => {}
        }
    }
}

/// The region of `source` from which the struct picks, and that of the first layout.
fn regions<'a>(
    context: &Context<'_>,
    source: &'a Source,
    first_source: &'a Source,
) -> syn::Result<(Region<'a>, Region<'a>)> {
    let mut region = Region::subset(source);
    let mut first = Region::subset(first_source);
    if let Some(Spanned { value: numbers, span }) = &context.derived.attributes.replication {
        for &number in numbers {
            let wanted = first.numbered(Spanned { value: number, span: *span })?;
            let Some(counterpart) = region.counterpart(&first, &wanted) else {
                let message = format!(
                    "template {} has nothing like replication {} of template {}",
                    source.text,
                    dotted(&wanted.body.numbers),
                    first_source.text
                );
                return Err(syn::Error::new(*span, message));
            };
            region = counterpart.body;
            first = wanted.body;
        }
    }
    Ok((region, first))
}

/// A key stands for several elements, but a field has one unit.
fn check_units<'k>(new: &'k [Keyed], earlier: impl Iterator<Item = &'k Keyed>) -> syn::Result<()> {
    let all: Vec<_> = earlier.chain(new).collect();
    for keyed in new {
        let first = all.iter().find(|other| other.field == keyed.field).unwrap_or(&keyed);
        let (Some(usual), Some(unit)) = (unit_of(&first.element), unit_of(&keyed.element)) else {
            continue;
        };
        let is_same = usual.eq_ignore_ascii_case(unit)
            || Conversion::between(unit, usual).is_some_and(Conversion::is_identity);
        if !is_same {
            let message = format!(
                "this key means {} in {usual}, and also {} in {unit}; give each descriptor a field of its own",
                title(&first.element),
                title(&keyed.element)
            );
            return Err(syn::Error::new(keyed.span, message));
        }
    }
    Ok(())
}

fn unit_of(field: &Field) -> Option<&str> {
    let element = field.element.as_deref()?;
    Some(match element.kind {
        ElementKind::Code => "a code table",
        ElementKind::Flags => "a flag table",
        ElementKind::Number => &element.unit,
        _ => "characters",
    })
}

/// Turns the checks of current layouts into assertions, and those of old ones into their conditions.
fn settle_checks(fitted: &mut [Fitted<'_>]) -> TokenStream {
    let mut assertions = fitted[0].findings.assertions.clone();
    let mut asserted = BTreeSet::new();
    for layout in fitted.iter().filter(|it| it.source.is_current) {
        for check in &layout.findings.checks {
            if asserted.insert(check.condition.to_string()) {
                assertions.extend(check.assertion());
            }
        }
    }
    for layout in fitted.iter_mut().filter(|it| !it.source.is_current) {
        let conditions = layout.findings.checks.iter().map(|check| &check.condition);
        let open: Vec<_> = conditions.filter(|it| !asserted.contains(&it.to_string())).collect();
        if !open.is_empty() {
            layout.condition = quote!(#((#open))&&*);
        }
    }
    assertions
}
