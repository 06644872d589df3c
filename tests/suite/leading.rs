//! Optional descriptors before a template.

use bufr_runtime::columns::Columns;
use bufr_runtime::{Decode, Descriptor, Encode, ErrorKind, Leading, LeadingValue, View};
use bufr_templates::ro::{Occultation, OccultationColumns};

use crate::{decode, encode, header, parse, random, values};

const SUB_IDENTIFIER: Descriptor = Descriptor::new(0, 1, 16);
const INSTRUMENT_TYPE: Descriptor = Descriptor::new(0, 2, 6);

/// For each subset, `descriptors` with values that tell the subset and the place apart.
fn numbered(descriptors: &[Descriptor], subsets: usize) -> Vec<Leading> {
    let of_subset = |subset: usize| {
        let mut leading = Occultation::leading(descriptors).unwrap();
        for (place, &descriptor) in descriptors.iter().enumerate() {
            let value = (20 * place + subset) as i64;
            leading.set(descriptor, LeadingValue::Number(value.into())).unwrap();
        }
        leading
    };
    (0..subsets).map(of_subset).collect()
}

#[test]
fn every_way_of_reading_steps_over_leading_values() {
    let orders: [&[Descriptor]; 3] =
        [&[SUB_IDENTIFIER], &[SUB_IDENTIFIER, INSTRUMENT_TYPE], &[INSTRUMENT_TYPE, SUB_IDENTIFIER]];
    for (plain, order) in random::<Occultation>(6).zip(orders.into_iter().cycle()) {
        let header = *parse(&plain).header();
        let subsets = decode::<Occultation>(&plain);
        let leading = numbered(order, subsets.len());
        let bytes = Occultation::encoder(&header).leading(&leading).encode(&subsets).unwrap();
        let message = parse(&bytes);

        // The run-time decoder shares no code with the packers.
        let expected = subsets.iter().enumerate().map(|(index, subset)| {
            let own = values(&encode(std::slice::from_ref(subset), false));
            let before = (0..order.len()).map(|place| format!("{} ", 20 * place + index));
            before.collect::<String>() + &own
        });
        assert_eq!(values(&bytes), expected.collect::<Vec<_>>().join(" "));

        assert!(Occultation::fit(&message).unwrap().leading().eq(order.iter().copied()));
        assert_eq!(Occultation::decode_leading(&message).unwrap(), leading);
        assert_eq!(decode::<Occultation>(&bytes), subsets);
        let last = Occultation::decode_subset(&message, subsets.len() - 1).unwrap();
        assert_eq!(last.as_ref(), subsets.last());
        for (view, subset) in Occultation::views(&message).unwrap().zip(&subsets) {
            assert_eq!(view.surface_pressure(), subset.surface_pressure);
            let heights = subset.refractivity_levels.iter().map(|level| level.height);
            assert!(view.refractivity_levels().map(|level| level.height()).eq(heights));
        }
        let mut columns = OccultationColumns::default();
        columns.append(&message).unwrap();
        assert_eq!(decode::<Occultation>(&columns.encode(&header).unwrap()), subsets);
    }
}

#[test]
fn section_1_states_a_version_that_has_the_leading_descriptors() {
    let encoder = Occultation::encoder(&header::<Occultation>(false));
    let leading = numbered(&[SUB_IDENTIFIER], 1);
    let bytes = encoder.leading(&leading).encode(&[Occultation::default()]).unwrap();
    let version = parse(&bytes).header().master_version;
    assert!(bufr_tables::Tables::wmo(version).element(SUB_IDENTIFIER).is_some());
    assert!(bufr_tables::Tables::wmo(version - 1).element(SUB_IDENTIFIER).is_none());
}

#[test]
fn a_plain_message_has_empty_leading_values() {
    let bytes = encode(&[Occultation::default()], false);
    assert_eq!(Occultation::decode_leading(&parse(&bytes)).unwrap(), [Leading::default()]);
}

#[test]
fn what_is_not_declared_is_refused() {
    let station = Descriptor::new(0, 1, 2);
    let refusal = |list: &[Descriptor]| Occultation::leading(list).unwrap_err().kind();
    assert_eq!(refusal(&[station]), ErrorKind::NotLeading { descriptor: station });
    assert_eq!(refusal(&[SUB_IDENTIFIER; 2]), ErrorKind::NotLeading { descriptor: SUB_IDENTIFIER });

    let mut leading = Occultation::leading(&[SUB_IDENTIFIER]).unwrap();
    let error = leading.set(SUB_IDENTIFIER, LeadingValue::Number(70_000_i64.into())).unwrap_err();
    assert_eq!(
        error.to_string(),
        "satellite_sub_identifier: 70000 is outside the range 0 to 65534"
    );

    let header = header::<Occultation>(false);
    let error = Occultation::encoder(&header).leading(&[leading; 2]).encode(&[]).unwrap_err();
    assert_eq!(error.to_string(), "leading: there are 2 items where 0 are expected");

    let twice = [SUB_IDENTIFIER, SUB_IDENTIFIER, Occultation::DESCRIPTORS[0]];
    let bytes = bufr_tests::reference::wrap(&twice, &header, 0, &[]);
    let error = Occultation::fit(&parse(&bytes)).unwrap_err();
    assert_eq!(error.to_string(), "another template: descriptor 2 is 001016, not 310026");
}
