//! Random layouts, with operators, bitmaps and nested replications.

use bufr_dynamic::Decoder;
use bufr_frames::{ErrorKind, FrameReader, Query, Rows, Test};
use bufr_tests::random::{self, Case};

use crate::nesting;
use crate::support::{message, query, run};

const CASES: u64 = 120;

fn decoder() -> Decoder {
    Decoder::new().with_tables(random::tables())
}

#[test]
fn rows_of_random_layouts_are_what_their_nesting_says() {
    let check = |case: Case| nesting::check(&decoder, &[], &case.message(), &case.to_string());
    let cells: usize = (0..CASES).map(Case::new).map(check).sum();
    assert!(cells > 5000, "{cells}");
}

#[test]
fn a_damaged_message_gives_the_rows_of_the_other_reader_or_an_error() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut read = 0;
    for case in (200..200 + CASES / 2).map(Case::new) {
        let message = case.message();
        let Some(value) =
            decoder().decode(&message).unwrap().values().last().map(|it| it.descriptor())
        else {
            continue;
        };
        let mut bytes = case.bytes.clone();
        bytes[message.data_offset() + random.usize(..message.data().len())] ^= 1 << random.u8(..8);
        let damaged = bufr_runtime::Message::parse(&bytes).unwrap().with_max_values(1 << 14);
        if decoder().decode(&damaged).is_ok() {
            read += nesting::check(&decoder, &[], &damaged, &case.to_string()).min(1);
        } else if let Ok(mut reader) = FrameReader::with_decoder(
            Query::parse(&value.to_string()).unwrap().with_rows(Rows::Subset),
            decoder(),
        ) {
            // Damage in a column that is passed over need not be noticed.
            match reader.push(&damaged, 1) {
                Ok(()) => assert_eq!(reader.rows(), case.subsets, "{case}"),
                Err(error) => assert!(error.is_damage() && reader.rows() == 0, "{case}: {error}"),
            }
        }
    }
    assert!(read > 10, "{read}");
}

#[test]
fn a_mistyped_query_gives_a_table_or_a_usage_error() {
    const MARKS: [&str; 14] =
        ["[", "]", "=", "!", "<", ">", "-", "#", "/", ",", "'", ":", "0", "\u{e9}"];
    let input = std::fs::read(bufr_tests::root().join("samples/synthetic-rass.bufr")).unwrap();
    let mut random = fastrand::Rng::with_seed(3);
    let mut mistype = |text: &str| {
        let mut text = text.to_owned();
        let at = random.usize(..text.len());
        let replaced = at..at + random.usize(..2);
        text.replace_range(replaced, MARKS[random.usize(..MARKS.len())]);
        text
    };
    let mut outcomes = [0, 0];
    for _ in 0..60 {
        let fields = mistype("#2#007006,012007[007006=150/300]");
        let tests = mistype("005002>=-5.5,001018!='A/B'/C");
        let of_fields = Query::parse(&fields);
        let of_tests =
            Test::list(&tests).map(|all| all.into_iter().fold(query("012007"), Query::with_test));
        for outcome in [of_fields, of_tests].map(|query| run(query?, &input)) {
            outcomes[usize::from(outcome.is_ok())] += 1;
            assert!(outcome.err().is_none_or(|error| error.is_usage()), "{fields} {tests}");
        }
    }
    assert!(outcomes.iter().all(|&count| count > 10), "{outcomes:?}");
}

#[test]
fn a_layout_that_pairs_too_many_places_is_refused() {
    let input = message(&"007032 012101 ".repeat(1500), &[&"2 280 ".repeat(1500)]);
    let error = run(query("007032,012101; rows 012101"), &input).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::TooManyOccurrences { .. }), "{error}");
}
