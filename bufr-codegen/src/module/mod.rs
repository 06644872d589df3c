//! The build-script API.

mod codes;
mod mapping;
mod outline;
mod print;
mod records;
mod values;

use std::path::{Path, PathBuf};

use bufr_runtime::Message;
use bufr_tables::Layout;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use self::records::{Builder, STRUCT_SUFFIXES};
use crate::Error;
use crate::descriptors::parse_list;
use crate::emit::{Descriptors, Emitter, Whole};
use crate::idents::{Scope, field_name, is_identifier};
use crate::leading;
use crate::signature::{Usage, Versions, is_self_contained};
use crate::slots::Slot;
use crate::spec::{Spec, Target};

/// The names that a module imports or takes from the prelude, and its type parameters.
const RESERVED: &[&str] = &[
    "Clone",
    "Copy",
    "Debug",
    "Decimal",
    "Default",
    "Deserialize",
    "Deserializer",
    "Eq",
    "ExactSizeIterator",
    "IntoIterator",
    "List",
    "Marker",
    "Node",
    "None",
    "Number",
    "Ok",
    "Option",
    "PartialEq",
    "Repetition",
    "Result",
    "Self",
    "Serialize",
    "SerializeStruct",
    "Serializer",
    "Sized",
    "Some",
    "Stream",
    "Text",
    "Unsigned",
    "Views",
    "D",
    "BufrRow",
    "S",
    "V",
];

/// One Rust module with any number of templates.
///
/// ```
/// let source = bufr_codegen::Module::new("buoys").template("Buoy", "315008").source()?;
/// assert!(source.contains("pub struct Buoy {"));
/// # Ok::<(), bufr_codegen::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Module {
    name: String,
    inputs: Vec<Input>,
    table_paths: Vec<PathBuf>,
    master_version: Option<u8>,
    runtime: String,
}

#[derive(Clone, Debug)]
enum Input {
    File(PathBuf),
    Text(String),
    Descriptors { name: String, descriptors: String },
    Sample(Box<Spec>),
}

/// What is gathered while a module's templates are emitted.
struct Output {
    emitter: Emitter,
    types: Scope,
    codes: codes::CodeTypes,
    tokens: TokenStream,
    outline: outline::Outline,
    starter_specs: Vec<String>,
    faults: Vec<String>,
}

impl Module {
    /// An empty module, which [`build`](Self::build) writes as `name`.
    pub fn new(name: &str) -> Self {
        let runtime = "::bufr_runtime".into();
        Self {
            name: name.into(),
            inputs: Vec::new(),
            table_paths: Vec::new(),
            master_version: None,
            runtime,
        }
    }

    /// Adds the template that a TOML spec describes.
    pub fn spec(mut self, path: impl AsRef<Path>) -> Self {
        self.inputs.push(Input::File(path.as_ref().into()));
        self
    }

    /// Like [`spec`](Self::spec), from text. Its table paths are relative to the working directory.
    pub fn spec_text(mut self, text: &str) -> Self {
        self.inputs.push(Input::Text(text.into()));
        self
    }

    /// Adds the struct `name` for `descriptors`, such as `"301011 012101"`. Its fields are named
    /// after the tables.
    pub fn template(mut self, name: &str, descriptors: &str) -> Self {
        self.inputs.push(Input::Descriptors { name: name.into(), descriptors: descriptors.into() });
        self
    }

    /// Adds the struct `name` for messages like this one: its descriptors, tables and categories.
    pub fn template_like(mut self, name: &str, message: &Message<'_>) -> Self {
        self.inputs.push(Input::Sample(Box::new(Spec::like(name, message))));
        self
    }

    /// Lays a file or folder of tables over the bundled ones, for every template. A later call
    /// wins over an earlier one, and a spec's own tables win over all.
    pub fn tables(mut self, path: impl AsRef<Path>) -> Self {
        self.table_paths.push(path.as_ref().into());
        self
    }

    /// The master table version of templates that name none. The default is the newest.
    pub fn master_version(mut self, version: u8) -> Self {
        self.master_version = Some(version);
        self
    }

    /// The path by which generated code reaches `bufr-runtime`, if it is not `::bufr_runtime`.
    pub fn runtime_path(mut self, path: &str) -> Self {
        self.runtime = path.into();
        self
    }

    /// Writes the module into Cargo's `OUT_DIR`, and tells Cargo to run the build script again
    /// when a spec or a table changes.
    ///
    /// # Errors
    ///
    /// As [`source`](Self::source), and if this is no build script or the file cannot be written.
    pub fn build(&self) -> Result<(), Error> {
        let folder = std::env::var_os("OUT_DIR").ok_or_else(|| {
            Error::new("OUT_DIR is not set; outside a build script, use `source`")
        })?;
        let mut read = Vec::new();
        let output = self.compile(&mut read);
        read.iter().for_each(|path| println!("cargo::rerun-if-changed={}", path.display()));
        let (path, source) =
            (Path::new(&folder).join(format!("{}.rs", self.name)), self.format(output?)?);
        // An untouched file spares the crate a rebuild.
        if std::fs::read(&path).is_ok_and(|old| old == source.as_bytes()) {
            return Ok(());
        }
        std::fs::write(&path, source).map_err(|error| Error::in_file(&path, error))
    }

    /// The module as formatted Rust.
    ///
    /// # Errors
    ///
    /// With every fault in the specs, the tables and the descriptors.
    pub fn source(&self) -> Result<String, Error> {
        self.format(self.compile(&mut Vec::new())?)
    }

    /// For each template, a spec that spells out every field name, to start editing from.
    ///
    /// # Errors
    ///
    /// As [`source`](Self::source).
    pub fn starter_specs(&self) -> Result<Vec<String>, Error> {
        Ok(self.compile(&mut Vec::new())?.starter_specs)
    }

    fn compile(&self, read: &mut Vec<PathBuf>) -> Result<Output, Error> {
        let runtime: syn::Path = syn::parse_str(&self.runtime)
            .map_err(|_| Error::new(format_args!("`{}` is not a Rust path", self.runtime)))?;
        let mut output = Output {
            emitter: Emitter::new(runtime.to_token_stream(), "rt"),
            types: Scope::with(RESERVED),
            codes: codes::CodeTypes::default(),
            tokens: TokenStream::new(),
            outline: outline::Outline::default(),
            starter_specs: Vec::new(),
            faults: Vec::new(),
        };
        let specs: Vec<_> = self
            .inputs
            .iter()
            .filter_map(|input| self.load(input, read, &mut output.faults))
            .collect();
        Error::unless_empty(std::mem::take(&mut output.faults))?;
        output.claim_names(&specs);
        Error::unless_empty(std::mem::take(&mut output.faults))?;
        for spec in &specs {
            if let Err(fault) = output.template(spec, read) {
                output.faults.push(fault);
            }
        }
        Error::unless_empty(std::mem::take(&mut output.faults))?;
        Ok(output)
    }

    fn load(
        &self,
        input: &Input,
        read: &mut Vec<PathBuf>,
        faults: &mut Vec<String>,
    ) -> Option<Spec> {
        let mut spec = match input {
            Input::File(path) => {
                read.push(path.clone());
                let text = bufr_tables::read_text(path);
                let text = text
                    .map_err(|error| faults.push(format!("{}: {error}", path.display())))
                    .ok()?;
                Spec::parse(path, &text, faults)?
            }
            Input::Text(text) => {
                Spec::parse(Path::new("spec"), &bufr_tables::decode_text(text.as_bytes()), faults)?
            }
            Input::Descriptors { name, descriptors } => {
                let descriptors = parse_list(descriptors);
                let descriptors =
                    descriptors.map_err(|fault| faults.push(format!("{name}: {fault}"))).ok()?;
                Spec { name: name.clone(), descriptors, ..Spec::default() }
            }
            Input::Sample(spec) => Spec::clone(spec),
        };
        let settings = &mut spec.settings;
        settings.master_version = settings.master_version.or(self.master_version);
        settings.table_paths.splice(..0, self.table_paths.iter().cloned());
        read.extend(settings.table_paths.iter().cloned());
        Some(spec)
    }

    fn format(&self, output: Output) -> Result<String, Error> {
        let Output { emitter, codes: codes::CodeTypes { tokens: codes, .. }, tokens, .. } = output;
        let krate = &emitter.krate;
        let import = emitter.import();
        let items = quote! {
            #import
            use #krate::{Decimal, List, Marker, Number, Repetition, Stream, Text, Unsigned, Views, schema};

            #tokens
            #codes
        };
        print::module(&format!("generated_{}", field_name(&self.name)), items).map_err(Error::new)
    }
}

impl Output {
    /// Names that users chose go first, so that no generated one takes their place.
    fn claim_names(&mut self, specs: &[Spec]) {
        let mut shared_types = std::collections::BTreeSet::new();
        for spec in specs {
            let mut names = vec![(&spec.name, &spec.place, STRUCT_SUFFIXES)];
            for field in spec.structs.iter().flat_map(|section| &section.fields) {
                if let Target::Items(name) = &field.target
                    && !names[1..].iter().any(|(earlier, ..)| *earlier == name)
                {
                    names.push((name, &field.place, STRUCT_SUFFIXES));
                }
            }
            let types =
                spec.types.iter().filter(|ty| shared_types.insert((&ty.name, ty.descriptor)));
            names.extend(types.map(|ty| (&ty.name, &ty.place, &[""][..])));
            for (name, place, suffixes) in names {
                if !is_identifier(name)
                    || !name.starts_with(|first: char| first.is_ascii_uppercase())
                {
                    self.faults.push(place.fault(format!(
                        "`{}` is no name for a type; `WindProfile` would be one",
                        name.escape_debug()
                    )));
                } else if !self.types.claim(name, suffixes) {
                    self.faults.push(place.fault(format!(
                        "the module already uses the name `{name}`; choose another"
                    )));
                }
            }
        }
    }

    fn template(&mut self, spec: &Spec, read: &mut Vec<PathBuf>) -> Result<(), String> {
        let tables = spec.settings.tables().map_err(|error| error.to_string())?;
        read.extend(tables.files());
        let layout = Layout::resolve(&tables, &spec.descriptors).map_err(|error| {
            spec.descriptors_place.fault(format_args!("{}: {error}", spec.name))
        })?;
        let listed: Vec<_> =
            spec.descriptors.iter().map(|descriptor| format!("`{descriptor:#}`")).collect();
        let doc = spec.doc.as_deref().map_or(String::new(), |doc| format!("{}\n\n", doc.trim()));
        let doc = format!("{doc}One subset of {}.", listed.join(", "));
        let slots = Slot::all_of(layout.nodes());
        Builder::run(self, spec, &tables, &slots, &doc);

        let leading = leading::resolve(&tables, &spec.leading)
            .and_then(|groups| leading::check_template(&groups, &slots).map(|()| groups))
            .map_err(|error| spec.leading_place.fault(error))?;
        self.tokens.extend(self.emitter.template(&Whole {
            name: &format_ident!("{}", spec.name),
            settings: &spec.settings,
            signature:
                &Usage::of(&tables, &spec.descriptors).signature(&spec.settings, Versions::ALL),
            section3: &[Descriptors::Known(spec.descriptors.clone())],
            is_self_contained: is_self_contained(&tables, &spec.descriptors),
            leading: &leading,
            time: None,
            hooks: TokenStream::new(),
        }));
        self.starter_specs.push(std::mem::take(&mut self.outline).finish(spec));
        Ok(())
    }
}
