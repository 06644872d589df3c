//! Random layouts, with operators, bitmaps and nested replications.

use bufr_dynamic::Decoder;
use bufr_frames::{FrameReader, Query, Rows};
use bufr_tests::random::{self, Case};

use crate::nesting;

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
