//! Text files as editors and spreadsheets save them.

use std::io;
use std::path::Path;

const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// What Windows-1252 has where Latin-1 has control characters.
const WINDOWS_0X80: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// Reads a text file however an editor or a spreadsheet saved it. See [`decode_text`].
///
/// # Errors
///
/// If the file cannot be read, or is plainly in some other encoding.
pub fn read_text(path: &Path) -> io::Result<String> {
    checked_text(&std::fs::read(path)?)
}

/// Like [`decode_text`], but refuses what is unlikely to be Windows-1252.
pub(super) fn checked_text(bytes: &[u8]) -> io::Result<String> {
    let is_plain = utf16_order(bytes).is_some() || str::from_utf8(bytes).is_ok();
    let mut lines = bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes).split(|&byte| byte == b'\n');
    if !is_plain && let Some(index) = lines.position(is_unlike_western_text) {
        let message = format!(
            "line {}: the file is neither all UTF-8, UTF-16 nor Windows-1252; save it as UTF-8",
            index + 1
        );
        return Err(io::Error::new(io::ErrorKind::InvalidData, message));
    }
    Ok(decode_text(bytes))
}

/// Western words have no four accents in a row, and do not form UTF-8 by chance.
fn is_unlike_western_text(line: &[u8]) -> bool {
    line.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii()))
        || line.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
}

fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// Decodes UTF-8, UTF-16 or else Windows-1252. It drops a byte-order mark, and ends every line
/// with `\n`.
///
/// ```
/// assert_eq!(bufr_tables::decode_text(b"20 \xb0C\r\n"), "20 °C\n");
/// ```
pub fn decode_text(bytes: &[u8]) -> String {
    let text = match utf16_order(bytes) {
        Some(unit) => {
            let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
            String::from_utf16_lossy(&units)
        }
        None => {
            let bytes = bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes);
            let windows = |&byte: &u8| match byte {
                0x80..0xa0 => WINDOWS_0X80[usize::from(byte - 0x80)],
                _ => char::from(byte),
            };
            str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(windows).collect(), String::from)
        }
    };
    // DOS programs end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// Decodes each line on its own. Published tables that many hands have edited mix encodings.
pub(super) fn decode_lines(bytes: &[u8]) -> String {
    bytes.split_inclusive(|&byte| byte == b'\n').map(decode_text).collect()
}

/// The numbers of the lines that [`decode_lines`] probably garbles.
pub(super) fn garbled_lines(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let is_garbled = |line: &[u8]| str::from_utf8(line).is_err() && is_unlike_western_text(line);
    let lines = bytes.split(|&byte| byte == b'\n').zip(1..);
    lines.filter_map(move |(line, number)| is_garbled(line).then_some(number))
}
