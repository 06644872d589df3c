//! Compiles the specs of the enabled features.

use bufr_codegen::{Error, Module};

const AIRS: &[&str] = &["airs/radiances", "airs/principal-components"];
const ENVISAT: &[&str] = &[
    "envisat/aatsr",
    "envisat/sciamachy",
    "envisat/mipas-gomos",
    "envisat/meris",
    "envisat/asar-cross-spectrum",
    "envisat/ra2",
    "envisat/asar-wave-spectrum",
];

fn main() -> Result<(), Error> {
    compile("ro", &["ro"])?;
    compile("gnss", &["gnss"])?;
    compile("rass", if cfg!(feature = "rass-wmo") { &["rass", "rass-wmo"] } else { &["rass"] })?;
    if cfg!(feature = "airs") {
        compile("airs", AIRS)?;
    }
    if cfg!(feature = "envisat") {
        compile("envisat", ENVISAT)?;
    }
    Ok(())
}

fn compile(module: &str, specs: &[&str]) -> Result<(), Error> {
    let add = |module: Module, spec| module.spec(format!("specs/{spec}.toml"));
    specs.iter().fold(Module::new(module), add).build()
}
