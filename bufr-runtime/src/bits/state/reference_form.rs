//! Telling apart the two ways in which compressed data stores a new reference value (2 03).
//!
//! NCEP's library writes a column, as for any other value. ecCodes writes the bare value, with no
//! width of increments after it. A message does not say which, so both readings are tried.

use super::State;
use crate::Encoding;
use crate::bits::{Located, Reader, bits_at};
use crate::shape::{Role, Shape, Storage};

/// Padding to an even number of octets leaves at most this many bits.
const MAX_PADDING_BITS: usize = 15;

/// How well a form explains the data, from worst to best.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Plausibility {
    /// The reading fails, or leaves more than padding.
    Unfit,
    /// It ends where the data does.
    Complete,
    /// Besides, the base of every column is its least value, and the padding is zeros.
    Regular,
}

/// Whether the bare form explains the compressed data at `reader` better than the column does.
#[cold]
pub(in crate::bits) fn has_bare_references<S: Storage>(
    reader: Reader<'_>,
    shape: &Shape<S>,
) -> bool {
    if !defines_references(shape) {
        return false;
    }
    let column = judge(reader, shape);
    let mut bare = reader;
    bare.has_bare_references = true;
    column < Plausibility::Regular && judge(bare, shape) > column
}

fn defines_references<S: Storage>(shape: &Shape<S>) -> bool {
    shape.parts.iter().any(|part| match &part.role {
        Role::Value { encoding, .. } => matches!(encoding, Encoding::NewReference { .. }),
        Role::Group(body) | Role::Replication { body, .. } => defines_references(body),
        Role::Bitmap(_) => false,
    })
}

fn judge<S: Storage>(mut reader: Reader<'_>, shape: &Shape<S>) -> Plausibility {
    let mut worst = Plausibility::Regular;
    let mut state = State { is_active: true, ..State::default() };
    let passed = state.pass(&mut reader, &shape.parts, &mut |reader, located| {
        let column = judge_column(reader, located);
        if column < worst {
            worst = column;
        }
    });
    let spare_bits = reader.bits_left();
    if passed.is_err() || spare_bits > MAX_PADDING_BITS || worst == Plausibility::Unfit {
        return Plausibility::Unfit;
    }
    if spare_bits > 0 && bits_at(reader.bytes, reader.position, spare_bits as u32) != 0 {
        return Plausibility::Complete;
    }
    worst
}

fn judge_column(reader: &Reader<'_>, Located { stored, packed }: Located) -> Plausibility {
    if stored.is_text() || packed.is_constant() {
        return Plausibility::Regular;
    }
    let format = stored.wire_format();
    let base = packed.base(reader, format);
    let mut verdict = Plausibility::Complete;
    for subset in 0..reader.subsets {
        match packed.raw(reader, format, subset) {
            Ok(raw) if raw == base => verdict = Plausibility::Regular,
            Ok(_) => {}
            Err(_) => return Plausibility::Unfit,
        }
    }
    verdict
}
