//! Turning a template's slots into structs, with the names that its spec or the tables give.

use std::collections::BTreeSet;

use bufr_runtime::{Count, Descriptor, Encoding};
use bufr_tables::{Field, Tables};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::assign::assign;
use super::codes::Request;
use super::names::{self, GroupName};
use super::output::Output;
use super::values::is_bare;
use super::{mapping, values};
use crate::emit::{Description, number};
use crate::error::FaultKind;
use crate::idents::{Scope, type_name};
use crate::model::{Binding, Body, Code, Conversion, Item, Member, Record, Role};
use crate::slots::Slot;
use crate::spec::{FieldSpec, Naming, Spec, Target};

/// The companions of a struct take its name with these endings.
pub const STRUCT_SUFFIXES: &[&str] = &["", "View", "Columns"];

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

/// What a replication is called.
struct ListName {
    field: Ident,
    /// The words from which the name of its items' struct is made.
    item: String,
}

/// What a replication holds.
struct ListItems {
    body: Body,
    ty: TokenStream,
    /// The documentation of the field that holds them.
    doc: String,
    needs_heap: bool,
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
                builder.output.faults.push(section.place.fault(FaultKind::NotInTemplate, message));
            }
        }
        for unused in spec.types.iter().filter(|ty| !builder.used_types.contains(ty.name.as_str()))
        {
            let message =
                format!("{} is not a code table or flag table of this template", unused.descriptor);
            builder.output.faults.push(unused.place.fault(FaultKind::NotInTemplate, message));
        }
    }

    fn record(&mut self, name: &str, slots: &[Slot], doc: &str, is_named_by_spec: bool) -> Emitted {
        let given = assign(self.spec, name, slots, &mut self.output.faults);
        let mut scope = Scope::default();
        given.iter().flatten().for_each(|entry| _ = scope.claim(&entry.name, &[""]));
        // Structs that this one holds are emitted on the way, and belong after it.
        let before = std::mem::take(&mut self.output.tokens);
        let mut draft = Draft::default();
        for (index, (slot, entry)) in slots.iter().zip(given).enumerate() {
            let described = self.describe(slots, index).filter(|_| entry.is_none());
            let mut field_name = || {
                let name = match (entry, &described) {
                    (Some(entry), _) => entry.name.clone(),
                    (None, Some(described)) => scope.unique(&described.field, "_", &[""]),
                    (None, None) => scope.unique(&values::default_name(slots, index), "_", &[""]),
                };
                format_ident!("{name}")
            };
            let member = match slot {
                Slot::Field { field, default } => {
                    self.value(Some(field_name()), field, *default, entry, &mut draft)
                }
                Slot::Replication { count, factor, body } => {
                    draft.factors.push(*factor);
                    let field = field_name();
                    let item = described.map_or_else(|| field.to_string(), |it| it.item);
                    self.replication(ListName { field, item }, *count, body, entry, &mut draft)
                }
                Slot::Bitmap(_) => Member::skipped(slot),
            };
            draft.members.push(member);
        }
        let is_whole = name == self.spec.name;
        let name = format_ident!("{name}");
        let emitter = &self.output.emitter;
        let record = Record::new(name.clone(), Item::Fields { ignored: Vec::new() }, draft.members);
        let mut tokens = before;
        tokens.extend(emitter.definition(&record, doc, !draft.needs_heap));
        if !self.is_stateful && !draft.streamed.is_empty() {
            tokens.extend(emitter.stream(&record, &draft.streamed, &quote!(pub)));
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

    /// The descriptive name of slot `index`, if it is a replication of structs and such are wanted.
    fn describe(&self, slots: &[Slot], index: usize) -> Option<GroupName> {
        let Slot::Replication { count, body, .. } = &slots[index] else { return None };
        let is_wanted = self.spec.naming == Some(Naming::Descriptive) && !is_bare(*count, body);
        is_wanted.then(|| names::describe(*count, body, &slots[..index]))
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
        let preset = entry.and_then(|entry| self.raw_default(entry, field, is_exact));
        draft.descriptions.push(values::describe(field));
        draft.needs_heap |= matches!(field.encoding, Encoding::Marker { .. });
        let doc = values::doc(field, entry.and_then(|entry| entry.doc.as_deref()));
        let role = Role::Value { encoding: field.encoding, default: preset.or(qualifier) };
        Member::new(role, Some(binding(name, ty, doc, is_exact)))
    }

    /// The raw form of the default that `entry` gives, if it gives one that fits.
    fn raw_default(&mut self, entry: &FieldSpec, field: &Field, is_exact: bool) -> Option<u64> {
        let raw = field.encoding.format().raw_from_decimal(entry.default?);
        let fault = match raw {
            Ok(raw) if is_exact => return Some(raw),
            Err(error) if is_exact => entry.place.fault(FaultKind::Value, error),
            _ => entry
                .place
                .fault(FaultKind::Key, "only a number with a fixed format can have a default"),
        };
        self.output.faults.push(fault);
        None
    }

    fn replication(
        &mut self,
        name: ListName,
        count: Count,
        slots: &[Slot],
        entry: Option<&FieldSpec>,
        draft: &mut Draft,
    ) -> Member {
        let wants_struct = matches!(entry, Some(FieldSpec { target: Target::Items(_), .. }));
        let ListItems { body, ty: item, doc, needs_heap } = match slots {
            [Slot::Field { field, default }] if is_bare(count, slots) && !wants_struct => {
                let only = self.value(None, field, *default, entry, draft);
                self.bare_items(&name, only)
            }
            _ => {
                let Emitted { name: item, needs_heap, .. } = self.items(&name, slots, entry);
                let doc = entry.and_then(|entry| entry.doc.clone());
                let doc = doc.unwrap_or_else(|| format!("The replicated [`{item}`]."));
                ListItems {
                    body: Body::Packer(Code(quote!(#item))),
                    ty: quote!(#item),
                    doc,
                    needs_heap,
                }
            }
        };
        let ty = match count {
            Count::Fixed(count) => {
                let count = number(count);
                quote!([#item; #count])
            }
            Count::Delayed { width_bits: 1 } => quote!(Option<#item>),
            Count::Delayed { .. } => quote!(List<#item>),
            Count::Repetition { .. } => quote!(Repetition<#item>),
        };
        let is_list = matches!(count, Count::Delayed { width_bits: 2.. });
        draft.needs_heap |= is_list || needs_heap;
        if (is_list || needs_heap) && !matches!(count, Count::Repetition { .. }) {
            draft.streamed.push(draft.members.len());
        }
        let role = Role::Replication { count, length: None, body };
        Member::new(role, Some(binding(Some(name.field), ty, doc, false)))
    }

    /// The items of a replication whose body is the one value `only`.
    fn bare_items(&mut self, list: &ListName, only: Member) -> ListItems {
        let ty = only.binding.as_ref().map(|it| it.ty.clone()).unwrap_or_default();
        let doc = only.binding.as_ref().map(|it| it.doc.clone()).unwrap_or_default();
        let packer = format!("{}{}Packer", self.spec.name, type_name(&list.item));
        let packer = format_ident!("{}", self.output.types.unique(&packer, "", &[""]));
        let record = Record::new(packer, Item::Bare(Code(ty.clone())), vec![only]);
        ListItems { body: Body::Record(Box::new(record)), ty, doc, needs_heap: false }
    }

    /// The struct of a replication's items. Bodies that are alike share one.
    fn items(&mut self, list: &ListName, slots: &[Slot], entry: Option<&FieldSpec>) -> Emitted {
        let doc = format!("One item of `{}` in [`{}`].", list.field, self.spec.name);
        let Some(FieldSpec { target: Target::Items(name), place, .. }) = entry else {
            if let Some(alike) =
                self.emitted.iter().find(|other| !other.is_named_by_spec && other.slots == slots)
            {
                return alike.clone();
            }
            let name = format!("{}{}", self.spec.name, type_name(&list.item));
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
            self.output.faults.push(place.fault(FaultKind::Name, message));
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
