//! Wraps encoded messages as GTS bulletins.

use std::borrow::Cow;

use bufr_json::Assembled;
use bufr_runtime::gts::{Area, Envelope, Framing, Heading, Sequence, Status};
use bufr_runtime::{DateTime, Decode, Message};
use bufr_templates::{gnss::Observation, ro::Occultation};

use crate::report::{self, Usage};

#[derive(clap::Args)]
#[command(next_help_heading = "GTS bulletins", group = clap::ArgGroup::new("bulletins").multiple(true))]
pub struct BulletinArgs {
    /// Write each message as a GTS bulletin, under its `heading` or one that is worked out
    #[arg(long, group = "bulletins")]
    gts: bool,
    /// As --gts, with the 10-octet length prefix that exchange by FTP requires
    #[arg(long, group = "bulletins")]
    gts_prefix: bool,
    /// The centre in every heading, such as EKMI
    #[arg(long, value_name = "CCCC", requires = "bulletins")]
    origin: Option<String>,
    /// The data designator in every heading [default: IUT?14 or ISX?14, by position]
    #[arg(long, value_name = "TTAAii", requires = "bulletins")]
    designator: Option<String>,
    /// The number of the first bulletin
    #[arg(long, value_name = "N", requires = "bulletins", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=999))]
    sequence: u16,
}

pub struct Wrapper<'a> {
    args: &'a BulletinArgs,
    framing: Framing,
    sequence: Sequence,
}

impl<'a> Wrapper<'a> {
    pub fn new(args: &'a BulletinArgs) -> Result<Self, Usage> {
        let designator = args.designator.as_deref().unwrap_or("IUTX14");
        let any_time = DateTime::new(2000, 1, 1, 0, 0, 0);
        let heading = Heading::new(designator, args.origin.as_deref().unwrap_or("CCCC"), any_time)
            .map_err(|error| Usage(error.to_string()))?;
        if !heading.has_standard_origin() {
            let origin = heading.origin();
            report::warning(format_args!("--origin {origin}: the GTS expects four letters"));
        }
        Ok(Self {
            args,
            framing: if args.gts_prefix { Framing::Prefixed } else { Framing::Plain },
            sequence: Sequence::new(args.sequence).unwrap_or(Sequence::FIRST),
        })
    }

    /// The bulletin, or the bare message without `--gts`.
    pub fn wrap<'m>(&mut self, message: &'m Assembled) -> anyhow::Result<Cow<'m, [u8]>> {
        if !(self.args.gts || self.args.gts_prefix) {
            return Ok(message.as_bytes().into());
        }
        let envelope = self.envelope(message)?;
        self.sequence = self.sequence.next();
        Ok([envelope.head(), message.as_bytes(), envelope.trailer()].concat().into())
    }

    pub fn end_of_file(&self) -> &'static [u8] {
        self.framing.end_of_file()
    }

    /// Each part of the heading comes from its flag, or else the JSON, or else the data.
    fn envelope(&self, assembled: &Assembled) -> anyhow::Result<Envelope> {
        let message = Message::parse(assembled.as_bytes())?;
        let stored = assembled.heading();
        let Some(origin) = self.args.origin.as_deref().or(stored.map(Heading::origin)) else {
            anyhow::bail!("it has no `heading`; name its centre with --origin");
        };
        let mut time = message.header().time;
        if let Some(stored) = stored {
            time.day = stored.day();
            time.hour = stored.hour();
            time.minute = stored.minute();
        }
        let mut heading = match self.args.designator.as_deref().or(stored.map(Heading::designator))
        {
            Some(designator) => Heading::new(designator, origin, time)?,
            None => heading_by_position(&message, origin)?,
        };
        if let Some(group) = stored.and_then(Heading::group) {
            heading = heading.with_group(group)?;
        }
        Ok(Envelope::new(&heading, self.sequence, self.framing, message.as_bytes().len())?)
    }
}

/// The usual heading of occultations or of ground GNSS.
fn heading_by_position(message: &Message<'_>, origin: &str) -> anyhow::Result<Heading> {
    // The message has passed the limit on values once.
    let message = &message.with_max_values(usize::MAX);
    let time = message.header().time;
    let degrees = |angle: Option<f64>| angle.unwrap_or(f64::NAN);
    if Occultation::fit(message).is_ok() {
        let position = |it: &Occultation| (degrees(it.latitude.get()), degrees(it.longitude.get()));
        let positions: Vec<_> = Occultation::decode(message)?.iter().map(position).collect();
        let area = match positions[..] {
            [(latitude, longitude)] => Area::of_occultation(latitude, longitude),
            _ => Area::covering(positions),
        };
        return Ok(Heading::occultation(area, origin, time)?);
    }
    if Observation::fit(message).is_ok() {
        let position = |it: &Observation| (degrees(it.latitude.get()), degrees(it.longitude.get()));
        let area = Area::covering(Observation::decode(message)?.iter().map(position));
        return Ok(Heading::ground_gnss(area, Status::Operational, origin, time)?);
    }
    anyhow::bail!("its template has no usual heading; give one with --designator")
}
