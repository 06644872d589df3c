//! Checks that every way of reading and writing a template gives the same result.

use bufr_dynamic::Decoder;
use bufr_runtime::columns::{Columnar, Columns};
use bufr_runtime::schema::Describe;
use bufr_runtime::{Decode, Encode, Error, ErrorKind, Header, Message};
use bufr_tables::{Layout, Tables};

use crate::flat::{self, Flat, Value};
use crate::reference;

/// Everything that a generated template can do.
pub trait Generated: Decode + Encode + Describe + Columnar<Columns: Columns<Row = Self>> {}

impl<T: Decode + Encode + Describe + Columnar<Columns: Columns<Row = T>>> Generated for T {}

/// What a form of a template read from a message, and the message that it wrote from that.
type Outcome<T> = Result<(T, Result<Vec<u8>, Error>), Error>;

/// A template with its type erased, so that the checks are compiled once.
#[derive(Clone, Copy)]
pub struct Subject {
    /// The name of the struct.
    pub name: &'static str,
    /// The template's default header.
    pub header: Header<'static>,
    /// The template's descriptors.
    pub descriptors: &'static [bufr_runtime::Descriptor],
    /// Whether a message is of this template.
    pub fits: fn(&Message<'_>) -> bool,
    structs: fn(&Message<'_>, &Header<'_>) -> Outcome<Flat>,
    columns: fn(&Message<'_>, &Header<'_>) -> Outcome<flat::ColumnValues>,
}

impl Subject {
    /// The checks for `T`.
    pub const fn of<T: Generated>() -> Self {
        Self {
            name: T::SCHEMA.name,
            header: T::HEADER,
            descriptors: T::DESCRIPTORS,
            fits: |message| T::fit(message).is_ok_and(|fit| fit.tail().len() == 0),
            structs: |message, header| {
                T::decode(message)
                    .map(|subsets| (flat::of_structs(&subsets), T::encode(header, &subsets)))
            },
            columns: |message, header| {
                let mut columns = T::Columns::default();
                columns.append(message)?;
                Ok((flat::of_columns(&columns), columns.encode(header)))
            },
        }
    }

    /// Checks random messages from the bit-at-a-time reference, and returns them.
    ///
    /// Structs, columns and `bufr-dynamic` must read the values that were put in, and structs and
    /// columns must write the very same bytes.
    pub fn check_random(
        &self,
        seeds: std::ops::Range<u64>,
        sizes: &[usize],
    ) -> Vec<reference::Sample> {
        let tables = Tables::wmo(self.header.master_version);
        let layout =
            Layout::resolve(&tables, self.descriptors).expect("it was compiled from these tables");
        let mut decoder = Decoder::new();
        let check = |seed: u64| {
            let (mut rng, mut header) = (fastrand::Rng::with_seed(seed), self.header);
            header.compressed = seed % 2 == 1;
            header.time = bufr_runtime::DateTime::new(2026, 1, 1, 0, 0, 0);
            let subsets = sizes[seed as usize / 2 % sizes.len()];
            let sample = reference::sample(&layout, self.descriptors, &header, subsets, &mut rng);
            let message =
                Message::parse(&sample.bytes).expect("the reference writes sound sections");
            let context = format!("{}, seed {seed}", self.name);
            let dynamic =
                decoder.decode(&message).unwrap_or_else(|error| panic!("{context}: {error}"));
            same(&flat::of_dynamic(dynamic), &sample.values, &format!("{context}, dynamic"));
            for written in self.check_values(&message, &sample.values, &context) {
                same(&written, &sample.bytes, &format!("{context}, octets"));
            }
            sample
        };
        seeds.map(check).collect()
    }

    /// Checks a message from elsewhere against `bufr-dynamic`, also after writing it again, and
    /// returns its values.
    pub fn check_message(
        &self,
        message: &Message<'_>,
        decoder: &mut Decoder,
        context: &str,
    ) -> Flat {
        let mut read = |message: &Message<'_>| {
            flat::of_dynamic(
                decoder.decode(message).unwrap_or_else(|error| panic!("{context}: {error}")),
            )
        };
        let expected = read(message);
        for written in self.check_values(message, &expected, context) {
            let again = Message::parse(&written).expect("we write sound sections");
            same(&read(&again), &expected, &format!("{context}, written again"));
        }
        expected
    }

    /// Like [`check_message`](Self::check_message), but the message may be refused, if by all.
    pub fn check_damaged(&self, message: &Message<'_>, decoder: &mut Decoder) {
        let (structs, columns) =
            ((self.structs)(message, &self.header), (self.columns)(message, &self.header));
        let is_limit = |error: Option<&Error>| {
            error.is_some_and(|error| {
                matches!(error.kind(), ErrorKind::TooManyValues { .. } | ErrorKind::WrongKind)
            })
        };
        if !(self.fits)(message)
            || is_limit(structs.as_ref().err())
            || is_limit(columns.as_ref().err())
        {
            return;
        }
        assert_eq!(
            structs.as_ref().err().is_some(),
            columns.is_err(),
            "{}: structs against columns",
            self.name
        );
        match (structs, columns, decoder.decode(message)) {
            (Ok((values, written)), Ok(((doubles, _), from_columns)), Ok(dynamic)) => {
                same(&values, &flat::of_dynamic(dynamic), self.name);
                same(&bits(&doubles), &bits(&flat::doubles(&values)), self.name);
                if fit_doubles(&values) {
                    assert!(
                        written.ok() == from_columns.ok(),
                        "{}: they write otherwise",
                        self.name
                    );
                }
            }
            // Only the dynamic decoder takes a compressed text that is longer than its element, or
            // new reference values in the form that ecCodes writes.
            (Err(error), ..)
                if matches!(error.kind(), ErrorKind::TextTooLong { .. })
                    || self.is_compressed_with_references(message) => {}
            (Err(error), _, Ok(_)) => panic!("{}: only generated code refuses: {error}", self.name),
            _ => {}
        }
    }

    fn is_compressed_with_references(&self, message: &Message<'_>) -> bool {
        message.header().compressed
            && self.descriptors.iter().any(|operator| (operator.f(), operator.x()) == (2, 3))
    }

    /// Returns what structs and columns wrote.
    fn check_values(&self, message: &Message<'_>, expected: &Flat, context: &str) -> Vec<Vec<u8>> {
        let mut header = *message.header();
        header.edition = 4;
        let fail = |form: &str, error: Error| -> ! { panic!("{context}, {form}: {error}") };
        let (values, written) =
            (self.structs)(message, &header).unwrap_or_else(|error| fail("structs", error));
        same(&values, expected, &format!("{context}, structs"));
        let mut all_written = vec![written.unwrap_or_else(|error| fail("writing structs", error))];

        let texts: Vec<_> = expected
            .iter()
            .filter_map(
                |(_, value)| if let Value::Text(text) = value { Some(text.clone()) } else { None },
            )
            .collect();
        let ((doubles, column_texts), written) = match (self.columns)(message, &header) {
            // A marker's column holds numbers only.
            Err(error)
                if error.kind() == ErrorKind::WrongKind
                    && expected.iter().any(|(descriptor, _)| descriptor.y() == 255) =>
            {
                return all_written;
            }
            outcome => outcome.unwrap_or_else(|error| fail("columns", error)),
        };
        same(&bits(&doubles), &bits(&flat::doubles(expected)), &format!("{context}, columns"));
        same(&column_texts, &texts, &format!("{context}, text columns"));
        if fit_doubles(expected) {
            all_written.push(written.unwrap_or_else(|error| fail("writing columns", error)));
        }
        all_written
    }
}

fn fit_doubles(values: &Flat) -> bool {
    let is_long = |value: &Value| matches!(value, Value::Number(number) if number.mantissa().abs() >= 10i128.pow(15));
    !values.iter().any(|(_, value)| is_long(value))
}

fn bits(doubles: &[f64]) -> Vec<Option<u64>> {
    doubles.iter().map(|value| (!value.is_nan()).then(|| value.to_bits())).collect()
}

/// Like `assert_eq!`, but shows only the first difference.
#[track_caller]
pub fn same<T: PartialEq + std::fmt::Debug>(found: &[T], expected: &[T], context: &str) {
    if let Some(index) =
        (0..found.len().max(expected.len())).find(|&index| found.get(index) != expected.get(index))
    {
        panic!("{context}: entry {index} is {:?}, not {:?}", found.get(index), expected.get(index));
    }
}
