//! Irregularities in the descriptors and the data of any message. Reading tolerates them all.

use bufr_dynamic::{Datum, Decoded, Value, Warning};
use bufr_runtime::{Message, print};
use bufr_tables::Irregularity;

use crate::finding::Findings;
use crate::rule::Rule;

/// Longer texts are cut to this many characters in a finding.
const MAX_QUOTED: usize = 64;

pub fn check(message: &Message<'_>, decoded: Decoded<'_>, findings: &mut Findings) {
    for warning in decoded.warnings() {
        findings.add_apart(rule_of(warning), warning);
    }
    let mut texts = Vec::new();
    for subset in decoded.subsets() {
        findings.subset = Some(subset.index());
        // Compressed subsets all have the same descriptors.
        if subset.index() == 0 || !message.header().compressed {
            texts.clear();
            for value in subset.values() {
                if value.format().is_none() {
                    texts.push(value.index());
                }
            }
        }
        for value in texts.iter().filter_map(|&index| subset.get(index)) {
            check_text(value, findings);
        }
    }
    findings.subset = None;
}

fn rule_of(warning: &Warning) -> Rule {
    match warning {
        Warning::OtherMasterTable { .. }
        | Warning::UnknownVersion { .. }
        | Warning::BorrowedDescriptors { .. }
        | Warning::TablesOfCentre { .. } => Rule::BorrowedTables,
        Warning::Layout(Irregularity::LoneCount) => Rule::LoneCount,
        Warning::Layout(_) => Rule::OperatorUse,
        Warning::OperatorOfEdition4 { .. } => Rule::OperatorEdition,
        Warning::SpareData { .. } => Rule::SpareData,
        Warning::UntiedQuality => Rule::UntiedQuality,
        Warning::BareReferences => Rule::BareReferences,
        Warning::BadTableEntry => Rule::BadTableEntry,
        _ => Rule::OtherIrregularity,
    }
}

/// Text is in CCITT IA5, which has seven bits.
fn check_text(value: Value<'_>, findings: &mut Findings) {
    if let Datum::Text(octets) = value.datum()
        && !octets.is_ascii()
    {
        let descriptor = value.descriptor();
        let text = print::text(octets);
        findings.add_about(
            Rule::NonAsciiText,
            descriptor,
            format_args!(
                "`{text:.MAX_QUOTED$}` in {descriptor} is not CCITT IA5 (ASCII); other programs may garble it"
            ),
        );
    }
}
