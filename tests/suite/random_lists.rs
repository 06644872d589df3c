//! Every reader against the bit-at-a-time reference, over random descriptor lists.

use std::panic::catch_unwind;

use bufr_dynamic::Decoder;
use bufr_runtime::__private::InstructionSet;
use bufr_runtime::columns::Record;
use bufr_runtime::{Descriptor, ErrorKind, Message};
use bufr_tests::agree::{bits, fit_doubles, same, same_verdict};
use bufr_tests::random::{self, Case};
use bufr_tests::reference::Style;
use bufr_tests::shapes::Chosen;
use bufr_tests::{flat, reference};

/// The lists that the build script has compiled.
mod compiled {
    #![allow(dead_code, reason = "the checks reach fields only through their schemas")]

    use bufr_tests::agree::Subject;

    bufr_runtime::include_module!("random_lists");
    bufr_runtime::include_module!("random_subjects");
}

fn decoder() -> Decoder {
    Decoder::new().with_tables(random::tables())
}

#[test]
fn the_run_time_decoder_reads_values_and_ties() {
    let mut decoder = decoder();
    for style in [Style::Canonical, Style::Loose] {
        for case in (0..500).map(|seed| Case::in_style(seed, style)) {
            let context = format!("{style:?}, {case}");
            let decoded = decoder.decode(&case.message()).expect(&context);
            same(&flat::of_dynamic(decoded), &case.values, &context);
            same(&flat::ties(decoded), &case.ties, &context);
        }
    }
}

/// Reads the wanted fields of `case` into columns, and compares them with what was put in.
fn check_columns(case: &Case, is_wanted: impl Fn(Descriptor) -> bool) -> (Chosen, Record) {
    let chosen = Chosen::new(&case.layout, &is_wanted);
    let mut record = Record::new(&chosen.shape);
    let context = case.to_string();
    chosen.shape.read(&case.message(), &mut record).expect(&context);
    let mut expected = case.values.clone();
    expected.retain(|&(descriptor, _)| is_wanted(descriptor));
    let (doubles, texts) = chosen.values(&record);
    same(&bits(&doubles), &bits(&flat::doubles(&expected)), &context);
    same(&texts, &flat::texts(&expected), &context);
    (chosen, record)
}

/// Columns cannot hold a marker that stands for a text.
fn has_text_marker(case: &Case, decoder: &mut Decoder) -> bool {
    flat::has_text_marker(decoder.decode(&case.message()).unwrap())
}

#[test]
fn columns_read_and_write_as_the_reference_does() {
    let mut decoder = decoder();
    let sets = Vec::from_iter(InstructionSet::available());
    for case in (0..600).map(Case::new) {
        sets[case.seed as usize / 2 % sets.len()].force();
        if has_text_marker(&case, &mut decoder) {
            check_columns(&case, |descriptor| !flat::is_marker(descriptor));
            continue;
        }
        let (chosen, record) = check_columns(&case, |_| true);
        if fit_doubles(&case.values) {
            let written = chosen.shape.write(&record, &case.header, &case.descriptors);
            let context = case.to_string();
            same(&written.expect(&context), &case.bytes, &context);
        }
    }
}

/// Rows are read by their period from 32 on, and in chunks of 768.
#[test]
fn columns_of_many_subsets_match_the_reference() {
    let short_cases = (0..).map(Case::new).filter(|case| case.values.len() < 12 * case.subsets);
    let mut decoder = decoder();
    for (mut case, subsets) in short_cases.zip([[70; 36].as_slice(), &[800; 4]].concat()) {
        let mut rng = fastrand::Rng::with_seed(case.seed);
        let sample =
            reference::sample(&case.layout, &case.descriptors, &case.header, subsets, &mut rng);
        case.bytes = sample.bytes;
        case.values = sample.values;
        let skips_markers = has_text_marker(&case, &mut decoder);
        check_columns(&case, |descriptor| !(skips_markers && flat::is_marker(descriptor)));
    }
}

#[test]
fn columns_pass_over_any_fields_in_any_style() {
    let mut decoder = decoder();
    for case in (600..1100).map(|seed| Case::in_style(seed, Style::Loose)) {
        let skips_markers = has_text_marker(&case, &mut decoder);
        check_columns(&case, |descriptor| {
            let lot = u64::from(descriptor.to_bits()) ^ case.seed << 16;
            // Counts are always kept.
            let is_wanted = descriptor.x() == 31 || fastrand::Rng::with_seed(lot).bool();
            is_wanted && !(skips_markers && flat::is_marker(descriptor))
        });
    }
}

/// Checks that columns and the run-time decoder read the same from `bytes`, or both refuse them.
fn check_agreement(case: &Case, chosen: &Chosen, bytes: &[u8], decoder: &mut Decoder) {
    let message = Message::parse(bytes).unwrap().with_max_values(50_000);
    let context = case.to_string();
    let dynamic = decoder.decode(&message);
    if dynamic.as_ref().is_ok_and(|&decoded| flat::has_text_marker(decoded)) {
        return;
    }
    let mut record = Record::new(&chosen.shape);
    let refusal = chosen.shape.read(&message, &mut record).err().map(|error| error.kind());
    same_verdict(refusal, dynamic.as_ref().err().map(bufr_dynamic::Error::kind), &context);
    if let (None, Ok(decoded)) = (refusal, dynamic) {
        let expected = flat::doubles(&flat::of_dynamic(decoded));
        same(&bits(&chosen.values(&record).0), &bits(&expected), &context);
    }
}

#[test]
fn columns_take_damage_as_the_run_time_decoder_does() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut decoder = decoder();
    for case in (1100..1300).map(|seed| Case::in_style(seed, Style::Loose)) {
        let chosen = Chosen::new(&case.layout, |_| true);
        for _ in 0..6 {
            let bytes = reference::with_flipped_bit(&case.bytes, &mut rng);
            check_agreement(&case, &chosen, &bytes, &mut decoder);
        }
    }
}

#[test]
fn bare_new_references_are_told_from_columns() {
    let defines_references =
        |seed: &u64| random::descriptors(*seed).iter().any(|it| it.f() == 2 && it.x() == 3);
    let mut decoder = decoder();
    for seed in (1..).step_by(2).filter(defines_references).take(200) {
        let case = Case::in_style(seed, Style::BareReferences);
        let context = case.to_string();
        let decoded = decoder.decode(&case.message()).expect(&context);
        same(&flat::of_dynamic(decoded), &case.values, &context);
        check_agreement(&case, &Chosen::new(&case.layout, |_| true), &case.bytes, &mut decoder);
    }
}

#[test]
fn generated_code_reads_and_writes_as_the_reference_does() {
    for subject in compiled::ALL {
        subject.check_random(0..20, &[1, 2, 3, 9, 18]);
        subject.check_loose(0..10, &[2, 3, 9]);
    }
}

#[test]
fn generated_code_takes_damage_as_the_run_time_decoder_does() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut decoder = decoder();
    for subject in compiled::ALL {
        for sample in subject.check_random(0..4, &[2]) {
            for _ in 0..20 {
                let bytes = reference::with_flipped_bit(&sample.bytes, &mut rng);
                let message = Message::parse(&bytes).unwrap().with_max_values(50_000);
                subject.check_damaged(&message, &mut decoder);
            }
        }
    }
}

#[test]
fn a_refusal_by_one_reader_alone_fails_the_check() {
    let mismatch = ErrorKind::BitmapMismatch;
    let dynamic = bufr_dynamic::ErrorKind::Data(mismatch);
    assert!(catch_unwind(|| same_verdict(None, Some(&dynamic), "")).is_err());
    assert!(catch_unwind(|| same_verdict(Some(mismatch), None, "")).is_err());
    assert!(catch_unwind(|| same_verdict(Some(mismatch), Some(&dynamic), "")).is_ok());
}
