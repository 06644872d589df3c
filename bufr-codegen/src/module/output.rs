//! Compiling the specs of one module into its items.

use std::collections::BTreeSet;
use std::path::PathBuf;

use bufr_tables::{Layout, TableError};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::codes::CodeTypes;
use super::outline::Outline;
use super::records::{Builder, STRUCT_SUFFIXES};
use crate::emit::{Descriptors, Emitter, Whole};
use crate::error::{Fault, FaultKind, Place};
use crate::idents::{Scope, is_identifier};
use crate::leading;
use crate::signature::{Usage, Versions, is_self_contained};
use crate::slots::Slot;
use crate::spec::{Spec, Target};

/// The names that a module imports or takes from the prelude, and its type parameters.
const RESERVED: &str = "Clone Copy Debug Decimal Default Deserialize Deserializer Eq \
    ExactSizeIterator IntoIterator List Marker Node None Number Ok Option PartialEq Repetition \
    Result Self Serialize SerializeStruct Serializer Sized Some Stream Text Unsigned Views \
    BufrRow D S V";

/// What is gathered while a module's templates are emitted.
pub struct Output {
    pub emitter: Emitter,
    pub types: Scope,
    pub codes: CodeTypes,
    pub tokens: TokenStream,
    pub outline: Outline,
    pub starter_specs: Vec<String>,
    pub faults: Vec<Fault>,
    /// The lines of tables that could not be read, and that no template needed.
    pub warnings: Vec<TableError>,
    /// Every file and folder that the result depends on.
    pub inputs: Vec<PathBuf>,
}

impl Output {
    /// `runtime` is the path of `bufr-runtime`.
    pub fn new(runtime: TokenStream) -> Self {
        Self {
            emitter: Emitter::new(runtime, "rt"),
            types: Scope::with(&RESERVED.split(' ').collect::<Vec<_>>()),
            codes: CodeTypes::default(),
            tokens: TokenStream::new(),
            outline: Outline::default(),
            starter_specs: Vec::new(),
            faults: Vec::new(),
            warnings: Vec::new(),
            inputs: Vec::new(),
        }
    }

    pub fn add_all(&mut self, mut specs: Vec<Spec>) {
        // Names that users chose go first, so that no generated one takes their place.
        let mut code_types = BTreeSet::new();
        specs.retain(|spec| {
            let mut is_sound = self.claim_struct_names(spec);
            // Templates share the type of a code table by giving it the same name.
            for ty in
                spec.types.iter().filter(|ty| code_types.insert((ty.name.clone(), ty.descriptor)))
            {
                self.claim(&ty.name, &ty.place, &[""]);
            }
            is_sound &= spec.types.iter().all(|ty| is_type_name(&ty.name));
            is_sound
        });
        for spec in &specs {
            if let Err(fault) = self.add(spec) {
                self.faults.push(fault);
            }
        }
    }

    /// Everything within the module.
    pub fn into_items(self) -> TokenStream {
        let Self { emitter, tokens, codes, .. } = self;
        let krate = &emitter.krate;
        let import = emitter.import();
        let codes = codes.tokens;
        quote! {
            #import
            use #krate::{Decimal, List, Marker, Number, Repetition, Stream, Text, Unsigned, Views, schema};

            #tokens
            #codes
        }
    }

    /// Whether all of them could be claimed.
    fn claim_struct_names(&mut self, spec: &Spec) -> bool {
        let mut is_sound = self.claim(&spec.name, &spec.place, STRUCT_SUFFIXES);
        let mut items = BTreeSet::new();
        for field in spec.structs.iter().flat_map(|section| &section.fields) {
            if let Target::Items(name) = &field.target
                && items.insert(name)
            {
                is_sound &= self.claim(name, &field.place, STRUCT_SUFFIXES);
            }
        }
        is_sound
    }

    fn claim(&mut self, name: &str, place: &Place, suffixes: &[&str]) -> bool {
        let message = if !is_type_name(name) {
            format!("`{}` is no name for a type; `WindProfile` would be one", name.escape_debug())
        } else if !self.types.claim(name, suffixes) {
            format!("the module already uses the name `{name}`; choose another")
        } else {
            return true;
        };
        self.faults.push(place.fault(FaultKind::Name, message));
        false
    }

    fn add(&mut self, spec: &Spec) -> Result<(), Fault> {
        let Spec { name, descriptors, settings, .. } = spec;
        let tables = settings.tables().map_err(|error| Fault::new(FaultKind::Tables, error))?;
        self.inputs.extend(tables.files());
        self.warnings.extend(tables.warnings());
        let layout = Layout::resolve(&tables, descriptors).map_err(|error| {
            spec.descriptors_place.fault(FaultKind::Layout, format_args!("{name}: {error}"))
        })?;
        let slots = Slot::all_of(layout.nodes());
        Builder::run(self, spec, &tables, &slots, &documentation(spec));

        let at_leading = |error| spec.leading_place.fault(FaultKind::Layout, error);
        let leading = leading::resolve(&tables, &spec.leading).map_err(at_leading)?;
        leading::check_template(&leading, &slots).map_err(at_leading)?;
        let signature = Usage::of(&tables, descriptors).signature(settings, Versions::ALL);
        self.tokens.extend(self.emitter.template(&Whole {
            name: &format_ident!("{name}"),
            settings,
            signature: &signature,
            section3: &[Descriptors::Known(descriptors.clone())],
            is_self_contained: is_self_contained(&tables, descriptors),
            leading: &leading,
            time: None,
            hooks: TokenStream::new(),
        }));
        self.starter_specs.push(std::mem::take(&mut self.outline).finish(spec));
        Ok(())
    }
}

fn is_type_name(name: &str) -> bool {
    is_identifier(name) && name.starts_with(|first: char| first.is_ascii_uppercase())
}

/// The rustdoc of the struct for a subset.
fn documentation(spec: &Spec) -> String {
    let listed = |descriptors: &[bufr_runtime::Descriptor]| {
        descriptors.iter().map(|it| format!("`{it:#}`")).collect::<Vec<_>>().join(", ")
    };
    let mut doc = spec.doc.as_deref().map_or(String::new(), |doc| format!("{}\n\n", doc.trim()));
    doc += &format!("One subset of {}.", listed(&spec.descriptors));
    if !spec.leading.is_empty() {
        let leading = listed(&spec.leading);
        doc += &format!(
            "\n\nThese may stand before it, and `Decode::decode_leading` reads them: {leading}."
        );
    }
    doc
}
