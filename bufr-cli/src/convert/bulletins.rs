//! The flags with which the encoders make bulletins.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use bufr_formats::gts::TimeWindow;
use bufr_runtime::DateTime;
use bufr_runtime::gts::{self, Framing, Heading};

use super::account::Account;

/// The octets of a bulletin from SOH to ETX, without its message and without a BBB group.
const WRAPPING_LEN: usize = 35;
/// No message of either template is much shorter.
const MIN_SIZE: u64 = 500;

#[derive(clap::Args)]
#[command(next_help_heading = "GTS bulletins")]
pub struct BulletinArgs {
    /// Add a heading and a trailer to each message
    #[arg(short, long)]
    gts: bool,

    /// As -g, with the 10-octet length prefix; also written -gi
    #[arg(long)]
    gts_prefix: bool,

    /// Keep the last sequence number in this file; without it numbers start at 001
    #[arg(short, long, value_name = "FILE")]
    sequence_file: Option<PathBuf>,

    /// Skip older data, and data over 10 minutes ahead; -1:00 for no limit [default: about a day with -g, otherwise none]
    #[arg(short = 't', long, value_name = "HH:MM", allow_hyphen_values = true, value_parser = age_limit)]
    max_age: Option<AgeLimit>,

    /// The ICAO location indicator in headings [default: that of the centre]
    #[arg(long, value_name = "CCCC", value_parser = origin)]
    pub origin: Option<String>,

    /// Add this group to headings: RRA for delayed data, CCA for a correction, and so on
    #[arg(long, value_name = "BBB", value_parser = group)]
    bbb: Option<String>,

    /// The most octets in a bulletin or message. Ground data is split to fit; a longer occultation
    /// is left out [default: no limit, but a warning for a bulletin above 25000]
    #[arg(long, value_name = "OCTETS")]
    #[arg(value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(MIN_SIZE..))]
    pub max_size: Option<usize>,
}

#[derive(Clone, Copy)]
enum AgeLimit {
    /// What `-t 00:00` means in ROPP.
    Default,
    Unlimited,
    Of(Duration),
}

fn age_limit(text: &str) -> Result<AgeLimit, &'static str> {
    const EXPECTED: &str = "expected hours and minutes, like 23:50, or -1:00 for no limit";
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let is_separator = |character: char| !character.is_ascii_digit();
    let (hours, minutes) = unsigned.split_once(is_separator).ok_or(EXPECTED)?;
    let hours: u32 = hours.parse().map_err(|_| EXPECTED)?;
    let minutes: u64 = minutes.parse().ok().filter(|&minutes| minutes < 60).ok_or(EXPECTED)?;
    Ok(match 60 * u64::from(hours) + minutes {
        _ if text.starts_with('-') => AgeLimit::Unlimited,
        0 => AgeLimit::Default,
        minutes => AgeLimit::Of(Duration::from_secs(60 * minutes)),
    })
}

/// A heading that serves only to test one of its parts.
fn trial_heading(origin: &str) -> Result<Heading, gts::Error> {
    Heading::new("IUTX14", origin, DateTime::new(2000, 1, 1, 0, 0, 0))
}

fn origin(text: &str) -> Result<String, gts::Error> {
    let text = text.to_ascii_uppercase();
    trial_heading(&text).map(|_| text)
}

fn group(text: &str) -> Result<String, gts::Error> {
    let text = text.to_ascii_uppercase();
    trial_heading("EGRR")?.with_group(&text).map(|_| text)
}

impl BulletinArgs {
    /// `None` if messages are written bare.
    pub fn framing(&self) -> Option<Framing> {
        if self.gts_prefix { Some(Framing::Prefixed) } else { self.gts.then_some(Framing::Plain) }
    }

    /// The times that may be sent. Bulletins have `default_age` as their limit unless `-t` lifts it.
    pub fn window(&self, default_age: Duration) -> Option<TimeWindow> {
        let max_age = match self.max_age {
            None | Some(AgeLimit::Default) => self.framing().map(|_| default_age)?,
            Some(AgeLimit::Unlimited) => return None,
            Some(AgeLimit::Of(age)) => age,
        };
        Some(TimeWindow::new(SystemTime::now(), max_age))
    }

    pub fn sequence_file(&self) -> Option<&Path> {
        self.framing().and(self.sequence_file.as_deref())
    }

    /// The octets that a bulletin has besides its message. The length prefix is no part of it.
    pub fn wrapping_len(&self) -> usize {
        let group_len = self.bbb.as_ref().map_or(0, |group| " ".len() + group.len());
        self.framing().map_or(0, |_| WRAPPING_LEN + group_len)
    }

    /// `heading`, with the group of `--bbb` if there is one.
    pub fn with_group(&self, heading: Heading) -> Result<Heading, gts::Error> {
        self.bbb.as_ref().map_or(Ok(heading), |group| heading.with_group(group))
    }

    /// Headings may have any letters and digits, but routing nodes know only some.
    pub fn warn_of_unusual_parts(&self, account: &mut Account) {
        let heading = trial_heading(self.origin.as_deref().unwrap_or("EGRR"));
        let Ok(heading) = heading.and_then(|heading| self.with_group(heading)) else { return };
        if !heading.has_standard_origin() {
            let origin = heading.origin();
            let words =
                format_args!("--origin {origin} is not an ICAO location indicator, like EGRR");
            account.advise("unusual origin", words);
        }
        if !heading.has_standard_group() {
            let group = heading.group().unwrap_or_default();
            let words = format_args!("--bbb {group} is none of RRx, CCx and AAx");
            account.advise("unusual BBB group", words);
        }
    }
}
