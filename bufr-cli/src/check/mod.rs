//! `bufr check`.

mod findings;
mod gnss;
mod ranges;
mod ro;
mod structure;

use std::io::Write;
use std::process::ExitCode;

use bufr_dynamic::{Datum, Decoder, Value};
use bufr_runtime::{DateTime, Decimal, Descriptor, Message};
use bufr_templates::{gnss::Observation, ro::Occultation};

use crate::compiled::{self, Template};
use crate::escape;
use crate::input::{Event, InputArgs};
use crate::output::OutputArgs;
use crate::report::{self, counted};
use crate::table_args::TableArgs;
use findings::{Findings, Severity};

#[derive(clap::Args)]
#[command(after_help = "\
Prints a line for each rule that a message breaks. An error means that the message cannot be read,
or breaks a rule of its specification. A warning is an irregularity that reading tolerates, or a
value outside its nominal range. The status is 1 if there is an error.")]
pub struct Check {
    /// Let warnings make the status 1 too
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    tables: TableArgs,
}

impl Check {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let mut decoder = self.tables.decoder()?;
        let mut out = self.output.create(&self.tables.inputs(&self.input.files))?;
        let (mut messages, mut errors, mut warnings) = (0, 0, 0);
        let mut print = |severity, text: &str| {
            *(if severity == Severity::Error { &mut errors } else { &mut warnings }) += 1;
            if severity == Severity::Error || self.strict {
                report::mark_failed();
            }
            writeln!(out, "{severity}: {}", escape::terminal(text))
        };
        let mut file = None;
        self.input.for_each_event(&mut |event| {
            match event {
                Event::Failure(fault) => print(Severity::Error, &fault.to_string())?,
                Event::Warning(fault) => print(Severity::Warning, &fault.to_string())?,
                Event::Pause => {}
                Event::Message(found) => {
                    if file.replace(found.place.file_index) != Some(found.place.file_index) {
                        decoder.forget_embedded_tables();
                    }
                    messages += 1;
                    for (severity, text) in examine(&found.message, &mut decoder).into_lines() {
                        print(severity, &format!("{}: {text}", found.place))?;
                    }
                }
            }
            Ok(())
        })?;
        out.finish()?;
        let [messages, errors, warnings] =
            [(messages, "message"), (errors, "error"), (warnings, "warning")]
                .map(|(count, noun)| counted(count, noun));
        report::note(format_args!("checked {messages}: {errors}, {warnings}"));
        Ok(report::status())
    }
}

fn examine(message: &Message<'_>, decoder: &mut Decoder) -> Findings {
    let mut findings = Findings::default();
    structure::check(message, &mut findings);
    let decoded = match decoder.decode(message) {
        Ok(decoded) => decoded,
        Err(error) => {
            findings.error(format_args!("{}", TableArgs::explain(&error)));
            return findings;
        }
    };
    decoded.warnings().for_each(|warning| findings.add_warning(warning.to_string()));
    let template = compiled::identify(message).ok().flatten().map(|fit| fit.template);
    let first = message.descriptors().next();
    if first == Some(ro::SEQUENCE) || template.is_some_and(Template::extends::<Occultation>) {
        ro::check(message, decoded, &mut findings);
    } else if first == Some(gnss::SEQUENCE)
        || template.is_some_and(Template::extends::<Observation>)
    {
        gnss::check(message, decoded, &mut findings);
    }
    findings
}

const fn element(class: u8, entry: u8) -> Descriptor {
    Descriptor::new(0, class, entry)
}

fn number(value: Value<'_>) -> Option<Decimal> {
    match value.datum() {
        Datum::Number(number) => Some(number),
        _ => None,
    }
}

/// The time of a subset, to the minute. It must be there, and in the calendar.
fn check_time(values: &[Value<'_>], findings: &mut Findings) -> Option<DateTime> {
    let parts = [1, 2, 3, 4, 5].map(|entry| {
        let value = values.iter().find(|value| value.descriptor() == element(4, entry))?;
        u16::try_from(number(*value)?.mantissa()).ok()
    });
    let [Some(year), Some(month), Some(day), Some(hour), Some(minute)] = parts else {
        findings.error(format_args!("a part of the date or time is missing"));
        return None;
    };
    let time = DateTime::new(year, month as u8, day as u8, hour as u8, minute as u8, 0);
    if compiled::calendar_time(time).is_none() {
        findings.error(format_args!("the time {time} is not in the calendar"));
        return None;
    }
    Some(time)
}

/// The category and, from edition 4 on, the international sub-category that `data` must have.
fn check_category(
    message: &Message<'_>,
    data: &str,
    [category, subcategory]: [u8; 2],
    findings: &mut Findings,
) {
    let header = message.header();
    if header.category != category {
        let found = header.category;
        // Archives filed these data under other categories until edition 4 gave them a sub-category.
        let severity = if header.edition < 4 { Severity::Warning } else { Severity::Error };
        findings.add(
            severity,
            None,
            format_args!("Section 1 has category {found}; {data} is {category}"),
        );
    }
    if header.edition >= 4 && header.international_subcategory != subcategory {
        let found = header.international_subcategory;
        findings.error(format_args!(
            "Section 1 has international sub-category {found}; {data} is {subcategory}"
        ));
    }
    if !header.observed {
        findings.warning(format_args!("Section 3 does not mark the data as observed"));
    }
}
