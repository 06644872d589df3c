//! Keeps text from a message from acting as anything but text.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;

/// The characters of a text value, without trailing blanks and NULs: UTF-8 where the octets are
/// valid as that, otherwise Latin-1.
pub fn text(octets: &[u8]) -> Cow<'_, str> {
    let len = octets.iter().rposition(|octet| !matches!(octet, b' ' | 0)).map_or(0, |at| at + 1);
    let octets = &octets[..len];
    match str::from_utf8(octets) {
        Ok(text) => text.into(),
        Err(_) => octets.iter().copied().map(char::from).collect(),
    }
}

/// `text` on one line, with control characters spelled out as `\n` or `\u001b`.
pub fn one_line(text: &str) -> Cow<'_, str> {
    if is_plain(text) || !text.contains(is_control) {
        return text.into();
    }
    let mut safe = String::new();
    text.chars().for_each(|character| push_visibly(&mut safe, character));
    safe.into()
}

/// Appends `text` as a JSON string that is also safe on a terminal.
pub fn json_string(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    if is_plain(text) {
        out.extend_from_slice(text.as_bytes());
    } else {
        let quoted = text.replace('\\', r"\\").replace('"', "\\\"");
        out.extend_from_slice(one_line(&quoted).as_bytes());
    }
    out.push(b'"');
}

/// Appends `text` as one CSV cell on one line. An apostrophe goes before what a spreadsheet would
/// take for a formula, so numbers must not come this way.
pub fn csv_cell(out: &mut Vec<u8>, text: &str) {
    let is_ordinary =
        |octet: u8| octet.is_ascii_alphanumeric() || matches!(octet, b' ' | b'-' | b'_');
    if text.starts_with(|first: char| first.is_ascii_alphanumeric())
        && text.bytes().all(is_ordinary)
    {
        return out.extend_from_slice(text.as_bytes());
    }
    let text = one_line(text);
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if text.contains([',', ';', '"']) {
        out.extend_from_slice(format!("\"{guard}{}\"", text.replace('"', "\"\"")).as_bytes());
    } else {
        out.extend_from_slice(guard.as_bytes());
        out.extend_from_slice(text.as_bytes());
    }
}

/// Whether `text` is printable ASCII that no form escapes. Nearly all text is, and this tells so
/// without decoding characters.
fn is_plain(text: &str) -> bool {
    let is_plain = |octet| matches!(octet, b' '..=b'~') & (octet != b'"') & (octet != b'\\');
    text.bytes().fold(true, |all, octet| all & is_plain(octet))
}

/// Control characters, line separators, and the marks that reorder what a terminal shows.
fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn push_visibly(out: &mut String, character: char) {
    match character {
        '\n' => out.push_str(r"\n"),
        '\r' => out.push_str(r"\r"),
        '\t' => out.push_str(r"\t"),
        _ if is_control(character) => {
            let _ = write!(out, "\\u{:04x}", u32::from(character));
        }
        _ => out.push(character),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(write: fn(&mut Vec<u8>, &str), text: &str) -> String {
        let mut out = Vec::new();
        write(&mut out, text);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn text_is_utf8_or_else_latin1() {
        assert_eq!(text(" Tromsø \0 ".as_bytes()), " Tromsø");
        assert_eq!(text(b"Troms\xf8  "), "Tromsø");
        assert_eq!(text(b"\0\0"), "");
    }

    #[test]
    fn json_reads_back_and_holds_no_control_character() {
        let all: String = ('\0'..'\u{2100}').collect();
        let string = written(json_string, &all);
        assert!(!string.contains(is_control));
        assert_eq!(serde_json::from_str::<String>(&string).unwrap(), all);
    }

    #[test]
    fn a_cell_stays_one_inert_cell() {
        assert_eq!(written(csv_cell, "ZIMM-KNMI"), "ZIMM-KNMI");
        assert_eq!(written(csv_cell, " =1+1"), "' =1+1");
        assert_eq!(written(csv_cell, "@a,\"b\""), r#""'@a,""b""""#);
        assert_eq!(written(csv_cell, "\ta\r\n\x1b[2J"), r"\ta\r\n\u001b[2J");
    }
}
