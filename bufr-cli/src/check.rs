//! `bufr check`.

use std::io::{self, Write};
use std::process::ExitCode;

use bufr_check::{Checker, Finding, Rule, Severity};
use bufr_runtime::{ReadError, print};
use serde::Serialize;

use crate::input::{Cause, Event, Fault, InputArgs};
use crate::output::{Output, OutputArgs};
use crate::report::{self, counted};
use crate::table_args::TableArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Prints a line for each rule that a message breaks. An error means that the message cannot be read,
or breaks a rule of its specification. A warning is an irregularity that reading tolerates, or a
value outside its nominal range. The status is 1 if there is an error.

Examples:
  bufr check profiles.bufr
  bufr check --ignore summary-flag,nominal-range --format json profiles.bufr")]
#[command(mut_arg("files", |files| files.required(false).required_unless_present("list_rules")))]
pub struct Check {
    /// How to print the findings or the rules
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Let warnings make the status 1 too
    #[arg(long)]
    strict: bool,
    /// Neither print nor count the findings of these rules
    #[arg(long, value_name = "RULE,...", value_delimiter = ',', value_parser = parse_rule)]
    ignore: Vec<Rule>,
    /// List the rules with their names instead
    #[arg(long, conflicts_with_all = ["files", "strict", "ignore"])]
    list_rules: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    tables: TableArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// One line each, for reading
    Text,
    /// JSON Lines, one object each
    Json,
}

fn parse_rule(name: &str) -> anyhow::Result<Rule> {
    name.trim().parse().map_err(|_| {
        match report::nearest(name, Rule::ALL.iter().map(|rule| rule.name())) {
            Some(near) => anyhow::anyhow!("there is no such rule; did you mean `{near}`?"),
            None => anyhow::anyhow!("there is no such rule; `bufr check --list-rules` shows them"),
        }
    })
}

impl Check {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        if self.list_rules {
            return self.print_rules();
        }
        let mut checker = Checker::with_decoder(self.tables.decoder()?);
        let out = self.output.create(&self.tables.inputs(&self.input.files))?;
        let mut printer = Printer { args: &self, out, errors: 0, warnings: 0 };
        let mut messages = 0;
        let mut file_index = 0;
        self.input.for_each_event(&mut |event| {
            match event {
                Event::Message(found) => {
                    let place = &found.place;
                    if std::mem::replace(&mut file_index, place.file_index) != place.file_index {
                        checker.forget_embedded_tables();
                    }
                    messages += 1;
                    let origin = Origin {
                        file: &place.file,
                        message: Some(place.number),
                        offset: Some(place.offset),
                    };
                    for finding in checker.check(&found.message) {
                        printer.print(origin, &finding)?;
                    }
                }
                Event::Failure(fault) | Event::Warning(fault) => printer.print_fault(&fault)?,
                Event::Pause => {}
            }
            Ok(())
        })?;
        printer.out.finish()?;
        report::note(format_args!(
            "checked {}: {}, {}",
            counted(messages, "message"),
            counted(printer.errors, "error"),
            counted(printer.warnings, "warning")
        ));
        Ok(report::status())
    }

    fn print_rules(&self) -> anyhow::Result<ExitCode> {
        let mut out = self.output.create(&[])?;
        for rule in Rule::ALL {
            match self.format {
                Format::Text => {
                    writeln!(out, "{rule:<19} {:<8} {}", rule.severity(), rule.description())?
                }
                Format::Json => {
                    let object = serde_json::json!({
                        "rule": rule.name(),
                        "severity": rule.severity().to_string(),
                        "description": rule.description(),
                    });
                    writeln!(out, "{object}")?;
                }
            }
        }
        out.finish()?;
        Ok(ExitCode::SUCCESS)
    }
}

/// The file that a finding is about, and the message if it is about one.
#[derive(Clone, Copy, Serialize)]
struct Origin<'a> {
    file: &'a str,
    message: Option<u64>,
    offset: Option<u64>,
}

/// A finding as JSON has it.
#[derive(Serialize)]
struct Record<'a> {
    #[serde(flatten)]
    origin: Origin<'a>,
    /// From 1, as everywhere in the command's output.
    subset: Option<usize>,
    rule: &'static str,
    severity: String,
    descriptor: Option<String>,
    count: u64,
    text: &'a str,
}

struct Printer<'a> {
    args: &'a Check,
    out: Output,
    errors: u64,
    warnings: u64,
}

impl Printer<'_> {
    fn print_fault(&mut self, Fault { file, cause }: &Fault) -> io::Result<()> {
        let mut origin = Origin { file, message: None, offset: None };
        let finding = match cause {
            Cause::Read(error @ ReadError::Damaged { number, offset, .. }) => {
                origin.message = Some(*number);
                origin.offset = Some(*offset);
                Finding::from(error)
            }
            Cause::MoreDamaged { .. } => Finding::new(Rule::DamagedMessage, cause),
            Cause::Empty => Finding::new(Rule::EmptyFile, cause),
            Cause::Read(_) | Cause::NoMessage { .. } => Finding::new(Rule::UnreadableFile, cause),
        };
        self.print(origin, &finding)
    }

    fn print(&mut self, origin: Origin<'_>, finding: &Finding) -> io::Result<()> {
        if self.args.ignore.contains(&finding.rule()) {
            return Ok(());
        }
        match finding.severity() {
            Severity::Error => self.errors += 1,
            Severity::Warning => self.warnings += 1,
        }
        if finding.severity() == Severity::Error || self.args.strict {
            report::mark_failed();
        }
        let line = match self.args.format {
            Format::Text => text_line(origin, finding),
            Format::Json => json_line(origin, finding)?,
        };
        // The escapes for a terminal are valid in a JSON string too.
        writeln!(self.out, "{}", print::one_line(&line))
    }
}

fn text_line(origin: Origin<'_>, finding: &Finding) -> String {
    let mut place = origin.file.to_owned();
    if let (Some(number), Some(offset)) = (origin.message, origin.offset) {
        place += &format!(": message {number} at offset {offset}");
    }
    let text = finding.decoding_error().map_or_else(|| finding.to_string(), TableArgs::explain);
    format!("{}: {place}: {text} [{}]", finding.severity(), finding.rule())
}

fn json_line(origin: Origin<'_>, finding: &Finding) -> serde_json::Result<String> {
    serde_json::to_string(&Record {
        origin,
        subset: finding.subset().map(|index| index + 1),
        rule: finding.rule().name(),
        severity: finding.severity().to_string(),
        descriptor: finding.descriptor().map(|descriptor| descriptor.to_string()),
        count: finding.count(),
        text: finding.text(),
    })
}
