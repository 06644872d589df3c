//! A mapping file to begin with.

use bufr_dynamic::{Decoder, Encoder};
use bufr_runtime::{DateTime, Descriptor, Header};
use bufr_tables::Tables;
use serde_json::Value;

use super::definition::COUNT_LISTS;
use super::header::TIME_KEYS;
use super::holder::Holder;
use super::plan::DATA_TIME_KEYS;
use super::slots::Slots;
use super::{Error, Mapping};

/// The text of a mapping file for `descriptors`, with an entry and a range for every value.
///
/// `counts` are those of the delayed replications, in wire order. Those left out are 1. Each column
/// is named as a query would name its field. The centre and the categories are left for the user.
///
/// ```
/// use bufr_frames::mapping::starter;
///
/// let json = starter(&["301011".parse()?, "012101".parse()?], &[], bufr_dynamic::Decoder::new())?;
/// assert!(json.contains(r#""value": "data:airTemperature", "valid_min": "const:0""#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the tables of `decoder` give the descriptors no layout, or a count does not fit.
pub fn starter(
    descriptors: &[Descriptor],
    counts: &[u32],
    decoder: Decoder,
) -> Result<String, Error> {
    let mapping = Mapping::for_columns(descriptors, [""; 0])?.with_counts(counts);
    let header = Header::new(Tables::LATEST_VERSION, DateTime::new(2000, 1, 1, 0, 0, 0));
    let slots = Slots::new(&mapping, &header, &mut Encoder::from(decoder), &mut Vec::new())?;

    let metadata = [
        "label",
        "description",
        "version",
        "author",
        "editor",
        "dateCreated",
        "dateModified",
        "id",
    ];
    let mut members = vec![
        r#""conformsTo": ["csv2bufr-template-v3.json"]"#.to_owned(),
        format!(r#""metadata": {{{}}}"#, indented(metadata.map(|name| format!(r#""{name}": """#)))),
    ];
    for (name, factor) in COUNT_LISTS.into_iter().zip(0..) {
        let counts = slots.all.iter().filter_map(|slot| match slot.holder {
            Holder::Fixed(count) if slot.descriptor.y() == factor => Some(count.to_string()),
            _ => None,
        });
        members.push(format!(r#""{name}": [{}]"#, counts.collect::<Vec<_>>().join(", ")));
    }
    members.extend([
        r#""number_header_rows": 1"#.into(),
        r#""column_names_row": 1"#.into(),
        r#""delimiter": ",""#.into(),
        r#""quoting": "QUOTE_NONE""#.into(),
        format!(r#""header": [{}]"#, indented(header_entries(descriptors, &slots))),
        format!(r#""data": [{}]"#, indented(data_entries(&slots))),
    ]);
    Ok(format!("{{\n    {}\n}}\n", members.join(",\n    ")))
}

fn header_entries(descriptors: &[Descriptor], slots: &Slots) -> Vec<String> {
    // The centre has no entry: an empty one would make WMO's csv2bufr claim ECMWF's number.
    let mut entries = vec![
        entry("edition", "const:4", ""),
        entry("masterTableNumber", "const:0", ""),
        entry("updateSequenceNumber", "const:0", ""),
        entry("dataCategory", "const:255", ""),
        entry("internationalDataSubCategory", "const:255", ""),
        entry("masterTablesVersionNumber", &format!("const:{}", slots.master_version), ""),
    ];
    let has = |key| !slots.occurrences(key).is_empty();
    for (header_key, key) in TIME_KEYS.into_iter().zip(DATA_TIME_KEYS) {
        let value = match key {
            "second" => "const:0".into(),
            "day" if has("year") && !has(key) => "const:1".into(),
            "hour" | "minute" if has("year") && !has(key) => "const:0".into(),
            _ => format!("data:{key}"),
        };
        entries.push(entry(header_key, &value, ""));
    }
    let descriptors: Vec<_> = descriptors.iter().map(Descriptor::to_string).collect();
    entries.extend([
        entry("numberOfSubsets", "const:1", ""),
        entry("observedData", "const:1", ""),
        entry("compressedData", "const:0", ""),
        entry("unexpandedDescriptors", &format!("array:{}", descriptors.join(", ")), ""),
    ]);
    entries
}

fn data_entries(slots: &Slots) -> impl Iterator<Item = String> {
    slots.all.iter().enumerate().filter_map(|(index, slot)| {
        let key = slots.full_key(index);
        let column = format!("data:{}", key.strip_prefix("#1#").unwrap_or(&key));
        match slot.holder {
            Holder::Quantity { format, .. } | Holder::Code(format) => {
                let limits = format!(
                    r#", "valid_min": "const:{}", "valid_max": "const:{}""#,
                    format.min(),
                    format.max()
                );
                Some(entry(&key, &column, &limits))
            }
            // These counts have their lists.
            Holder::Fixed(_) if usize::from(slot.descriptor.y()) < COUNT_LISTS.len() => None,
            Holder::Fixed(number) => Some(entry(&key, &format!("const:{number}"), "")),
            _ => Some(entry(&key, &column, "")),
        }
    })
}

/// One entry on one line, as in WMO's own files.
fn entry(key: &str, value: &str, other_members: &str) -> String {
    format!(
        r#"{{"eccodes_key": {}, "value": {}{other_members}}}"#,
        Value::from(key),
        Value::from(value)
    )
}

/// The items of a member's list or object, one on each line.
fn indented(items: impl IntoIterator<Item = String>) -> String {
    let lines: Vec<_> = items.into_iter().map(|item| format!("\n        {item}")).collect();
    format!("{}\n    ", lines.join(","))
}
