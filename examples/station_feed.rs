//! Reads a feed of land-station reports in any mix of templates, prints a table, and can write the
//! feed again with its impossible temperatures set to missing.
//!
//! ```sh
//! cargo run --example station_feed                           # a synthetic feed
//! cargo run --example station_feed -- synop.bufr             # yours: BUFR or bulletins, plain or gzip
//! cargo run --example station_feed -- synop.bufr checked.bufr
//! ```

use std::error::Error;
use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::RangeInclusive;

use bufr_derive::Bufr;
use bufr_dynamic::Decoder;
use bufr_runtime::{DateTime, Encode, Message, MessageReader, ReadError};

/// The data category of surface reports from land.
const LAND_STATIONS: u8 = 0;
/// A little more than the range that has been measured on Earth, in kelvin.
const POSSIBLE_TEMPERATURES: RangeInclusive<f64> = 180.0..=335.0;

/// These three templates are compiled. `decode_as` finds the fields in any other.
#[derive(Bufr)]
#[bufr(template = "307080", template = "307086", template = "307096", category = 0)]
struct Station {
    #[bufr("blockNumber")]
    block: Option<u8>,
    #[bufr("stationNumber")]
    number: Option<u16>,
    time: Option<DateTime>,
    position: Position,
    #[bufr("airTemperature", rank = 1)]
    temperature: Option<f64>,
    #[bufr("pressureReducedToMeanSeaLevel")]
    sea_level_pressure: Option<u32>,
}

/// A struct without a template can be a part of any other.
#[derive(Bufr)]
struct Position {
    #[bufr("latitude")]
    latitude: Option<f64>,
    #[bufr("longitude")]
    longitude: Option<f64>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut paths = std::env::args_os().skip(1);
    let table = &mut io::stdout().lock();
    let Some(input) = paths.next() else {
        return process(MessageReader::new(&synthetic_feed()?[..]), table, &mut io::sink());
    };
    let reader = MessageReader::open(input)?;
    match paths.next() {
        Some(output) => process(reader, table, &mut File::create_new(output)?),
        None => process(reader, table, &mut io::sink()),
    }
}

/// Prints a line for each station to `table`, and writes each message to `checked`.
fn process(
    mut reader: MessageReader<impl Read>,
    table: &mut impl Write,
    checked: &mut impl Write,
) -> Result<(), Box<dyn Error>> {
    // One decoder serves the whole feed, so that each layout is looked up only once.
    let mut decoder = Decoder::new();
    writeln!(table, "station,time,latitude,longitude,temperature,sea_level_pressure")?;
    while let Some(message) = reader.next_message() {
        let message = match message {
            Ok(message) => message,
            // One damaged message is no reason to give up on a feed.
            Err(damage @ ReadError::Damaged { .. }) => {
                eprintln!("{damage}");
                continue;
            }
            Err(error) => return Err(error.into()),
        };
        match check(&mut decoder, &message) {
            Ok((stations, bytes)) => {
                stations.iter().try_for_each(|station| print(station, table))?;
                checked.write_all(&bytes)?;
            }
            Err(error) => {
                eprintln!("a message is passed on unchecked: {error}");
                checked.write_all(message.as_bytes())?;
            }
        }
    }
    Ok(())
}

/// The stations of `message` without impossible temperatures, and the message with that change.
fn check(
    decoder: &mut Decoder,
    message: &Message<'_>,
) -> Result<(Vec<Station>, Vec<u8>), bufr_dynamic::Error> {
    if message.header().category != LAND_STATIONS {
        return Ok((Vec::new(), message.as_bytes().to_vec()));
    }
    let mut stations = decoder.decode_as::<Station>(message)?;
    for station in &mut stations {
        station.temperature.take_if(|kelvin| !POSSIBLE_TEMPERATURES.contains(kelvin));
    }
    // `edit` keeps the hundred other values of a report, which `encode` would leave missing.
    let bytes = decoder.edit(message, &stations)?;
    Ok((stations, bytes))
}

fn print(station: &Station, table: &mut impl Write) -> io::Result<()> {
    fn cell(value: Option<impl ToString>) -> String {
        value.map(|value| value.to_string()).unwrap_or_default()
    }
    let identifier = station.block.zip(station.number);
    let cells = [
        cell(identifier.map(|(block, number)| format!("{block:02}{number:03}"))),
        cell(station.time),
        cell(station.position.latitude),
        cell(station.position.longitude),
        cell(station.temperature),
        cell(station.sea_level_pressure),
    ];
    writeln!(table, "{}", cells.join(","))
}

/// One message in each template. The values are invented, and the last temperature is impossible.
fn synthetic_feed() -> Result<Vec<u8>, bufr_runtime::Error> {
    let time = DateTime::new(2026, 1, 15, 12, 0, 0);
    let mut feed = Vec::new();
    for (index, temperature) in [276.45, 268.9, 27.3].into_iter().enumerate() {
        let station = Station {
            block: Some(99),
            number: Some(index as u16 + 1),
            time: Some(time),
            position: Position { latitude: Some(54.5 - index as f64), longitude: Some(9.25) },
            temperature: Some(temperature),
            sea_level_pressure: Some(101_320),
        };
        let encoder = Station::encoder(&Station::header(time)).template(Station::TEMPLATES[index]);
        encoder.encode_into(&[station], &mut feed)?;
    }
    Ok(feed)
}

#[test]
fn the_impossible_temperature_is_gone_from_the_table_and_the_feed() {
    let feed = synthetic_feed().unwrap();
    let mut table = Vec::new();
    let mut checked = Vec::new();
    process(MessageReader::new(&feed[..]), &mut table, &mut checked).unwrap();
    let table = String::from_utf8(table).unwrap();
    assert!(table.contains("\n99001,2026-01-15T12:00:00Z,54.5,9.25,276.45,101320\n"), "{table}");
    assert!(table.ends_with("\n99003,2026-01-15T12:00:00Z,52.5,9.25,,101320\n"), "{table}");

    let temperatures = bufr_runtime::messages(&checked).map(|message| {
        Decoder::new().decode_as::<Station>(&message.unwrap()).unwrap()[0].temperature
    });
    assert_eq!(temperatures.collect::<Vec<_>>(), [Some(276.45), Some(268.9), None]);
}
