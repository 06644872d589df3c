//! Other producers' delays, and station lists.

use bufr_runtime::{Decode, messages};
use bufr_templates::gnss::Observation;

use crate::scratch::Scratch;

const SINEX: &str = include_str!("../../../bufr-formats/tests/data/synthetic_v200.tro");
const LIST: &str = include_str!("../../../bufr-formats/tests/data/synthetic_stations.csv");

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.tro", SINEX);
    scratch.write("list.csv", LIST);
    scratch
}

#[test]
fn sinex_gives_the_same_messages_directly_and_through_cost() {
    let scratch = scratch();
    scratch.run(0, "sinex2cost a.tro --stations list.csv --analysis-centre rob_ -o b.dat");
    scratch.run(0, "cost2bufr b.dat -o through");
    scratch.run(0, "cost2bufr a.tro --stations list.csv --analysis-centre rob_");
    let direct = scratch.read("a.bufr");
    assert_eq!(direct, scratch.read("through"));
    let message = messages(&direct).next().unwrap().unwrap();
    assert_eq!(message.header().sub_centre, 37);
    assert_eq!(Observation::decode(&message).unwrap()[0].name.get(), Some("AAAA00CHE-ROB_"));
}

#[test]
fn a_station_list_is_an_input_with_its_own_faults() {
    let scratch = scratch();
    let errors = scratch.run(0, "sinex2cost a.tro -o out");
    assert!(errors.contains("set to missing: 1 x no height above sea level"), "{errors}");
    scratch.run(3, "sinex2cost a.tro --stations list.csv -o list.csv");
    assert_eq!(scratch.text("list.csv"), LIST);
    let errors = scratch.run(3, "sinex2cost a.tro --stations a.dat -o out");
    assert!(errors.contains("cannot read the station list a.dat: no line names"), "{errors}");

    scratch.write("moved.csv", LIST.replace("47.25", "47.251"));
    scratch.run(0, "sinex2cost a.tro --stations moved.csv -o out");
    let errors =
        scratch.run(1, "sinex2cost a.tro --stations moved.csv --position-tolerance 50 -o out");
    assert!(errors.contains("111 m apart"), "{errors}");
}

#[test]
fn each_converter_refuses_the_files_of_another() {
    let scratch = scratch();
    for (command, words) in [
        ("ucar2cost a.tro", "it is SINEX_TRO, not SuomiNet netCDF"),
        ("noaa2cost a.nc", "neither SuomiNet's variable"),
        ("sinex2cost list.csv", "it does not start with %=TRO"),
    ] {
        let errors = scratch.run(3, command);
        assert!(errors.contains(words), "{errors}");
    }
    assert!(scratch.run(0, "cost2cost a.tro a.dat -o out").contains("4 station blocks"));
}

#[test]
fn a_plot_needs_no_positions() {
    let scratch = scratch();
    scratch.write("bare.tro", SINEX.replace("SITE/", "OTHER/"));
    assert!(scratch.run(2, "cost2bufr bare.tro").contains("no position, which a station list"));
    scratch.run(0, "plot bare.tro -o out.svg");
    assert!(scratch.text("out.svg").contains("BBBB00ARG-GFZ"));
}
