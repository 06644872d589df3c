extern crate std;

use std::vec::Vec;

use super::*;
use crate::DateTime;

const TIME: DateTime = DateTime::new(2021, 2, 1, 3, 0, 0);

fn wrap(body: &[u8], framing: Framing) -> Vec<u8> {
    let heading = Heading::new("ISXD14", "EGRR", TIME).unwrap();
    let envelope =
        Envelope::new(&heading, Sequence::new(42).unwrap(), framing, body.len()).unwrap();
    [envelope.head(), body, envelope.trailer()].concat()
}

/// A message whose data looks like the end of one bulletin and the start of another.
fn deceptive_message() -> Vec<u8> {
    let section1 = [&[0, 0, 22][..], &[0; 19]].concat();
    let rest = b"\0\0\x07\0\0\x01\x80\0\0\x0c\0\r\r\n\x03\x01\r\r\n7777";
    [&b"BUFR\0\0\x35\x04"[..], &section1, rest].concat()
}

#[test]
fn writes_exact_octets() {
    let plain = b"\x01\r\r\n042\r\r\nISXD14 EGRR 010300\r\r\nbody\r\r\n\x03";
    assert_eq!(wrap(b"body", Framing::Plain), plain);
    assert_eq!(wrap(b"body", Framing::Prefixed), [&b"0000003900"[..], plain].concat());
    assert_eq!(wrap(&[0; 45_896], Framing::Prefixed)[..10], *b"0004593100");
}

#[test]
fn the_limit_counts_heading_and_trailer() {
    let heading = Heading::new("IUTA14", "EKMI", TIME).unwrap();
    let fault =
        |heading, len| Envelope::new(&heading, Sequence::FIRST, Framing::Prefixed, len).err();
    assert_eq!(fault(heading, 499_965), None);
    assert_eq!(fault(heading, 499_966), Some(Error::TooLong { len: 500_001 }));
    let corrected = heading.with_group("CCA").unwrap();
    assert_eq!(fault(corrected, 499_961), None);
    assert_eq!(fault(corrected, 499_962), Some(Error::TooLong { len: 500_001 }));
    assert!(fault(heading, usize::MAX).is_some());
}

#[test]
fn names_the_faulty_part_of_a_heading() {
    for (text, error) in [
        ("", Error::Designator),
        ("IUT14 EKMI 171117", Error::Designator),
        ("IUTG14 ekmi 171117", Error::Origin),
        ("IUTG14 EKMI", Error::Time),
        ("IUTG14 EKMI 172417", Error::Time),
        ("IUTG14 EKMI 71117", Error::Time),
        ("IUTG14 EKMI 171117 RR", Error::Group),
        ("IUTG14 EKMI 171117 RRA X", Error::Group),
    ] {
        assert_eq!(text.parse::<Heading>(), Err(error), "{text}");
    }
}

#[test]
fn finds_the_heading_before_a_message() {
    let expected = "ISMD01 LIIB 211200 RRA".parse().ok();
    for before in [
        &b"7777ISMD01 LIIB 211200 RRA\r\r\n"[..],
        b"\x01\r\r\n---\r\r\nISMD01 LIIB 211200 RRA\r\r\n\0\0C\xd0",
        b"ISMD01 LIIB 211200 RRA \n\n",
    ] {
        assert_eq!(Heading::preceding(before), expected);
    }
    assert_eq!(Heading::preceding(b"ISMD01 LIIB 211200\r\r\nNIL\r\r\n\x03"), None);
    assert_eq!(Heading::preceding(b"ISMD01 LIIB 211200\r\r\nBUFR 7777"), None);
    assert_eq!(Heading::preceding(b""), None);
}

#[test]
fn data_does_not_end_a_bulletin() {
    let body = deceptive_message().repeat(2);
    for framing in [Framing::Plain, Framing::Prefixed] {
        let file = [&wrap(&body, framing).repeat(2), framing.end_of_file()].concat();
        let found: Vec<_> =
            bulletins(&file).map(|it| it.map(|it| (it.sequence, it.body))).collect();
        assert_eq!(found, [Ok((Some(42), &body[..])); 2]);
    }
}

#[test]
fn goes_on_after_damage() {
    let good = wrap(b"body", Framing::Plain);
    let file = [START, &good[..35], b"0000004000", &good, &good].concat();
    let found: Vec<_> = bulletins(&file).map(|it| it.map(|it| it.offset)).collect();
    assert_eq!(
        found,
        [Err(Error::NoHeading { offset: 0 }), Err(Error::NoTrailer { offset: 4 }), Ok(49), Ok(88)]
    );
    let wrong_prefix = [&b"0000004000"[..], &good].concat();
    let error = Error::Prefix { offset: 10, stated: 40, len: 39 };
    assert_eq!(bulletins(&wrong_prefix).next(), Some(Err(error)));
}

#[test]
fn no_truncation_is_a_bulletin() {
    let file = wrap(b"body", Framing::Prefixed);
    for len in 0..file.len() {
        assert!(bulletins(&file[..len]).all(|bulletin| bulletin.is_err()), "{len}");
    }
}

#[test]
fn occultations_round_to_whole_degrees() {
    for (latitude, longitude, letter) in [
        (29.5, -0.5, 'A'),
        (29.4, -0.4, 'H'),
        (-30.4, -90.4, 'E'),
        (-30.5, -90.5, 'J'),
        (45.0, 179.5, 'B'),
        (45.0, 179.4, 'C'),
        (-60.0, 89.5, 'K'),
        (0.0, 270.0, 'E'),
        (f64::NAN, 0.0, 'X'),
    ] {
        assert_eq!(Area::of_occultation(latitude, longitude).letter(), letter);
    }
}

#[test]
fn networks_get_the_smallest_area() {
    for (stations, letter) in [
        (&[(59.7, 10.8), (68.4, 18.8)][..], 'D'),
        (&[(59.7, 10.8), (28.3, 343.5)], 'T'),
        (&[(59.7, 10.8), (40.0, -105.0)], 'N'),
        (&[(-35.3, 149.0), (-12.8, 131.1)], 'S'),
        (&[(59.7, 10.8), (-35.3, 149.0)], 'X'),
        (&[], 'X'),
    ] {
        assert_eq!(Area::covering(stations.iter().copied()).letter(), letter);
    }
    let heading = Heading::ground_gnss(Area::GLOBAL, Status::Test, "EGRR", TIME).unwrap();
    assert_eq!(heading.as_str(), "ISXX16 EGRR 010300");
}
