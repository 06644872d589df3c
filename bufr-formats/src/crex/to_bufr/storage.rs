//! Choosing the BUFR operators under which an element holds its values.

use bufr_dynamic::Datum;
use bufr_runtime::{Decimal, Descriptor, Encoding};
use bufr_tables::{Element, ElementKind, Layout, Node, Tables};

use crate::crex::error::{Error, ErrorKind};
use crate::crex::form::{Form, table_format};
use crate::crex::tree::{Sample, Site};

/// The most that operators 2 05 and 2 08 allow.
const MAX_TEXT_LEN: usize = 255;

/// A number has at most 20 digits, so no other change of scale can help.
const MAX_SCALE_CHANGE: i16 = 19;

/// What the values of one site are converted to.
#[derive(Clone, Copy, Default)]
pub(super) struct Storage {
    pub scale: i16,
    /// The value of operator 2 03, which precedes each of them.
    pub new_reference: Option<i64>,
}

pub(super) struct Choice {
    /// The element, between the operators that it needs and those that cancel them.
    pub descriptors: Vec<Descriptor>,
    pub storage: Storage,
}

/// The storage of `encoding`, if it holds all `samples` with no loss.
pub(super) fn fitting(form: &Form, samples: &[Sample<'_>], encoding: Encoding) -> Option<Storage> {
    let (holds_all, scale) = match encoding {
        Encoding::Number(format) => {
            let holds = |(_, value)| {
                let converted =
                    form.to_bufr.and_then(|it| it.apply_losslessly(value, format.scale));
                converted.is_some_and(|converted| format.raw_from_decimal(converted).is_ok())
            };
            (numbers(samples).all(holds), format.scale)
        }
        Encoding::Text { len_octets } | Encoding::Inserted { len_octets } => {
            (samples.iter().all(|sample| text_len(sample) <= len_octets.into()), 0)
        }
        _ => return None,
    };
    holds_all.then_some(Storage { scale, new_reference: None })
}

pub(super) fn choose(
    site: &Site<Form>,
    samples: &[Sample<'_>],
    tables: &Tables,
) -> Result<Choice, Error> {
    let form = &site.storage;
    let under = |operator: Option<Descriptor>| {
        let alone = Vec::from_iter(operator.into_iter().chain([site.descriptor]));
        let layout = Layout::resolve(tables, &alone).ok()?;
        let [Node::Field(field)] = layout.nodes() else { return None };
        let storage = fitting(form, samples, field.encoding)?;
        Some(Choice { descriptors: enclosed(site.descriptor, operator.as_slice()), storage })
    };
    if let Some(choice) = under(None) {
        return Ok(choice);
    }

    let element = tables.element(site.descriptor).filter(|it| it.kind != ElementKind::Text);
    let Some(element) = element else { return long_text(site, samples) };
    check_range(site, samples, &element)?;
    // 2 07 comes first, since it alone keeps the element's range.
    let more_places = (1..=MAX_SCALE_CHANGE as u8).map(|places| Descriptor::new(2, 7, places));
    let is_in_range = first_out_of_range(form, samples, &element).is_none();
    let changes = (0..=MAX_SCALE_CHANGE).chain((-MAX_SCALE_CHANGE..0).rev());
    let choice =
        more_places.filter(|_| is_in_range).find_map(|operator| under(Some(operator))).or_else(
            || changes.into_iter().find_map(|change| reformatted(form, samples, &element, change)),
        );
    choice.filter(|_| element.kind == ElementKind::Number).ok_or_else(|| {
        let largest = numbers(samples).max_by_key(|(_, value)| value.mantissa().unsigned_abs());
        let (sample, value) = largest.expect("the element holds a list of no values");
        sample.error(site, ErrorKind::NoFormat { form: "BUFR", value })
    })
}

/// Whether the values of `site` keep to the range that `tables` give them, as far as they must.
pub(super) fn is_allowed(site: &Site<Form>, samples: &[Sample<'_>], tables: &Tables) -> bool {
    samples.is_empty()
        || site.element.is_none()
        || tables.element(site.descriptor).is_none_or(|it| check_range(site, samples, &it).is_ok())
}

/// Without an operator in CREX, a value beyond BUFR's range breaks regulation 95.4.2. It is more
/// likely a mistake than a record, so it is not given room. Codes and flags cannot be given any.
fn check_range(site: &Site<Form>, samples: &[Sample<'_>], element: &Element) -> Result<(), Error> {
    let form = &site.storage;
    let Some(conversion) = form.to_bufr else {
        let kind = ErrorKind::Unit { from: form.unit.clone(), to: element.unit.clone() };
        return Err(samples[0].error(site, kind));
    };
    if (form.limits.is_some() || element.kind != ElementKind::Number)
        && let Some((sample, value)) = first_out_of_range(form, samples, element)
        && let Some(format) = table_format(element)
    {
        let in_crex = |limit| conversion.inverse().apply(limit, form.scale).unwrap_or(limit);
        let kind =
            ErrorKind::OutOfRange { value, min: in_crex(format.min()), max: in_crex(format.max()) };
        return Err(sample.error(site, kind));
    }
    Ok(())
}

fn first_out_of_range<'s, 'a>(
    form: &Form,
    samples: &'s [Sample<'a>],
    element: &Element,
) -> Option<(&'s Sample<'a>, Decimal)> {
    let format = table_format(element)?;
    numbers(samples).find(|&(_, value)| {
        let converted = form.to_bufr.and_then(|conversion| conversion.apply(value, format.scale));
        converted.is_none_or(|converted| format.raw_from_decimal(converted).is_err())
    })
}

/// The element with its scale changed by 2 02, as many bits as it needs by 2 01, and a new
/// reference by 2 03 if a value lies below the table's.
fn reformatted(
    form: &Form,
    samples: &[Sample<'_>],
    element: &Element,
    change: i16,
) -> Option<Choice> {
    let scale = element.scale + change;
    let mut least = i128::from(element.reference);
    let mut most = None;
    for (_, value) in numbers(samples) {
        let mantissa = form.to_bufr?.apply_losslessly(value, scale)?.mantissa();
        least = least.min(mantissa);
        most = most.max(Some(mantissa));
    }
    let reference = i64::try_from(least).ok()?;
    // All ones must stay free for missing values.
    let width_bits = bit_len(u64::try_from(most? - least + 1).ok()?);
    let extra_bits = i16::from(width_bits) - element.width_bits.cast_signed();

    let operator = |x, change: i16| Descriptor::new(2, x, (128 + change) as u8);
    let wider = (extra_bits > 0).then(|| operator(1, extra_bits));
    let rescaled = (change != 0).then(|| operator(2, change));
    let operators: Vec<_> = wider.into_iter().chain(rescaled).collect();
    let mut descriptors = enclosed(element.descriptor, &operators);

    let new_reference = (reference != element.reference).then_some(reference);
    if new_reference.is_some() {
        let begin = Descriptor::new(2, 3, bit_len(reference.unsigned_abs()) + 1);
        descriptors.splice(..0, [begin, element.descriptor, Descriptor::new(2, 3, 255)]);
        descriptors.push(Descriptor::new(2, 3, 0));
    }
    Some(Choice { descriptors, storage: Storage { scale, new_reference } })
}

/// A text element under 2 08, since its longest value exceeds the table's width.
fn long_text(site: &Site<Form>, samples: &[Sample<'_>]) -> Result<Choice, Error> {
    let mut len = 1;
    for sample in samples {
        len = len.max(text_len(sample));
        ErrorKind::check_size("BUFR", "a text of length", len, MAX_TEXT_LEN)
            .map_err(|kind| sample.error(site, kind))?;
    }
    let descriptors = enclosed(site.descriptor, &[Descriptor::new(2, 8, len as u8)]);
    Ok(Choice { descriptors, storage: Storage::default() })
}

/// `operators`, the element, and the operators that cancel them.
fn enclosed(element: Descriptor, operators: &[Descriptor]) -> Vec<Descriptor> {
    let cancelling = operators.iter().rev().map(|operator| Descriptor::new(2, operator.x(), 0));
    operators.iter().copied().chain([element]).chain(cancelling).collect()
}

fn numbers<'s, 'a>(samples: &'s [Sample<'a>]) -> impl Iterator<Item = (&'s Sample<'a>, Decimal)> {
    samples.iter().filter_map(|sample| match sample.datum {
        Datum::Number(value) => Some((sample, value)),
        _ => None,
    })
}

fn text_len(sample: &Sample<'_>) -> usize {
    if let Datum::Text(text) = sample.datum { text.len() } else { 0 }
}

fn bit_len(number: u64) -> u8 {
    (u64::BITS - number.leading_zeros()) as u8
}
