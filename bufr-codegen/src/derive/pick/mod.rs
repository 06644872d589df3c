//! A struct that picks fields from one or more templates.
//!
//! Its fields are bound to each layout that the templates have had (`sources`), one layout at a time
//! (`binder`). Layouts that the struct does not fit are errors if they are current, and are left
//! out if they are old.

mod binder;
mod claims;
mod fit;
mod lists;
mod occurrences;
mod placement;
mod region;
mod search;
mod sharing;
mod sources;
mod values;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use self::fit::Fitted;
use super::faults::Faults;
use super::plain::PlainStructs;
use super::{Compiled, Context};
use crate::emit::{CompiledLayout, Descriptors, LeadingField, Whole};
use crate::leading;
use crate::model::{Binding, Conversion, Member, Record};
use crate::signature::{Versions, is_self_contained};
use crate::slots::Slot;

/// Every decoder has this master table version, so there is no need to state an older one.
const OLDEST_STATED_VERSION: u8 = 13;

pub fn compile(
    context: &Context<'_>,
    plain: &PlainStructs,
    faults: &mut Faults,
) -> Option<Compiled> {
    let attributes = &context.derived.attributes;
    if attributes.is_part {
        faults
            .on(&context.derived.name, "a `part` takes the template of its parent, and names none");
    }
    let sources = sources::all(context, faults)?;
    if let Some(list) = &attributes.leading {
        if attributes.replication.is_some() {
            faults.at(
                list.span,
                "leading descriptors stand before a subset, so name them on its struct",
            );
        }
        let mut checked =
            sources.iter().map(|it| leading::check_template(context.leading, &it.slots));
        if let Some(Err(error)) = checked.find(Result::is_err) {
            faults.at(list.span, error);
        }
    }
    let (fitted, assertions) = fit::all(context, plain, &sources, faults)?;
    let record = fitted[0].record.clone();
    let mut compiled = match attributes.replication {
        Some(_) => Compiled { record, is_whole: false, items: placed(context, fitted) },
        None => whole(context, fitted),
    };
    compiled.items.extend(assertions);
    Some(compiled)
}

/// The packers of a struct for the items of a replication: one for each way that they are stored.
fn placed(context: &Context<'_>, mut fitted: Vec<Fitted<'_>>) -> TokenStream {
    let Context { emitter, derived, .. } = context;
    let mut seen = Vec::new();
    fitted.retain(|it| {
        let is_new = !seen.contains(&it.record.place);
        seen.push(it.record.place);
        is_new
    });
    for (index, other) in fitted.iter_mut().enumerate().skip(1) {
        other.record.packer = format_ident!("__BufrVersion{index}");
    }
    let item_packers = emitter.item_packers(fitted.iter().map(|it| &it.record));
    let packer = emitter.packer(&fitted[0].record);
    let records: Vec<_> = fitted[1..].iter().map(|it| &it.record).collect();
    let conditions: Vec<_> = fitted[1..].iter().map(|it| it.condition.clone()).collect();
    let visibility = derived.visibility.to_token_stream();
    let by_place = emitter.packer_by_place(&derived.name, &visibility, &records, &conditions);
    quote!(#item_packers #packer #by_place)
}

/// The codec of a struct for whole subsets.
fn whole(context: &Context<'_>, fitted: Vec<Fitted<'_>>) -> Compiled {
    let Context { emitter, tables, derived, leading } = *context;
    let first = fitted[0].source;
    let leading_fields = leading_fields(&fitted);
    let time = fitted.iter().find_map(|it| first_time(it.record.written())).cloned();
    let mut layouts: Vec<_> = fitted.into_iter().map(|it| compiled_layout(context, it)).collect();
    sharing::share(&mut layouts);

    let emitted = emitter.layouts(&layouts, leading);
    let layout_hooks = emitted.hooks;
    let leading_hooks = emitter.leading_hooks(&leading_fields);
    let template = emitter.template(&Whole {
        name: &derived.name,
        settings: &derived.attributes.settings,
        signature: &first.signature,
        section3: &[Descriptors::Known(first.descriptors.clone())],
        is_self_contained: leading_fields.is_empty()
            && is_self_contained(tables, &first.descriptors),
        leading,
        time: time.as_ref(),
        hooks: quote!(#layout_hooks #leading_hooks),
    });
    let items = emitted.items;
    let record: Record = layouts.swap_remove(0).record;
    Compiled { record, is_whole: true, items: quote!(#items #template) }
}

fn compiled_layout(context: &Context<'_>, fitted: Fitted<'_>) -> CompiledLayout {
    let Fitted { source, record, condition, findings } = fitted;
    let signature = source.signature.clone();
    let readable = Versions(signature.versions.0 & signature.published.0);
    let stated = context.derived.attributes.settings.master_version;
    CompiledLayout {
        template: source.template,
        descriptors: source.descriptors.clone(),
        signature,
        version: stated.unwrap_or(readable.since().max(OLDEST_STATED_VERSION)),
        since_version: readable.oldest().filter(|_| stated.is_none()).unwrap_or(0),
        condition,
        record,
        is_stateful: source.slots.iter().any(Slot::depends_on_data),
        code: 0,
        has_first_parts: !findings.has_other_items,
    }
}

/// Each field that holds a leading value, with all the templates for which it does.
fn leading_fields(fitted: &[Fitted<'_>]) -> Vec<LeadingField> {
    let mut fields: Vec<LeadingField> = Vec::new();
    for field in fitted.iter().flat_map(|it| &it.findings.leading) {
        match fields.iter_mut().find(|known| known.binding == field.binding) {
            Some(known) if known.templates.ends_with(&field.templates) => {}
            Some(known) => known.templates.extend(&field.templates),
            None => fields.push(field.clone()),
        }
    }
    fields
}

fn first_time(members: &[Member]) -> Option<&Binding> {
    let mut bindings = members.iter().filter_map(|member| member.binding.as_ref());
    bindings.find(|binding| matches!(binding.conversion, Conversion::Time(_)))
}
