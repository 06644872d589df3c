//! The layouts that a struct's templates have had, in every table version.

use bufr_runtime::Descriptor;
use bufr_tables::select::Places;
use bufr_tables::{Irregularity, Layout, Tables};
use syn::LitStr;

use crate::derive::Context;
use crate::derive::faults::Faults;
use crate::descriptors::parse_list;
use crate::signature::{Signature, Usage, Versions};
use crate::slots::Slot;

/// Generated code numbers its layouts with one octet.
const MAX_SOURCES: usize = 256;

/// One layout of one template.
pub struct Source {
    /// The index of the template, and its text in the attribute.
    pub template: usize,
    pub text: String,
    pub descriptors: Vec<Descriptor>,
    /// Whether the newest tables give it, or those that the struct names. The struct must fit such a
    /// layout. An older one that it does not fit is left out.
    pub is_current: bool,
    pub signature: Signature,
    pub slots: Vec<Slot>,
    /// An index of the same layout. The parts of its scopes line up with `slots`.
    pub places: Places,
}

/// For each template its current layout, and then the older ones. `None` if a template is at fault.
pub fn all(context: &Context<'_>, faults: &mut Faults) -> Option<Vec<Source>> {
    let attributes = &context.derived.attributes;
    let mut sources: Vec<Source> = Vec::new();
    let mut is_sound = true;
    for (index, text) in attributes.templates.iter().enumerate() {
        let Some(current) = faults.keep(current(context, index, text)) else {
            is_sound = false;
            continue;
        };
        if sources.iter().any(|earlier| earlier.descriptors == current.descriptors) {
            faults.on(text, "this template is given twice");
        }
        let older = match attributes.settings.master_version {
            Some(_) => Vec::new(),
            None => older(context, &current),
        };
        sources.push(current);
        sources.extend(older);
    }
    if sources.len() > MAX_SOURCES {
        let message =
            format!("the templates have {} layouts; {MAX_SOURCES} would fit", sources.len());
        faults.on(&context.derived.name, message);
    }
    is_sound.then_some(sources)
}

fn current(context: &Context<'_>, template: usize, text: &LitStr) -> syn::Result<Source> {
    let fault = |message: &dyn std::fmt::Display| syn::Error::new_spanned(text, message);
    let descriptors = parse_list(&text.value()).map_err(|error| fault(&error))?;
    let layout = Layout::resolve(context.tables, &descriptors).map_err(|error| fault(&error))?;
    // A sequence of WMO's is what it is, but a list of one's own can be put right.
    let nested = layout.index_of(Irregularity::NestedPrecision).map(|index| descriptors[index]);
    if let Some(operator) = nested.filter(|operator| operator.f() != 3) {
        return Err(fault(&format_args!(
            "at {operator}: 2 07 must not be nested with 2 01, 2 02 or 2 03, and decoders disagree \
             on the result; cancel one before the other starts"
        )));
    }
    let settings = &context.derived.attributes.settings;
    Ok(Source {
        template,
        text: text.value(),
        is_current: true,
        signature: Usage::of(context.tables, &descriptors).signature(settings, Versions::ALL),
        descriptors,
        slots: Slot::all_of(layout.nodes()),
        places: Places::new(&layout),
    })
}

/// A layout for each set of versions that agree with each other, but not with `current`.
fn older(context: &Context<'_>, current: &Source) -> Vec<Source> {
    let settings = &context.derived.attributes.settings;
    let mut sources = Vec::new();
    let mut remaining = Versions(!current.signature.versions.0);
    let versions: Vec<_> = Tables::versions().collect();
    for &version in versions.iter().rev() {
        if !remaining.contains(version) {
            continue;
        }
        let tables = context.tables.with_version(version);
        // An old version may lack a sequence, and then no message of that version has the template.
        let is_defined = |it: &Descriptor| it.f() != 3 || tables.sequence(*it).is_some();
        if !current.descriptors.iter().all(is_defined) {
            continue;
        }
        let Ok(layout) = Layout::resolve(&tables, &current.descriptors) else { continue };
        let usage = Usage::of(&tables, &current.descriptors);
        if usage.is_masked_by(context.tables.version()) {
            continue;
        }
        let signature = usage.signature(settings, remaining);
        remaining.0 &= !signature.versions.0;
        sources.push(Source {
            template: current.template,
            text: current.text.clone(),
            descriptors: current.descriptors.clone(),
            is_current: false,
            signature,
            slots: Slot::all_of(layout.nodes()),
            places: Places::new(&layout),
        });
    }
    sources
}
