//! Specs, and the modules that come from them.

use bufr_codegen::{FaultKind, Module};

fn source(spec: &str) -> Result<String, String> {
    Module::new("test").spec_text(spec).source().map_err(|error| error.to_string())
}

#[test]
fn names_from_the_tables_are_unique_and_yield_to_the_spec() {
    let source = source("name = 'Pair'\ndescriptors = '012101 012101 011002'\n[fields.Pair]\nair_temperature = '011002'").unwrap();
    for field in [
        "air_temperature_2: Number<16, 2, 0>",
        "air_temperature_3: Number<16, 2, 0>",
        "air_temperature: Number<12, 1, 0>",
    ] {
        assert!(source.contains(&format!("pub {field},")), "{field}");
    }
    assert!(
        source.starts_with("// @generated")
            && source.contains("/// `0 12 101`; scale 2, reference 0, 16 bits: 0 to 655.34.")
    );
}

#[test]
fn a_starter_spec_gives_the_module_that_it_was_made_from() {
    for descriptors in
        ["310026", "309052", "322001", "204002 031021 012101 204000 101000 031001 011002"]
    {
        let module = Module::new("test").template("Sample", descriptors);
        let again = Module::new("test").spec_text(&module.starter_specs().unwrap()[0]);
        assert_eq!(again.source().unwrap(), module.source().unwrap(), "{descriptors}");
    }
}

#[test]
fn a_spec_reads_the_same_as_people_save_it() {
    let plain = source("name = 'A'\ndescriptors = '012101'\n[header]\ncategory = 2\n").unwrap();
    let saved =
        "\u{feff}name\u{a0}= 'A'\r\ndescriptors = ['0 12 101']\r\n[header]\r\ncategory = '2'";
    assert_eq!(source(saved).unwrap(), plain);
}

#[test]
fn all_faults_come_at_once_with_line_and_column() {
    let spec = "name = 'A'\ndescriptors = '012101 12x'\ncolour = 1\n[header]\ncategory = 300\n[fields.A]\nType = '012101'\nb = 12101\n";
    assert_eq!(
        source(spec)
            .unwrap_err()
            .lines()
            .map(|line| &line[..line.len().min(46)])
            .collect::<Vec<_>>(),
        [
            "spec:2:15: found `12x`; expected a descriptor ",
            "spec:3:1: unknown key `colour`; expected name,",
            "spec:5:12: found `300`; expected an integer fr",
            "spec:7:1: `Type` cannot be a name here; `air_t",
            "spec:8:5: found `12101`; expected a descriptor",
        ]
    );
    let spec = "name = 'A'\ndescriptors = '012101'\n[fields.A]\na = '012101'\nb = '012101'\nc = { items = 'C' }\n[fields.B]\n";
    assert_eq!(
        source(spec).unwrap_err(),
        "spec:5:1: `A` has no further field 012101: earlier lines name all 1\n\
         spec:6:1: `A` has no replication of its own; `bufr generate --spec` lists what it has\n\
         spec:7:9: `B` is neither the template's name nor the `items` of a field"
    );
    assert!(
        source("name = 'Option'\ndescriptors = '012101'")
            .unwrap_err()
            .starts_with("spec:1:8: the module already uses")
    );
    assert!(
        source("name = 'A'\ndescriptors = '012191'").unwrap_err().starts_with("spec:2:15: A: ")
    );
    assert!(source("name = \n").unwrap_err().starts_with("spec:1:8: "));
}

#[test]
fn a_table_cannot_break_out_of_a_comment_or_a_name() {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("local.csv");
    let name = "*/ x\n} fn main() { ```\n[a](b) <script>";
    std::fs::write(
        &table,
        format!("descriptor,name,unit,scale,reference,width\n012200,\"{name}\",K,0,0,8\n"),
    )
    .unwrap();
    let source = Module::new("test").template("Local", "012200").tables(&table).source().unwrap();
    assert!(source.contains("pub x_fn_main_ab_script: Number<8, 0, 0>,"), "{source}");
    assert!(
        source.contains(r"/// \*/ x } fn main() { \`\`\` \[a\](b) \<script\> (K)."),
        "{source}"
    );
}

/// Users have stored files like these. Add fixtures for new keys; never edit these.
#[test]
fn a_stored_spec_and_table_keep_their_meaning() {
    let source = Module::new("test")
        .spec(bufr_tests::root().join("tests/fixtures/profile.toml"))
        .source()
        .unwrap();
    for line in [
        "pub significance: Significance,",
        "significance: rt::Exact::from_bits(2),",
        "pub const AVERAGED: Self = Self(2);",
        "pub levels: List<Level>,",
        "pub height: Number<17, 0, -1000>,",
        "pub sensors: [Number<12, 1, 0>; 2],",
        "rt::Header::new(30, ",
        "header.category = 2;",
        "header.compressed = true;",
    ] {
        assert!(source.contains(line), "{line}");
    }
}

/// Names that programs rely on. A new release of the tables must not take one away.
#[test]
fn the_bundled_templates_keep_their_public_names() {
    let mut found = std::collections::BTreeSet::new();
    let specs = bufr_tests::root().join("templates/specs");
    let files = |folder: &str| {
        specs
            .join(folder)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .collect::<Vec<_>>()
    };
    let named =
        |names: &[&str]| names.iter().map(|name| specs.join(format!("{name}.toml"))).collect();
    let modules = [
        ("ro", named(&["ro"])),
        ("gnss", named(&["gnss"])),
        ("rass", named(&["rass", "rass-wmo"])),
        ("airs", files("airs")),
        ("envisat", files("envisat")),
    ];
    for (module, specs) in modules {
        let source = specs.iter().fold(Module::new(module), Module::spec).source().unwrap();
        let mut owner = "";
        for line in source.lines() {
            if let Some(name) =
                line.strip_prefix("    pub struct ").or(line.strip_prefix("    impl "))
            {
                owner = name.trim_end_matches(" {");
            } else if let Some(constant) = line.strip_prefix("        pub const ") {
                found.insert(format!("{module}::{owner}::{}", constant.split(':').next().unwrap()));
            } else if let Some(field) =
                line.strip_prefix("        pub ").filter(|field| field.ends_with(','))
            {
                found.insert(format!("{module}::{owner}.{}", field.trim_end_matches(',')));
            }
        }
    }
    let path = bufr_tests::root().join("tests/fixtures/public-names.txt");
    let promised = std::fs::read_to_string(&path).unwrap();
    assert_eq!(promised.lines().filter(|name| !found.contains(*name)).collect::<Vec<_>>(), [""; 0]);
    if std::env::var_os("BUFR_RECORD_NAMES").is_some() {
        return std::fs::write(path, found.into_iter().map(|name| name + "\n").collect::<String>())
            .unwrap();
    }
    assert_eq!(
        found.len(),
        promised.lines().count(),
        "record the new names with BUFR_RECORD_NAMES=1"
    );
}

#[test]
fn faults_of_form_and_of_content_come_together() {
    let spec = "name = 'A'\ndescriptors = '012101'\n[fields.A]\n\
                a = { descriptor = '012101', default = -5 }\n[header]\ncenter = 98\n";
    let error = Module::new("test").spec_text(spec).spec_text("name = 'B'").source().unwrap_err();
    let found: Vec<_> = error.faults().iter().map(|it| (it.line().unwrap(), it.kind())).collect();
    assert_eq!(found, [(1, FaultKind::Key), (4, FaultKind::Value), (6, FaultKind::Key)], "{error}");
    assert!(error.to_string().contains("spec:4:1: -5 is outside the range 0 to 655.34\n"));
}

#[test]
fn a_faulty_line_causes_no_false_faults() {
    let spec = "name = 'A'\ndescriptors = '102002 001001 001002 102002 012101 011002'\n[fields.A]\n\
                Ids = { items = 'Id' }\nwinds = { items = 'Wind' }\n\
                [fields.Id]\n[fields.Wind]\nspeed = '011002'\n";
    assert_eq!(source(spec).unwrap_err().lines().count(), 1);
    let spec = "name = 'A'\ndescriptors = '012101'\nleading = '309052'\nnames = 'nice'";
    assert!(source(spec).unwrap_err().starts_with("spec:4:9: found `'nice'`; expected"));
    let spec = "name = 'A'\ndescriptors = '012101'\nleading = '309052'";
    assert!(
        source(spec).unwrap_err().starts_with("spec:3:11: 309052 is no element and no sequence")
    );
}

#[test]
fn descriptive_names_say_what_the_items_are() {
    let module = Module::new("test").template("Temp", "309052").template("Synop", "307096");
    let module = module.template("Manual", "307080");
    let original = module.source().unwrap();
    let descriptive = module.descriptive_names().source().unwrap();
    assert!(original.contains("pub time_period_group: List<TempTimePeriodGroup>,"));
    for field in [
        "levels: List<TempLevel>",
        "absolute_wind_shear_levels: List<TempAbsoluteWindShearLevel>",
        "clouds: List<SynopCloud>",
        "horizontal_visibility_block: Option<SynopHorizontalVisibilityBlock>",
        "total_sunshine_periods: [ManualTotalSunshinePeriod; 2]",
        "radiation_periods: [ManualRadiationPeriod; 2]",
    ] {
        assert!(descriptive.contains(&format!("pub {field},")), "{field}");
    }
    let spec = "name = 'Temp'\ndescriptors = '309052'\nnames = 'descriptive'";
    assert!(source(spec).unwrap().contains("pub levels: List<TempLevel>,"));
}

#[test]
fn codes_print_their_names() {
    use bufr_templates::ro::{Constellation, Quality};
    let codes = [Constellation::GPS, Constellation::new(7).unwrap(), Constellation::MISSING];
    assert_eq!(format!("{codes:?}"), "[GPS (401), 7, MISSING]");
    let flags = [Quality::OFFLINE | Quality::ASCENDING, Quality::EMPTY];
    assert_eq!(format!("{flags:?}"), "[OFFLINE | ASCENDING (24576), 0]");
}
