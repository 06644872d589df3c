use std::fs;

use bufr_tables::{Element, ElementKind, Tables};

use crate::{descriptor, descriptors};

const HEADER: &str = "descriptor,name,unit,scale,reference,width\n";
const ROW: &str = "012192,Température – sol,°C,2,-27315,16\n";

fn read(text: impl AsRef<[u8]>) -> Tables {
    Tables::default().with_text(text).unwrap()
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let expected = Element::new(descriptor("012192"), "Température – sol", "°C", 2, -27315, 16);
    assert_eq!(expected.key, "temperatureSol");
    let plain = format!("{HEADER}{ROW}");
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{plain}").encode_utf16().flat_map(order).collect()
    };
    let windows = plain.chars().map(|it| if it == '–' { 0x96 } else { it as u8 }).collect();
    let mut forms: Vec<Vec<u8>> = vec![utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), windows];
    let mut texts = vec![
        format!("\u{feff}{plain}"),
        format!("sep=;\n{}", plain.replace(',', ";")),
        format!("Local table, 2024\n\n{HEADER},,,,,\n# remark\n{ROW}\n\n"),
        format!("{}{ROW}", HEADER.to_uppercase()),
        format!("{plain}{plain}"),
        "Width (bits),FXY,Notes,Name,Units,Scale,Reference value\n16,012192,,Température – sol,°C,2,-27315".into(),
    ];
    for (old, spellings) in [
        ("\n", &["\r\n", "\r", ",,\n"][..]),
        (",", &["\t", " , ", "|"]),
        ("012192", &["0 12 192", "0-12-192", "12192", "12192.0", "'012192", "=\"012192\""]),
        ("-27315", &["−27315", "-27 315", "-27315.00", "-2.7315E+04", "\"-27315\""]),
    ] {
        texts.extend(spellings.iter().map(|new| plain.replace(old, new)));
    }
    forms.extend(texts.into_iter().map(String::into_bytes));
    for form in forms {
        let found = read(&form).element(expected.descriptor);
        assert_eq!(found.as_deref(), Some(&expected), "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn a_fault_is_named_with_its_line_and_column() {
    for (rows, expected) in [
        ("\n\n012192,Skin,K,2,0", "line 4, column 6: width: the cell is empty"),
        ("012192,Skin,K,two,0,16", "line 2, column 4: scale: expected a whole number"),
        ("012192,Skin,K,2,-1.000,16", "line 2, column 5: reference: \"-1.000\" is not plainly"),
        (
            "012192,Skin,K,2,-1.07E+09,32",
            "line 2, column 5: reference: \"-1.07E+09\" is not plainly",
        ),
        ("012192,Skin,K,2,-1,000,16", "line 2, column 7: the row has more than"),
        ("012192,Skin,K,2,0,65", "line 2, column 6: width: a number takes at most 64"),
        ("001192,Site,CCITT IA5,0,0,20", "line 2, column 6: width: text takes 8 bits"),
        ("012292,Skin,K,2,0,16", "line 2, column 1: descriptor: expected a descriptor"),
        ("#REF!,Skin,K,2,0,16", "line 2, column 1: descriptor: expected a descriptor"),
        ("301192,Skin,K,2,0,16", "line 2, column 1: 301192 is not an element"),
        (
            "012192,A,K,2,0,16\n012192,A,K,2,0,17",
            "line 3, column 1: 012192 is defined a second time",
        ),
        ("012192,\"A,K,2,0,16\n012193,B\",K,1,0,12", "line 2, column 2: a quotation mark opens"),
        ("", "the table has no entries"),
    ] {
        let error = Tables::default().with_text(format!("{HEADER}{rows}")).unwrap_err();
        assert!(error.to_string().starts_with(expected), "{error}");
    }
    for (text, expected) in [
        (&b"descriptor,name,unit,scale,width\n"[..], "the header lacks the column `reference`"),
        (b"012192,Skin,K,2,0,16", "no row names the columns"),
        (
            b"descriptor,name,members\n301192,\xc2\xfb\xf1\xee\xf2\xe0,007001",
            "line 2: the file is neither",
        ),
        (b"\"301192\" = [ 005001,\n  00600l ]", "line 2, column 3: expected a descriptor"),
        (b"\"301192\" = [ 005001\n\"301193\" = [ 005001 ]", "sequence 301192 is not closed"),
    ] {
        let error = Tables::default().with_text(text).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn one_file_can_hold_elements_sequences_and_codes() {
    let tables = read(format!(
        "{HEADER}002192,Mode,Code table,0,0,4\n\n\
         descriptor,members\n301192,0 02 192 101000 0-31-001 12101\n\n\
         descriptor,value,meaning\n002192,1,Low\n008023,40,Ours"
    ));
    assert_eq!(tables.element(descriptor("002192")).unwrap().kind, ElementKind::Code);
    let members = &tables.sequence(descriptor("301192")).unwrap().members;
    assert_eq!(*members, descriptors("002192 101000 031001 012101"));
    assert_eq!(tables.codes(descriptor("002192"))[0].meaning, "Low");
    let statistics = tables.codes(descriptor("008023"));
    assert!([2, 40].iter().all(|&value| statistics.iter().any(|code| code.value == value)));
}

#[test]
fn an_override_keeps_the_key_and_holds_in_every_version() {
    let tables =
        read(format!("{HEADER}012101,Temperature/air temperature,K,3,0,20")).with_version(13);
    let element = tables.element(descriptor("012101")).unwrap();
    assert_eq!((element.key.as_str(), element.width_bits), ("airTemperature", 20));
}

#[test]
fn text_loses_its_control_characters() {
    let tables = read(format!("{HEADER}012192,\"a\n*/ \x1b[2J\u{202e}b\",K,2,0,16"));
    assert_eq!(tables.element(descriptor("012192")).unwrap().name, "a */ [2Jb");
}

#[test]
fn a_folder_of_eccodes_is_read_and_its_files_are_listed() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("codetables")).unwrap();
    let files = [
        (
            "element.table",
            "#code|abbreviation|type|name|unit|scale|reference|width\n002192|mode|table|\"MODE|CODE TABLE|0|0|4\n",
        ),
        ("sequence.def", "# ours\n\"301192\" = [  002192,\n 005001 ]\n"),
        ("codetables/2192.table", "0 0 LOW MODE\n1 1 HIGH MODE\n"),
    ];
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    fs::write(folder.path().join("README.txt"), "Our tables").unwrap();
    let tables = Tables::from_path(folder.path()).unwrap();
    assert_eq!(tables.files(), files.map(|(name, _)| folder.path().join(name)));
    assert_eq!(tables.element(descriptor("002192")).unwrap().key, "mode");
    assert_eq!(
        tables.sequence(descriptor("301192")).unwrap().members,
        descriptors("002192 005001")
    );
    assert_eq!(tables.codes(descriptor("002192"))[1].meaning, "HIGH MODE");
    assert_eq!(tables.element(descriptor("005001")), None);

    let headless = folder.path().join("more.csv");
    fs::write(&headless, ROW).unwrap();
    assert_eq!(Tables::from_path(folder.path()).unwrap_err().path(), Some(&*headless));
}

#[test]
fn a_damaged_table_is_read_or_refused_at_one_of_its_lines() {
    let samples = [
        format!("{HEADER}{ROW}descriptor,members\n301192,0 05 001\n"),
        "\"301192\" = [ 005001 ]".into(),
    ];
    let mut random = fastrand::Rng::with_seed(3);
    for sample in samples.iter().cycle().take(1500) {
        let mut bytes = sample.clone().into_bytes();
        for _ in 0..random.usize(1..4) {
            let octet = random.choice(*b"\",;|\n\r#=[]-.eE09 \0\xff\xc3").unwrap();
            bytes.insert(random.usize(..bytes.len()), octet);
        }
        if let Err(error) = Tables::default().with_text(&bytes) {
            assert!(error.line().is_none_or(|line| (1..=7).contains(&line)), "{error}");
        }
    }
}
