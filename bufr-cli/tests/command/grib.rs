//! `bufr grib`.

use crate::support::{bufr, gzip};

/// 500 + 10 n² at point n.
const CLOUD_TOP: &[u8] = include_bytes!("../../../samples/synthetic-cloud-top.grib2");
/// Where the sample's Section 4 has the parameter's category, and its Section 5 the template.
const CATEGORY_OFFSET: usize = 118;
const TEMPLATE_OFFSET: usize = 153;

#[test]
fn ls_names_the_parameter_and_the_packing() {
    let text = bufr("grib ls", gzip(CLOUD_TOP)).text();
    assert!(text.contains("3.1.2 Cloud top height (m); JPEG 2000 packing, lossless"), "{text}");
    let json = bufr("grib ls --format json", CLOUD_TOP).text();
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!([&json["points"], &json["data_template"], &json["bits"]], [24, 40, 12]);
}

#[test]
fn values_are_numbered_from_zero_in_each_field() {
    let lines = (0..24).map(|point| format!("{point}\t{}\n", 500 + 10 * point * point));
    let expected: String = lines.collect();
    let two = CLOUD_TOP.repeat(2);
    assert_eq!(bufr("grib values", &two).text(), expected.repeat(2));
    assert_eq!(bufr("grib values --field 2", &two).text(), expected);
    bufr("grib values --field 3", &two).ending(1, &["has 2 fields, and no field 3"]);
    bufr("grib values --max-points 23", &two).ending(1, &["24 points, and the limit is 23"]);
}

#[test]
fn codes_can_come_with_their_meanings() {
    let mut scene_types = CLOUD_TOP.to_vec();
    scene_types[CATEGORY_OFFSET..][..2].copy_from_slice(&[0, 8]);
    scene_types[TEMPLATE_OFFSET + 1..][..4].copy_from_slice(&3_f32.to_be_bytes());
    let text = bufr("grib values --meanings", scene_types).text();
    assert!(text.starts_with("0\t3\tDeciduous needle-leafed forest\n1\t13\tUrban\n2\t43\t\n"));
}

#[test]
fn another_packing_is_refused_by_name_and_the_rest_is_read() {
    let mut input = CLOUD_TOP.repeat(2);
    input[TEMPLATE_OFFSET] = 3;
    let words = ["field 1 at offset 0", "complex packing with spatial differencing", "wgrib2"];
    assert_eq!(bufr("grib values", input).ending(1, &words).lines().count(), 24);
}

#[test]
fn the_bufr_commands_point_to_grib() {
    let bulletin = [b"\x01\r\r\n001\r\r\nHTXA50 EGRR 151200\r\r\n", CLOUD_TOP].concat();
    for command in ["ls", "dump"] {
        bufr(command, &bulletin).ending(1, &["`bufr grib ls`"]);
    }
    bufr("grib ls", "text").ending(1, &["no GRIB message"]);
}
