//! Text files as editors and spreadsheets save them.

use std::io;
use std::path::Path;

/// What Windows-1252 has where Latin-1 has control characters.
const WINDOWS_0X80: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// Reads a file with [`decode_text`].
///
/// # Errors
///
/// If the file cannot be read.
pub fn read_text(path: &Path) -> io::Result<String> {
    Ok(decode_text(&std::fs::read(path)?))
}

/// Decodes UTF-8, UTF-16 or else Windows-1252, without a byte-order mark and with `\n` ending lines.
pub fn decode_text(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        String::from_utf16_lossy(&units)
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(u16::from_be_bytes),
        _ => {
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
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
