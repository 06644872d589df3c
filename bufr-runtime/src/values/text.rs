//! Characters as fields.

use core::fmt::{self, Write};

use super::utf8::is_utf8;
use crate::{Error, ErrorKind};

#[inline]
pub(crate) fn is_missing(octets: &[u8]) -> bool {
    !octets.is_empty() && octets.iter().all(|&octet| octet == 0xff)
}

pub(crate) fn is_padding(octet: u8) -> bool {
    octet == b' ' || octet == 0
}

#[inline]
pub(crate) fn trim(mut octets: &[u8]) -> &[u8] {
    // A blank and a NUL differ in one bit, so one mask finds both, eight at a time.
    while !cfg!(target_os = "none")
        && let Some((before, &last)) = octets.split_last_chunk()
    {
        match u64::from_be_bytes(last) & !u64::from_be_bytes([b' '; 8]) {
            0 => octets = before,
            kept => return &octets[..octets.len() - kept.trailing_zeros() as usize / 8],
        }
    }
    let len = octets.iter().rposition(|&octet| !is_padding(octet)).map_or(0, |last| last + 1);
    octets.get(..len).unwrap_or_default()
}

/// Writes `text` and pads it with blanks.
pub(crate) fn pad(text: &[u8], out: &mut [u8]) -> Result<(), ErrorKind> {
    let text = if text.len() > out.len() { trim(text) } else { text };
    let too_long = ErrorKind::TextTooLong { len: text.len(), max: out.len() };
    let (head, padding) = out.split_at_mut_checked(text.len()).ok_or(too_long)?;
    head.copy_from_slice(text);
    padding.fill(b' ');
    Ok(())
}

/// Writes UTF-8, or Latin-1 if only that fits and it reads back the same.
pub(crate) fn pad_str(text: &str, out: &mut [u8]) -> Result<(), ErrorKind> {
    let mut rest = text.as_bytes();
    let Err(too_long) = pad(rest, out) else { return Ok(()) };
    rest = trim(rest);
    for slot in &mut *out {
        // In UTF-8, the upper half of Latin-1 takes two octets, which start with C2 or C3.
        (*slot, rest) = match rest {
            [] => (b' ', rest),
            [ascii @ ..0x80, after @ ..] => (*ascii, after),
            [first @ ..0xc4, second, after @ ..] => (first << 6 | second & 0x3f, after),
            _ => return Err(too_long),
        };
    }
    if !rest.is_empty() || is_missing(out) || is_utf8(out) { Err(too_long) } else { Ok(()) }
}

/// Octets shown as UTF-8 where they are valid as that, otherwise as Latin-1.
pub(crate) struct Characters<'a>(pub &'a [u8]);

impl fmt::Display for Characters<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match str::from_utf8(self.0) {
            Ok(text) => out.pad(text),
            Err(_) => self.0.iter().try_for_each(|&octet| out.write_char(octet.into())),
        }
    }
}

/// Text of `LEN` octets exactly as BUFR stores it, padding included, or missing.
///
/// ```
/// use bufr_runtime::Text;
///
/// let station = Text::<20>::new("ZIMM-LPT_")?;
/// assert_eq!(station.get(), Some("ZIMM-LPT_"));
/// assert_eq!(Text::<20>::MISSING.get(), None);
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Text<const LEN: usize>([u8; LEN]);

impl<const LEN: usize> Text<LEN> {
    /// The missing value, which is also the default.
    pub const MISSING: Self = Self([0xff; LEN]);

    /// `text` padded with blanks. It is stored as UTF-8, or as Latin-1 if only that fits.
    ///
    /// # Errors
    ///
    /// If it is too long.
    pub fn new(text: &str) -> Result<Self, Error> {
        let mut octets = [0; LEN];
        pad_str(text, &mut octets)?;
        Ok(Self(octets))
    }

    /// `octets` padded with blanks.
    ///
    /// # Errors
    ///
    /// If they are too many.
    pub fn from_bytes(octets: &[u8]) -> Result<Self, Error> {
        let mut padded = [0; LEN];
        pad(octets, &mut padded)?;
        Ok(Self(padded))
    }

    /// The text with these stored octets.
    #[inline]
    pub const fn from_raw(octets: [u8; LEN]) -> Self {
        Self(octets)
    }

    /// The text without its padding. `None` if it is missing, and also if it is not UTF-8.
    ///
    /// Some producers write Latin-1. [`chars`](Self::chars) and `to_str` read that too.
    pub fn get(&self) -> Option<&str> {
        str::from_utf8(self.bytes()?).ok()
    }

    /// The characters without the padding, or `None` if the text is missing. They are read as UTF-8
    /// if they are valid as that, and otherwise as Latin-1.
    ///
    /// ```
    /// let station = bufr_runtime::Text::<8>::from_bytes(b"Z\xfcrich")?;
    /// assert!(station.chars().unwrap().eq("Zürich".chars()));
    /// # Ok::<(), bufr_runtime::Error>(())
    /// ```
    pub fn chars(&self) -> Option<impl Iterator<Item = char> + '_> {
        let octets = self.bytes()?;
        let utf8 = str::from_utf8(octets).ok();
        let latin1 = if utf8.is_some() { &[] } else { octets };
        Some(utf8.unwrap_or_default().chars().chain(latin1.iter().copied().map(char::from)))
    }

    /// [`chars`](Self::chars) as a string. Only Latin-1 is copied.
    #[cfg(feature = "alloc")]
    pub fn to_str(&self) -> Option<alloc::borrow::Cow<'_, str>> {
        match self.get() {
            Some(text) => Some(text.into()),
            None => self.chars().map(Iterator::collect),
        }
    }

    /// The octets without trailing blanks and NULs, or `None` if the text is missing.
    pub fn bytes(&self) -> Option<&[u8]> {
        (!self.is_missing()).then(|| trim(&self.0))
    }

    /// The stored octets.
    #[inline]
    pub const fn raw(&self) -> &[u8; LEN] {
        &self.0
    }

    /// Whether the text is missing.
    pub fn is_missing(&self) -> bool {
        is_missing(&self.0)
    }
}

impl<const LEN: usize> Default for Text<LEN> {
    fn default() -> Self {
        Self::MISSING
    }
}

impl<const LEN: usize> fmt::Display for Text<LEN> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Characters(self.bytes().unwrap_or(b"MISSING")).fmt(out)
    }
}

impl<const LEN: usize> fmt::Debug for Text<LEN> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.bytes() {
            Some(octets) => write!(out, "\"{}\"", octets.escape_ascii()),
            None => out.pad("MISSING"),
        }
    }
}

/// A type that a text field can have.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot hold BUFR text",
    note = "use `String`, `Text<N>` or `heapless::String<N>`, each also in `Option`"
)]
#[doc(hidden)]
pub trait TextValue: Sized {
    /// The most octets that it holds.
    const MAX_LEN: usize;

    fn blank() -> Self;

    /// Takes the stored octets, and keeps its allocation.
    fn read(&mut self, octets: &[u8]) -> Result<(), ErrorKind>;

    /// Like [`read`](Self::read), for octets that are known to be UTF-8.
    #[inline(always)]
    fn read_str(&mut self, text: &str) -> Result<(), ErrorKind> {
        self.read(text.as_bytes())
    }

    /// Fills `out`.
    fn write(&self, out: &mut [u8]) -> Result<(), ErrorKind>;
}

#[diagnostic::do_not_recommend]
impl<const LEN: usize> TextValue for Text<LEN> {
    const MAX_LEN: usize = LEN;

    #[inline]
    fn blank() -> Self {
        Self::MISSING
    }

    #[inline]
    fn read(&mut self, octets: &[u8]) -> Result<(), ErrorKind> {
        copy(octets, &mut self.0)
    }

    #[inline]
    fn write(&self, out: &mut [u8]) -> Result<(), ErrorKind> {
        copy(&self.0, out)
    }
}

#[inline(always)]
fn copy(octets: &[u8], out: &mut [u8]) -> Result<(), ErrorKind> {
    if octets.len() == out.len() {
        out.copy_from_slice(octets);
    } else if is_missing(octets) {
        out.fill(0xff);
    } else {
        pad(octets, out)?;
    }
    Ok(())
}

#[diagnostic::do_not_recommend]
impl<T: TextValue> TextValue for Option<T> {
    const MAX_LEN: usize = T::MAX_LEN;

    fn blank() -> Self {
        None
    }

    #[inline]
    fn read(&mut self, octets: &[u8]) -> Result<(), ErrorKind> {
        if is_missing(octets) {
            *self = None;
            return Ok(());
        }
        self.get_or_insert_with(T::blank).read(octets)
    }

    #[inline(always)]
    fn read_str(&mut self, text: &str) -> Result<(), ErrorKind> {
        self.get_or_insert_with(T::blank).read_str(text)
    }

    #[inline]
    fn write(&self, out: &mut [u8]) -> Result<(), ErrorKind> {
        out.fill(0xff);
        self.as_ref().map_or(Ok(()), |text| text.write(out))
    }
}

#[cfg(any(feature = "alloc", feature = "heapless"))]
#[inline]
fn append(octets: &[u8], out: &mut impl Write, max: usize) -> Result<(), ErrorKind> {
    if is_missing(octets) {
        return Err(ErrorKind::Missing);
    }
    let octets = trim(octets);
    let written = if cfg!(target_os = "none") {
        append_chars(octets, out)
    } else if let Ok(text) = str::from_utf8(octets) {
        out.write_str(text)
    } else {
        append_chars(octets, out)
    };
    written.map_err(|_| ErrorKind::TextTooLong { len: octets.len(), max })
}

/// Appends UTF-8, or else Latin-1, one character at a time.
#[cfg(any(feature = "alloc", feature = "heapless"))]
fn append_chars(mut octets: &[u8], out: &mut impl Write) -> fmt::Result {
    let is_utf8 = is_utf8(octets);
    loop {
        let next = match is_utf8 {
            true => super::utf8::take_char(&mut octets),
            false => octets.split_off_first().map(|&octet| octet.into()),
        };
        let Some(character) = next else { return Ok(()) };
        out.write_char(character)?;
    }
}

#[cfg(feature = "alloc")]
#[diagnostic::do_not_recommend]
impl TextValue for alloc::string::String {
    const MAX_LEN: usize = usize::MAX;

    fn blank() -> Self {
        Self::new()
    }

    #[inline]
    fn read(&mut self, octets: &[u8]) -> Result<(), ErrorKind> {
        self.clear();
        append(octets, self, Self::MAX_LEN)
    }

    #[inline(always)]
    fn read_str(&mut self, text: &str) -> Result<(), ErrorKind> {
        // A little padding is copied too and then cut off, as a constant length needs no call.
        const SHORT: usize = 32;
        let len = trim(text.as_bytes()).len();
        let copied = if text.len() <= SHORT { text } else { &text[..len] };
        self.clear();
        if self.capacity() == 0 {
            *self = Self::with_capacity(copied.len());
        }
        self.push_str(copied);
        self.truncate(len);
        Ok(())
    }

    fn write(&self, out: &mut [u8]) -> Result<(), ErrorKind> {
        pad_str(self, out)
    }
}

#[cfg(feature = "heapless")]
#[diagnostic::do_not_recommend]
impl<const LEN: usize> TextValue for heapless::String<LEN> {
    const MAX_LEN: usize = LEN;

    fn blank() -> Self {
        Self::new()
    }

    fn read(&mut self, octets: &[u8]) -> Result<(), ErrorKind> {
        self.clear();
        append(octets, self, LEN)
    }

    fn write(&self, out: &mut [u8]) -> Result<(), ErrorKind> {
        pad_str(self, out)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_trailing_blanks_and_nuls_are_padding() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..2000 {
            let mut text = [0; 30].map(|_| b" \0 \0!\x01\xa0"[rng.usize(..7)]);
            let len = rng.usize(..=30);
            let kept = rng.usize(..=30);
            text[kept..].iter_mut().for_each(|octet| *octet &= b' ');
            let end = text[..len].iter().rposition(|octet| !b" \0".contains(octet));
            assert_eq!(super::trim(&text[..len]), &text[..end.map_or(0, |last| last + 1)]);
        }
    }
}
