//! BUFR to CREX.

mod plan;
mod write;

use bufr_dynamic::{Datum, Decoded};
use bufr_runtime::{Encoding, Message};
use bufr_tables::Tables;

use super::bufr_tree;
use super::converted::{Converted, Warning};
use super::error::{Error, ErrorKind, quoted};
use super::header::{Edition, Header, LAST_BUFR_VERSION_OF_EDITION_1, table_version_for};
use super::resolve::resolve;
use super::tree::{Sample, Step, Tree, as_count, walk};
use super::units::mean_the_same;

/// The table version that producers of edition 1 state, and that its decoders have.
const USUAL_VERSION_OF_EDITION_1: u8 = 3;

/// How [`from_bufr`] writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Edition 2 by default.
    pub edition: Edition,
    /// Whether each value gets a check digit. In edition 2 each subset counts from 0, as the
    /// regulation says. In edition 1 the digits start at 1 and run on, as its decoders expect.
    pub check_digits: bool,
    /// Whether every sequence is spelled out, for a reader whose Table D is old.
    pub spell_out: bool,
}

/// Writes a BUFR message as CREX. `decoded` must be the values of that message.
///
/// A sequence is kept if CREX has it and it holds the values, and is spelled out otherwise. An
/// element gets `C01` and `C02` where its values need another width or scale than the table's.
///
/// # Errors
///
/// If the message has what CREX lacks, such as a bitmap, an associated field or a local element, or
/// if a value or count has no room.
pub fn from_bufr(
    message: &Message<'_>,
    decoded: Decoded<'_>,
    options: Options,
) -> Result<Converted, Error> {
    let descriptors: Vec<_> = message.descriptors().collect();
    let source = bufr_tree::of_message(decoded.layout(), &descriptors, decoded.tables())?;
    if source.sites.is_empty() || decoded.is_empty() {
        return Err(ErrorKind::NoValues.into());
    }
    let mut header = header_for(message, decoded, &source, options)?;
    let samples = samples(&source, decoded)?;

    let mut warnings = Vec::from_iter(message.header().section2.map(|_| Warning::Section2LeftOut));
    if header.edition == Edition::Two && header.sub_centre == u16::MAX {
        header.sub_centre = 0;
        warnings.push(Warning::SubCentreMissing);
    }
    let texts = || {
        samples.iter().flatten().filter_map(|sample| match sample.datum {
            Datum::Text(text) => Some(text),
            _ => None,
        })
    };
    // Readers pass over all blanks before a value, unless a check digit marks its start.
    if !header.has_check_digits && texts().any(|text| matches!(text, [] | [b' ', ..])) {
        header.has_check_digits = true;
        warnings.push(Warning::CheckDigitsAdded);
    }
    if texts().any(|text| !text.is_ascii()) {
        warnings.push(Warning::NotAscii);
    }

    let descriptors = plan::descriptors(&header, &source, &samples, options.spell_out)?;
    let target = resolve(&header, &descriptors).map_err(|fault| fault.kind)?;
    let bytes = write::message(&header, &descriptors, &target, decoded)?;
    Ok(Converted { bytes, warnings })
}

fn header_for(
    message: &Message<'_>,
    decoded: Decoded<'_>,
    source: &Tree<Encoding>,
    options: Options,
) -> Result<Header, Error> {
    let first_lacking = |tables: &Tables| {
        source.sites.iter().find(|site| {
            site.element.as_ref().is_some_and(|own| {
                !tables.element(site.descriptor).is_some_and(|wmo| mean_the_same(own, &wmo))
            })
        })
    };
    let version = decoded.tables().version();
    let mut header = Header::new(options.edition, table_version_for(version));
    if options.edition == Edition::Two {
        header.bufr_version = version;
    } else if first_lacking(&Tables::wmo(LAST_BUFR_VERSION_OF_EDITION_1)).is_none() {
        header = Header::new(Edition::One, USUAL_VERSION_OF_EDITION_1);
    }
    if let Some(site) = first_lacking(&header.tables()) {
        let kind = ErrorKind::Redefined { version: header.bufr_version };
        return Err(Error::from(kind).of_site(site));
    }
    let bufr = message.header();
    Ok(Header {
        category: bufr.category,
        international_subcategory: bufr.international_subcategory,
        centre: bufr.centre,
        sub_centre: bufr.sub_centre,
        update_sequence: bufr.update_sequence,
        time: Some(bufr.time),
        has_check_digits: options.check_digits,
        ..header
    })
}

/// The values of each site that are not missing.
fn samples<'a>(
    source: &Tree<Encoding>,
    decoded: Decoded<'a>,
) -> Result<Vec<Vec<Sample<'a>>>, Error> {
    let mut samples = vec![Vec::new(); source.sites.len()];
    for subset in decoded.subsets() {
        let mut values = subset.values();
        walk(&source.parts, &mut |step| {
            let Step::Value { site } = step else { return Ok(0) };
            let value = values.next().expect("the values were read by this layout");
            let sample =
                Sample { subset: subset.index(), index: value.index(), datum: value.datum() };
            if let Datum::Text(text) = sample.datum
                && let Some(&octet) = text.iter().find(|octet| octet.is_ascii_control())
            {
                let kind = ErrorKind::ControlCharacter { octet, text: quoted(text) };
                return Err(sample.error(&source.sites[site], kind));
            }
            if sample.datum != Datum::Missing {
                samples[site].push(sample);
            }
            Ok(as_count(sample.datum))
        })?;
    }
    Ok(samples)
}
