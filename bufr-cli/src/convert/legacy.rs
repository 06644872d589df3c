//! The command lines of the original tools, turned into ones that the parser takes.

use std::ffi::OsString;
use std::path::Path;

use crate::{escape, report};

const CONVERTERS: [&str; 9] = [
    "cost2bufr",
    "cost2cost",
    "sinex2cost",
    "ucar2cost",
    "noaa2cost",
    "bufr2cost",
    "ropp2bufr",
    "ucar2ropp",
    "bufr2ropp",
];

/// ROPP's `ropp2bufr` has this option, with a value, and ours has no use for it.
const IGNORED_WITH_VALUE: &str = "-r";

/// The command line as the parser should see it. `add_converters` gives a parser their options.
///
/// A converter takes option letters in either case, `-gi` and `?`. Called by its own name, through
/// a link or a copy, it also passes over unknown options, as the originals do.
pub fn arguments(
    mut arguments: Vec<OsString>,
    add_converters: fn(clap::Command) -> clap::Command,
) -> Vec<OsString> {
    let program = arguments.first().and_then(|program| Path::new(program).file_stem());
    let own_name =
        CONVERTERS.into_iter().find(|name| program.is_some_and(|program| program == *name));
    if let Some(name) = own_name {
        arguments.splice(..1, ["bufr".into(), name.into()]);
    }
    let Some(name) =
        CONVERTERS.into_iter().find(|name| arguments.get(1).is_some_and(|word| word == name))
    else {
        return arguments;
    };
    let mut parser = add_converters(clap::Command::new("bufr"));
    parser.build();
    if let Some(converter) = parser.find_subcommand(name) {
        let words = arguments.split_off(2);
        arguments.extend(translate(words, converter, own_name.is_some()));
    }
    arguments
}

fn translate(words: Vec<OsString>, converter: &clap::Command, is_lenient: bool) -> Vec<OsString> {
    let mut translated = Vec::new();
    let mut words = words.into_iter();
    while let Some(word) = words.next() {
        let text = match word.to_str() {
            Some("--") => return translated.into_iter().chain([word]).chain(words).collect(),
            Some("?" | "-?") => "--help",
            Some(text) if text.eq_ignore_ascii_case("-gi") => "--gts-prefix",
            Some(text) if text.len() > 1 && text.starts_with('-') => text,
            _ => {
                translated.push(word);
                continue;
            }
        };
        let is_long = text.starts_with("--");
        let name_len =
            if is_long { text.find('=') } else { text.char_indices().nth(2).map(|(at, _)| at) };
        let (name, attached) = text.split_at(name_len.unwrap_or(text.len()));
        let name = name.to_ascii_lowercase();
        let option = converter.get_arguments().find(|option| match name.strip_prefix("--") {
            Some(long) => option.get_long() == Some(long),
            None => option.get_short() == name.chars().nth(1),
        });
        match option {
            Some(option) if option.get_action().takes_values() => {
                translated.push((name + attached).into());
                translated.extend(attached.is_empty().then(|| words.next()).flatten());
            }
            Some(_) => translated.push(text.to_ascii_lowercase().into()),
            None if is_lenient => {
                let mut ignored = text.to_owned();
                let has_value = converter.get_name() == "ropp2bufr"
                    && text.eq_ignore_ascii_case(IGNORED_WITH_VALUE);
                if has_value && let Some(value) = words.next() {
                    ignored = format!("{text} {}", value.to_string_lossy());
                }
                let ignored = escape::terminal(&ignored);
                report::warning(format_args!("ignored the unknown option {ignored}"));
            }
            None => translated.push(word),
        }
    }
    translated
}

#[cfg(test)]
mod tests {
    fn translated(line: &str) -> String {
        let words = crate::convert::arguments(line.split(' ').map(Into::into).collect());
        words.join(" ".as_ref()).into_string().unwrap()
    }

    #[test]
    fn option_letters_lose_their_case_and_values_keep_it() {
        assert_eq!(
            translated("/opt/ropp2bufr A.nc -GI -OOut -S Seq -t -1:00 -x -o -GI -- -L"),
            "bufr ropp2bufr A.nc --gts-prefix -oOut -s Seq -t -1:00 -o -GI -- -L"
        );
        assert_eq!(translated("ropp2bufr -R thinned a.nc -rthin b.nc"), "bufr ropp2bufr a.nc b.nc");
        assert_eq!(translated("bufr bufr2ropp ? -X"), "bufr bufr2ropp --help -X");
        assert_eq!(translated("bufr decode -GI ?"), "bufr decode -GI ?");
    }
}
