//! The run-time encoder, against the bit-at-a-time reference and against generated code.

use bufr_dynamic::{Column, Compression, Decoder, Draft, Encoder, Input};
use bufr_runtime::{DataWriter, Decode, Encode, ErrorKind, Format, MessageWriter};
use bufr_tests::agree::Generated;
use bufr_tests::flat;
use bufr_tests::random::{self, Case};
use bufr_tests::reference::Style;

use crate::parse;

fn encoder() -> Encoder {
    Encoder::new().with_tables(random::tables())
}

#[test]
fn random_lists_give_the_octets_of_the_reference() {
    let mut encoder = encoder();
    for case in (0..400).map(Case::new) {
        let draft = encoder.edit(&case.message()).unwrap();
        assert!(encoder.encode(&draft).unwrap().as_bytes() == case.bytes, "{case}");

        let asked = encoder.encode_with(&case.header, &case.descriptors, case.subsets, |slot| {
            let subset = &draft.subsets[slot.subset()];
            if slot.is_new_reference() {
                subset.new_references[slot.index()].into()
            } else {
                subset.values[slot.index()].clone()
            }
        });
        assert!(asked.unwrap().as_bytes() == case.bytes, "{case}");
        if case.header.compressed || case.subsets == 1 {
            assert!(from_columns(&mut encoder, &draft) == case.bytes, "{case}");
        }
    }
}

/// Gives each column in the form that suits it best.
fn from_columns(encoder: &mut Encoder, draft: &Draft<'_>) -> Vec<u8> {
    let first = &draft.subsets[0];
    let at = |index: usize| draft.subsets.iter().map(move |subset| subset.values[index].clone());
    let inputs: Vec<Vec<_>> = (0..first.values.len()).map(|index| at(index).collect()).collect();
    let double = |input: &Input<'_>| match input {
        Input::Missing => Some(f64::NAN),
        Input::Number(number) if number.mantissa().abs() < 1 << 48 => Some(number.to_f64()),
        _ => None,
    };
    let doubles: Vec<Option<Vec<_>>> =
        inputs.iter().map(|column| column.iter().map(double).collect()).collect();
    let mut columns: Vec<_> =
        first.new_references.iter().copied().map(Column::NewReference).collect();
    for (index, (inputs, doubles)) in inputs.iter().zip(&doubles).enumerate() {
        let is_constant = inputs.iter().all(|input| *input == inputs[0]);
        columns.push(match doubles {
            _ if is_constant && index % 2 == 0 => Column::Constant(inputs[0].clone()),
            Some(doubles) => Column::Floats(doubles),
            None => Column::Values(inputs),
        });
    }
    let subsets = draft.subsets.len();
    encoder.encode_columns(&draft.header, &draft.descriptors, subsets, &columns).unwrap().to_vec()
}

#[test]
fn values_and_ties_survive_a_change_of_compression_or_edition() {
    let mut decoder = Decoder::new().with_tables(random::tables());
    let mut encoders = [Compression::AsStated, Compression::Never, Compression::WherePossible]
        .map(|compression| encoder().with_compression(compression));
    let mut switched = 0;
    for case in (400..700).map(|seed| Case::in_style(seed, Style::Loose)) {
        let message = case.message();
        let mut draft = Draft::from_decoded(&message, decoder.decode(&message).unwrap());
        draft.header.edition = 3 + u8::from(case.seed % 4 < 2);
        for encoder in &mut encoders {
            let written = parse(encoder.encode(&draft).unwrap().as_bytes());
            switched += usize::from(written.header().compressed != case.header.compressed);
            let decoded = decoder.decode(&written).unwrap();
            assert_eq!(flat::of_dynamic(decoded), case.values, "{case}");
            assert_eq!(flat::ties(decoded), case.ties, "{case}");
        }
    }
    assert!(switched > 170, "{switched}");
}

fn writes_as_generated_code<T: Generated + Decode + Encode>() {
    let mut encoder = Encoder::new();
    for bytes in crate::random::<T>(2) {
        let message = parse(&bytes);
        let mut draft = encoder.edit(&message).unwrap();
        for edition in [3, 4] {
            draft.header.edition = edition;
            let generated = T::encode(&draft.header, &T::decode(&message).unwrap()).unwrap();
            let written = encoder.encode(&draft).unwrap();
            assert!(written.as_bytes() == generated, "{}", std::any::type_name::<T>());
        }
    }
}

#[test]
fn bundled_templates_get_the_octets_that_generated_code_writes() {
    macro_rules! check {
        ($($template:ty),*) => { $(writes_as_generated_code::<$template>();)* };
    }
    bufr_templates::for_each_template!(check);
}

#[test]
fn packed_data_gets_the_sections_of_the_reference() {
    for case in (0..20).map(Case::new) {
        let data = case.message().data();
        let writer = MessageWriter::new(&case.header, &case.descriptors, case.subsets);
        assert!(writer.write(data).unwrap() == case.bytes, "{case}");

        let needed = writer.len_with(data.len());
        let mut buffer = vec![0xff; needed];
        assert_eq!(writer.write_to_slice(data, &mut buffer), Ok(needed));
        assert!(buffer == case.bytes, "{case}");
        let error = writer.write_to_slice(data, &mut buffer[1..]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::BufferTooSmall { needed, available: needed - 1 });
    }
}

#[test]
fn a_raw_value_that_is_too_wide_is_refused_and_leaves_the_data_alone() {
    let mut data = DataWriter::new();
    data.number(0b101, 3).unwrap();
    assert!(data.number(8, 3).is_err());
    assert_eq!(data.number_column(&[1, 8], Format::new(3, 0, 0)).unwrap_err().subset(), Some(1));
    assert_eq!(
        data.double_column(&[1.0, 7.0], Format::new(3, 0, 0)).unwrap_err().subset(),
        Some(1)
    );
    assert!(data.text_column(&[[b'a'; 64], [b'b'; 64]].concat(), 64).is_err());
    assert_eq!((data.len_bits(), data.as_bytes()), (3, &[0b1010_0000][..]));
}

#[test]
fn long_columns_and_reused_buffers_give_the_octets_of_generated_code() {
    use bufr_templates::gnss::Observation;

    let mut encoder = Encoder::new();
    let few = crate::decode::<Observation>(crate::NETWORK);
    for count in [1100, 37, 513] {
        let subsets: Vec<_> = few.iter().copied().cycle().take(count).collect();
        let generated = crate::encode(&subsets, true);
        let draft = encoder.edit(&parse(&generated)).unwrap();
        assert!(encoder.encode(&draft).unwrap().as_bytes() == generated, "{count}");
        assert!(from_columns(&mut encoder, &draft) == generated, "{count}");
    }
}
