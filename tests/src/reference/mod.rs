//! Random messages, written one bit at a time. It shares no code for packing, new references or
//! bitmaps with the runtime or the run-time decoder.

mod history;
mod packing;
mod subsets;

use bufr_runtime::{Descriptor, Header, Message};
use bufr_tables::Layout;
use fastrand::Rng;

use crate::flat::Flat;
use packing::Packing;
use subsets::SubsetWriter;

/// A message, and the values that were put into it.
pub struct Sample {
    /// Edition 4.
    pub bytes: Vec<u8>,
    /// Subset after subset.
    pub values: Flat,
    /// For each quality value and marker, its index in `values` and that of the item it is about.
    pub ties: Vec<(usize, usize)>,
}

/// How an encoder uses the freedom that compression leaves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// As this project's encoders write: the fewest bits, and shared new references.
    Canonical,
    /// What readers must take too: wider increments, increments for equal values, shorter texts,
    /// and new references that differ between subsets.
    Loose,
    /// Canonical, but new references have no width of increments, as ecCodes writes them.
    BareReferences,
}

/// Random values and counts for `layout`, with the tables and compression that `header` names.
pub fn sample(
    layout: &Layout,
    descriptors: &[Descriptor],
    header: &Header<'_>,
    subsets: usize,
    rng: &mut Rng,
) -> Sample {
    sample_in(Style::Canonical, layout, descriptors, header, subsets, rng)
}

/// Like [`sample`], in any style.
pub fn sample_in(
    style: Style,
    layout: &Layout,
    descriptors: &[Descriptor],
    header: &Header<'_>,
    subsets: usize,
    rng: &mut Rng,
) -> Sample {
    let mut packing = Packing::new(header.compressed, style);
    let mut values = Flat::new();
    let mut ties = Vec::new();
    // Compressed subsets are written side by side, and others one after another.
    let side_by_side = if header.compressed { subsets.max(1) } else { 1 };
    for _ in 0..subsets / side_by_side {
        let mut writer = SubsetWriter::new(rng, &mut packing, side_by_side);
        writer.nodes(layout.nodes());
        for row in writer.rows {
            let first = values.len();
            ties.extend(writer.ties.iter().map(|(value, item)| (first + value, first + item)));
            values.extend(row);
        }
    }
    Sample { bytes: wrap(descriptors, header, subsets, &packing.into_octets()), values, ties }
}

/// A copy of `message` in which one bit of the data, if it has any, is wrong.
pub fn with_flipped_bit(message: &[u8], rng: &mut Rng) -> Vec<u8> {
    let parsed = Message::parse(message).expect("the reference writes sound sections");
    let mut damaged = message.to_vec();
    if let Some(index) = rng.choice(0..parsed.data().len()) {
        damaged[parsed.data_offset() + index] ^= 1 << rng.u8(..8);
    }
    damaged
}

/// The sections around `data`.
pub fn wrap(
    descriptors: &[Descriptor],
    header: &Header<'_>,
    subsets: usize,
    data: &[u8],
) -> Vec<u8> {
    let length = |len: usize| (len as u32).to_be_bytes()[1..].to_vec();
    let section =
        |contents: &[&[u8]]| [length(3 + contents.concat().len()), contents.concat()].concat();
    let Header { time, .. } = header;
    let identification = section(&[
        &[0],
        &header.centre.to_be_bytes(),
        &header.sub_centre.to_be_bytes(),
        &[0, 0, header.category, header.international_subcategory, header.local_subcategory],
        &[header.master_version, header.local_version],
        &time.year.to_be_bytes(),
        &[time.month, time.day, time.hour, time.minute, time.second],
    ]);
    let list: Vec<_> =
        descriptors.iter().flat_map(|descriptor| descriptor.to_bits().to_be_bytes()).collect();
    let flags = if header.compressed { 0xc0 } else { 0x80 };
    let description = section(&[&[0], &(subsets as u16).to_be_bytes(), &[flags], &list]);
    let body = [identification, description, section(&[&[0], data])].concat();
    [b"BUFR", &length(body.len() + 12)[..], &[4], &body, b"7777"].concat()
}
