use bufr_runtime::{Decode, messages};
use bufr_templates::gnss::Observation;

use crate::scratch::{COST, Scratch};

#[test]
fn the_closing_count_says_what_was_lost_and_why() {
    let scratch = Scratch::new();
    assert_eq!(
        scratch.run(0, "cost2bufr a.dat"),
        "bufr: wrote 2 messages with 5 observations to a.bufr; skipped 0; set 1 value to missing\n\
         bufr:   set to missing: 1 x slant delay is outside 1000 to 4276.6, which BUFR can hold\n"
    );
}

#[test]
fn headings_follow_status_and_extent_and_return_to_cost() {
    let scratch = Scratch::new();
    scratch.write("b.dat", COST.replacen("OPER", "DEMO", 1));
    scratch.run(0, "cost2bufr b.dat -gi -t -1:00 --bbb rra -o b.gts");
    let expected =
        ["001 ISXE14 EGRR 312330 RRA", "002 ISXD15 EGRR 312330 RRA", "003 ISXD15 EGRR 010000 RRA"];
    assert_eq!(scratch.headings("b.gts"), expected);
    assert!(scratch.read("b.gts").ends_with(b"7777\r\r\n\x0300000000"));
    scratch.run(0, "bufr2cost b.gts -o back.dat");
    assert_eq!(scratch.text("back.dat").matches("DEMO").count(), 2);
    assert!(scratch.run(3, "cost2bufr a.dat -g --centre 98").contains("give --origin"));
}

#[test]
fn old_data_makes_no_bulletin_and_leaves_no_stale_one() {
    let scratch = Scratch::new();
    scratch.write("out", "the last run's");
    scratch.run(3, "cost2bufr mistyped.dat -g -o out");
    assert_eq!(scratch.text("out"), "the last run's");
    assert!(
        scratch
            .run(1, "cost2bufr a.dat -g -s seq -o out")
            .contains("5 x sample older than the age limit")
    );
    assert_eq!(scratch.list(""), ["a.dat", "a.nc"]);
    scratch.run(0, "cost2bufr a.dat -g -t 999999:00 -o out");
}

#[test]
fn a_bad_station_or_file_does_not_stop_the_rest() {
    let scratch = Scratch::new();
    scratch.write("b.dat", COST.replace("59.660305", "59.6\x1b[2J"));
    let errors = scratch.run(2, "cost2bufr b.dat a.nc -o out");
    assert!(
        errors.contains("b.dat: line 4, column 4: station left out: unreadable latitude"),
        "{errors}"
    );
    assert!(
        errors.contains("a.nc: this netCDF file has neither") && !errors.contains('\x1b'),
        "{errors}"
    );
    assert_eq!(messages(&scratch.read("out")).map(|it| it.unwrap().subsets()).sum::<usize>(), 2);
}

#[test]
fn cost2cost_copies_names_and_diagnoses() {
    let scratch = Scratch::new();
    let name = "cost_h_o_202312312300_202401010059_mult_gfz_.dat";
    scratch.run(0, "cost2cost a.dat -o out/");
    assert_eq!(scratch.text(&format!("out/{name}")), COST);
    scratch.run(0, &format!("cost2cost --check-name out/{name}"));
    scratch.write(name, COST.replace("GFZ_", "BKG_").replace(" 1001.2", "10012.0"));
    let errors = scratch.run(1, &format!("cost2cost -D --check-name {name}"));
    assert!(
        errors.contains("line 15, column 47: pressure is outside 300 to 1200 (found 10012.0)"),
        "{errors}"
    );
    assert!(errors.contains("the file name has centre gfz_, but a block has bkg_"), "{errors}");
}

#[test]
fn names_from_a_file_stay_in_the_folder() {
    let scratch = Scratch::new();
    scratch.write(
        "b.dat",
        COST.replace("SYNA", "/../").replace("SYNB", "/../").replace("GFZ_", "../x"),
    );
    scratch.run(0, "cost2cost b.dat -o out/");
    assert_eq!(scratch.list("out"), ["cost_h_o_202312312300_202401010059_________x.dat"]);
}

#[test]
fn an_input_is_never_replaced() {
    let scratch = Scratch::new();
    for words in [
        "cost2cost a.dat -o ./a.dat",
        "cost2bufr a.dat -o a.dat",
        "cost2bufr a.dat -g -t -1:00 -s a.dat",
    ] {
        assert!(scratch.run(3, words).contains("is also an input"));
    }
    scratch.run(3, "cost2bufr a.dat -g -t -1:00 -s same -o ./same");
    assert_eq!((scratch.text("a.dat").as_str(), scratch.list("").len()), (COST, 2));
}

#[test]
fn sequence_numbers_go_on_and_wrap() {
    let scratch = Scratch::new();
    let numbers = |status| {
        scratch.run(status, "cost2bufr a.dat -g -t -1:00 -s seq -o out");
        Vec::from_iter(scratch.headings("out").iter().map(|line| line[..3].to_owned())).join(" ")
    };
    assert_eq!([numbers(1), numbers(0)], ["001 002", "003 004"]);
    scratch.write("seq", " 998\r\n");
    assert_eq!([numbers(0), scratch.text("seq")], ["999 001", "001\n"]);
}

#[test]
fn runs_at_the_same_time_never_share_a_number() {
    let scratch = &Scratch::new();
    scratch.write("seq", "100");
    let mut numbers: Vec<u32> = std::thread::scope(|scope| {
        let run = |index| {
            scope.spawn(move || {
                scratch.run(0, &format!("cost2bufr a.dat -g -t -1:00 -s seq -o {index}"));
                scratch.headings(&format!("{index}"))
            })
        };
        let runs: Vec<_> = (0..16).map(run).collect();
        runs.into_iter()
            .flat_map(|run| run.join().unwrap())
            .map(|line| line[..3].parse().unwrap())
            .collect()
    });
    numbers.sort();
    assert_eq!((numbers, scratch.text("seq")), (Vec::from_iter(101..=132), "132\n".into()));
}

#[test]
fn long_station_names_go_to_bufr_and_back() {
    let scratch = Scratch::new();
    scratch.write("b.dat", COST.replace("SYNA", "SYNA00NOR"));
    scratch.run(0, "cost2bufr b.dat -o b.bufr");
    let bytes = scratch.read("b.bufr");
    let observations = Observation::decode(&messages(&bytes).last().unwrap().unwrap()).unwrap();
    assert_eq!(observations[0].name.get(), Some("SYNA00NOR-GFZ_"));

    scratch.write("last.bufr", messages(&bytes).last().unwrap().unwrap().as_bytes());
    scratch.run(0, "bufr2cost last.bufr --status oper -o out/");
    let name = "out/cost_h_o_202401010000_202401010059_syna00nor_gfz_.dat";
    assert!(scratch.text(name).contains("\nSYNA00NOR XXXXXXXXX"));
    scratch.run(0, &format!("cost2cost --check-name {name}"));
    scratch.run(0, "cost2cost b.dat -o copy.dat");
    assert!(scratch.text("copy.dat").contains("\nSYNA00NOR XXXXXXXXX      Synthetic North [NO]\n"));
}
