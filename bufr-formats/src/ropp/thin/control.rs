//! ROPP's thinning control file.

use std::io::Read;

use super::scheme::Scheme;
use super::{Method, Thinning};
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
        let mut settings = Settings::default();
        for line in Lines::new(input) {
            settings.add(line?, tally)?;
        }
        let method = settings.method(tally)?;
        Ok(Self { title: settings.title, method })
    }
}

/// What the lines of a control file have stated so far.
#[derive(Default)]
struct Settings {
    title: String,
    /// In upper case.
    method: Option<String>,
    level_count: Option<usize>,
    /// The lines after `Hlevels=`.
    heights: Option<Vec<Line>>,
    last_line: usize,
}

impl Settings {
    fn add(&mut self, mut line: Line, tally: &mut Tally) -> Result<(), Error> {
        self.last_line = line.number;
        if line.text.trim_start().starts_with(['#', '!']) {
            return Ok(());
        }
        if let Some((key, value)) = line.text.split_once('=')
            && key.trim().chars().all(char::is_alphabetic)
        {
            return self.set(key.trim(), value.trim(), tally);
        }
        if let Some(heights) = self.heights.as_mut().filter(|lines| lines.len() <= MAX_LEVELS) {
            line.text = uncommented(&line.text).into();
            heights.push(line);
        }
        Ok(())
    }

    fn set(&mut self, key: &str, value: &str, tally: &mut Tally) -> Result<(), Error> {
        match key.to_ascii_lowercase().as_str() {
            "title" => self.title = value.into(),
            "method" => {
                let name = uncommented(value).trim_matches(['"', '\'']);
                self.method = Some(name.to_ascii_uppercase());
            }
            "nlevels" => self.level_count = Some(level_count(uncommented(value), self.last_line)?),
            "hlevels" => self.heights = Some(Vec::new()),
            _ => tally.warn(format_args!("the thinning file has the unknown key {key:?}")),
        }
        Ok(())
    }

    fn method(&self, tally: &mut Tally) -> Result<Method, Error> {
        let name = self.method.as_deref().ok_or_else(|| self.lacks("Method"))?;
        let name = if name.starts_with("EUM") { "LOG" } else { name };
        if let Some(scheme) = Scheme::named(name) {
            return Ok(Method::Interpolate(scheme, self.heights(tally)?));
        }
        if name == "SAMPLE" {
            let count = self.level_count.ok_or_else(|| self.lacks("Nlevels"))?;
            return Ok(Thinning::sample(count).method);
        }
        if name != "NONE" {
            tally.warn(format_args!("unknown thinning method {name:?}, so nothing is thinned"));
        }
        Ok(Method::None)
    }

    fn heights(&self, tally: &mut Tally) -> Result<Vec<f64>, Error> {
        let count = self.level_count.ok_or_else(|| self.lacks("Nlevels"))?;
        let lines = self.heights.as_ref().ok_or_else(|| self.lacks("Hlevels"))?;
        if count == 0 || count > lines.len() {
            let message = format!("Nlevels is {count}, but {} heights follow", lines.len());
            return Err(Error::syntax(self.last_line, message));
        }
        let (used, rest) = lines.split_at(count);
        let unused = rest.iter().filter(|line| text::number(&line.text).is_some()).count();
        let cause = "a height of the thinning file is beyond Nlevels, and unused";
        tally.add(Effect::Warning, unused, cause);
        read_heights(used)
    }

    fn lacks(&self, key: &str) -> Error {
        Error::syntax(self.last_line.max(1), format!("the thinning file ends without {key}="))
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
