//! Synthetic tables in the forms of OPERA, NCEP and ecCodes' trees.

use std::fs;

use bufr_tables::select::Name;
use bufr_tables::{ElementKind, Layout, TableErrorKind, Tables};
use tempfile::TempDir;

use crate::{descriptor, descriptors};

const OPERA_B: &[u8] = b"# Local elements\r\n\
    0;02;250;Scan kind;Code-Table;0;0;4\r\n\
    \r\n\
    stray text; with a semicolon\r\n\
    \x200; 21;250 ; \xc9cho \"level ; dB ;1;\x9640;10;dB;1;4\r\n\
    0;1;250;\"Site; \"\"short\"\"\";CCITT IA;0;0;24\r\n\
    0;2;251;Mode; de balayage;Table de code;0;0;3\r\n\
    0;2;252;D\xc3\xa9fauts;Flag-Table;0;0;5\r\n";

const OPERA_D: &str = "# Scan\n 3;21;250;  0;02;250\n  ;  ;   ;  0;21;250\n\n\
    ;;;;;;(Site)\n3;1;250;0;1;250;A remark that runs\n10 minutes on\n(2)\n;;;3;21;250;\n;;;;;;\n";

const NCEP_B: &str = "Table B LOC |  0 | 7 |  1\n#\n# F-XX-YYY | SCALE\n\
    0-12-250 |  2 | -100 | 16 | K          | SKNT ;   ; Skin temperature; raw\n\
    0-02-250 |  0 |    0 |  4 | Code table | .MODE ; ; Mode\nEND\n0-12-251 | 0 | 0 | 8 | K | X ;;\n";

const NCEP_D: &str = "Table D LOC | 0 | 7 | 1\n\n  3-61-001 | SKIN ; ; Skin report\n\
    | 0-02-250 > | Mode\n    | 0-12-250   | Skin\n\nEND\n";

const NCEP_F: &str = "Table F LOC | 0 | 7 | 1\n 0-02-250 | MODE ; CODE\n | 0-01-031=7\n\
    | 0 > | Manned\n | 1   | Automatic\nEND\n";

const ECCODES_HEADER: &str = "#code|abbreviation|type|name|unit|scale|reference|width\n";

fn folder<T: AsRef<[u8]>>(files: &[(&str, T)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }
    folder
}

fn load(folder: &TempDir) -> Tables {
    Tables::default().with_path(folder.path()).unwrap()
}

fn width(tables: &Tables, element: &str) -> Option<u16> {
    tables.element(descriptor(element)).map(|element| element.width_bits)
}

fn warned_lines(tables: &Tables) -> Vec<usize> {
    tables.warnings().iter().map(|warning| warning.line().unwrap()).collect()
}

#[test]
fn operas_elements_are_read_however_they_are_padded_encoded_and_spelled() {
    let tables = Tables::default().with_text(OPERA_B).unwrap();
    let facts = |text| {
        let it = tables.element(descriptor(text)).unwrap();
        (it.name.clone(), it.kind, it.scale, it.reference, it.width_bits)
    };
    assert_eq!(facts("002250"), ("Scan kind".into(), ElementKind::Code, 0, 0, 4));
    assert_eq!(facts("021250"), ("Écho \"level".into(), ElementKind::Number, 1, -40, 10));
    assert_eq!(facts("001250"), ("Site; \"short\"".into(), ElementKind::Text, 0, 0, 24));
    assert_eq!(facts("002251"), ("Mode; de balayage".into(), ElementKind::Code, 0, 0, 3));
    assert_eq!(facts("002252"), ("Défauts".into(), ElementKind::Flags, 0, 0, 5));
    assert_eq!(tables.warnings(), []);
}

#[test]
fn operas_sequences_go_on_past_remarks() {
    let tables = Tables::default().with_text(OPERA_D).unwrap();
    let facts = |text| {
        let sequence = tables.sequence(descriptor(text)).unwrap();
        (sequence.name.clone(), sequence.members.clone())
    };
    assert_eq!(facts("321250"), ("Scan".into(), descriptors("002250 021250")));
    assert_eq!(facts("301250"), ("Site".into(), descriptors("001250 321250")));
    assert_eq!(tables.warnings(), []);
}

#[test]
fn an_unreadable_member_costs_its_own_sequence_and_no_other() {
    for line in [";;;0;2x;250", ";;0;21;250", "0;21;250", ";;;0;21", ";;;0;64;1", "0 21 250"] {
        let text = format!("3;1;250;0;1;1\n{line}\n;;;0;1;2\n3;1;251;0;1;3\n");
        let tables = Tables::default().with_text(text).unwrap();
        assert_eq!(tables.sequence(descriptor("301250")), None, "{line}");
        assert_eq!(tables.fault_of(descriptor("301250")).unwrap().line(), Some(2));
        assert_eq!(tables.sequence(descriptor("301251")).unwrap().members, descriptors("001003"));
    }
    for line in ["3;1;25l;0;1;2", "3;1;251;lost"] {
        let text = format!("3;1;250;0;1;1\n{line}\n;;;0;1;3\n");
        let tables = Tables::default().with_text(text).unwrap();
        assert_eq!(tables.sequence(descriptor("301250")).unwrap().members, descriptors("001001"));
        assert_eq!(warned_lines(&tables), [2]);
    }
}

#[test]
fn an_unreadable_override_hides_the_entry_beneath() {
    let folder = folder(&[("localtabb_85_1.csv", "0;2;250;A;K;0;0;4\n0;12;101;T;K;2;0;l7\n")]);
    let tables = load(&folder);
    assert_eq!(warned_lines(&tables), [2]);
    Layout::resolve(&tables, &descriptors("002250 012001")).unwrap();
    let error = Layout::resolve(&tables, &descriptors("012101")).unwrap_err().to_string();
    assert!(error.contains("localtabb_85_1.csv: line 2, column 8: width: expected"), "{error}");
    assert_eq!(width(&tables.with_origin(98, 0, 0), "012101"), Some(16));
}

#[test]
fn a_file_named_as_operas_may_have_been_through_a_spreadsheet() {
    let folder = folder(&[
        ("localtabb_85_1.csv", &b"0,2,250,\"A, B\",K,0,0,4\n0,2,251,\xc2\xfb\xf1\xee,K,0,0,5"[..]),
        ("localtabd_85_1.csv", b"3\t1\t250\t0\t2\t250\n\t\t\t0\t2\t251"),
    ]);
    let tables = load(&folder);
    assert_eq!([width(&tables, "002250"), width(&tables, "002251")], [Some(4), Some(5)]);
    assert_eq!(tables.sequence(descriptor("301250")).unwrap().members.len(), 2);
    // The second name is Cyrillic.
    assert_eq!(warned_lines(&tables), [2]);
}

#[test]
fn operas_second_definition_wins_as_in_its_own_library() {
    let tables = Tables::default().with_text("0;2;250;A;K;0;0;4\n0;2;250;A;K;0;0;5").unwrap();
    assert_eq!(width(&tables, "002250"), Some(5));
    assert_eq!(tables.warnings()[0].kind(), TableErrorKind::Conflict);
}

#[test]
fn each_centre_and_version_of_an_opera_folder_has_its_own_tables() {
    let element = |width_bits| format!("0;2;250;A;K;0;0;{width_bits}\n");
    let folder = folder(&[
        ("localtabb_85_1.csv", element(1)),
        ("localtabb_85_2.csv", element(2)),
        ("localtabb_247_1.csv", element(3)),
        ("localtabb_597_1.csv", element(4)),
        ("bmtab_247.csv", "3;21;192;1\n".into()),
        ("README.txt", "Radar tables".into()),
    ]);
    let tables = load(&folder);
    assert_eq!(tables.warnings(), []);
    let of = |centre, sub, version| width(&tables.with_origin(centre, sub, version), "002250");
    assert_eq!([of(85, 0, 1), of(85, 0, 2), of(247, 0, 1)], [1, 2, 3].map(Some));
    // 597 is 256 x 2 + 85.
    assert_eq!([of(85, 2, 1), of(85, 3, 1)], [Some(4), Some(1)]);
    assert_eq!([of(85, 0, 3), of(86, 0, 1), width(&tables, "002250")], [None; 3]);
    assert!("a".parse::<Name>().unwrap().is_known(&tables));
    let fault = tables.with_origin(247, 0, 9).fault_of(descriptor("002250")).unwrap();
    assert!(fault.to_string().contains("for centre 247, local version 1;"), "{fault}");
}

#[test]
fn a_file_for_no_known_centre_is_passed_over_among_others() {
    let folder = folder(&[
        ("localtabb_85_1.csv", "0;2;250;A;K;0;0;4"),
        ("localtabb_85_1 (copy).csv", "0;2;250;A;K;0;0;5"),
        ("bufrtab.TableB_STD_10_1", "Table B STD | 10 | 1\n0-12-101 | 0 | 0 | 8 | K | T ;;"),
    ]);
    let tables = load(&folder);
    assert_eq!([width(&tables, "002250"), width(&tables, "012101")], [Some(4), Some(16)]);
    assert_eq!(tables.warnings().len(), 2);
}

#[test]
fn the_only_local_tables_apply_until_another_centre_is_stated() {
    let tables = load(&folder(&[("localtabb_247_9.csv", OPERA_B)]));
    assert_eq!(width(&tables, "002250"), Some(4));
    assert_eq!(width(&tables.with_origin(85, 0, 9), "002250"), None);
    assert_eq!(width(&tables.with_origin(247, 0, 9).with_origin(85, 0, 9), "002250"), Some(4));
}

#[test]
fn a_folders_master_tables_serve_only_their_own_version() {
    let folder = folder(&[
        ("bufrtabb_13.csv", "0;12;101;Dry bulb;K;2;0;17\n0;12;103;Dew point;K;2;0;sixteen\n"),
        ("bufrtabb_47.csv", "0;47;190;New;K;0;0;9\n"),
    ]);
    let tables = load(&folder);
    let widths = [12, 13, 14].map(|version| width(&tables.with_version(version), "012101"));
    assert_eq!(widths, [16, 17, 16].map(Some));
    let old = tables.with_version(13);
    assert_eq!(old.element(descriptor("012101")).unwrap().key, "airTemperature");
    assert_eq!(width(&old, "012103"), Some(16));
    assert_eq!(old.fault_of(descriptor("012103")).unwrap().line(), Some(2));
    assert_eq!([width(&old, "047190"), width(&old.with_fallback(), "047190")], [None, Some(9)]);
    assert_eq!([47, 48].map(|version| tables.with_version(version).version()), [47, 46]);
}

#[test]
fn nceps_tables_are_read_for_their_centre() {
    let folder = folder(&[
        ("bufrtab.TableB_LOC_0_7_1", NCEP_B),
        ("bufrtab.TableB_LOC_0_7_1.bak", &NCEP_B.replace("16", "17")),
        ("bufrtab.TableB_LOC_0_8_1", &NCEP_B.replace("| 7 |", "| 8 |").replace("16", "18")),
        ("bufrtab.TableD_LOC_0_7_1", NCEP_D),
        ("bufrtab.CodeFlag_LOC_0_7_1", NCEP_F),
        ("bufrtab.002", "| MNEMONIC | NUMBER | DESCRIPTION |"),
    ]);
    let tables = load(&folder).with_local(7, 3, 1).unwrap();
    let skin = tables.element(descriptor("012250")).unwrap();
    assert_eq!((skin.scale, skin.reference, skin.width_bits), (2, -100, 16));
    assert_eq!([&skin.key, &skin.name, &skin.unit], ["SKNT", "Skin temperature; raw", "K"]);
    assert_eq!(width(&tables, "012251"), None);
    let report = tables.sequence(descriptor("361001")).unwrap();
    assert_eq!((&*report.name, &report.members), ("Skin report", &descriptors("002250 012250")));
    assert_eq!(tables.codes(descriptor("002250"))[1].meaning, "Automatic");
    assert_eq!(width(&tables.with_origin(8, 0, 1), "012250"), Some(18));
    assert_eq!(tables.warnings(), []);
}

#[test]
fn nceps_sequence_must_end_with_its_last_member() {
    for text in [NCEP_D.replace("250   |", "250 > |"), NCEP_D.replace('>', " ")] {
        let error = Tables::default().with_text(text).unwrap_err();
        assert!(error.to_string().contains("361001 must have `>`"), "{error}");
    }
}

#[test]
fn an_eccodes_tree_is_read_from_any_level() {
    let element = |code, width| format!("{ECCODES_HEADER}{code}|key|long|A|K|0|0|{width}\n");
    let folder = folder(&[
        ("definitions/boot.def", "constant version = 1;".into()),
        ("definitions/bufr/tables/operators.table", element("222000", 0)),
        ("definitions/bufr/tables/0/wmo/13/element.table", element("012101", 17)),
        ("definitions/bufr/tables/0/local/1/85/0/element.table", element("002250", 1)),
        ("definitions/bufr/tables/0/local/1/85/0/codetables/2250.table", "1 1 ON".into()),
        ("definitions/bufr/tables/0/local/1/85/2/element.table", element("002250", 2)),
        ("definitions/bufr/tables/0/local/19-1/85/0/element.table", element("002250", 3)),
        ("definitions/bufr/tables/10/local/1/85/0/element.table", element("002250", 4)),
    ]);
    let mut path = folder.path().to_owned();
    for name in ["", "definitions", "bufr", "tables", "0", "local", "1", "85"] {
        path.push(name);
        let tables = Tables::default().with_path(&path).unwrap();
        let of = |sub_centre| tables.with_origin(85, sub_centre, 1);
        assert_eq!([0, 2, 3].map(|it| width(&of(it), "002250")), [Some(1), Some(2), None]);
        assert_eq!(of(0).codes(descriptor("002250"))[0].meaning, "ON");
        assert_eq!(tables.warnings(), []);
    }
    let tables = load(&folder).with_origin(85, 0, 1);
    assert_eq!(width(&tables.with_version(19), "002250"), Some(3));
    assert_eq!([13, 14].map(|it| width(&tables.with_version(it), "012101")), [17, 16].map(Some));
}

#[test]
fn faulty_lines_in_any_folder_are_warnings() {
    let folder = folder(&[
        ("a.csv", "FXY1,FXY2\n301250,001001\n30125l,001002\n301251,001003\n301252,001004\n"),
        ("b.csv", "descriptor,members\n301253,001001\n301253,001002\n301253,001001\n"),
        ("sequence.def", "\"301254\" = [ 001001\n\"301255\" = [ 001002 ]\n"),
    ]);
    let tables = load(&folder);
    let lost = descriptors("301250 301251 301253 301254");
    assert!(lost.iter().all(|&it| tables.sequence(it).is_none() && tables.fault_of(it).is_some()));
    assert!(descriptors("301252 301255").iter().all(|&it| tables.sequence(it).is_some()));
}

#[test]
fn rows_of_codes_that_define_nothing_are_reported() {
    let text = "descriptor,value,meaning\n020062,,Dry\n020062,1,Wet\n020062,2-3,Icy\n\
                020062,4-9,Reserved\n020062,10,\n";
    assert_eq!(warned_lines(&Tables::default().with_text(text).unwrap()), [2, 4, 6]);
}

/// Whatever one wrong character does to a line, the other entries are read as before or are lost
/// with a warning.
#[test]
fn damage_to_one_line_never_changes_another_entry_in_silence() {
    let opera = format!("0;2;250;A;K;0;0;4\n0;2;251;B;K;1;-5;9\n{OPERA_D}");
    let mut random = fastrand::Rng::with_seed(12);
    for sample in [&opera, NCEP_B, NCEP_D] {
        let sound = Tables::default().with_text(sample).unwrap();
        for _ in 0..400 {
            let mut bytes = sample.as_bytes().to_vec();
            let at = random.usize(1..bytes.len());
            // A semicolon inside the last number of a line makes another valid line.
            if bytes[at - 1].is_ascii_digit() && bytes[at].is_ascii_digit() {
                continue;
            }
            bytes.insert(at, random.choice(*b"\";|x>\0\xff").unwrap());
            let Ok(damaged) = Tables::default().with_text(&bytes) else { continue };
            let text = String::from_utf8_lossy(&bytes);
            for it in descriptors("002250 002251 012250 321250 301250 361001") {
                let is_same = match (sound.element(it), damaged.element(it)) {
                    (Some(sound), Some(damaged)) => {
                        (sound.scale, sound.reference, sound.width_bits)
                            == (damaged.scale, damaged.reference, damaged.width_bits)
                    }
                    (Some(_), None) => !damaged.warnings().is_empty(),
                    (None, _) => match (sound.sequence(it), damaged.sequence(it)) {
                        (Some(sound), Some(damaged)) => sound.members == damaged.members,
                        (sound, _) => sound.is_none() || !damaged.warnings().is_empty(),
                    },
                };
                assert!(is_same, "{it} in {text}");
            }
        }
    }
}
