//! Turning a template's slots into structs, with the names that its spec or the tables give.

use std::collections::BTreeSet;

use bufr_runtime::{Count, Descriptor, Encoding};
use bufr_tables::{Field, Tables};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::Output;
use super::codes::Request;
use super::{mapping, values};
use crate::emit::{Description, number};
use crate::idents::{Scope, type_name};
use crate::model::{Binding, Body, Code, Conversion, Item, Member, Record, Role};
use crate::slots::Slot;
use crate::spec::{FieldSpec, Spec, Target};

/// The companions of a struct take its name with these endings.
pub const STRUCT_SUFFIXES: &[&str] = &["", "View", "Columns"];

/// Whether a replication holds plain values. `Option` never does: its `null` would hide a missing one.
pub fn is_bare(count: Count, body: &[Slot]) -> bool {
    matches!(body, [Slot::Field { .. }]) && count != Count::Delayed { width_bits: 1 }
}

/// A struct that has been emitted.
#[derive(Clone)]
struct Emitted {
    name: Ident,
    slots: Vec<Slot>,
    is_named_by_spec: bool,
    /// Whether it holds a list or a marker.
    needs_heap: bool,
}

/// Emits the structs of one template.
pub struct Builder<'a> {
    output: &'a mut Output,
    spec: &'a Spec,
    tables: &'a Tables,
    /// Views and streams cannot carry state, so such a template has none.
    is_stateful: bool,
    emitted: Vec<Emitted>,
    used_types: BTreeSet<&'a str>,
}

/// One struct under construction.
#[derive(Default)]
struct Draft {
    members: Vec<Member>,
    descriptions: Vec<Description>,
    /// For each replication, the element that holds its count.
    factors: Vec<Option<Descriptor>>,
    streamed: Vec<usize>,
    needs_heap: bool,
}

impl<'a> Builder<'a> {
    pub fn run(
        output: &'a mut Output,
        spec: &'a Spec,
        tables: &'a Tables,
        slots: &[Slot],
        doc: &str,
    ) {
        let is_stateful = slots.iter().any(Slot::depends_on_data);
        let mut builder = Self {
            output,
            spec,
            tables,
            is_stateful,
            emitted: Vec::new(),
            used_types: BTreeSet::new(),
        };
        builder.record(&spec.name, slots, doc, true);
        for section in &spec.structs {
            if !builder.emitted.iter().any(|emitted| emitted.name == section.name) {
                let message = format!(
                    "`{}` is neither the template's name nor the `items` of a field",
                    section.name
                );
                builder.output.faults.push(section.place.fault(message));
            }
        }
        for unused in spec.types.iter().filter(|ty| !builder.used_types.contains(ty.name.as_str()))
        {
            let message =
                format!("{} is not a code table or flag table of this template", unused.descriptor);
            builder.output.faults.push(unused.place.fault(message));
        }
    }

    fn record(&mut self, name: &str, slots: &[Slot], doc: &str, is_named_by_spec: bool) -> Emitted {
        let given = self.assign(name, slots);
        let mut scope = Scope::default();
        given.iter().flatten().for_each(|entry| _ = scope.claim(&entry.name, &[""]));
        // Structs that this one holds are emitted on the way, and belong after it.
        let before = std::mem::take(&mut self.output.tokens);
        let mut draft = Draft::default();
        for (index, (slot, entry)) in slots.iter().zip(given).enumerate() {
            let mut field_name = || {
                let made = || scope.unique(&values::default_name(slots, index), "_", &[""]);
                format_ident!("{}", entry.map_or_else(made, |entry| entry.name.clone()))
            };
            let member = match slot {
                Slot::Field { field, default } => {
                    self.value(Some(field_name()), field, *default, entry, &mut draft)
                }
                Slot::Replication { count, factor, body } => {
                    draft.factors.push(*factor);
                    self.replication(field_name(), *count, body, entry, &mut draft)
                }
                Slot::Bitmap(_) => Member::skipped(slot),
            };
            draft.members.push(member);
        }
        let (is_whole, name) = (name == self.spec.name, format_ident!("{name}"));
        let (emitter, record) = (
            &self.output.emitter,
            Record::new(name.clone(), Item::Fields { ignored: Vec::new() }, draft.members),
        );
        let mut tokens = before;
        tokens.extend(emitter.definition(&record, doc, !draft.needs_heap));
        if !self.is_stateful && !draft.streamed.is_empty() {
            tokens.extend(emitter.stream(&record, &draft.streamed));
        }
        if !self.is_stateful {
            tokens.extend(emitter.view(&record, is_whole));
        }
        let columns = format_ident!("{name}Columns");
        tokens.extend(emitter.columns(&record, &columns, &quote!(pub), is_whole));
        tokens.extend(emitter.packers(&record));
        tokens.extend(emitter.mapping(&mapping::mapped(&record, slots, is_whole)));
        tokens.extend(emitter.describe(&record, &draft.descriptions, &draft.factors));
        tokens.extend(std::mem::take(&mut self.output.tokens));
        self.output.tokens = tokens;
        self.output.outline.add(&record, &draft.descriptions);
        let emitted =
            Emitted { name, slots: slots.into(), is_named_by_spec, needs_heap: draft.needs_heap };
        self.emitted.push(emitted.clone());
        emitted
    }

    /// Gives each entry of the struct's section the first free slot that it can name.
    fn assign(&mut self, name: &str, slots: &[Slot]) -> Vec<Option<&'a FieldSpec>> {
        let mut given = vec![None; slots.len()];
        let sections = self.spec.structs.iter().filter(|section| section.name == name);
        for entry in sections.flat_map(|section| &section.fields) {
            let suits = |slot: &Slot| match (&entry.target, slot) {
                (Target::Value(descriptor), Slot::Field { field, .. }) => {
                    field.descriptor == *descriptor
                }
                (Target::Items(_), Slot::Replication { .. }) => true,
                (Target::Each(descriptor), Slot::Replication { count, body, .. }) => {
                    is_bare(*count, body)
                        && matches!(&body[0], Slot::Field { field, .. } if field.descriptor == *descriptor)
                }
                _ => false,
            };
            if let Some(free) =
                (0..slots.len()).find(|&index| given[index].is_none() && suits(&slots[index]))
            {
                given[free] = Some(entry);
                continue;
            }
            let what = match &entry.target {
                Target::Value(descriptor) => format!("field {descriptor}"),
                Target::Items(_) => "replication".into(),
                Target::Each(descriptor) => format!("replication of {descriptor} alone"),
            };
            self.output
                .faults
                .push(entry.place.fault(match slots.iter().filter(|slot| suits(slot)).count() {
                0 => format!(
                    "`{name}` has no {what} of its own; `bufr generate --spec` lists what it has"
                ),
                count => format!("`{name}` has no further {what}: earlier lines name all {count}"),
            }));
        }
        given
    }

    fn value(
        &mut self,
        name: Option<Ident>,
        field: &Field,
        qualifier: Option<u64>,
        entry: Option<&FieldSpec>,
        draft: &mut Draft,
    ) -> Member {
        let (ty, is_exact) = match values::code_table(field) {
            Some((element, width_bits)) => {
                let spec = self.spec.types.iter().find(|ty| ty.descriptor == element.descriptor);
                self.used_types.extend(spec.map(|spec| spec.name.as_str()));
                let request = Request { element, width_bits, tables: self.tables, spec };
                let Output { codes, emitter, types, faults, .. } = &mut *self.output;
                let name = codes.get(&request, &emitter.krate, types, faults);
                (quote!(#name), true)
            }
            None => values::plain_type(field.encoding),
        };
        let preset = entry.and_then(|entry| {
            let raw = match (entry.default?, is_exact) {
                (value, true) => field
                    .encoding
                    .format()
                    .raw_from_decimal(value)
                    .map_err(|error| error.to_string()),
                (_, false) => Err("only a number with a fixed format can have a default".into()),
            };
            raw.map_err(|message| self.output.faults.push(entry.place.fault(message))).ok()
        });
        draft.descriptions.push(values::describe(field));
        draft.needs_heap |= matches!(field.encoding, Encoding::Marker { .. });
        let doc = values::doc(field, entry.and_then(|entry| entry.doc.as_deref()));
        let role = Role::Value { encoding: field.encoding, default: preset.or(qualifier) };
        Member::new(role, Some(binding(name, ty, doc, is_exact)))
    }

    fn replication(
        &mut self,
        name: Ident,
        count: Count,
        slots: &[Slot],
        entry: Option<&FieldSpec>,
        draft: &mut Draft,
    ) -> Member {
        let wants_struct = matches!(entry, Some(FieldSpec { target: Target::Items(_), .. }));
        let (body, item, doc, needs_heap) = match slots {
            [Slot::Field { field, default }] if is_bare(count, slots) && !wants_struct => {
                let only = self.value(None, field, *default, entry, draft);
                let (item, doc) = only
                    .binding
                    .as_ref()
                    .map(|only| (only.ty.clone(), only.doc.clone()))
                    .unwrap_or_default();
                let packer = format!("{}{}Packer", self.spec.name, type_name(&name.to_string()));
                let packer = format_ident!("{}", self.output.types.unique(&packer, "", &[""]));
                (
                    Body::Record(Box::new(Record::new(
                        packer,
                        Item::Bare(Code(item.clone())),
                        vec![only],
                    ))),
                    item,
                    doc,
                    false,
                )
            }
            _ => {
                let Emitted { name: item, needs_heap, .. } = self.items(&name, slots, entry);
                let doc = entry.and_then(|entry| entry.doc.clone());
                let doc = doc.unwrap_or_else(|| format!("The replicated [`{item}`]."));
                (Body::Packer(Code(quote!(#item))), quote!(#item), doc, needs_heap)
            }
        };
        let (ty, is_list) = match count {
            Count::Fixed(count) => {
                let count = number(count);
                (quote!([#item; #count]), false)
            }
            Count::Delayed { width_bits: 1 } => (quote!(Option<#item>), false),
            Count::Delayed { .. } => (quote!(List<#item>), true),
            Count::Repetition { .. } => (quote!(Repetition<#item>), false),
        };
        draft.needs_heap |= is_list || needs_heap;
        if (is_list || needs_heap) && !matches!(count, Count::Repetition { .. }) {
            draft.streamed.push(draft.members.len());
        }
        let role = Role::Replication { count, length: None, body };
        Member::new(role, Some(binding(Some(name), ty, doc, false)))
    }

    /// The struct of a replication's items. Bodies that are alike share one.
    fn items(&mut self, field: &Ident, slots: &[Slot], entry: Option<&FieldSpec>) -> Emitted {
        let doc = format!("One item of `{field}` in [`{}`].", self.spec.name);
        let Some(FieldSpec { target: Target::Items(name), place, .. }) = entry else {
            if let Some(alike) =
                self.emitted.iter().find(|other| !other.is_named_by_spec && other.slots == slots)
            {
                return alike.clone();
            }
            let name = format!("{}{}", self.spec.name, type_name(&field.to_string()));
            let name = self.output.types.unique(&name, "", STRUCT_SUFFIXES);
            return self.record(&name, slots, &doc, false);
        };
        let Some(earlier) = self.emitted.iter().find(|other| other.name == name) else {
            return self.record(name, slots, &doc, true);
        };
        if earlier.slots != slots {
            let message = format!(
                "`{name}` already holds a replication with other fields; choose another name"
            );
            self.output.faults.push(place.fault(message));
        }
        earlier.clone()
    }
}

fn binding(name: Option<Ident>, ty: TokenStream, doc: String, is_exact: bool) -> Binding {
    let conversion = if is_exact { Conversion::Exact } else { Conversion::Checked };
    Binding {
        within: Vec::new(),
        name,
        ty,
        visibility: quote!(pub),
        doc,
        conversion,
        span: Span::call_site(),
    }
}
