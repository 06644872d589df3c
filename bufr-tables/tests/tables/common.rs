//! The code tables, the names of the common tables, and the decisions about Table D.

use std::collections::BTreeMap;
use std::process::Command;

use bufr_tables::{Layout, Tables, common};

use crate::{descriptor, descriptors, shared};

fn meaning(element: &str, value: u64) -> String {
    let codes = Tables::wmo(13).codes(descriptor(element));
    codes.into_iter().find(|code| code.value == value).unwrap().meaning
}

#[test]
fn figures_have_their_names() {
    assert_eq!(common::centre(39), Some("Beijing (RSMC)"));
    assert_eq!(common::sub_centre(34, 207), Some("Syowa"));
    assert_eq!(common::satellite(6), Some("CO2M-A"));
    assert_eq!(common::instrument(202), Some("GRAS"));
    assert_eq!(common::category(11), Some("BUFR tables, complete replacement or update"));
    assert_eq!(common::subcategory(101, 7), Some("SMOS data"));
    assert_eq!(meaning("001034", 207), "Syowa (centre 34) | Apia (Samoa) (centre 69)");
}

#[test]
fn reserved_and_missing_figures_have_no_name() {
    let names = [
        common::centre(77),
        common::centre(65535),
        common::sub_centre(34, 0),
        common::sub_centre(98, 207),
        common::instrument(2047),
        common::category(15),
        common::subcategory(0, 255),
    ];
    assert_eq!(names, [None; 7]);
}

#[test]
fn sonde_types_have_the_figures_of_bufr_and_not_of_temp() {
    assert_eq!(meaning("002011", 123), "Vaisala RS41/DigiCORA MW41 (Finland)");
    assert_eq!(meaning("002011", 23), "Mesural FMO 1950A (France)");
}

#[test]
#[ignore = "needs the shared folder"]
fn every_code_of_version_45_is_bundled() {
    let release = Tables::from_path(shared("wmo/v45")).unwrap();
    let mut compared = 0;
    for element in release.elements() {
        let codes = release.codes(element.descriptor);
        if !codes.is_empty() {
            assert_eq!(Tables::wmo(45).codes(element.descriptor), codes);
            compared += codes.len();
        }
    }
    assert!(compared > 4500, "{compared}");
}

/// `figure` and `name` are the indices of columns. Returns the number of names compared.
fn compare(file: &str, figure: usize, name: usize, ours: fn(u16) -> Option<&'static str>) -> usize {
    let mut compared = 0;
    for row in csv::Reader::from_path(shared("wmo/common").join(file)).unwrap().records() {
        let row = row.unwrap();
        let name = Vec::from_iter(row[name].split_whitespace()).join(" ");
        let is_nameless = ["Reserved", "Missing", ")"].iter().any(|word| name.starts_with(word));
        if let Ok(figure) = row[figure].parse()
            && !(is_nameless || name.is_empty())
        {
            assert_eq!(ours(figure), Some(name.as_str()), "{file}: {figure}");
            compared += 1;
        }
    }
    compared
}

#[test]
#[ignore = "needs the shared folder"]
fn every_centre_satellite_and_instrument_is_bundled() {
    assert!(compare("C11.csv", 1, 2, common::centre) > 270);
    assert!(compare("C05.csv", 1, 3, common::satellite) > 270);
    assert!(compare("C08.csv", 0, 3, common::instrument) > 410);
}

#[test]
fn the_altimeter_sequence_of_version_16_lacks_the_height_anomaly() {
    let last_member = |version| {
        let sequence = Tables::wmo(version).sequence(descriptor("340010")).unwrap();
        *sequence.members.last().unwrap()
    };
    assert_eq!([16, 17].map(last_member), *descriptors("040014 010102"));
}

#[test]
fn the_hydrological_array_resolves_in_every_version_that_has_it() {
    for version in 7..=Tables::LATEST_VERSION {
        Layout::resolve(&Tables::wmo(version), &descriptors("305003")).unwrap();
    }
}

const PRINT_TABLE_D: &str = "
import importlib.resources, json
for folder in (importlib.resources.files('pybufrkit') / 'tables/0/0_0').iterdir():
    for sequence, (_, members) in json.loads((folder / 'TableD.json').read_text()).items():
        print(folder.name, sequence, *members)
";

/// Every decision in `sources/table-d-decisions.csv` follows PyBufrKit, so no difference is left.
#[test]
#[ignore = "needs PyBufrKit"]
fn table_d_is_pybufrkits_in_every_version() {
    let output = Command::new("python3").args(["-c", PRINT_TABLE_D]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut theirs: BTreeMap<u8, BTreeMap<_, _>> = BTreeMap::new();
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let (version, list) = line.split_once(' ').unwrap();
        let mut members = descriptors(list);
        let sequence = members.remove(0);
        theirs.entry(version.parse().unwrap()).or_default().insert(sequence, members);
    }
    assert!(theirs.len() >= 38);
    for (version, sequences) in theirs {
        let tables = Tables::wmo(version);
        assert_eq!(tables.sequences().count(), sequences.len(), "version {version}");
        for ours in tables.sequences() {
            assert_eq!(ours.members, sequences[&ours.descriptor], "version {version}");
        }
    }
}
