//! Irregularities in the descriptors and the data of any message. Reading tolerates them all.

use bufr_dynamic::{Datum, Decoded, Subset, Warning};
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
    for subset in decoded.subsets() {
        findings.subset = Some(subset.index());
        let has_text = check_texts(subset, findings);
        // Compressed subsets all have the same descriptors.
        if message.header().compressed && !has_text {
            break;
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

/// Text is in CCITT IA5, which has seven bits. Returns whether the subset has a field of text.
fn check_texts(subset: Subset<'_>, findings: &mut Findings) -> bool {
    let mut has_text = false;
    for value in subset.values().filter(|value| value.format().is_none()) {
        has_text = true;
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
    has_text
}
