//! One struct on station reports, against ecCodes fetching the same keys for every subset.

use std::hint::black_box;

use anyhow::{Context, ensure};
use bufr_dynamic::Decoder;
use bufr_runtime::{Decode, Message};

use crate::Bench;
use crate::eccodes::{RankedKey, confirm};
use crate::timing::{Peer, contender, race};

const LAND_STATIONS: u8 = 0;

#[derive(bufr_derive::Bufr)]
#[bufr(template = "307080", template = "307086", template = "307096")]
struct Station {
    #[bufr("stationNumber")]
    number: Option<u16>,
    #[bufr("latitude", rank = 1)]
    latitude: Option<f64>,
    #[bufr("airTemperature", rank = 1)]
    temperature: Option<f64>,
}

const KEYS: [RankedKey; 3] = [
    RankedKey { first: c"#1#stationNumber", all: c"stationNumber" },
    RankedKey { first: c"#1#latitude", all: c"latitude" },
    RankedKey { first: c"#1#airTemperature", all: c"airTemperature" },
];

/// `Station::decode` on a file of 3 07 080, and `decode_as` on every land station of `general/`.
pub fn stations(bench: &Bench) -> anyhow::Result<()> {
    if bench.wants("synop-pick") {
        let bytes = std::fs::read(bench.corpus.join("general/SYNOP_BUFR_2718.bufr"))?;
        time(bench, "synop-pick", &bytes, |message| Ok(Station::decode(message)?))?;
    }
    if bench.wants("synop-feed") {
        let mut feed = Vec::new();
        for path in bufr_tests::corpus("general") {
            let bytes = std::fs::read(path)?;
            let messages = bufr_runtime::messages(&bytes).flatten();
            let on_land = messages.filter(|message| message.header().category == LAND_STATIONS);
            feed.extend(on_land.flat_map(|message| message.as_bytes()));
        }
        let mut decoder = Decoder::new();
        time(bench, "synop-feed", &feed, |message| Ok(decoder.decode_as::<Station>(message)?))?;
    }
    Ok(())
}

/// Our time includes finding the messages in `bytes`. ecCodes is handed each one.
fn time(
    bench: &Bench,
    case: &str,
    bytes: &[u8],
    mut decode: impl FnMut(&Message<'_>) -> anyhow::Result<Vec<Station>>,
) -> anyhow::Result<()> {
    let messages: Vec<_> = bufr_runtime::messages(bytes).collect::<Result<_, _>>()?;
    let mut theirs = Vec::new();
    for message in &messages {
        let stations = decode(message)?;
        let columns = [
            stations.iter().map(|station| station.number.map(f64::from)).collect::<Vec<_>>(),
            stations.iter().map(|station| station.latitude).collect(),
            stations.iter().map(|station| station.temperature).collect(),
        ];
        let ours: Vec<_> = columns.concat().iter().map(|it| it.unwrap_or(f64::NAN)).collect();
        bench.eccodes.first_values(message, &KEYS, &mut theirs)?;
        ensure!(ours.len() == theirs.len(), "ecCodes finds other subsets");
        confirm("ecCodes", &ours, &theirs, 0)
            .with_context(|| format!("at {}", message.offset()))?;
    }
    let ours = contender(case, || {
        for message in bufr_runtime::messages(black_box(bytes)).flatten() {
            black_box(decode(&message).expect("it decodes"));
        }
    });
    let peer = Peer::new("ecCodes", messages.len(), || {
        for message in &messages {
            bench.eccodes.first_values(message, &KEYS, black_box(&mut theirs)).expect("it decodes");
        }
    });
    race(vec![ours], messages.len(), vec![peer]);
    Ok(())
}
