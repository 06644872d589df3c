use bufr_formats::Effect;
use bufr_formats::cost::{self, Finding, Reader, Station};
use bufr_runtime::DateTime;
use bufr_runtime::gts::Status;

pub const FILE: &str = include_str!("../data/synthetic_v22a.dat");

pub fn read(file: impl AsRef<[u8]>) -> (Vec<Station>, Vec<Finding>) {
    let blocks: Vec<_> = Reader::new(file.as_ref()).map_while(Result::ok).collect();
    let stations = blocks.iter().filter_map(|block| block.station.clone()).collect();
    (stations, blocks.into_iter().flat_map(|block| block.findings).collect())
}

/// The stations after one edit, and the one finding that it causes.
fn edited(from: &str, to: &str) -> (Vec<Station>, Finding) {
    assert!(FILE.contains(from));
    let (stations, mut findings) = read(FILE.replacen(from, to, 1));
    assert_eq!(findings.len(), 1, "{findings:#?}");
    (stations, findings.remove(0))
}

#[test]
fn reads_every_field() {
    let (stations, findings) = read(FILE);
    assert_eq!(findings, []);
    let station = &stations[0];
    assert_eq!((station.status, station.flags), (Some(Status::Operational), Some(0xf5)));
    assert_eq!(
        [&station.site, &station.antenna, &station.meteorology],
        ["Synthetic North [NO]", "ANTENNA 2 NONE", "OBS/LOCAL"]
    );
    assert_eq!(
        (station.centre_id(), station.latitude, station.geoid_height),
        ("GFZ_", 59.660305, Some(94.5))
    );
    let [first, second, third] = &station.samples[..] else { panic!("expected three samples") };
    assert_eq!(
        [first.delay, first.wet_delay, first.pressure, first.east_gradient],
        [2387.9, 112.4, 1001.3, 1.07].map(Some)
    );
    let wide = first.slants[2];
    assert_eq!((wide.constellation, wide.prn, wide.delay), (Some('E'), Some(11), Some(13580.2)));
    assert_eq!((second.north_gradient, second.electron_content), (Some(-9.99), None));
    assert_eq!((third.time, third.flags), (DateTime::new(2024, 1, 1, 0, 0, 0), None));
}

#[test]
fn reads_the_old_versions() {
    let file = include_str!("../data/synthetic_v20.dat");
    for file in [file.into(), file.replace("V2.0", "V1.0")] {
        let (stations, findings) = read(file);
        assert_eq!(findings, []);
        let station = &stations[0];
        let sample = &stations[0].samples[0];
        assert_eq!(
            (station.status, station.geoid_height, station.marker_height),
            (None, Some(490.87), None)
        );
        assert_eq!((sample.north_gradient, sample.slants[0].prn), (None, Some(5)));
        assert!((sample.electron_content.unwrap() - 19.9986).abs() < 1e-4);
    }
}

#[test]
fn the_way_a_file_is_saved_changes_nothing() {
    let utf16 = format!("\u{feff}{FILE}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let trimmed: Vec<_> = FILE.lines().map(str::trim_end).collect();
    let texts = [
        format!("\u{feff}{FILE}\x1a"),
        FILE.replace('\n', "\r\n"),
        FILE.replace('\n', "\r"),
        FILE.replace('\n', "\n\n"),
        FILE.replace("0000002C", "0000002c").replace("DEC", "Dec"),
        FILE.replace("G005", "G 5 ").replace("E011", "E 11"),
        FILE.replace(&"-".repeat(100), ""),
        trimmed.join("\n"),
    ];
    for file in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_eq!(read(&file), read(FILE), "{}", file.escape_ascii());
    }
    let latin1: Vec<_> =
        FILE.replace("North", "Nörth").chars().map(|letter| letter as u8).collect();
    let (stations, findings) = read(latin1);
    assert_eq!((stations[0].site.as_str(), findings[0].line), ("Synthetic Nörth [NO]", 2));
}

#[test]
fn a_value_out_of_range_becomes_missing() {
    for (bad, detail) in [(" 9387.9", "found 9387.9"), ("    NaN", "found NaN")] {
        let (stations, finding) = edited(" 2387.9", bad);
        assert_eq!((finding.line, finding.effect, &*finding.detail), (10, Effect::Missing, detail));
        assert_eq!(
            (stations[0].samples[0].delay, stations[0].samples[0].wet_delay),
            (None, Some(112.4))
        );
    }
}

#[test]
fn damage_costs_only_its_own_part() {
    let (stations, finding) = edited("2389.3", "23x9.3");
    let words = r#"line 15, column 20: sample left out: unreadable zenith total delay (expected a number, found "23x9.3")"#;
    assert_eq!((finding.to_string().as_str(), stations[0].samples.len()), (words, 2));

    let (stations, finding) = edited("E01113580.2", "E011 3580.2 1");
    assert_eq!((finding.line, stations[0].samples[0].slants.len()), (14, 2));

    let (stations, finding) = edited("59.660305", "99.660305");
    assert_eq!((finding.line, finding.column, finding.effect), (4, 4, Effect::Error));
    assert_eq!(stations, read(FILE).0[1..]);

    let (stations, finding) = edited("COST-716", "COST-71");
    assert_eq!((finding.effect, stations.len()), (Effect::Error, 1));
}

#[test]
fn wrong_counts_and_disorder_are_told() {
    assert_eq!(edited("   3\nG005", "   4\nG005").1.detail, "4 stated, 3 found");
    assert_eq!(edited("F5\n   3", "F5\n   2").1.detail, "2 stated, 3 found");
    let (stations, finding) = edited(" 23 45  0", " 23 15  0");
    assert_eq!((finding.effect, stations[0].samples[1].time.day), (Effect::Warning, 31));
}

#[test]
fn a_file_cut_short_gives_no_wrong_value() {
    let whole = read(FILE).0;
    for len in 0..FILE.len() {
        let (stations, findings) = read(&FILE[..len]);
        for (station, expected) in stations.iter().zip(&whole) {
            for (sample, expected) in station.samples.iter().zip(&expected.samples) {
                let mut expected = expected.clone();
                expected.slants.truncate(sample.slants.len());
                assert_eq!(*sample, expected, "{len}");
            }
            assert!(station == expected || !findings.is_empty(), "{len}");
        }
    }
}

#[test]
fn what_survives_damage_can_be_written_and_read_again() {
    let mut random = fastrand::Rng::with_seed(716);
    for _ in 0..2000 {
        for station in read(crate::damaged(FILE.as_bytes(), &mut random)).0 {
            let mut written = Vec::new();
            if cost::write(&station, &mut written).is_ok() {
                let times =
                    |station: &Station| Vec::from_iter(station.samples.iter().map(|it| it.time));
                assert_eq!(
                    read(&written).0.first().map(times),
                    Some(times(&station)),
                    "{station:?}"
                );
            }
        }
    }
}

#[test]
fn refuses_to_write_what_would_be_misread() {
    let fault = |edit: fn(&mut Station)| {
        let mut station = read(FILE).0.remove(0);
        let mut written = Vec::new();
        edit(&mut station);
        let error = cost::write(&station, &mut written).unwrap_err().to_string();
        assert_eq!(written, b"");
        error
    };
    assert!(
        fault(|it| it.samples[0].pressure = Some(100_130.0)).ends_with("does not fit 7 columns")
    );
    assert!(fault(|it| it.samples[2].time.day = 5).ends_with("needs a block of its own"));
    assert!(Reader::new(&b"BUFR"[..]).next().unwrap().is_err());
}

#[test]
fn writing_rounds_half_away_from_zero() {
    let mut station = read(FILE).0.remove(0);
    let mut written = Vec::new();
    let sample = &mut station.samples[0];
    sample.delay = Some(2400.25);
    sample.north_gradient = Some(-0.005);
    sample.east_gradient = Some(-0.004);
    cost::write(&station, &mut written).unwrap();
    let line = "0000002C 2400.3    2.1  112.4   17.6 1001.3  271.4   86.0  -0.01   0.00";
    assert!(String::from_utf8(written).unwrap().contains(line));
}
