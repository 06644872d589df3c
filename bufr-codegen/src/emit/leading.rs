//! The optional descriptors before a template, and the fields that hold their values.

use bufr_tables::Field;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::{Emitter, digits, field, number};
use crate::idents::{Scope, element_name, plain};
use crate::leading::Group;
use crate::model::Binding;

/// A field of a derived struct that holds a leading value.
#[derive(Clone)]
pub struct LeadingField {
    pub binding: Binding,
    /// The index of the leading descriptor, and the value in it.
    pub group: usize,
    pub element: Field,
    /// The indices of the templates that do not have the value themselves.
    pub templates: Vec<usize>,
}

impl Emitter {
    pub(super) fn leading_constants(&self, groups: &[Group]) -> Option<TokenStream> {
        if groups.is_empty() {
            return None;
        }
        let rt = &self.rt;
        let prefixes = groups.iter().map(|group| {
            let descriptor = digits(group.descriptor);
            let encodings = group.fields.iter().map(|field| self.encoding(field.encoding));
            quote!(#rt::Prefix::new(#descriptor, &[#(#encodings),*]))
        });
        let mut names = Scope::default();
        let described = groups.iter().map(|group| {
            let descriptor = digits(group.descriptor);
            let since = number(group.since_version);
            let elements = group.fields.iter().map(|field| self.leading_element(field, &mut names));
            quote!(#rt::LeadingGroup::new(#descriptor, #since, &[#(#elements),*]))
        });
        Some(quote! {
            const PREFIXES: &'static [#rt::Prefix] = &[#(#prefixes),*];
            const LEADING_GROUPS: &'static [#rt::LeadingGroup] = &[#(#described),*];
        })
    }

    fn leading_element(&self, field: &Field, names: &mut Scope) -> Option<TokenStream> {
        let rt = &self.rt;
        let element = field.element.as_ref()?;
        let descriptor = digits(field.descriptor);
        let name = names.unique(&element_name(element), "_", &[""]);
        let title = plain(&element.name);
        let unit = plain(&element.unit);
        let encoding = self.encoding(field.encoding);
        Some(quote!(#rt::LeadingElement::new(#descriptor, #name, #title, #unit, #encoding)))
    }

    /// Leading and own descriptors are joined in a buffer of fixed size.
    pub(super) fn assert_room_in_section3(&self, name: &Ident) -> TokenStream {
        let rt = &self.rt;
        quote_spanned! {name.span()=>
            const _: () = ::core::assert!(
                #rt::has_room_for_leading(<#name as #rt::Template>::ALL_TEMPLATES),
                "the template has too many descriptors for others to be leading"
            );
        }
    }

    /// The items of `Template` that move leading values to and from `fields`.
    pub fn leading_hooks(&self, fields: &[LeadingField]) -> TokenStream {
        if fields.is_empty() {
            return TokenStream::new();
        }
        let rt = &self.rt;
        let mut needs = Vec::new();
        let mut reads = Vec::new();
        let mut writes = Vec::new();
        for LeadingField { binding, group, element, templates } in fields {
            let field = field(binding);
            let group = number(*group);
            let templates = templates.iter().copied().map(number);
            needs.push(quote!((group == #group && ::core::matches!(template, #(#templates)|*) && #field.is_some())));
            let descriptor = digits(element.descriptor);
            let [read, write] = match element.encoding.is_text() {
                true => [quote!(read_text), quote!(write_text)],
                false => [quote!(read_number), quote!(write_number)],
            };
            reads.push(quote_spanned!(binding.span=> leading.#read(#descriptor, &mut #field)?;));
            writes.push(quote_spanned! {binding.span=>
                if #field.is_some() {
                    leading.#write(#descriptor, &#field)?;
                }
            });
        }
        quote! {
            const HOLDS_LEADING: bool = true;

            #[inline]
            fn needs_leading(item: &Self, group: usize, template: usize) -> bool {
                #(#needs)||*
            }

            #[inline]
            fn read_leading(item: &mut Self, leading: &#rt::Leading) -> #rt::Result {
                #(#reads)*
                #rt::Ok(())
            }

            #[inline]
            fn write_leading(item: &Self, leading: &mut #rt::Leading) -> #rt::Result {
                #(#writes)*
                #rt::Ok(())
            }
        }
    }
}
