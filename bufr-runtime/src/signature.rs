//! Deciding whether a message holds a template.

use crate::leading::Prefix;
use crate::omitted::HAS_EXPANSIONS;
use crate::{Descriptor, Descriptors, Error, ErrorKind, Header, Message};

/// The descriptor written as the decimal number FXXYYY.
pub const fn fxy(digits: u32) -> Descriptor {
    Descriptor::new((digits / 100_000) as u8, (digits / 1000 % 100) as u8, (digits % 1000) as u8)
}

/// A descriptor of a template's expansion, and how many of the entries after it lie inside it.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Entry(Descriptor, u16);

/// Entries from pairs of FXXYYY and a count. Literals compile much faster than a call for each.
pub const fn entries<const N: usize>(pairs: [(u32, u16); N]) -> [Entry; N] {
    let mut entries = [Entry(Descriptor::from_bits(0), 0); N];
    let mut index = 0;
    while index < N {
        entries[index] = Entry(fxy(pairs[index].0), pairs[index].1);
        index += 1;
    }
    entries
}

/// `entries`, or none in a program that only reads sequences by their numbers.
pub const fn expansion(entries: &'static [Entry]) -> &'static [Entry] {
    if HAS_EXPANSIONS { entries } else { &[] }
}

/// The descriptor that replicates `body`, `count` times or as the data says.
pub const fn replicating(body: &[Descriptor], count: Option<usize>) -> Descriptor {
    assert!(!body.is_empty() && body.len() < 64, "a replication covers 1 to 63 descriptors");
    let count = match count {
        Some(count @ 1..=255) => count as u8,
        Some(_) => panic!("an array holds 1 to 255 items; use a `Vec` for more"),
        None => 0,
    };
    Descriptor::new(1, body.len() as u8, count)
}

/// The lists of a struct and of those nested in it, end to end.
pub const fn concat<const LEN: usize>(lists: &[&[Descriptor]]) -> [Descriptor; LEN] {
    let mut all = [Descriptor::from_bits(0); LEN];
    let mut list = 0;
    let mut len = 0;
    while list < lists.len() {
        let (_, rest) = all.split_at_mut(len);
        rest.split_at_mut(lists[list].len()).0.copy_from_slice(lists[list]);
        len += lists[list].len();
        list += 1;
    }
    all
}

/// The master table versions that lay a template out the same way, one bit each. The newest that
/// the compiler knew sets all the bits above it.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Versions([u8; 16]);

impl Versions {
    pub const fn new(bits: u128) -> Self {
        Self(bits.to_le_bytes())
    }

    /// These versions if `condition` holds, and otherwise none.
    pub const fn only_if(self, condition: bool) -> Self {
        if condition { self } else { Self::new(0) }
    }

    pub const fn contains(&self, version: u8) -> bool {
        // Firmware has no instruction that shifts 128 bits, so this picks an octet first.
        let bit = if version < 127 { version as usize } else { 127 };
        self.0[bit / 8] >> (bit % 8) & 1 != 0
    }

    pub const fn and(self, other: Self) -> Self {
        Self::new(u128::from_le_bytes(self.0) & u128::from_le_bytes(other.0))
    }

    /// The version to state in Section 1. Decoders refuse one newer than they know, so this goes
    /// back from `newest` as far as the layout holds, but not beyond 13, which all of them have.
    pub const fn most_readable(self, newest: u8) -> u8 {
        let mut version = newest;
        while version > 13 && self.contains(version - 1) {
            version -= 1;
        }
        version
    }
}

/// What Sections 1 and 3 must say.
#[derive(Debug)]
#[doc(hidden)]
pub struct Signature {
    pub descriptors: &'static [Descriptor],
    /// Empty if the descriptors hold no sequence.
    pub expansion: &'static [Entry],
    pub versions: Versions,
    /// The centre and version of the local tables that the layout depends on.
    pub local: Option<(u16, u8)>,
}

/// How a message holds a template.
#[derive(Clone, Debug)]
pub struct Fit<'a> {
    all: Descriptors<'a>,
    leading_len: usize,
    tail: Descriptors<'a>,
}

impl<'a> Fit<'a> {
    /// The descriptors that stand before the template.
    /// [`Decode::decode_leading`](crate::Decode::decode_leading) reads their values.
    pub fn leading(&self) -> impl ExactSizeIterator<Item = Descriptor> + Clone + use<'a> {
        self.all.clone().take(self.leading_len)
    }

    /// The descriptors that follow the template. Decoding does not read their values.
    pub fn tail(&self) -> Descriptors<'a> {
        self.tail.clone()
    }
}

impl Signature {
    pub(crate) fn fit<'a>(&self, message: &Message<'a>) -> Result<Fit<'a>, Error> {
        Ok(self.fit_from(Matcher { rest: message.descriptors(), index: 0 }, message)?)
    }

    /// Like [`fit`](Self::fit), where each of `prefixes` may stand once before the template.
    pub(crate) fn fit_after<'a>(
        &self,
        prefixes: &[Prefix],
        message: &Message<'a>,
    ) -> Result<Fit<'a>, ErrorKind> {
        let mut start = Matcher { rest: message.descriptors(), index: 0 };
        let mut seen = 0u8;
        loop {
            // The template is tried first, because it may itself begin like a prefix.
            let fit = self.fit_from(start.clone(), message);
            let next = start.rest.next();
            match (&fit, prefixes.iter().position(|it| Some(it.descriptor) == next)) {
                (Err(ErrorKind::OtherTemplate { .. }), Some(prefix)) if seen & 1 << prefix == 0 => {
                    seen |= 1 << prefix;
                    start.index += 1;
                }
                _ => return fit,
            }
        }
    }

    #[inline]
    fn fit_from<'a>(
        &self,
        mut matcher: Matcher<'a>,
        message: &Message<'a>,
    ) -> Result<Fit<'a>, ErrorKind> {
        let leading_len = matcher.index;
        let matched = if HAS_EXPANSIONS && !self.expansion.is_empty() {
            matcher.entries(self.expansion)
        } else {
            self.descriptors.iter().try_for_each(|&descriptor| matcher.expect(descriptor))
        };
        if let Err(expected) = matched {
            let index = matcher.index as u16;
            return Err(ErrorKind::OtherTemplate { index, found: matcher.peek(), expected });
        }
        self.check_tables(message.header())?;
        match matcher.peek() {
            Some(first) if message.subsets() > 1 && !message.header().compressed => {
                Err(ErrorKind::UnreadableTail { first })
            }
            _ => Ok(Fit { all: message.descriptors(), leading_len, tail: matcher.rest }),
        }
    }

    pub(crate) fn check_tables(&self, header: &Header<'_>) -> Result<(), ErrorKind> {
        let Header { master_table, master_version: version, .. } = *header;
        if master_table != 0 || !self.versions.contains(version) {
            return Err(ErrorKind::OtherTables { master_table, version });
        }
        match self.local {
            Some((centre, version))
                if (centre, version) != (header.centre, header.local_version) =>
            {
                Err(ErrorKind::OtherLocalTables { centre, version })
            }
            _ => Ok(()),
        }
    }
}

/// Holds Section 3 against a template. Its methods return `Err` with the descriptor that should have
/// come next, and leave the matcher at the one that does.
#[derive(Clone)]
struct Matcher<'a> {
    rest: Descriptors<'a>,
    index: usize,
}

impl Matcher<'_> {
    /// A message may give each sequence by its number or by its members.
    fn entries(&mut self, mut entries: &[Entry]) -> Result<(), Descriptor> {
        while let Some((&Entry(expected, inside), after)) = entries.split_first() {
            let (inside, after) = after.split_at_checked(inside.into()).unwrap_or((after, &[]));
            entries = after;
            let start = self.clone();
            let found = self.peek();
            let is_sequence = expected.f() == 3;
            if inside.is_empty() || (is_sequence && found == Some(expected)) {
                self.expect(expected)?;
                continue;
            }
            // The number of replicated descriptors depends on how far they are expanded.
            let stated = found.map_or(0, Descriptor::x);
            if !is_sequence {
                self.expect(Descriptor::new(1, stated, expected.y())).map_err(|_| expected)?;
            }
            if let Err(inner) = self.entries(inside) {
                // If not even its first member is there, the sequence itself is what is lacking.
                return Err(if self.index > start.index { inner } else { expected });
            }
            let has_factor = expected.y() == 0;
            let covered = 1 + usize::from(has_factor) + usize::from(stated);
            if !is_sequence && self.index - start.index != covered {
                *self = start;
                return Err(expected);
            }
        }
        Ok(())
    }

    fn expect(&mut self, expected: Descriptor) -> Result<(), Descriptor> {
        if self.peek() != Some(expected) {
            return Err(expected);
        }
        self.rest.next();
        self.index += 1;
        Ok(())
    }

    fn peek(&self) -> Option<Descriptor> {
        self.rest.clone().next()
    }
}
