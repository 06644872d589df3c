//! Structs, columns and views against one another and against `bufr-dynamic`. Three octets choose
//! the template, the compression and the number of subsets; the rest is Section 4.

#![no_main]

use std::cell::RefCell;

use bufr_dynamic::Decoder;
use bufr_runtime::{Decode, Message, View};
use bufr_templates::{gnss::Observation, rass::Profile, ro::Occultation};
use bufr_tests::{agree::Subject, constructs, reference};

const BUNDLED: [Subject; 3] =
    [Subject::of::<Occultation>(), Subject::of::<Observation>(), Subject::of::<Profile>()];

thread_local! {
    static DECODER: RefCell<Decoder> = RefCell::new(Decoder::new());
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [template, flags, subsets, data @ ..] = bytes else { return };
    let subject =
        BUNDLED.iter().chain(constructs::ALL).cycle().nth(usize::from(*template)).unwrap();
    let mut header = subject.header;
    header.compressed = flags & 1 == 1;
    let bytes = reference::wrap(subject.descriptors, &header, usize::from(*subsets % 20), data);
    let message = Message::parse(&bytes).unwrap().with_max_values(100_000);
    DECODER.with_borrow_mut(|decoder| subject.check_damaged(&message, decoder));
    check_views(&message);
});

fn check_views(message: &Message<'_>) {
    let viewed = Occultation::views(message).ok().map(|views| {
        let angles = |level: bufr_templates::ro::BendingLevelView<'_>| {
            level.signals().map(|signal| signal.bending_angle()).collect::<Vec<_>>()
        };
        views
            .map(|view| {
                (
                    view.bending_levels().flat_map(angles).collect::<Vec<_>>(),
                    view.surface_confidence(),
                )
            })
            .collect::<Vec<_>>()
    });
    let decoded = Occultation::decode(message).ok().map(|all| {
        let angles = |whole: &Occultation| {
            whole
                .bending_levels
                .iter()
                .flat_map(|level| &level.signals)
                .map(|signal| signal.bending_angle)
                .collect()
        };
        all.iter().map(|whole| (angles(whole), whole.surface_confidence)).collect()
    });
    assert_eq!(viewed, decoded);

    let viewed = Observation::views(message)
        .ok()
        .map(|views| views.map(|view| (view.name(), view.zenith_wet_delay())).collect::<Vec<_>>());
    let decoded = Observation::decode(message)
        .ok()
        .map(|all| all.iter().map(|whole| (whole.name, whole.zenith_wet_delay)).collect());
    assert_eq!(viewed, decoded);
}
