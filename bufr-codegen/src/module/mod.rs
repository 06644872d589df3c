//! The build-script API.

mod assign;
mod codes;
mod mapping;
mod names;
mod outline;
mod output;
mod print;
mod records;
mod values;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use bufr_runtime::Message;
use quote::{ToTokens, quote};

use self::output::Output;
use crate::descriptors::parse_list;
use crate::error::{Error, Fault, FaultKind};
use crate::idents::field_name;
use crate::spec::{Naming, Spec};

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
    naming: Naming,
    runtime: String,
}

#[derive(Clone, Debug)]
enum Input {
    File(PathBuf),
    Text(String),
    Descriptors { name: String, descriptors: String },
    Sample(Box<Spec>),
}

impl Module {
    /// An empty module, which [`build`](Self::build) writes as `name`.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            inputs: Vec::new(),
            table_paths: Vec::new(),
            master_version: None,
            naming: Naming::default(),
            runtime: "::bufr_runtime".into(),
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

    /// Names replications after what their items are, in templates whose spec has no key `names`.
    ///
    /// A sounding then has `levels`, where by default it has `time_period_group`. This is not the
    /// default only because programs rely on the original names.
    ///
    /// ```
    /// let module = bufr_codegen::Module::new("soundings").descriptive_names();
    /// assert!(module.template("Temp", "309052").source()?.contains("pub levels: List<TempLevel>"));
    /// # Ok::<(), bufr_codegen::Error>(())
    /// ```
    pub fn descriptive_names(mut self) -> Self {
        self.naming = Naming::Descriptive;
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
        let Some(folder) = std::env::var_os("OUT_DIR") else {
            let message = "OUT_DIR is not set; outside a build script, use `source`";
            return Err(Fault::new(FaultKind::File, message).into());
        };
        let output = self.compile();
        for path in &output.inputs {
            println!("cargo::rerun-if-changed={}", path.display());
        }
        let warnings: BTreeSet<_> = output.warnings.iter().map(ToString::to_string).collect();
        for warning in warnings {
            println!("cargo::warning={}", crate::idents::plain(&warning));
        }
        let source = self.print(output)?;
        let path = Path::new(&folder).join(format!("{}.rs", self.name));
        // An untouched file spares the crate a rebuild.
        if std::fs::read(&path).is_ok_and(|old| old == source.as_bytes()) {
            return Ok(());
        }
        Ok(std::fs::write(&path, source).map_err(|error| Fault::of_file(&path, &error))?)
    }

    /// The module as formatted Rust.
    ///
    /// # Errors
    ///
    /// With every fault in the specs, the tables and the descriptors.
    pub fn source(&self) -> Result<String, Error> {
        self.print(self.compile())
    }

    /// For each template, a spec that spells out every field name, to start editing from.
    ///
    /// # Errors
    ///
    /// As [`source`](Self::source).
    pub fn starter_specs(&self) -> Result<Vec<String>, Error> {
        let output = self.compile();
        Error::unless_empty(output.faults)?;
        Ok(output.starter_specs)
    }

    /// The result holds any faults.
    fn compile(&self) -> Output {
        let runtime = syn::parse_str::<syn::Path>(&self.runtime);
        let mut output = Output::new(runtime.as_ref().map_or(quote!(), ToTokens::to_token_stream));
        if runtime.is_err() {
            let message = format!("`{}` is not a Rust path", self.runtime);
            output.faults.push(Fault::new(FaultKind::Name, message));
        }
        let specs = self.inputs.iter().filter_map(|input| self.load(input, &mut output)).collect();
        output.add_all(specs);
        output
    }

    fn load(&self, input: &Input, output: &mut Output) -> Option<Spec> {
        let faults = &mut output.faults;
        let mut spec = match input {
            Input::File(path) => {
                output.inputs.push(path.clone());
                let text = bufr_tables::read_text(path);
                let text = text.map_err(|error| faults.push(Fault::of_file(path, &error))).ok()?;
                Spec::parse(path, &text, faults)?
            }
            Input::Text(text) => {
                Spec::parse(Path::new("spec"), &bufr_tables::decode_text(text.as_bytes()), faults)?
            }
            Input::Descriptors { name, descriptors } => {
                let fault = |error| Fault::new(FaultKind::Value, format_args!("{name}: {error}"));
                let descriptors =
                    parse_list(descriptors).map_err(|error| faults.push(fault(error)));
                Spec { name: name.clone(), descriptors: descriptors.ok()?, ..Spec::default() }
            }
            Input::Sample(spec) => Spec::clone(spec),
        };
        spec.naming.get_or_insert(self.naming);
        let settings = &mut spec.settings;
        settings.master_version = settings.master_version.or(self.master_version);
        settings.table_paths.splice(..0, self.table_paths.iter().cloned());
        output.inputs.extend(settings.table_paths.iter().cloned());
        Some(spec)
    }

    fn print(&self, mut output: Output) -> Result<String, Error> {
        Error::unless_empty(std::mem::take(&mut output.faults))?;
        let name = format!("generated_{}", field_name(&self.name));
        let source = print::module(&name, output.into_items());
        // Only a name that has slipped through the checks can make the tokens invalid.
        Ok(source.map_err(|error| Fault::new(FaultKind::Name, error))?)
    }
}
