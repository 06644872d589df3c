//! `bufr decode --list-fields`.

use std::io::{self, Write};
use std::process::ExitCode;

use bufr_templates::Template;

use super::blocks::Block;
use super::leading;
use super::request::Request;
use crate::input::InputArgs;
use crate::output::{Output, OutputArgs};
use crate::report;

pub fn run(input: &InputArgs, output: &OutputArgs, request: &Request) -> anyhow::Result<ExitCode> {
    let mut out = output.create(&input.files)?;
    let mut seen: Vec<&Template> = Vec::new();
    input.for_each(|found| {
        let Ok(Some(identified)) = bufr_templates::identify(&found.message) else { return Ok(()) };
        let template = identified.template();
        if request.allows(template) && !seen.contains(&template) {
            seen.push(template);
            let has_leading = request.leading
                || identified.fit().leading().len() > 0
                || leading::is_in_files(template, &input.files);
            print_blocks(template, has_leading, &mut out)?;
        }
        Ok(())
    })?;
    if seen.is_empty() {
        report::failure("no message has a compiled template; `bufr dump` reads any message");
    }
    out.finish_unless_void()?;
    Ok(report::status())
}

/// Prints each block with the columns that it adds to those around it.
fn print_blocks(
    template: &'static Template,
    has_leading: bool,
    out: &mut Output,
) -> io::Result<()> {
    for block in Block::all(template) {
        writeln!(out, "--template {} --block {}", template.name(), block.name)?;
        for column in block.columns.iter().filter(|column| column.depth == block.path.len()) {
            if column.is_leading() && !has_leading {
                continue;
            }
            let mut line = format!("  {:<44} ", column.name);
            if let Some(element) = column.element {
                line += &format!("{}  {}", element.descriptor, element.unit);
            }
            if let Some(list) = column.featured_from() {
                line += &format!("  (one of the {list})");
            }
            writeln!(out, "{}", line.trim_end())?;
        }
    }
    Ok(())
}
