use alloc::vec::Vec;
use std::io::{self, Read};

use super::window::READ_LEN;
use crate::{MessageReader, ReadError};

/// Its data is the word `BUFR`, which must not be taken for the start of another message.
const MESSAGE: &[u8] = b"BUFR\0\0\x33\x04\0\0\x16\0\0\x4a\0\0\0\0\0\0\0\x2d\0\x07\xe8\x01\x02\
    \x03\x04\x05\0\0\x09\0\0\x01\x80\x01\x01\0\0\x08\0BUFR7777";

/// Hands out a few octets at a time, and is sometimes interrupted, as a pipe may be.
struct Trickle<'a> {
    rest: &'a [u8],
    random: fastrand::Rng,
    hiccup: io::ErrorKind,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.random.u8(..8) == 0 {
            return Err(self.hiccup.into());
        }
        let len = self.random.usize(1..90).min(buffer.len());
        self.rest.read(&mut buffer[..len])
    }
}

/// A stream that fails at once.
struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::ConnectionReset.into())
    }
}

/// How many sound messages come before the first error, and that error.
fn read_all(mut reader: MessageReader<impl Read>) -> (usize, Option<ReadError>) {
    let mut count = 0;
    while let Some(message) = reader.next_message() {
        match message {
            Ok(message) => assert_eq!(message.as_bytes(), MESSAGE),
            Err(error) => {
                assert!(reader.next_message().is_none(), "reading goes on after: {error}");
                return (count, Some(error));
            }
        }
        count += 1;
    }
    (count, None)
}

#[test]
fn a_stream_gives_what_a_slice_gives() {
    let pieces = [MESSAGE, &MESSAGE[..30], b"BUFR", b"BUF", b"BUFR text", &[0; 200], b"7777"];
    let mut sound = 0;
    for seed in 0..500 {
        let mut random = fastrand::Rng::with_seed(seed);
        let bytes: Vec<u8> =
            (0..20).flat_map(|_| random.choice(pieces).unwrap()).copied().collect();
        let hiccup =
            random.choice([io::ErrorKind::Interrupted, io::ErrorKind::WouldBlock]).unwrap();
        let mut reader = MessageReader::new(Trickle { rest: &bytes, random, hiccup });
        let mut expected = (1..).zip(crate::messages(&bytes));
        let mut previous_end = 0;
        while let Some(entry) = reader.next_entry() {
            match entry {
                Ok(entry) => {
                    let (number, message) = expected.next().unwrap();
                    let message = message.unwrap();
                    let at = message.offset();
                    assert_eq!((entry.number(), entry.offset()), (number, at as u64));
                    assert_eq!(entry.message().offset(), at);
                    assert_eq!(entry.message().as_bytes(), message.as_bytes());
                    assert_eq!(
                        entry.preceding(),
                        &bytes[at.saturating_sub(128).max(previous_end)..at]
                    );
                    previous_end = at + message.as_bytes().len();
                    sound += 1;
                }
                Err(ReadError::Damaged { number, offset, error }) => {
                    let (expected_number, damage) = expected.next().unwrap();
                    let damage = damage.unwrap_err();
                    assert_eq!((number, Some(offset as usize)), (expected_number, damage.offset()));
                    assert_eq!(error.kind(), damage.kind());
                }
                Err(error) => assert!(
                    matches!(error, ReadError::Io(it) if it.kind() == io::ErrorKind::WouldBlock)
                ),
            }
        }
        assert!(expected.next().is_none());
        assert_eq!(reader.octets_read(), bytes.len() as u64);
    }
    assert!(sound > 500);
}

#[test]
fn the_buffer_does_not_grow_with_the_stream() {
    let bytes = [MESSAGE, b"BUFR\x01\0\0\x04"].concat().repeat(50_000);
    let mut reader = MessageReader::new(bytes.as_slice());
    let mut count = 0;
    while reader.next_message().is_some() {
        count += 1;
    }
    assert_eq!(count, 100_000);
    assert!(reader.capacity() < 4 * READ_LEN);
}

#[test]
fn a_failure_comes_after_the_messages_before_it() {
    let bytes = MESSAGE.repeat(3);
    let outcome = read_all(MessageReader::new(bytes.as_slice().chain(Broken)));
    assert!(matches!(outcome, (3, Some(ReadError::Io(_)))), "{outcome:?}");
}

#[test]
fn a_gap_may_be_as_long_as_the_limit() {
    let bytes = [MESSAGE, &[0; 1000], MESSAGE].concat();
    let with_limit = |max_gap| read_all(MessageReader::new(bytes.as_slice()).with_max_gap(max_gap));
    assert!(matches!(with_limit(1000), (2, None)));
    assert!(matches!(with_limit(999), (1, Some(ReadError::Gap { offset: 51, max_gap: 999 }))));
}

#[cfg(feature = "gzip")]
mod gzip {
    use alloc::string::ToString;
    use std::io::Write;

    use flate2::write::GzEncoder;

    use super::*;

    fn encoder_with(messages: usize) -> GzEncoder<Vec<u8>> {
        let builder = flate2::GzBuilder::new().filename("synthetic.bufr");
        let mut encoder = builder.write(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&MESSAGE.repeat(messages)).unwrap();
        encoder
    }

    fn decompress(stream: impl Read) -> (usize, Option<ReadError>) {
        read_all(MessageReader::decompressing(stream).unwrap())
    }

    #[test]
    fn members_may_be_joined_and_padded() {
        let member = encoder_with(5).finish().unwrap();
        let empty = encoder_with(0).finish().unwrap();
        for seed in 0..100 {
            let mut random = fastrand::Rng::with_seed(seed);
            let zeros = &[0; 300][..random.usize(..300)];
            let bytes = [&member, &empty, zeros, &member, zeros].concat();
            let outcome =
                decompress(Trickle { rest: &bytes, random, hiccup: io::ErrorKind::Interrupted });
            assert!(matches!(outcome, (10, None)), "seed {seed}: {outcome:?}");
        }
    }

    #[test]
    fn plain_input_passes_through_however_short() {
        assert!(matches!(decompress(MESSAGE), (1, None)));
        for text in ["", "\x1f", "ab", "abcd"] {
            let stream = crate::MaybeGzip::new(text.as_bytes()).unwrap();
            assert_eq!(io::read_to_string(stream).unwrap(), text);
        }
    }

    #[test]
    fn damage_is_never_silent() {
        let member = encoder_with(5).finish().unwrap();
        let complaint = |bytes: &[u8]| {
            let mut stream = crate::MaybeGzip::new(bytes).unwrap();
            io::copy(&mut stream, &mut io::sink()).unwrap_err().to_string()
        };
        for len in 3..member.len() {
            assert_eq!(complaint(&member[..len]), "the gzip data is damaged: it is cut short");
        }
        for at in member.len() - 8..member.len() {
            let mut changed = member.clone();
            changed[at] ^= 1;
            assert!(complaint(&changed).ends_with("its checksum does not match"));
        }
        assert!(complaint(&[&member[..], b"\0\0junk"].concat()).ends_with("not gzip"));
    }

    #[test]
    fn all_that_has_arrived_is_given_before_more_is_asked_for() {
        for count in [1, 700, 1286, 5000] {
            let mut encoder = encoder_with(count);
            encoder.flush().unwrap();
            let (read, error) = decompress(encoder.get_ref().as_slice().chain(Broken));
            assert_eq!(read, count);
            assert!(
                matches!(error, Some(ReadError::Io(it)) if it.kind() == io::ErrorKind::ConnectionReset)
            );
        }
    }
}
