//! Wraps encoded messages as GTS bulletins.

use bufr_runtime::gts::{Area, Envelope, Framing, Heading, Sequence, Status};
use bufr_runtime::{DateTime, Message};
use bufr_templates::{gnss::Observation, ro::Occultation};

use super::Encoded;
use crate::compiled::{Decoders, Record, Template};
use crate::report::Usage;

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
    decoders: Decoders,
}

impl<'a> Wrapper<'a> {
    pub fn new(args: &'a BulletinArgs) -> Result<Self, Usage> {
        let designator = args.designator.as_deref().unwrap_or("IUTX14");
        let any_time = DateTime::new(2000, 1, 1, 0, 0, 0);
        Heading::new(designator, args.origin.as_deref().unwrap_or("CCCC"), any_time)
            .map_err(|error| Usage(error.to_string()))?;
        Ok(Self {
            args,
            framing: if args.gts_prefix { Framing::Prefixed } else { Framing::Plain },
            sequence: Sequence::new(args.sequence).unwrap_or(Sequence::FIRST),
            decoders: Decoders::default(),
        })
    }

    /// The bulletin, or the bare message without `--gts`.
    pub fn wrap(&mut self, encoded: Encoded) -> Result<Vec<u8>, String> {
        if !(self.args.gts || self.args.gts_prefix) {
            return Ok(encoded.octets);
        }
        let envelope = self.envelope(&encoded).map_err(|error| error.to_string())?;
        self.sequence = self.sequence.next();
        Ok([envelope.head(), &encoded.octets, envelope.trailer()].concat())
    }

    pub fn end_of_file(&self) -> &'static [u8] {
        self.framing.end_of_file()
    }

    /// Each part of the heading comes from its flag, or else the JSON, or else the data.
    fn envelope(&mut self, encoded: &Encoded) -> anyhow::Result<Envelope> {
        let (message, stored) = (Message::parse(&encoded.octets)?, encoded.heading.as_ref());
        let Some(origin) = self.args.origin.as_deref().or(stored.map(Heading::origin)) else {
            anyhow::bail!("it has no `heading`; name its centre with --origin");
        };
        let mut time = message.header().time;
        if let Some(stored) = stored {
            (time.day, time.hour, time.minute) = (stored.day(), stored.hour(), stored.minute());
        }
        let mut heading = match self.args.designator.as_deref().or(stored.map(Heading::designator))
        {
            Some(designator) => Heading::new(designator, origin, time)?,
            None => self.heading_by_position(encoded.template, &message, origin)?,
        };
        if let Some(group) = stored.and_then(Heading::group) {
            heading = heading.with_group(group)?;
        }
        Ok(Envelope::new(&heading, self.sequence, self.framing, encoded.octets.len())?)
    }

    fn heading_by_position(
        &mut self,
        template: &Template,
        message: &Message<'_>,
        origin: &str,
    ) -> anyhow::Result<Heading> {
        let (decoder, mut record) = (self.decoders.get(template), Record::default());
        decoder.decode(&message.with_max_values(usize::MAX))?;
        let mut positions = (0..message.subsets()).map(|index| {
            decoder.record(index, &mut record);
            let position = template.landmarks.position(&record);
            position.map(|cell| cell.number().map_or(f64::NAN, |degrees| degrees.to_f64())).into()
        });
        let time = message.header().time;
        Ok(if template.extends::<Occultation>() {
            let area = match (positions.next(), message.subsets()) {
                (Some((latitude, longitude)), 1) => Area::of_occultation(latitude, longitude),
                (first, _) => Area::covering(first.into_iter().chain(positions)),
            };
            Heading::occultation(area, origin, time)?
        } else if template.extends::<Observation>() {
            Heading::ground_gnss(Area::covering(positions), Status::Operational, origin, time)?
        } else {
            anyhow::bail!("{} has no usual heading; give one with --designator", template.name);
        })
    }
}
