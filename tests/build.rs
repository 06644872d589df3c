//! Compiles one small template for each construct of the standard, and some random lists.

#[path = "src/random/lists.rs"]
mod lists;

use std::error::Error;
use std::path::PathBuf;

use bufr_codegen::Module;

const CONSTRUCTS: &[(&str, &str)] = &[
    ("Alignments", "103000 031001 001001 002001 004001 101000 031000 012101"),
    ("NestedCounts", "106000 031001 004004 103000 031002 101000 031001 012101 004005"),
    ("DelayedInFixed", "104003 004004 101000 031001 001015 012101"),
    ("FixedInDelayed", "103000 031001 101003 011001 001011"),
    ("BigArray", "101040 012101"),
    ("Precision", "207003 012101 010004 207000 202126 007001 202000 201120 012101 201000"),
    (
        "Wide",
        "001001 201176 012101 201000 002001 201169 010004 201000 201163 010004 201000 201174 004001 201000",
    ),
    ("Texts", "002001 208003 001015 208000 205007 208070 001015 208000"),
    ("Associated", "204003 031021 012101 204002 031021 001015 011001 204000 011002 204000 004004"),
    ("Local", "206013 063250 012101 221002 004004 012101"),
    ("References", "203014 007030 012101 203255 007030 102000 031001 012101 004004 203000 007030"),
    ("Repeated", "004004 101000 031011 012101 102000 031012 011001 011002"),
    ("Events", "241000 012101 241255 243000 011002 243255"),
    ("Quality", "301011 012101 222000 236000 101000 031002 031031 101000 031002 033007"),
    (
        "Markers",
        "001015 012101 102000 031001 011001 011002 223000 236000 101000 031001 031031 101000 031001 223255 \
         224000 237000 008023 101000 031001 224255 237255 235000 010004 012001 225000 101002 031031 008024 225255",
    ),
    (
        "BitmapPastMarker",
        "012101 001001 223000 101001 031031 223255 235000 010004 223000 101004 031031 223255",
    ),
];

const LOCAL_TABLE_PATH: &str = "src/random/local.csv";

/// The lists of the seeds below this are compiled. `BUFR_RANDOM_LISTS=100..200` names other seeds.
const RANDOM_LISTS: u64 = 10;

fn main() -> Result<(), Box<dyn Error>> {
    let mut constructs = Module::new("constructs");
    for (name, descriptors) in CONSTRUCTS {
        constructs = constructs.template(name, descriptors);
    }
    constructs.build()?;
    Module::new("local_counts")
        .tables(LOCAL_TABLE_PATH)
        .template("Pixels", "101000 031200 030002")
        .template("Nothing", "101000 031200 201000")
        .template(
            "Mixed",
            "101000 031202 004004 101000 031001 004005 104000 031201 001001 101000 031200 012101",
        )
        .build()?;
    build_random_lists()
}

fn build_random_lists() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed=BUFR_RANDOM_LISTS");
    let seeds = match std::env::var("BUFR_RANDOM_LISTS") {
        Ok(range) => {
            let (start, end) = range.split_once("..").ok_or("expected a range such as 0..100")?;
            start.parse()?..end.parse()?
        }
        Err(_) => 0..RANDOM_LISTS,
    };
    let mut module = Module::new("random_lists").tables(LOCAL_TABLE_PATH);
    let mut subjects = Vec::new();
    for seed in seeds {
        let descriptors: Vec<_> =
            lists::descriptors(seed).iter().map(ToString::to_string).collect();
        module = module.template(&format!("Seed{seed}"), &descriptors.join(" "));
        subjects.push(format!("Subject::of::<Seed{seed}>()"));
    }
    module.build()?;
    let list = format!("pub const ALL: &[Subject] = &[{}];\n", subjects.join(", "));
    let folder = PathBuf::from(std::env::var("OUT_DIR")?);
    Ok(std::fs::write(folder.join("random_subjects.rs"), list)?)
}
