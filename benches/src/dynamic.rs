//! `bufr-dynamic` against ecCodes on every file of `general/`, every value as a double.

use std::hint::black_box;
use std::time::Duration;

use anyhow::Context;
use bufr_dynamic::{Datum, Decoder};

use crate::Bench;
use crate::timing::{best_ns, print};

const TURN: Duration = Duration::from_millis(10);
const ROUNDS: usize = 2;

pub fn general(bench: &Bench) -> anyhow::Result<()> {
    if !bench.wants("dynamic-general") {
        return Ok(());
    }
    let (mut decoder, mut values, mut times) = (Decoder::new(), Vec::new(), Vec::new());
    for path in bufr_tests::corpus("general") {
        let bytes = std::fs::read(&path)?;
        let messages: Vec<_> = bufr_runtime::messages(&bytes).collect::<Result<_, _>>()?;
        for message in &messages {
            let is_element = |value: &bufr_dynamic::Value<'_>| {
                value.descriptor().f() == 0 && value.format().is_some()
            };
            let double = |value: bufr_dynamic::Value<'_>| match value.datum() {
                Datum::Number(number) => number.to_f64(),
                _ => f64::NAN,
            };
            // ecCodes has its own ideas of which values in class 31 are missing.
            let numbers = decoder
                .decode(message)?
                .values()
                .filter(is_element)
                .filter(|value| value.descriptor().x() != 31);
            let numbers: Vec<_> = numbers.map(double).collect();
            bench
                .eccodes
                .confirm(message.as_bytes(), &numbers, usize::MAX)
                .with_context(|| path.display().to_string())?;
        }
        let (mut ours, mut theirs) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..ROUNDS {
            let mut decode = || {
                for message in bufr_runtime::messages(black_box(&bytes)).flatten() {
                    decoder.decode(&message).expect("it decodes").fill_f64(black_box(&mut values));
                }
            };
            ours = ours.min(best_ns(&mut decode, TURN));
            let mut decode = || {
                messages.iter().for_each(|message| {
                    _ = black_box(bench.eccodes.decode(message.as_bytes(), &mut values))
                })
            };
            theirs = theirs.min(best_ns(&mut decode, TURN));
        }
        times.push([ours, theirs]);
    }
    let mean = |side: usize| {
        (times.iter().map(|pair| pair[side].ln()).sum::<f64>() / times.len() as f64).exp()
    };
    print("dynamic-general", mean(0), "ecCodes", mean(1));
    let worst = times.iter().min_by(|a, b| (a[1] / a[0]).total_cmp(&(b[1] / b[0])));
    let [ours, theirs] = *worst.context("general/ is empty")?;
    print("dynamic-general/worst-file", ours, "ecCodes", theirs);
    Ok(())
}
