//! A struct with several layouts: a table of them, and the code that they share.

use bufr_runtime::Descriptor;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::packer::{Methods, Runs};
use super::shape::{Direction, Gaps};
use super::{Descriptors, Emitter, number};
use crate::leading::Group;
use crate::model::Record;
use crate::signature::Signature;

/// One of a struct's templates, as some table versions lay it out.
pub struct CompiledLayout {
    /// The index of its template.
    pub template: usize,
    pub descriptors: Vec<Descriptor>,
    pub signature: Signature,
    /// The version to state in Section 1.
    pub version: u8,
    pub since_version: u8,
    /// A constant expression. The layout is used only if it is true, which says that the types of
    /// the fields suit it.
    pub condition: TokenStream,
    pub record: Record,
    pub is_stateful: bool,
    /// The index of the first layout whose code serves this one too.
    pub code: usize,
    /// Whether its parts stand for the same fields as the first layout's.
    pub has_first_parts: bool,
}

/// What is generated for the layouts of a struct.
pub struct Layouts {
    /// Constants and packers.
    pub items: TokenStream,
    /// Items of the `Template` implementation.
    pub hooks: TokenStream,
}

impl Emitter {
    /// The packer of the struct itself is that of the first of `layouts`.
    pub fn layouts(&self, layouts: &[CompiledLayout], leading: &[Group]) -> Layouts {
        let rt = &self.rt;
        let first = &layouts[0].record;
        if layouts.len() == 1 {
            return Layouts { items: self.packers(first), hooks: TokenStream::new() };
        }
        let shapes = self.layout_shapes(layouts);
        let item_packers = self.item_packers(layouts.iter().map(|layout| &layout.record));
        let packer = self.first_packer(first);
        let mut expansions = Vec::new();
        let entries: Vec<_> = (0..layouts.len())
            .map(|index| self.layout_entry(layouts, index, leading, &mut expansions))
            .collect();
        let expansions = expansions.iter().enumerate().map(|(index, signature)| {
            let name = expansion_name(index);
            let entries = self.expansion(signature);
            quote!(const #name: &[#rt::Entry] = #entries;)
        });
        let mut templates: Vec<_> = layouts.iter().collect();
        templates.dedup_by_key(|layout| layout.template);
        let templates = templates.iter().map(|layout| self.own_descriptors(layout));
        let methods = self.layout_methods(layouts);
        Layouts {
            items: quote!(#shapes #(#expansions)* #item_packers #packer),
            hooks: quote! {
                const ALL_TEMPLATES: &'static [&'static [#rt::Descriptor]] = &[#(#templates),*];
                const LAYOUTS: &'static [#rt::Layout] = &[#(#entries),*];
                #methods
            },
        }
    }

    fn own_descriptors(&self, layout: &CompiledLayout) -> TokenStream {
        self.list(&Descriptors::Known(layout.descriptors.clone()))
    }

    fn layout_shapes(&self, layouts: &[CompiledLayout]) -> TokenStream {
        let rt = &self.rt;
        let mut gaps = Gaps::default();
        let mut constants = TokenStream::new();
        for (index, CompiledLayout { record, is_stateful, .. }) in layouts.iter().enumerate() {
            gaps.keeps_formats = *is_stateful;
            let name = shape_name(record, index, Direction::Read);
            let shape = self.shape(&record.members, Direction::Read, &mut gaps);
            constants.extend(quote!(const #name: &#rt::Shape = #shape;));
            if let Some(written) = &record.written {
                let name = shape_name(record, index, Direction::Write);
                let shape = self.shape(written, Direction::Write, &mut gaps);
                constants.extend(quote!(const #name: &#rt::Shape = #shape;));
            }
        }
        constants.extend(gaps.constants);
        constants
    }

    /// `expansions` gathers a signature for each expansion that needs a constant.
    fn layout_entry<'l>(
        &self,
        layouts: &'l [CompiledLayout],
        index: usize,
        leading: &[Group],
        expansions: &mut Vec<&'l Signature>,
    ) -> TokenStream {
        let rt = &self.rt;
        let layout = &layouts[index];
        let CompiledLayout { signature, condition, record, has_first_parts, .. } = layout;
        let first = quote!(<Self as #rt::Template>::SIGNATURE);
        let expansion = if signature.expansion == layouts[0].signature.expansion {
            quote!(#first.expansion)
        } else {
            let known = expansions.iter().position(|it| it.expansion == signature.expansion);
            let name = expansion_name(known.unwrap_or(expansions.len()));
            expansions.extend(known.is_none().then_some(signature));
            quote!(#name)
        };
        let versions = self.versions(signature.versions, leading);
        let versions = quote!(#versions.only_if(#condition));
        let signature = match index {
            0 => first,
            _ => self.signature(signature, &self.own_descriptors(layout), &expansion, &versions),
        };
        let template = number(layout.template);
        let version = number(layout.version);
        let since_version = number(layout.since_version);
        let code = number(layout.code);
        let shape = shape_name(record, index, Direction::Read);
        let written = shape_name(record, index, Direction::Write);
        quote! {
            #rt::Layout {
                signature: #signature,
                template: #template,
                version: #version,
                since_version: #since_version,
                code: #code,
                has_first_parts: #has_first_parts,
                shape: #shape,
                written: #written,
            }
        }
    }

    /// The struct's own packer, which hands its calls to the first layout.
    fn first_packer(&self, record: &Record) -> TokenStream {
        let rt = &self.rt;
        let template = quote!(<Self as #rt::Template>);
        let layout = quote!(&#template::LAYOUTS[0]);
        let methods = Methods {
            runs: Some(Runs {
                read: quote!(#template::read_layout(#layout, item, input)),
                write: quote!(#template::write_layout(#layout, item, output)),
            }),
            read_fields: quote!(#template::read_layout_fields(#layout, rows, at, input);),
            write_fields: quote!(#template::write_layout_fields(#layout, rows, at, output);),
        };
        let shape = shape_name(record, 0, Direction::Read);
        let written = shape_name(record, 0, Direction::Write);
        self.implement_packer(record, &quote!(#shape), Some(&quote!(#written)), methods)
    }

    fn layout_methods(&self, layouts: &[CompiledLayout]) -> TokenStream {
        let rt = &self.rt;
        let mut read = TokenStream::new();
        let mut write = TokenStream::new();
        let mut read_fields = TokenStream::new();
        let mut write_fields = TokenStream::new();
        for (index, layout) in layouts.iter().enumerate().filter(|(index, it)| it.code == *index) {
            let shape = shape_name(&layout.record, index, Direction::Read);
            let written = shape_name(&layout.record, index, Direction::Write);
            let methods = self.methods(
                &layout.record,
                &quote!(let parts = #shape.parts(); let gaps = layout.shape.parts();),
                &quote!(let parts = #written.parts(); let gaps = layout.written.parts();),
            );
            let code = number(index);
            let arm = |body: TokenStream| quote!(#code => { #body });
            if let Some(runs) = methods.runs {
                read.extend(arm(runs.read));
                write.extend(arm(runs.write));
            }
            read_fields.extend(arm(methods.read_fields));
            write_fields.extend(arm(methods.write_fields));
        }
        let layout = quote!(layout: &'static #rt::Layout);
        // Only a layout that depends on its data has no arm, and that is never read run by run.
        let no_runs = quote!(_ => #rt::Err(#rt::ErrorKind::NeedsHeap.into()));
        quote! {
            #[inline]
            fn read_layout(#layout, item: &mut Self, input: &mut #rt::Reader<'_>) -> #rt::Result {
                match layout.code { #read #no_runs }
            }

            #[inline]
            fn write_layout(#layout, item: &Self, output: &mut #rt::Writer<'_>) -> #rt::Result {
                match layout.code { #write #no_runs }
            }

            fn read_layout_fields<BufrRow>(
                #layout,
                rows: &mut [BufrRow],
                at: impl ::core::ops::Fn(&mut BufrRow) -> &mut Self + ::core::marker::Copy,
                input: &mut #rt::FieldReader<'_>,
            ) {
                match layout.code { #read_fields _ => {} }
            }

            fn write_layout_fields<BufrRow>(
                #layout,
                rows: &[BufrRow],
                at: impl ::core::ops::Fn(&BufrRow) -> &Self + ::core::marker::Copy,
                output: &mut #rt::FieldWriter<'_, '_>,
            ) {
                match layout.code { #write_fields _ => {} }
            }
        }
    }
}

fn shape_name(record: &Record, index: usize, direction: Direction) -> Ident {
    match direction {
        Direction::Write if record.written.is_some() => format_ident!("BUFR_WRITTEN_{index}"),
        _ => format_ident!("BUFR_SHAPE_{index}"),
    }
}

fn expansion_name(index: usize) -> Ident {
    format_ident!("BUFR_EXPANSION_{index}")
}
