//! The cases of compiled templates. Each takes a whole message with its headers.
//!
//! A case that ends in `-fresh` allocates its result, and the others reuse their buffers.

use std::hint::black_box;

use anyhow::{Context, ensure};
use bufr_runtime::__private::InstructionSet;
use bufr_runtime::columns::Columns;
use bufr_runtime::{Decode, Encode, List, Message, Number};
use bufr_templates::{gnss, ro};
use bufr_tests::agree::Generated;
use bufr_tests::flat;

use crate::timing::{Contender, Peer, contender, race};
use crate::{Bench, earth, eccodes, tiny};

/// The peers that can decode `messages`, once they have agreed with `numbers` on the first.
fn decoders<'a>(
    bench: &'a Bench,
    messages: Vec<&'a [u8]>,
    numbers: &[f64],
) -> anyhow::Result<Vec<Peer<'a>>> {
    let first = Message::parse(messages[0])?;
    bench.eccodes.confirm(messages[0], numbers, first.subsets())?;
    let mut values = Vec::new();
    let again = messages.clone();
    let mut peers = vec![Peer::new("ecCodes", messages.len(), move || {
        again.iter().for_each(|message| _ = black_box(bench.eccodes.decode(message, &mut values)));
    })];
    peers.extend(earth::decoders(messages[0], &[], numbers)?);
    let tables = tinybufr::Tables::default();
    if let Ok(theirs) = tiny::numbers(&tables, messages[0]) {
        eccodes::confirm("tinybufr", numbers, &theirs, 0)?;
        peers.push(Peer::new("tinybufr", messages.len(), move || {
            messages.iter().for_each(|message| {
                _ = tiny::decode(&tables, message, |event| _ = black_box(event))
            });
        }));
    }
    Ok(peers)
}

/// ecCodes as an encoder, once it has read `numbers` from what we wrote.
fn encoders<'a>(
    bench: &'a Bench,
    message: &'a [u8],
    ours: &[u8],
    numbers: &[f64],
) -> anyhow::Result<Vec<Peer<'a>>> {
    bench.eccodes.confirm(ours, numbers, Message::parse(ours)?.subsets())?;
    Ok(vec![Peer::new("ecCodes", 1, bench.eccodes.encoder(message)?)])
}

fn parse(bytes: &[u8]) -> Message<'_> {
    Message::parse(black_box(bytes)).expect("it was parsed before")
}

pub fn structs<T: Generated>(bench: &Bench, name: &str, bytes: &[u8]) -> anyhow::Result<()> {
    let (message, mut subsets, mut out) = (Message::parse(bytes)?, List::new(), Vec::new());
    T::decode_into(&message, &mut subsets)?;
    let numbers = flat::doubles(&flat::of_structs(&subsets));
    let case = format!("{name}-decode");
    if bench.wants(&case) {
        let fresh = contender(format!("{case}-fresh"), || _ = black_box(T::decode(&parse(bytes))));
        let reusing = contender(case, || {
            T::decode_into(&parse(bytes), black_box(&mut subsets)).expect("it decodes")
        });
        race(vec![reusing, fresh], 1, decoders(bench, vec![bytes], &numbers)?);
    }
    let case = format!("{name}-encode");
    if bench.wants(&case) {
        let peers = encoders(bench, bytes, &T::encode(message.header(), &subsets)?, &numbers)?;
        let ours = contender(case, || {
            out.clear();
            T::encode_into(message.header(), black_box(&subsets), black_box(&mut out))
                .expect("it encodes");
        });
        race(vec![ours], 1, peers);
    }
    Ok(())
}

#[derive(bufr_derive::Bufr)]
#[bufr(template = "307022")]
struct Zenith {
    #[bufr("001015")]
    station: String,
    #[bufr("005001")]
    latitude: Option<f64>,
    #[bufr("015031", rank = 1)]
    delay: Option<f64>,
}

pub fn pick(bench: &Bench, bytes: &[u8]) -> anyhow::Result<()> {
    if !bench.wants("gnss-pick") {
        return Ok(());
    }
    let (all, mut picked) =
        (gnss::Observation::decode(&parse(bytes))?, Zenith::decode(&parse(bytes))?);
    let agrees = |(whole, part): (&gnss::Observation, &Zenith)| {
        (whole.name.get(), whole.latitude.get(), whole.zenith_delay().get())
            == (Some(&part.station), part.latitude, part.delay)
    };
    ensure!(
        all.len() == picked.len() && all.iter().zip(&picked).all(agrees),
        "the picked values differ"
    );
    let numbers: Vec<_> = picked.iter().flat_map(|it| [it.latitude, it.delay]).flatten().collect();
    // earth2bufr can pick too, though only all 25 delays at once.
    let mut peers = decoders(bench, vec![bytes], &flat::doubles(&flat::of_structs(&all)))?;
    peers.extend(earth::decoders(bytes, &["B001015", "B005001", "B015031"], &numbers)?);
    let fresh = contender("gnss-pick-fresh", || _ = black_box(Zenith::decode(&parse(bytes))));
    let reusing = contender("gnss-pick", || {
        Zenith::decode_into(&parse(bytes), black_box(&mut picked)).expect("it decodes")
    });
    race(vec![reusing, fresh], 1, peers);
    Ok(())
}

/// `case` as a default build runs it, then on each instruction set, then its floor: copying the doubles.
fn paths<'a, W: FnMut() + 'a>(
    case: &str,
    numbers: &'a [f64],
    work: impl Fn() -> W,
) -> Vec<Contender<'a>> {
    let on = |name: String, set: InstructionSet| {
        let mut work = work();
        contender(name, move || {
            set.force();
            work();
        })
    };
    let best = InstructionSet::available().last().unwrap_or(InstructionSet::Scalar);
    let mut all: Vec<_> = InstructionSet::available()
        .map(|set| on(format!("{case}/{set:?}").to_lowercase(), set))
        .collect();
    all.insert(0, on(case.into(), best));
    // Some processors copy slowly between addresses that are nearly the same within their pages.
    let mut copy = vec![0.0; numbers.len() + 512];
    let start = (numbers.as_ptr().addr() + 2048).wrapping_sub(copy.as_ptr().addr()) % 4096 / 8;
    all.push(contender(format!("{case}/floor"), move || {
        black_box(&mut copy)[start..][..numbers.len()].copy_from_slice(black_box(numbers));
    }));
    all
}

pub fn columns<T: Generated>(bench: &Bench, name: &str, bytes: &[u8]) -> anyhow::Result<()> {
    let (message, mut columns) = (Message::parse(bytes)?, T::Columns::default());
    columns.append(&message)?;
    // Constant columns are written out, so that every value is a double in memory, both ways.
    columns.expand();
    let (numbers, _) = flat::of_columns(&columns);
    let case = format!("{name}-columns-decode");
    if bench.wants(&case) {
        let work = || {
            let mut columns = T::Columns::default();
            move || {
                columns.clear();
                columns.append(&parse(bytes)).expect("it decodes");
                black_box(&mut columns).expand();
            }
        };
        race(paths(&case, &numbers, work), 1, decoders(bench, vec![bytes], &numbers)?);
    }
    let case = format!("{name}-columns-encode");
    if bench.wants(&case) {
        let (columns, header) = (&columns, message.header());
        let work = || {
            let mut out = Vec::new();
            move || {
                out.clear();
                black_box(columns).encode_into(header, black_box(&mut out)).expect("it encodes");
            }
        };
        race(
            paths(&case, &numbers, work),
            1,
            encoders(bench, bytes, &columns.encode(header)?, &numbers)?,
        );
    }
    Ok(())
}

/// Distinct occultations, several times as many octets as any cache holds, in batches.
pub fn stream(bench: &Bench, bytes: &[u8]) -> anyhow::Result<()> {
    const CASE: &str = "ro-columns-stream";
    const MESSAGES: usize = 16_384;
    const BATCH: usize = 32;
    if !bench.wants(CASE) {
        return Ok(());
    }
    let message = Message::parse(bytes)?;
    let (mut occultations, mut file) = (ro::Occultation::decode(&message)?, Vec::new());
    for index in 0..MESSAGES {
        for signal in occultations[0].bending_levels.iter_mut().flat_map(|level| &mut level.signals)
        {
            let raw = (signal.bending_angle.raw() * 31 + index as u64) % 8_000_000;
            signal.bending_angle = Number::from_raw(raw).context("it fits 23 bits")?;
        }
        ro::Occultation::encode_into(message.header(), &occultations, &mut file)?;
    }
    let sample: Vec<_> = bufr_runtime::messages(&file)
        .take(4)
        .map(|message| Ok(message?.as_bytes()))
        .collect::<anyhow::Result<_>>()?;
    let mut columns = ro::OccultationColumns::default();
    columns.append(&parse(sample[0]))?;
    let peers = decoders(bench, sample.clone(), &flat::of_columns(&columns).0)?;
    let ours = contender(CASE, || {
        for message in bufr_runtime::messages(black_box(&file)) {
            if columns.year.len() == BATCH {
                black_box(&mut columns).clear();
            }
            columns.append(&message.expect("it is sound")).expect("it decodes");
        }
    });
    race(vec![ours], MESSAGES, peers);
    Ok(())
}
