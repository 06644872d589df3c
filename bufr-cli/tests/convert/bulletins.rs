//! Times, sizes, origins and sequence files of bulletins.

use std::time::{Duration, SystemTime};

use bufr_formats::cost::{Sample, Slant, Station};
use bufr_runtime::{DateTime, Decode, gts, messages};
use bufr_templates::gnss::Observation;

use crate::scratch::{COST, Scratch, profile};

const NOON: DateTime = DateTime::new(2024, 3, 1, 12, 0, 0);

/// A synthetic station with one sample.
fn station(id: &str, time: DateTime) -> Station {
    let mut sample = Sample::default();
    sample.time = time;
    sample.delay = Some(2400.0);
    let mut station = Station::new(id, "METO", 50.0, 4.0, time);
    station.status = Some(gts::Status::Operational);
    station.samples.push(sample);
    station
}

fn in_minutes(minutes: u64) -> DateTime {
    let time = SystemTime::now() + Duration::from_secs(60 * minutes);
    DateTime::from_timestamp(time.try_into().unwrap()).unwrap()
}

fn observations(bytes: &[u8]) -> Vec<Observation> {
    messages(bytes).flat_map(|message| Observation::decode(&message.unwrap()).unwrap()).collect()
}

#[test]
fn data_from_the_future_is_skipped_like_old_data() {
    let scratch = Scratch::new();
    scratch.write_stations(
        "b.dat",
        &[station("SOON", in_minutes(8)), station("LATE", in_minutes(30))],
    );
    let errors = scratch.run(1, "cost2bufr b.dat -g -o out");
    assert!(errors.contains("1 x sample more than 10 minutes in the future"), "{errors}");
    let sent = observations(&scratch.read("out"));
    assert_eq!(Vec::from_iter(sent.iter().map(Observation::station)), [Some("SOON")]);
    for flags in ["-g -t -1:00 -o out", "-o out"] {
        scratch.run(0, &format!("cost2bufr b.dat {flags}"));
        assert_eq!(observations(&scratch.read("out")).len(), 2);
    }

    let mut profiles = [profile(1, 5), profile(2, 5)];
    profiles[0].start = Some(in_minutes(8));
    profiles[1].start = Some(in_minutes(30));
    scratch.write_profiles("b.nc", &profiles);
    assert!(
        scratch.run(1, "ropp2bufr b.nc -g -o out").contains("1 x profile more than 10 minutes")
    );
    assert_eq!(scratch.headings("out").len(), 1);
}

#[test]
fn a_bulletin_has_the_time_of_its_earliest_observation() {
    let scratch = Scratch::new();
    let late = station("AAAA", DateTime { minute: 45, ..NOON });
    scratch.write_stations("b.dat", &[late, station("BBBB", DateTime { minute: 5, ..NOON })]);
    scratch.run(0, "cost2bufr b.dat -g -t -1:00 -o out");
    assert_eq!(scratch.headings("out"), ["001 ISXD14 EGRR 011205"]);
    let bytes = scratch.read("out");
    assert_eq!(messages(&bytes).next().unwrap().unwrap().header().time.minute, 5);
}

#[test]
fn large_ground_bulletins_get_a_warning_or_are_split() {
    let mut random = fastrand::Rng::with_seed(25_000);
    let mut stations =
        Vec::from_iter((0..200).map(|number| station(&format!("S{number:03}"), NOON)));
    for station in &mut stations {
        for _ in 0..24 {
            let mut slant = Slant::default();
            slant.prn = Some(random.u16(1..33));
            slant.delay = Some(f64::from(random.u16(2400..4200)));
            slant.azimuth = Some(f64::from(random.u16(..360)));
            slant.elevation = Some(f64::from(random.u16(35..90)));
            station.samples[0].slants.push(slant);
        }
    }
    let scratch = Scratch::new();
    scratch.write_stations("b.dat", &stations);
    let errors = scratch.run(0, "cost2bufr b.dat -g -t -1:00 -o whole");
    assert!(errors.contains("1 x bulletin above the advised 25000 octets"), "{errors}");
    let whole = scratch.read("whole");
    scratch.run(0, "cost2bufr b.dat -o bare");

    // A limit of exactly its length leaves the bulletin whole, and one octet less does not.
    for (limit, count) in [(whole.len(), 1), (whole.len() - 1, 2), (whole.len() / 3, 4)] {
        scratch.run(0, &format!("cost2bufr b.dat -g -t -1:00 --max-size {limit} -o split"));
        let split = scratch.read("split");
        let mut starts = Vec::from_iter(gts::bulletins(&split).map(|it| it.unwrap().offset));
        assert_eq!(starts.len(), count);
        starts.push(split.len());
        assert!(starts.windows(2).all(|pair| pair[1] - pair[0] <= limit), "{starts:?}");
        assert_eq!(observations(&split), observations(&whole));
    }
}

#[test]
fn large_occultations_get_a_warning_or_are_left_out() {
    let scratch = Scratch::new();
    scratch.write_profiles("b.nc", &[profile(1, 1000), profile(2, 10)]);
    let errors = scratch.run(0, "ropp2bufr b.nc -p 0 -g -t -1:00 -o out");
    assert!(errors.contains("1 x bulletin above the advised 25000 octets"), "{errors}");
    scratch.run(0, "ropp2bufr b.nc -p 0 -g -t -1:00 --max-size 50000 -o out");
    let errors = scratch.run(2, "ropp2bufr b.nc -p 0 -g -t -1:00 --max-size 25000 -o out");
    assert!(errors.contains("but --max-size is 25000; thin it with -p"), "{errors}");
    assert_eq!(scratch.headings("out"), ["001 IUTA14 EKMI 291202"]);
}

#[test]
fn each_ground_centre_has_the_origin_of_the_specification() {
    let scratch = Scratch::new();
    scratch.write_stations("b.dat", &[station("AAAA", NOON)]);
    let origin_of = |flags: &str| {
        scratch.run(0, &format!("cost2bufr b.dat -g -t -1:00 -o out --centre {flags}"));
        scratch.headings("out")[0][11..15].to_owned()
    };
    let centres = ["78", "74", "99", "94", "88", "82", "59", "60", "95", "85", "80", "89"];
    assert_eq!(
        centres.map(origin_of).join(" "),
        "EDZW EGRR EHDB EKCH ENMI ESWI KBOU KWBC LERT LFPW LIIB OKPR"
    );
    scratch.write(
        "mine.toml",
        "[centres]\nDMI = { centre = 94, icao = \"EKMI\" }\n[ground_origins]\nLEMM = [214]",
    );
    assert_eq!(["94 --codes mine.toml", "214 --codes mine.toml"].map(origin_of), ["EKMI", "LEMM"]);
}

#[test]
fn unusual_parts_of_a_heading_get_a_warning() {
    let scratch = Scratch::new();
    for command in ["cost2bufr a.dat", "ropp2bufr a.nc"] {
        let run = |flags| scratch.run(0, &format!("{command} -g -t -1:00 -o out {flags}"));
        assert!(run("--bbb XYZ").contains("--bbb XYZ is none of RRx, CCx and AAx"));
        assert!(run("--origin 1234").contains("--origin 1234 is not an ICAO"));
        assert!(scratch.headings("out")[0].contains(" 1234 "));
        assert!(!run("--origin lfpw --bbb aab").contains("warning"));
    }
    let mut spire = profile(1, 5);
    spire.processing.processing_centre = "0178".into();
    scratch.write_profiles("b.nc", &[spire]);
    assert!(scratch.run(0, "ropp2bufr b.nc -g -t -1:00").contains("origin ZZZZ; give --origin"));
}

#[test]
fn a_sequence_file_that_cannot_be_written_costs_no_bulletin() {
    let scratch = Scratch::new();
    for command in ["cost2bufr a.dat", "ropp2bufr a.nc"] {
        let errors = scratch.run(1, &format!("{command} -g -t -1:00 -s absent/seq -o out"));
        assert!(errors.contains("absent/seq: cannot record the sequence number"), "{errors}");
        assert!(scratch.headings("out")[1].starts_with("002 "));
    }
}

/// The owner belongs to the inode, and a folder whose time stands still has not been written to.
#[cfg(unix)]
#[test]
fn the_sequence_file_is_written_in_place() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt};

    let scratch = Scratch::new();
    let folder = scratch.path("state");
    fs::create_dir(&folder).unwrap();
    scratch.write("state/seq", "  41 was the last\n");
    fs::set_permissions(&folder, Permissions::from_mode(0o555)).unwrap();
    let marks = || {
        let inode = scratch.path("state/seq").metadata().unwrap().ino();
        (inode, folder.metadata().unwrap().modified().unwrap())
    };
    let before = marks();
    scratch.run(0, "ropp2bufr a.nc -g -t -1:00 -s state/seq -o out");
    assert_eq!(marks(), before);
    assert_eq!(scratch.text("state/seq"), "044\n");
    fs::set_permissions(&folder, Permissions::from_mode(0o755)).unwrap();
}

#[test]
fn what_would_fail_check_is_written_with_a_warning() {
    let scratch = Scratch::new();
    scratch.write("humid.dat", COST.replace("  86.0", " 104.0"));
    let mut profiles = [profile(1, 5), profile(2, 5)];
    profiles[0].pcd = Some(1);
    profiles[1].level2a.swap(1, 2);
    scratch.write_profiles("summary.nc", &profiles[..1]);
    scratch.write_profiles("order.nc", &profiles[1..]);
    for (command, rule) in [
        ("cost2bufr humid.dat", "impossible-value"),
        ("ropp2bufr summary.nc", "summary-flag"),
        ("ropp2bufr order.nc", "level-order"),
    ] {
        let errors = scratch.run(0, &format!("{command} -o out"));
        assert!(errors.contains(&format!("fails `bufr check` ({rule})")), "{errors}");
        scratch.run(1, "check out");
    }
}
