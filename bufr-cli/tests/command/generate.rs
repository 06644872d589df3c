use crate::support::{bufr, bufr_on};
use crate::synthetic::{occultation, temperature};

#[test]
fn prints_a_module_for_descriptors() {
    let module = bufr_on("generate --name Reading", &["301011", "0-12-101"]).text();
    assert!(module.contains("pub struct Reading {"));
    assert!(module.contains("pub air_temperature: Number<16, 2, 0>,"));
    bufr_on("generate", &["012110"]).ending(1, &["unknown descriptor 012110", "012101"]);
}

#[test]
fn gives_a_struct_to_each_kind_of_message() {
    let messages = [temperature().pack(), occultation(4, 0, &[]).pack(), temperature().pack()];
    let module = bufr("generate", messages.concat()).text();
    let wholes = module.lines().filter_map(|line| line.trim().strip_prefix("impl rt::Decode for "));
    assert_eq!(wholes.collect::<Vec<_>>(), ["Subset {}", "Subset2 {}"]);
    bufr("generate --spec", messages.concat()).ending(1, &["one template", "has 2"]);
}

#[test]
fn a_starter_spec_keeps_the_message_s_tables_and_compiles() {
    let spec = bufr("generate --spec", temperature().pack()).text();
    assert!(spec.starts_with("name = \"Subset\"\ndescriptors = \"012101\"\nmaster_version = 13\n"));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("reading.toml");
    std::fs::write(&path, spec.replace("air_temperature", "screen")).unwrap();
    assert!(bufr_on("generate", &[path]).text().contains("pub screen: Number<16, 2, 0>,"));
}
