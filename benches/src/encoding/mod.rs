//! The run-time encoder against ecCodes on every file of `general/`.
//!
//! Both start from a header, descriptors and doubles, and end with a whole message. Compressed data
//! is given as columns to both. ecCodes is spared the values that are missing, and its extra
//! attributes. A file is left out if ecCodes cannot make its messages again.

mod peer;

use std::hint::black_box;
use std::time::Duration;

use anyhow::{Context, ensure};
use bufr_dynamic::{Column, Draft, Encoder, Input};
use bufr_runtime::Message;

use crate::Bench;
use crate::timing::{best_ns, print};
use peer::{Peer, Recipe};

const CASE: &str = "dynamic-general-encode";
const TURN: Duration = Duration::from_millis(5);
const ROUNDS: usize = 2;
/// Only the first messages of a long file are timed, as ecCodes takes milliseconds for each.
const MESSAGES_PER_FILE: usize = 10;

/// Nanoseconds for the messages of one file.
#[derive(Clone, Copy)]
struct Times {
    ours: f64,
    whole: f64,
    pack_alone: f64,
}

pub fn general(bench: &Bench) -> anyhow::Result<()> {
    if !bench.wants(CASE) {
        return Ok(());
    }
    let peer = Peer::load(&std::env::var_os("ECCODES_LIBRARY").context("ECCODES_LIBRARY")?)?;
    let files = bufr_tests::corpus("general");
    let mut times = Vec::new();
    for path in &files {
        let bytes = std::fs::read(path)?;
        times.extend(file(bench, &peer, &bytes).with_context(|| path.display().to_string())?);
    }
    eprintln!("{CASE}: ecCodes can make {} of the {} files again", times.len(), files.len());
    let mean = |side: fn(&Times) -> f64| {
        (times.iter().map(|times| side(times).ln()).sum::<f64>() / times.len() as f64).exp()
    };
    let ours = mean(|times| times.ours);
    print(CASE, ours, "ecCodes", mean(|times| times.whole));
    print(&format!("{CASE}/pack-alone"), ours, "ecCodes", mean(|times| times.pack_alone));
    let worst = times.iter().min_by(|a, b| (a.whole / a.ours).total_cmp(&(b.whole / b.ours)));
    let worst = worst.context("no file was timed")?;
    print(&format!("{CASE}/worst-file"), worst.ours, "ecCodes", worst.whole);
    Ok(())
}

fn file(bench: &Bench, peer: &Peer, bytes: &[u8]) -> anyhow::Result<Option<Times>> {
    let messages = bufr_runtime::messages(bytes).take(MESSAGES_PER_FILE);
    let messages: Vec<_> = messages.collect::<Result<_, _>>()?;
    let mut encoder = Encoder::new();
    let mut given = Vec::new();
    let mut recipes = Vec::new();
    let mut packers = Vec::new();
    for message in &messages {
        let decoded = encoder.decoder().decode(message)?;
        let expected = values_for_eccodes(bench, message.as_bytes())?;
        let has_values =
            |made: &[u8]| values_for_eccodes(bench, made).is_ok_and(|it| it == expected);
        let recipe = Recipe::new(peer, message, decoded)?;
        let packer = bench.eccodes.encoder(message.as_bytes());
        let (Ok(true), Ok(packer)) = (recipe.make(peer, has_values), packer) else {
            return Ok(None);
        };
        recipes.push(recipe);
        packers.push(packer);

        let values = Given::new(&mut encoder, message)?;
        let written = values.encode(&values.columns(), &mut encoder)?;
        ensure!(has_values(written), "ecCodes reads other values from our message");
        given.push(values);
    }

    let columns: Vec<_> = given.iter().map(Given::columns).collect();
    let mut ours = || {
        for (values, columns) in black_box(&given).iter().zip(&columns) {
            black_box(values.encode(columns, &mut encoder).expect("it was written before"));
        }
    };
    let mut whole = || recipes.iter().for_each(|it| _ = black_box(it.make(peer, <[u8]>::len)));
    let mut pack_alone = || packers.iter_mut().for_each(|pack| pack());
    let mut best = Times { ours: f64::INFINITY, whole: f64::INFINITY, pack_alone: f64::INFINITY };
    for _ in 0..ROUNDS {
        best.ours = best.ours.min(best_ns(&mut ours, TURN));
        best.whole = best.whole.min(best_ns(&mut whole, TURN));
        best.pack_alone = best.pack_alone.min(best_ns(&mut pack_alone, TURN));
    }
    Ok(Some(best))
}

fn values_for_eccodes(bench: &Bench, message: &[u8]) -> anyhow::Result<Vec<f64>> {
    let mut values = Vec::new();
    bench.eccodes.decode(message, &mut values)?;
    Ok(values)
}

/// What our encoder is given for one message.
struct Given<'a> {
    /// Its numbers are doubles.
    draft: Draft<'a>,
    /// The same values, if the message is compressed.
    columns: Vec<OwnedColumn>,
}

enum OwnedColumn {
    Constant(Input<'static>),
    Floats(Vec<f64>),
    Texts(Vec<Input<'static>>),
}

impl<'a> Given<'a> {
    fn new(encoder: &mut Encoder, message: &Message<'a>) -> anyhow::Result<Self> {
        let mut draft = encoder.edit(message)?;
        for value in draft.subsets.iter_mut().flat_map(|subset| &mut subset.values) {
            if let Input::Number(number) = value {
                *value = Input::Float(number.to_f64());
            }
        }
        let width = match draft.subsets.first() {
            Some(first) if draft.header.compressed && first.new_references.is_empty() => {
                first.values.len()
            }
            _ => 0,
        };
        let column = |index: usize| {
            OwnedColumn::new(draft.subsets.iter().map(|it| it.values[index].clone()).collect())
        };
        let columns = (0..width).map(column).collect();
        Ok(Self { draft, columns })
    }

    fn columns(&self) -> Vec<Column<'_>> {
        self.columns.iter().map(OwnedColumn::borrowed).collect()
    }

    fn encode<'e>(
        &self,
        columns: &[Column<'_>],
        encoder: &'e mut Encoder,
    ) -> anyhow::Result<&'e [u8]> {
        let Draft { header, descriptors, subsets, .. } = &self.draft;
        let encoded = match columns {
            [] => encoder.encode(&self.draft)?,
            _ => encoder.encode_columns(header, descriptors, subsets.len(), columns)?,
        };
        Ok(encoded.as_bytes())
    }
}

impl OwnedColumn {
    fn new(mut values: Vec<Input<'static>>) -> Self {
        if values.iter().all(|value| *value == values[0]) {
            return Self::Constant(values.swap_remove(0));
        }
        let double = |value: &Input<'_>| match *value {
            Input::Float(number) => Some(number),
            Input::Missing => Some(f64::NAN),
            _ => None,
        };
        values.iter().map(double).collect::<Option<_>>().map_or(Self::Texts(values), Self::Floats)
    }

    fn borrowed(&self) -> Column<'_> {
        match self {
            Self::Constant(value) => Column::Constant(value.clone()),
            Self::Floats(numbers) => Column::Floats(numbers),
            Self::Texts(texts) => Column::Values(texts),
        }
    }
}
