//! Every reader against the bit-at-a-time reference, over random descriptor lists.

use bufr_dynamic::Decoder;
use bufr_tests::agree::same;
use bufr_tests::flat;
use bufr_tests::random::{self, Case};
use bufr_tests::reference::Style;

fn decoder() -> Decoder {
    Decoder::new().with_tables(random::tables())
}

#[test]
fn the_run_time_decoder_reads_values_and_ties() {
    let mut decoder = decoder();
    for style in [Style::Canonical, Style::Loose] {
        for case in (0..600).map(|seed| Case::in_style(seed, style)) {
            let context = format!("{style:?}, {case}");
            let decoded = decoder.decode(&case.message()).expect(&context);
            same(&flat::of_dynamic(decoded), &case.values, &context);
            same(&flat::ties(decoded), &case.ties, &context);
        }
    }
}
