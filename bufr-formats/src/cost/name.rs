//! The names of COST files.

use std::fmt;
use std::str::FromStr;

use bufr_runtime::DateTime;
use bufr_runtime::gts::Status;

use super::layout::{MAX_ID_LEN, STATUSES, status_name};
use super::station::Station;
use crate::{Error, calendar};

const SEVERAL_SITES: &str = "mult";

/// `cost_<batch>_<status>_<start>_<end>_<site>_<centre>.dat`.
///
/// ```
/// use bufr_formats::cost::FileName;
///
/// let name: FileName = "cost_h_t_202511291100_202511291159_mult_ga__.dat".parse()?;
/// assert_eq!((name.start.hour, name.site, name.centre.as_str()), (11, None, "ga__"));
/// # Ok::<(), bufr_formats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileName {
    /// `h` for hourly, `s` for sub-hourly.
    pub batch: char,
    /// From the letter `o`, `d` or `t`.
    pub status: Status,
    /// The first minute.
    pub start: DateTime,
    /// The last minute, which some writers leave out.
    pub end: Option<DateTime>,
    /// The station; `None` for several.
    pub site: Option<String>,
    /// The processing centre, padded with `_`.
    pub centre: String,
}

impl FileName {
    /// The name of the hourly file that holds this station alone. Its status is `TEST` if it has none.
    pub fn of(station: &Station) -> Self {
        let mut name = Self {
            batch: 'h',
            status: station.status.unwrap_or(Status::Test),
            start: DateTime { minute: 0, second: 0, ..station.start },
            end: Some(DateTime { minute: 59, second: 0, ..station.start }),
            site: Some(part(&station.id)),
            centre: part(station.centre_id()),
        };
        name.include(station);
        name
    }

    /// Widens the name's hours and site to cover another station.
    pub fn include(&mut self, station: &Station) {
        self.site.take_if(|site| *site != part(&station.id));
        for sample in &station.samples {
            self.start = self.start.min(DateTime { minute: 0, second: 0, ..sample.time });
            self.end = self.end.max(Some(DateTime { minute: 59, second: 0, ..sample.time }));
        }
    }

    /// Each way in which the station contradicts this name.
    pub fn mismatches(&self, station: &Station) -> Vec<String> {
        let mut found = Vec::new();
        let mut differ = |what: &str, named: &str, held: &str| {
            if named != held {
                found.push(format!("the file name has {what} {named}, but a block has {held}"));
            }
        };
        differ(
            "status",
            status_name(self.status),
            status_name(station.status.unwrap_or(self.status)),
        );
        differ("centre", &self.centre, &part(station.centre_id()));
        if let Some(site) = &self.site {
            // A file may bear the short name of a station that has a long one.
            let id = part(&station.id);
            let is_short_name = site.len() == 4 && id.starts_with(site);
            differ("site", site, if is_short_name { site } else { &id });
        }
        let minutes = || station.samples.iter().map(|sample| DateTime { second: 0, ..sample.time });
        if let Some(first) = minutes().min().filter(|&first| first < self.start) {
            found.push(format!(
                "the file name starts at {}, but a sample is at {first}",
                self.start
            ));
        }
        if let Some((last, end)) = minutes().max().zip(self.end).filter(|(last, end)| last > end) {
            found.push(format!("the file name ends at {end}, but a sample is at {last}"));
        }
        found
    }
}

/// At least four characters that are safe in a path.
fn part(text: &str) -> String {
    let safe = |character: char| if character.is_ascii_alphanumeric() { character } else { '_' };
    format!("{:_<4}", text.chars().map(safe).collect::<String>().to_ascii_lowercase())
}

fn parse(text: &str) -> Option<FileName> {
    let rest = text.strip_prefix("cost_")?.strip_suffix(".dat")?;
    // Sites and centres may hold `_`, so the centre is cut off by its length, and the site is what
    // the other parts leave.
    let (rest, centre) = rest.split_at_checked(rest.len().checked_sub(4)?)?;
    let mut parts = rest.strip_suffix('_')?.splitn(4, '_');
    let batch = parts.next()?;
    let status = parts.next()?;
    let start = parts.next()?;
    let mut site = parts.next()?;
    let minute = |digits: &str| calendar::from_digits(digits).filter(|_| digits.len() == 12);
    let mut end = None;
    if site.len() > MAX_ID_LEN {
        let (digits, after) = site.split_once('_')?;
        end = Some(minute(digits)?);
        site = after;
    }
    if !(4..=MAX_ID_LEN).contains(&site.len()) {
        return None;
    }
    Some(FileName {
        batch: batch.parse().ok().filter(char::is_ascii_alphabetic)?,
        status: STATUSES.iter().find(|(_, name)| name[..1].eq_ignore_ascii_case(status))?.0,
        start: minute(start)?,
        end,
        site: (site != SEVERAL_SITES).then(|| site.into()),
        centre: centre.into(),
    })
}

impl FromStr for FileName {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(&text.to_ascii_lowercase()).ok_or_else(|| {
            let example = "cost_h_o_202102010300_202102010359_mult_nga1.dat";
            Error::Invalid(format!("the file name {text:?} does not have the form of {example}"))
        })
    }
}

impl fmt::Display for FileName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "cost_{}_{}", self.batch, status_name(self.status)[..1].to_ascii_lowercase())?;
        for time in [Some(self.start), self.end].into_iter().flatten() {
            write!(out, "_{:.12}", calendar::digits(time))?;
        }
        write!(
            out,
            "_{}_{}.dat",
            part(self.site.as_deref().unwrap_or(SEVERAL_SITES)),
            part(&self.centre)
        )
    }
}
