//! Crates outside the checkout, which depend on its last commit by a git URL.

use std::path::{Path, PathBuf};
use std::process::Command;

use bufr_tests::flat::Value;

struct Consumer(tempfile::TempDir);

impl Consumer {
    fn new(name: &str, sections: &str, files: &[(&str, &str)]) -> Self {
        let source = format!("{{ git = \"file://{}\" }}", bufr_tests::root().display());
        let manifest = format!(
            "[package]\nname = \"{name}\"\nedition = \"2021\"\n[profile.dev]\ndebug = false\n{}",
            sections.replace("GIT", &source)
        );
        let consumer = Self(tempfile::tempdir().unwrap());
        consumer.write("Cargo.toml", &manifest);
        files.iter().for_each(|(path, text)| consumer.write(path, text));
        consumer
    }

    fn write(&self, path: &str, text: &str) {
        let path = self.0.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    fn run(&self, arguments: &[PathBuf]) -> String {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["run", "--quiet", "--"]).args(arguments).current_dir(self.0.path());
        let output = cargo
            .env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("consumers"))
            .output()
            .unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }
}

/// The station, latitude and zenith delay of each observation, from the corpus's expected values.
fn expected_zeniths() -> String {
    let mut lines = String::new();
    for path in bufr_tests::corpus("gnss") {
        let mut wanted = ["001015", "005001", "015031"].into_iter().cycle().peekable();
        for (descriptor, value) in bufr_tests::sweep::expected_values(&path.to_string_lossy()) {
            match (wanted.next_if(|wanted| *wanted == descriptor.to_string()), value) {
                (None, _) => {}
                (_, Value::Text(text)) => lines += &format!("{text}\n"),
                (_, Value::Number(number)) => lines += &format!("Some({:?})\n", number.to_f64()),
                (_, Value::Missing) => lines += "None\n",
            }
        }
    }
    lines
}

const ZENITH: &str = r#"
use bufr_runtime::{Decode, Encode};

#[derive(bufr_derive::Bufr)]
#[bufr(template = "307022")]
struct Zenith {
    #[bufr("001015")] station: String,
    #[bufr("005001")] latitude: Option<f64>,
    #[bufr("015031", rank = 1)] delay: Option<f64>,
}

#[derive(bufr_derive::Bufr)]
#[bufr(tables = "local.csv")]
struct Local {
    #[bufr("012200")] value: u32,
}

fn main() {
    for path in std::env::args().skip(1) {
        for message in bufr_runtime::messages(&std::fs::read(path).unwrap()) {
            for zenith in Zenith::decode(&message.unwrap()).unwrap() {
                println!("{}\n{:?}\n{:?}", zenith.station, zenith.latitude, zenith.delay);
            }
        }
    }
    let bytes = Local::encode(&Local::HEADER, &[Local { value: 1 }]).unwrap();
    println!("{:?}", bufr_runtime::Message::parse(&bytes).unwrap().data());
}
"#;

fn local_table(width: u8) -> String {
    format!("descriptor,name,unit,scale,reference,width\n012200,Sensor count,Numeric,0,0,{width}\n")
}

#[test]
#[ignore = "needs the corpus, git and the crates' registry"]
fn a_derive_reads_the_corpus_and_follows_its_table() {
    let files = [("src/main.rs", ZENITH), ("local.csv", &local_table(8))];
    let consumer =
        Consumer::new("deriving", "[dependencies]\nbufr-derive = GIT\nbufr-runtime = GIT", &files);
    assert_eq!(consumer.run(&bufr_tests::corpus("gnss")), expected_zeniths() + "[1]\n");
    consumer.write("local.csv", &local_table(16));
    assert_eq!(consumer.run(&[]), "[0, 1]\n");
}

const BUILD_SCRIPT: &str = r#"
fn main() -> Result<(), bufr_codegen::Error> {
    bufr_codegen::Module::new("weather").template("Ground", "307022").spec("specs/local.toml").build()
}
"#;

const USER_OF_MODULE: &str = r#"
use bufr_runtime::Decode;

bufr_runtime::include_module!("weather");

fn main() {
    for path in std::env::args().skip(1) {
        for message in bufr_runtime::messages(&std::fs::read(path).unwrap()) {
            for ground in Ground::decode(&message.unwrap()).unwrap() {
                let delay = ground.satellite_classification_group[0].atmospheric_path_delay_in_satellite_signal;
                println!("{}\n{:?}\n{:?}", ground.station_or_site_name, ground.latitude.get(), delay.get());
            }
        }
    }
    println!("{:?} in {} octets", Local::default(), size_of::<Local>());
}
"#;

#[test]
#[ignore = "needs the corpus, git and the crates' registry"]
fn a_build_script_reads_the_corpus_and_follows_its_spec_and_table() {
    let spec = "name = 'Local'\ndescriptors = '012200'\ntables = 'local.csv'\n";
    let files = [
        ("build.rs", BUILD_SCRIPT),
        ("src/main.rs", USER_OF_MODULE),
        ("specs/local.toml", spec),
        ("specs/local.csv", &local_table(8)),
    ];
    let consumer = Consumer::new(
        "building",
        "[dependencies]\nbufr-runtime = GIT\n[build-dependencies]\nbufr-codegen = GIT",
        &files,
    );
    assert_eq!(
        consumer.run(&bufr_tests::corpus("gnss")),
        expected_zeniths() + "Local { sensor_count: MISSING } in 1 octets\n"
    );
    consumer.write("specs/local.csv", &local_table(16));
    assert_eq!(consumer.run(&[]), "Local { sensor_count: MISSING } in 2 octets\n");
    consumer.write(
        "specs/local.toml",
        &format!("{spec}[fields.Local]\nsensors = {{ descriptor = '012200', default = 3 }}"),
    );
    assert_eq!(consumer.run(&[]), "Local { sensors: 3 } in 2 octets\n");
}

#[test]
fn templates_depend_on_no_table_at_run_time() {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([
        "tree",
        "--offline",
        "-p",
        "bufr-templates",
        "--all-features",
        "-e",
        "normal,no-proc-macro",
        "--prefix",
        "none",
    ]);
    let tree = String::from_utf8(cargo.output().unwrap().stdout).unwrap();
    assert!(
        tree.contains("bufr-runtime") && !tree.contains("bufr-tables") && !tree.contains("csv"),
        "{tree}"
    );
}
