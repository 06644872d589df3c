//! Serde for generated structs.

use bufr_runtime::Number;
use bufr_templates::{gnss, rass, ro};
use bufr_tests::agree::Generated;
use bufr_tests::constructs;
use serde::{Serialize, de::DeserializeOwned};

use crate::{decode, random};

fn check_json<T: Generated + Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>() {
    for subsets in random::<T>(4).map(|bytes| decode::<T>(&bytes)) {
        assert_eq!(
            serde_json::from_str::<Vec<T>>(&serde_json::to_string(&subsets).unwrap()).unwrap(),
            subsets
        );
    }
}

#[test]
fn nothing_is_lost_in_json() {
    check_json::<ro::Occultation>();
    check_json::<constructs::Alignments>();
    check_json::<constructs::BigArray>();
    check_json::<constructs::Wide>();
    check_json::<constructs::Associated>();
    check_json::<constructs::References>();
    check_json::<constructs::Repeated>();
    check_json::<constructs::Markers>();
}

#[test]
fn nothing_is_lost_in_a_binary_format() {
    for subsets in random::<gnss::Observation>(4).map(|bytes| decode::<gnss::Observation>(&bytes)) {
        assert_eq!(
            postcard::from_bytes::<Vec<gnss::Observation>>(
                &postcard::to_allocvec(&subsets).unwrap()
            )
            .unwrap(),
            subsets
        );
    }
}

#[test]
fn numbers_are_exact_decimals_and_missing_is_null() {
    let signal = ro::Signal {
        impact_parameter: Number::new(6_380_500.3).unwrap(),
        ..ro::Signal::on(ro::Band::L2)
    };
    assert_eq!(
        serde_json::to_string(&signal).unwrap(),
        r#"{"frequency":1200000000,"impact_parameter":6380500.3,"bending_angle":null,"error_statistic":13,"bending_angle_error":null,"error_statistic_end":null}"#
    );
    let too_long_for_a_double = Number::<62, 2>::from_raw(1_234_567_890_123_456_789).unwrap();
    assert_eq!(serde_json::to_string(&too_long_for_a_double).unwrap(), r#""12345678901234567.89""#);
}

#[test]
fn absent_keys_take_defaults_and_bad_ones_are_errors() {
    assert_eq!(serde_json::from_str::<rass::Profile>("{}").unwrap(), rass::Profile::default());
    let fault = |json| serde_json::from_str::<rass::Level>(json).unwrap_err().to_string();
    assert!(
        fault(r#"{"hieght": 1}"#).starts_with("unknown field `hieght`, expected one of `height`")
    );
    assert!(fault(r#"{"height": 1, "height": 2}"#).starts_with("duplicate field `height`"));
    assert!(fault(r#"{"height": -1}"#).starts_with("-1 is outside the range 0 to 32766"));
    assert!(
        fault(r#"{"height": true}"#).starts_with("invalid type: boolean `true`, expected a number")
    );
}
