use bufr_tables::{ElementKind, Layout, Tables};

use crate::{descriptor, descriptors, shared};

fn release(name: &str) -> Tables {
    Tables::from_path(shared("wmo").join(name)).unwrap()
}

fn assert_holds(bundled: &Tables, release: &Tables) {
    for element in release.elements() {
        let ours = bundled.element(element.descriptor).unwrap();
        assert!(ours.is_stored_like(&element), "{ours:?} is not {element:?}");
    }
    for sequence in release.sequences() {
        assert_eq!(bundled.sequence(sequence.descriptor).unwrap().members, sequence.members);
    }
}

#[test]
#[ignore = "needs the shared folder"]
fn version_45_is_wmos_release() {
    let (bundled, release) = (Tables::wmo(45), release("v45"));
    assert_eq!((release.elements().count(), release.sequences().count()), (1855, 660));
    assert_holds(&bundled, &release);
    assert_holds(&release, &bundled);
    for element in ["033038", "033039", "008023", "008060"] {
        assert_eq!(bundled.codes(descriptor(element)), release.codes(descriptor(element)));
    }
}

#[test]
#[ignore = "needs the shared folder"]
fn version_18_holds_the_release_in_the_older_columns() {
    let release = release("v18");
    assert_eq!((release.elements().count(), release.sequences().count()), (1433, 456));
    assert_holds(&Tables::wmo(18), &release);
}

#[test]
fn a_version_that_is_not_bundled_gives_the_next_or_the_newest() {
    assert_eq!([0, 2, 4, 13, 47, 255].map(|it| Tables::wmo(it).version()), [2, 2, 6, 13, 46, 46]);
    assert_eq!(Tables::versions().count(), 42);
}

#[test]
fn a_version_lacks_later_entries_unless_it_falls_back() {
    let wigos = descriptor("001128");
    assert_eq!(Tables::wmo(13).element(wigos), None);
    assert_eq!(Tables::wmo(13).with_fallback().element(wigos).unwrap().width_bits, 128);
    assert_eq!(
        Tables::wmo(13).with_fallback().element(descriptor("014028")).unwrap().width_bits,
        16
    );
}

#[test]
fn the_occultation_has_one_layout_from_version_7() {
    let layout = |version| Layout::resolve(&Tables::wmo(version), &descriptors("310026"));
    let same: Vec<u8> = Tables::versions().filter(|&it| layout(it) == layout(46)).collect();
    assert_eq!(same, Vec::from_iter(7..=46));
}

#[test]
fn every_sequence_of_the_newest_version_resolves() {
    let tables = Tables::default();
    assert!(tables.sequences().count() > 650);
    for sequence in tables.sequences() {
        Layout::resolve(&tables, &[sequence.descriptor]).unwrap();
    }
}

#[test]
fn common_code_tables_are_code_tables() {
    for element in descriptors("001032 001033 001034 001035 008046 040056") {
        assert_eq!(Tables::default().element(element).unwrap().kind, ElementKind::Code);
    }
}

#[test]
fn local_tables_belong_to_one_centre_and_survive_a_change_of_version() {
    let local = descriptor("001211");
    assert_eq!(Tables::wmo(13).element(local), None);
    assert!(Tables::wmo(13).with_local(97, 0, 1).is_none());
    assert!(
        Tables::wmo(13).with_local(98, 0, 1).unwrap().with_version(30).element(local).is_some()
    );
}

#[test]
fn eumetsat_has_other_local_tables_with_master_version_19() {
    let at_18 = Tables::wmo(18).with_local(254, 0, 1).unwrap();
    let local =
        |tables: Tables| Vec::from_iter(tables.elements().filter(|it| it.descriptor.is_local()));
    assert_ne!(local(at_18.with_version(19)), local(at_18.clone()));
    assert_eq!(local(at_18.with_version(20)), local(at_18));
}

#[test]
fn near_matches_include_swapped_digits() {
    assert!(Tables::default().near_matches(descriptor("310206")).contains(&descriptor("310026")));
}
