//! Telling UTF-8 from Latin-1 in little flash. The check in `core` is faster, and takes 620 octets.

/// Takes the character that starts `octets`, or gives `None` unless they start with valid UTF-8.
pub(super) fn take_char(octets: &mut &[u8]) -> Option<char> {
    let first = u32::from(*octets.split_off_first()?);
    // The bits that the first octet gives, the octets that follow, and the least code that needs them.
    let (mut code, following, least) = match first {
        ..0x80 => (first, 0, 0),
        0xc0..0xe0 => (first - 0xc0, 1, 0x80),
        0xe0..0xf0 => (first - 0xe0, 2, 0x800),
        0xf0.. => (first - 0xf0, 3, 0x1_0000),
        _ => return None,
    };
    for _ in 0..following {
        let octet = octets.split_off_first().filter(|&octet| octet >> 6 == 0b10)?;
        code = code << 6 | u32::from(octet & 0x3f);
    }
    char::from_u32(code).filter(|_| code >= least)
}

pub(super) fn is_utf8(mut octets: &[u8]) -> bool {
    while !octets.is_empty() {
        if take_char(&mut octets).is_none() {
            return false;
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::{is_utf8, take_char};

    #[test]
    fn every_character_is_read() {
        for character in '\0'..=char::MAX {
            let mut buffer = [0; 4];
            let mut octets = character.encode_utf8(&mut buffer).as_bytes();
            assert_eq!(take_char(&mut octets), Some(character));
            assert!(octets.is_empty());
        }
    }

    #[test]
    fn the_check_agrees_with_that_of_core() {
        let edges =
            b"\0\x7f\x80\x8f\x90\x9f\xa0\xbf\xc0\xc1\xc2\xdf\xe0\xed\xef\xf0\xf4\xf5\xf8\xff";
        for index in 0..edges.len().pow(4) {
            let octets = [0, 1, 2, 3].map(|at| edges[index / edges.len().pow(at) % edges.len()]);
            for text in (1..=4).map(|len| &octets[..len]) {
                assert_eq!(is_utf8(text), str::from_utf8(text).is_ok(), "{text:x?}");
            }
        }
    }
}
