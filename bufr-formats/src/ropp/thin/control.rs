//! ROPP's thinning control file.

use std::io::Read;

use super::{Method, SCHEMES, Thinning};
use crate::text::{self, Line, Lines};
use crate::{Effect, Error, Tally};

/// No occultation reaches this impact height, in metres.
const MAX_HEIGHT: f64 = 200_000.0;
/// As many as BUFR can count.
const MAX_LEVELS: usize = 65_535;

impl Thinning {
    /// Reads a control file: `Title=`, `Method=` and `Nlevels=`, then `Hlevels=` and one impact
    /// height on each line.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, lacks a key or some heights, or has heights that are unreadable
    /// or out of order.
    pub fn read(input: impl Read, tally: &mut Tally) -> Result<Self, Error> {
        let (mut title, mut method, mut count) = (String::new(), None, None);
        let mut heights: Option<Vec<Line>> = None;
        let mut last = 1;
        for line in Lines::new(input) {
            let mut line = line?;
            last = line.number;
            let setting = line.text.split_once('=').map(|(key, value)| (key.trim(), value.trim()));
            match (setting, &mut heights) {
                _ if line.text.trim_start().starts_with(['#', '!']) => {}
                (Some((key, value)), _) if key.chars().all(char::is_alphabetic) => {
                    match key.to_ascii_lowercase().as_str() {
                        "title" => title = value.into(),
                        "method" => {
                            method = Some(
                                uncommented(value).trim_matches(['"', '\'']).to_ascii_uppercase(),
                            )
                        }
                        "nlevels" => count = Some(level_count(uncommented(value), last)?),
                        "hlevels" => heights = Some(Vec::new()),
                        _ => tally.add(
                            Effect::Warning,
                            1,
                            format_args!("the thinning file has the unknown key {key:?}"),
                        ),
                    }
                }
                (_, Some(heights)) if heights.len() <= MAX_LEVELS => {
                    line.text = uncommented(&line.text).into();
                    heights.push(line);
                }
                _ => {}
            }
        }
        let lacks = |key| Error::syntax(last, format!("the thinning file ends without {key}="));
        let name = method.ok_or_else(|| lacks("Method"))?;
        let name = if name.starts_with("EUM") { "LOG" } else { &name };
        let method = match (name, SCHEMES.iter().find(|entry| entry.0 == name)) {
            ("NONE", _) => Method::None,
            ("SAMPLE", _) => Self::sample(count.ok_or_else(|| lacks("Nlevels"))?).method,
            (_, Some(&(_, scheme))) => {
                let count = count.ok_or_else(|| lacks("Nlevels"))?;
                let lines = heights.ok_or_else(|| lacks("Hlevels"))?;
                let Some(used) = lines.get(..count).filter(|used| !used.is_empty()) else {
                    return Err(Error::syntax(
                        last,
                        format!("Nlevels is {count}, but {} heights follow", lines.len()),
                    ));
                };
                let surplus =
                    lines[count..].iter().filter(|line| text::number(&line.text).is_some()).count();
                tally.add(
                    Effect::Warning,
                    surplus,
                    "a height of the thinning file is beyond Nlevels, and unused",
                );
                Method::Interpolate(scheme, read_heights(used)?)
            }
            (_, None) => {
                tally.add(
                    Effect::Warning,
                    1,
                    format_args!("unknown thinning method {name:?}, so nothing is thinned"),
                );
                Method::None
            }
        };
        Ok(Self { title, method })
    }
}

fn uncommented(text: &str) -> &str {
    text.split(['#', '!']).next().unwrap_or_default().trim()
}

fn level_count(text: &str, line: usize) -> Result<usize, Error> {
    let count = text.parse().ok().filter(|&count| count <= MAX_LEVELS);
    count.ok_or_else(|| {
        Error::syntax(line, format!("expected 0 to {MAX_LEVELS} as Nlevels, found {text:?}"))
    })
}

/// In metres, ascending.
fn read_heights(lines: &[Line]) -> Result<Vec<f64>, Error> {
    // Fortran reads a number without a point as thousandths. Only a file whose numbers are too
    // large for metres can have been written with that in mind.
    let whole = |line: &Line| line.text.parse::<i64>().ok().map(|number| number as f64);
    let in_thousandths = lines.iter().filter_map(whole).any(|height| height > MAX_HEIGHT);
    let height = |line: &Line| {
        let thousandths = whole(line).filter(|_| in_thousandths).map(|number| number / 1000.0);
        let height =
            thousandths.or(text::number(&line.text)).filter(|height| height.abs() <= MAX_HEIGHT);
        height.ok_or_else(|| {
            Error::syntax(
                line.number,
                format!("expected one height in metres, like 2500.0, found {:?}", line.text),
            )
        })
    };
    let mut heights = lines.iter().map(height).collect::<Result<Vec<_>, _>>()?;
    let descend = matches!(heights[..], [first, second, ..] if second < first);
    if let Some(at) =
        heights.windows(2).position(|pair| pair[0] == pair[1] || (pair[1] < pair[0]) != descend)
    {
        let message = format!(
            "height {} follows {}; heights must rise or fall throughout",
            heights[at + 1],
            heights[at]
        );
        return Err(Error::syntax(lines[at + 1].number, message));
    }
    heights.sort_by(f64::total_cmp);
    Ok(heights)
}
