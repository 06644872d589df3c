//! Irregularities in the sections of any message. Reading tolerates them all.

use bufr_runtime::Message;

use super::findings::Findings;
use crate::compiled::calendar_time;

const SECTION0_LEN: usize = 8;
const SECTION5_LEN: usize = 4;

pub fn check(message: &Message<'_>, findings: &mut Findings) {
    let header = message.header();
    let octets = message.as_bytes();
    let mut rest = &octets[SECTION0_LEN..octets.len() - SECTION5_LEN];
    for number in (1..=4).filter(|&number| number != 2 || header.section2.is_some()) {
        // Parsing has checked these lengths.
        let len = u32::from_be_bytes([0, rest[0], rest[1], rest[2]]) as usize;
        let (section, after) = rest.split_at(len);
        rest = after;
        if header.edition < 4 && len % 2 == 1 {
            let edition = header.edition;
            findings.add_warning(format!(
                "Section {number} has {len} octets; edition {edition} requires an even number"
            ));
        }
        let reserved = match number {
            1 => section[if header.edition < 4 { 7 } else { 9 }] & 0x7f,
            3 => section[3] | section[6] & 0x3f,
            _ => section[3],
        };
        if reserved != 0 {
            findings.add_warning(format!("Section {number} has reserved bits set"));
        }
    }
    if !rest.is_empty() {
        let len = crate::report::counted(rest.len() as u64, "octet");
        findings.warning(format_args!("no section accounts for the {len} before `7777`"));
    }
    if calendar_time(header.time).is_none() {
        findings.warning(format_args!(
            "the time in Section 1, {}, is not in the calendar",
            header.time
        ));
    }
    if message.subsets() == 0 {
        findings.warning(format_args!("the message has no subsets"));
    }
    if message.descriptors().len() == 0 {
        findings.warning(format_args!("Section 3 has no descriptors"));
    }
}
