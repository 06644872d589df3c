//! A derived struct and its fields, as their author wrote them.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Data, DataStruct, DeriveInput, Fields, Type, Visibility};

use super::attributes::{FieldAttributes, Named, StructAttributes};
use super::faults::Faults;
use super::types::{self, Container};
use crate::emit::Emitter;
use crate::model::{Binding, Conversion};

pub struct Struct {
    pub name: Ident,
    pub visibility: Visibility,
    pub attributes: StructAttributes,
    pub kind: Kind,
    pub fields: Vec<Field>,
    /// The fields that are not in the message.
    pub ignored: Vec<Ident>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// It names templates, and picks fields from them.
    Picking,
    /// Its fields are a template. It can also be a part of a picking struct.
    Defining,
    /// It has a meaning only as a part of a picking struct.
    Part,
}

pub struct Field {
    pub name: Ident,
    pub ty: Type,
    pub visibility: Visibility,
    pub attributes: FieldAttributes,
}

/// What a field holds when it is picked from a template.
pub enum Holds<'a> {
    Value,
    /// One value from each item of a replication.
    Values(Container<'a>),
    Time,
    /// A plain struct, whose fields are picked beside this one.
    Group,
    /// A plain struct for each item of a replication.
    Items(Container<'a>),
    /// For each item of a numbered replication, a struct that names that replication.
    Placed,
}

impl Struct {
    /// A field with faults is left out, so that it causes no further ones.
    pub fn parse(
        input: &DeriveInput,
        attributes: StructAttributes,
        faults: &mut Faults,
    ) -> Option<Self> {
        let Data::Struct(DataStruct { fields: Fields::Named(all), .. }) = &input.data else {
            faults.on(&input.ident, "expected a struct with named fields, or an enum of codes");
            return None;
        };
        let parsed = all.named.iter().filter_map(|field| Field::parse(field, faults));
        let (ignored, mut fields): (Vec<_>, Vec<_>) = parsed.partition(|it| it.attributes.skip);
        let kind = if !attributes.templates.is_empty() {
            Kind::Picking
        } else if attributes.is_part || fields.iter().any(|field| field.attributes.picks()) {
            Kind::Part
        } else {
            Kind::Defining
        };
        if kind != Kind::Defining {
            fields.retain(|field| field.check_for_picking(kind, faults));
        }
        Some(Self {
            name: input.ident.clone(),
            visibility: input.vis.clone(),
            attributes,
            kind,
            fields,
            ignored: ignored.into_iter().map(|field| field.name).collect(),
        })
    }

    pub fn implement_blank(&self, emitter: &Emitter) -> TokenStream {
        let rt = &emitter.rt;
        let name = &self.name;
        let fields = self.fields.iter().map(|field| {
            let name = &field.name;
            let span = field.span();
            match field.holds() {
                Holds::Value => quote_spanned!(span=> #name: #rt::Blank::blank()),
                Holds::Group => quote_spanned!(span=> #name: <_ as #rt::Blank>::blank()),
                Holds::Time => quote_spanned!(span=> #name: #rt::TimeValue::blank()),
                _ => quote_spanned!(span=> #name: #rt::blank_items()),
            }
        });
        let ignored = &self.ignored;
        let blank = match self.kind {
            // It may nest generated structs, which only have a packer.
            Kind::Defining => quote!(<Self as #rt::Packer>::blank()),
            _ => quote!(Self { #(#fields,)* #(#ignored: ::core::default::Default::default(),)* }),
        };
        quote! {
            #[automatically_derived]
            impl #rt::Blank for #name {
                #[inline]
                fn blank() -> Self {
                    #blank
                }
            }
        }
    }
}

impl Field {
    fn parse(field: &syn::Field, faults: &mut Faults) -> Option<Self> {
        Some(Self {
            name: field.ident.clone()?,
            ty: field.ty.clone(),
            visibility: field.vis.clone(),
            attributes: FieldAttributes::parse(field, faults)?,
        })
    }

    pub fn holds(&self) -> Holds<'_> {
        match self.attributes.named.as_ref().map(|named| &named.value) {
            _ if self.attributes.replication.is_some() => Holds::Placed,
            Some(Named::DateTime) => Holds::Time,
            Some(Named::Element(_)) => {
                Container::of_values(&self.ty).map_or(Holds::Value, Holds::Values)
            }
            None if types::value_name(&self.ty) == "DateTime" => Holds::Time,
            None => Container::of(&self.ty).map_or(Holds::Group, Holds::Items),
        }
    }

    /// The type of the plain struct that it holds, alone or in a container.
    pub fn plain_type(&self) -> Option<&Type> {
        match self.holds() {
            Holds::Group => Some(&self.ty),
            Holds::Items(container) => Some(container.item),
            _ => None,
        }
    }

    /// Whether its attributes suit what it holds.
    fn check_for_picking(&self, kind: Kind, all_faults: &mut Faults) -> bool {
        let attributes = &self.attributes;
        let faults = &mut Faults::default();
        let fixed = match kind {
            Kind::Picking => "the template fixes how values are stored",
            _ => {
                "a struct with keys, conditions or ranks picks from a template, which fixes how values are stored"
            }
        };
        match self.holds() {
            Holds::Value => attributes.keys.allow_only(&["rank", "lossy"], fixed, faults),
            Holds::Values(_) => {
                attributes.keys.allow_only(&["rank", "lossy", "optional"], fixed, faults)
            }
            Holds::Time => attributes.keys.allow_only(&["rank"], fixed, faults),
            Holds::Placed if kind == Kind::Part => {
                let reason = "the struct names no template; write `in_replication`, or nothing";
                attributes.keys.allow_only(&["lossy", "optional"], reason, faults);
            }
            Holds::Placed => {
                let reason = "the nested struct names the fields";
                attributes.allow_only_keys(&["replication", "lossy", "optional"], reason, faults);
            }
            Holds::Group | Holds::Items(_) if self.plain_type().is_some_and(types::is_value) => {
                let message = "say what this field holds: `#[bufr(\"012101\")]`, `#[bufr(\"airTemperature\")]` or `#[bufr(skip)]`";
                faults.on(&self.name, message);
            }
            Holds::Items(container) if Container::of(container.item).is_some() => {
                let message = "a list holds structs, and no lists; a list that some templates lack takes `#[bufr(optional)]`";
                faults.on(&self.ty, message);
            }
            Holds::Items(_) => {
                let reason = "the nested struct names the fields";
                attributes.keys.allow_only(
                    &["in_replication", "lossy", "optional"],
                    reason,
                    faults,
                );
            }
            Holds::Group => {
                attributes.keys.allow_only(&[], "the nested struct names the fields", faults)
            }
        }
        let has_conditions =
            attributes.selector().is_some_and(|it| !it.value.conditions().is_empty());
        if let Some(rank) = attributes.rank.filter(|_| has_conditions) {
            faults.at(
                rank.span,
                "a field takes the first value that passes its conditions, so it has no `rank`",
            );
        }
        if attributes.optional && !self.can_be_empty() {
            faults.on(&self.ty, "an `optional` list must be able to be empty; use `Vec`");
        }
        let is_sound = faults.is_empty();
        all_faults.append(std::mem::take(faults));
        is_sound
    }

    pub fn can_be_empty(&self) -> bool {
        Container::of(&self.ty).is_some_and(|container| !container.is_array())
    }

    /// Where a mismatch of types is to be reported.
    pub fn span(&self) -> Span {
        types::span_of(&self.ty)
    }

    /// Where the field's element is named, or else the field itself.
    pub fn naming_span(&self) -> Span {
        self.attributes.named.as_ref().map_or(self.name.span(), |named| named.span)
    }

    pub fn binding(&self) -> Binding {
        Binding {
            name: Some(self.name.clone()),
            visibility: self.visibility.to_token_stream(),
            ..bare_binding(&self.ty)
        }
    }
}

/// The binding of a value that is the whole item of a list.
pub fn bare_binding(ty: &Type) -> Binding {
    Binding {
        within: Vec::new(),
        name: None,
        ty: ty.to_token_stream(),
        visibility: TokenStream::new(),
        doc: String::new(),
        conversion: Conversion::Checked,
        span: types::span_of(ty),
    }
}
