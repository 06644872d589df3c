//! What we write, read by ecCodes.

use bufr_dynamic::Decoder;
use bufr_tests::{eccodes, flat};

use crate::{define, encode, parse, values};

#[test]
#[ignore = "needs ecCodes"]
fn eccodes_reads_a_struct_defined_template() {
    let folder = tempfile::tempdir().unwrap();
    for compressed in [false, true] {
        let path = folder.path().join("soundings.bufr");
        let bytes = encode(&define::soundings(), compressed);
        std::fs::write(&path, &bytes).unwrap();
        assert_eq!(values(&bytes), define::VALUES);
        let expected = flat::of_dynamic(Decoder::new().decode(&parse(&bytes)).unwrap());
        assert_eq!(eccodes::disagreements(&[(&path, &expected)]), [""; 0]);

        let dump =
            std::process::Command::new("bufr_dump").arg("-p").arg(&path).output().unwrap().stdout;
        let dump = String::from_utf8(dump).unwrap();
        assert!(dump.contains("\"LINDEN") && dump.contains("\"PAYERNE"), "{dump}");
    }
}
