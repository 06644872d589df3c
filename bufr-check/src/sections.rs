//! Irregularities in the sections of any message. Reading tolerates them all.

use bufr_runtime::Message;

use crate::finding::Findings;
use crate::rule::Rule;

const SECTION0_LEN: usize = 8;
const SECTION5_LEN: usize = 4;

pub fn check(message: &Message<'_>, findings: &mut Findings) {
    let header = message.header();
    let octets = message.as_bytes();
    let mut rest = &octets[SECTION0_LEN..octets.len() - SECTION5_LEN];
    let numbers: &[u8] = if header.section2.is_some() { &[1, 2, 3, 4] } else { &[1, 3, 4] };
    for &number in numbers {
        // Parsing has checked these lengths.
        let len = u32::from_be_bytes([0, rest[0], rest[1], rest[2]]) as usize;
        let (section, after) = rest.split_at(len);
        check_section(number, section, header.edition, findings);
        rest = after;
    }
    if let len @ 1.. = rest.len() {
        let octets = if len == 1 { "octet" } else { "octets" };
        let text = format_args!("no section accounts for the {len} {octets} before `7777`");
        findings.add(Rule::StrayOctets, text);
    }
    if header.time.to_timestamp().is_none() {
        let text = format_args!("the time in Section 1, {}, is not in the calendar", header.time);
        findings.add(Rule::HeaderTime, text);
    }
    if message.subsets() == 0 {
        findings.add(Rule::NoSubsets, "the message has no subsets");
    }
    if message.descriptors().len() == 0 {
        findings.add(Rule::NoDescriptors, "Section 3 has no descriptors");
    }
}

fn check_section(number: u8, section: &[u8], edition: u8, findings: &mut Findings) {
    let len = section.len();
    if edition < 4 && len % 2 == 1 {
        let text = format_args!(
            "Section {number} has {len} octets; edition {edition} requires an even number"
        );
        findings.add_apart(Rule::OddLength, text);
    }
    let reserved_bits = match number {
        // All but the first bit of the octet that announces Section 2.
        1 if edition < 4 => section[7] & 0x7f,
        1 => section[9] & 0x7f,
        // The fourth octet, and all but the flags for observed and compressed data.
        3 => section[3] | (section[6] & 0x3f),
        _ => section[3],
    };
    if reserved_bits != 0 {
        findings
            .add_apart(Rule::ReservedBits, format_args!("Section {number} has reserved bits set"));
    }
}
