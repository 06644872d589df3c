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

fn mixed_feed() -> Vec<u8> {
    let profile = occultation(4, 0, &[1000]).pack();
    [profile, temperature().pack(), temperature().pack()].concat()
}

#[test]
fn lists_the_layouts_of_a_feed_with_the_commonest_first() {
    let table = bufr("generate --layouts", mixed_feed()).text();
    let rows: Vec<Vec<_>> = table.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows[0], ["messages", "subsets", "versions", "descriptors"]);
    assert_eq!(rows[1], ["2", "2", "13", "012101"]);
    assert_eq!((rows.len(), rows[2][0], rows[2][3]), (3, "1", "310026"));
    bufr_on("generate --layouts", &["307080"]).ending(2, &["take BUFR files"]);
}

#[test]
fn a_starter_struct_names_every_layout_and_puts_repeated_fields_in_a_list() {
    let fields = "012101,data_datetime,latitude,height,atmosphericRefractivity";
    let source = bufr(&format!("generate --name Mixed --fields {fields}"), mixed_feed()).text();
    let code: Vec<_> = source.lines().map(str::trim).filter(|it| !it.starts_with("///")).collect();
    let expected = r#"#[derive(bufr_derive::Bufr, Clone, Debug, PartialEq)]
        #[bufr(template = "012101")]
        #[bufr(template = "310026")]
        pub struct Mixed {
            #[bufr("012101")]
            pub air_temperature: Option<f64>,
            #[bufr("data_datetime")]
            pub time: Option<bufr_runtime::DateTime>,
            #[bufr("latitude", rank = 1)]
            pub latitude: Option<f64>,
            #[bufr(optional)]
            pub levels: Vec<Level>,
        }

        #[derive(bufr_derive::Bufr, Clone, Debug, PartialEq)]
        pub struct Level {
            #[bufr("height")]
            pub height: Option<f64>,
            #[bufr("atmosphericRefractivity")]
            pub atmospheric_refractivity: Option<f64>,
        }"#;
    assert_eq!(code, expected.lines().map(str::trim).collect::<Vec<_>>());
}

#[test]
fn fields_that_a_struct_cannot_have_are_wrong_usage() {
    let refusal = |fields: &str, words| {
        bufr(&format!("generate --fields {fields}"), mixed_feed()).ending(2, &[words])
    };
    refusal("airTemprature", "the nearest are airTemperature");
    refusal("airTemperature->percentConfidence", "a struct cannot hold");
    refusal("airTemperature[007032", "expected `=`");
}

#[test]
fn descriptive_names_are_asked_for_or_come_with_a_spec() {
    let sounding = |flags| bufr_on(flags, &["309052"]).text();
    assert!(sounding("generate").contains("pub time_period_group: "));
    assert!(sounding("generate --descriptive-names").contains("pub levels: "));
    assert!(sounding("generate --spec").contains("\nlevels = "));
}
