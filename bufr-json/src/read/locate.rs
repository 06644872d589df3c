//! Saying where in the file a parser's complaint belongs.

use super::{Error, ErrorKind, Object};

/// Deeper than any template.
const MAX_PATH_STEPS: usize = 16;

const NOT_UTF8: &str = "the text is not UTF-8; save the file as UTF-8";

/// The text of `object`. Checking it whole is much faster than letting the parser check each key.
pub(super) fn as_utf8(object: &Object) -> Result<&str, Error> {
    str::from_utf8(&object.text).map_err(|error| {
        let sound = &object.text[..error.valid_up_to()];
        let lines = || sound.split(|&byte| byte == b'\n');
        let line = object.line + lines().count() - 1;
        let column = lines().next_back().map_or(0, <[u8]>::len) + 1;
        ErrorKind::Json { path: path_at_end(sound), cause: NOT_UTF8.into(), line, column }.into()
    })
}

/// The parser's complaint, with the path to the value and its line in the whole file.
pub(super) fn locate(error: &serde_json::Error, object: &Object) -> Error {
    let column = error.column();
    let text = error.to_string();
    let position = format!(" at line {} column {column}", error.line());
    let cause = text.strip_suffix(&position).unwrap_or(&text);
    let lines_before = error.line().saturating_sub(1);
    let lines = object.text.split_inclusive(|&byte| byte == b'\n');
    let line_start: usize = lines.take(lines_before).map(<[u8]>::len).sum();
    let end = object.text.len().min(line_start + column);
    let path = path_at_end(&object.text[..end]);
    let cause = common_mistake(&object.text, end).unwrap_or(cause).to_owned();
    ErrorKind::Json { path, cause, line: object.line + lines_before, column }.into()
}

/// A plainer cause than the parser's, for a fault that it found after reading `end` octets.
fn common_mistake(text: &[u8], end: usize) -> Option<&'static str> {
    if str::from_utf8(text).is_err_and(|error| error.valid_up_to() < end) {
        return Some(NOT_UTF8);
    }
    // Python writes these by default.
    let rest = &text[end.saturating_sub(1)..];
    let is_not_finite = rest.starts_with(b"NaN") || rest.starts_with(b"Infinity");
    is_not_finite.then_some("JSON has no NaN or Infinity; write null for a missing value")
}

/// One level of nesting.
enum Segment<'a> {
    /// An object, and the key whose value is being read.
    Key(Option<&'a [u8]>),
    Index(usize),
}

/// The keys and indices that lead to where `text` stops, such as `subsets[0].latitude`.
fn path_at_end(text: &[u8]) -> String {
    let mut segments = Vec::new();
    let mut latest_string = &b""[..];
    let mut rest = text;
    while let [byte, after @ ..] = rest {
        rest = after;
        match (byte, segments.last_mut()) {
            (b'"', _) => {
                let len = string_len(rest);
                latest_string = &rest[..len];
                rest = rest.get(len + 1..).unwrap_or_default();
            }
            (b'{', _) => segments.push(Segment::Key(None)),
            (b'[', _) => segments.push(Segment::Index(0)),
            (b'}' | b']', _) => drop(segments.pop()),
            (b':', Some(Segment::Key(key))) => *key = Some(latest_string),
            (b',', Some(Segment::Key(key))) => *key = None,
            (b',', Some(Segment::Index(index))) => *index += 1,
            _ => {}
        }
    }
    let spell = |segment: &Segment<'_>| match segment {
        Segment::Key(None) => String::new(),
        Segment::Key(Some(key)) => format!(".{}", String::from_utf8_lossy(key)),
        Segment::Index(index) => format!("[{index}]"),
    };
    let path: String = segments.iter().take(MAX_PATH_STEPS).map(spell).collect();
    path.trim_start_matches('.').to_owned()
}

/// The length of `text` up to its first quotation mark that is not escaped.
fn string_len(text: &[u8]) -> usize {
    let mut len = 0;
    while text.get(len).is_some_and(|&byte| byte != b'"') {
        len += if text[len] == b'\\' { 2 } else { 1 };
    }
    len.min(text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_names_the_value_just_read() {
        assert_eq!(path_at_end(br#"{"a":[{"b":1},{"c":"]\",","d":[1,2"#), "a[1].d[1]");
        assert_eq!(path_at_end(br#"{"a":{"b":1,"unknown""#), "a");
    }
}
