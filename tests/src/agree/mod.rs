//! Checks that every way of reading and writing a template gives the same result.

mod damaged;

use std::fmt::Display;
use std::ops::Range;

use bufr_dynamic::Decoder;
use bufr_runtime::columns::{Columnar, Columns};
use bufr_runtime::schema::Describe;
use bufr_runtime::{Decode, Encode, Error, ErrorKind, Header, Message};
use bufr_tables::Layout;

use crate::flat::{self, Flat, Value};
use crate::random;
use crate::reference::{self, Sample, Style};
pub use damaged::same_verdict;

/// Everything that a generated template can do.
pub trait Generated: Decode + Encode + Describe + Columnar<Columns: Columns<Row = Self>> {}

impl<T: Decode + Encode + Describe + Columnar<Columns: Columns<Row = T>>> Generated for T {}

type Written = Result<Vec<u8>, Error>;

/// What a form of a template read from a message, and the message that it wrote from that.
type Outcome<T> = Result<(T, Written), Error>;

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
                let subsets = T::decode(message)?;
                if let Some(index) = subsets.len().checked_sub(1) {
                    let alone = T::decode_subset(message, index)?;
                    let last = flat::of_structs(&subsets[index..]);
                    same(&flat::of_structs(alone.as_slice()), &last, "the last subset alone");
                }
                Ok((flat::of_structs(&subsets), T::encode(header, &subsets)))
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
    pub fn check_random(&self, seeds: Range<u64>, sizes: &[usize]) -> Vec<Sample> {
        self.check_samples(Style::Canonical, seeds, sizes)
    }

    /// Checks that all read the right values from compressed messages in the [`Style::Loose`].
    pub fn check_loose(&self, seeds: Range<u64>, sizes: &[usize]) {
        self.check_samples(Style::Loose, seeds, sizes);
    }

    fn check_samples(&self, style: Style, seeds: Range<u64>, sizes: &[usize]) -> Vec<Sample> {
        let tables = random::tables().with_version(self.header.master_version);
        let layout =
            Layout::resolve(&tables, self.descriptors).expect("it was compiled from these tables");
        let mut decoder = Decoder::new().with_tables(tables);
        let check = |seed: u64| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut header = self.header;
            header.compressed = seed % 2 == 1 || style != Style::Canonical;
            header.time = bufr_runtime::DateTime::new(2026, 1, 1, 0, 0, 0);
            let subsets = sizes[seed as usize / 2 % sizes.len()];
            let sample =
                reference::sample_in(style, &layout, self.descriptors, &header, subsets, &mut rng);
            let message =
                Message::parse(&sample.bytes).expect("the reference writes sound sections");
            let context = format!("{}, {style:?}, seed {seed}", self.name);
            let dynamic =
                decoder.decode(&message).unwrap_or_else(|error| panic!("{context}: {error}"));
            same(&flat::of_dynamic(dynamic), &sample.values, &format!("{context}, dynamic"));
            let has_text_marker = flat::has_text_marker(dynamic);
            let all_written =
                self.check_values(&message, &sample.values, has_text_marker, &context);
            if style == Style::Canonical {
                for written in all_written {
                    let written = written.unwrap_or_else(|error| panic!("{context}: {error}"));
                    same(&written, &sample.bytes, &format!("{context}, octets"));
                }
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
        let fail = |error: &dyn Display| -> ! { panic!("{context}: {error}") };
        let decoded = decoder.decode(message).unwrap_or_else(|error| fail(&error));
        let expected = flat::of_dynamic(decoded);
        let has_text_marker = flat::has_text_marker(decoded);
        for written in self.check_values(message, &expected, has_text_marker, context) {
            let written = written.unwrap_or_else(|error| fail(&error));
            let again = Message::parse(&written).expect("we write sound sections");
            let again = decoder.decode(&again).unwrap_or_else(|error| fail(&error));
            same(&flat::of_dynamic(again), &expected, &format!("{context}, written again"));
        }
        expected
    }

    /// Checks that structs and columns read `expected`, and returns what each then writes.
    fn check_values(
        &self,
        message: &Message<'_>,
        expected: &Flat,
        has_text_marker: bool,
        context: &str,
    ) -> Vec<Written> {
        let mut header = *message.header();
        header.edition = 4;
        let (values, written) = (self.structs)(message, &header)
            .unwrap_or_else(|error| panic!("{context}, structs: {error}"));
        same(&values, expected, &format!("{context}, structs"));
        let mut all_written = vec![written];

        let ((doubles, texts), written) = match (self.columns)(message, &header) {
            // A marker's column holds numbers only.
            Err(error) if has_text_marker && error.kind() == ErrorKind::WrongKind => {
                return all_written;
            }
            outcome => outcome.unwrap_or_else(|error| panic!("{context}, columns: {error}")),
        };
        same(&bits(&doubles), &bits(&flat::doubles(expected)), &format!("{context}, columns"));
        same(&texts, &flat::texts(expected), &format!("{context}, text columns"));
        if fit_doubles(expected) {
            all_written.push(written);
        }
        all_written
    }
}

/// Whether doubles keep every digit of `values`.
pub fn fit_doubles(values: &Flat) -> bool {
    values.iter().all(|(_, value)| match value {
        Value::Number(number) => number.mantissa().abs() < 10i128.pow(15),
        Value::Missing | Value::Text(_) => true,
    })
}

/// The doubles in a form that can be compared exactly.
pub fn bits(doubles: &[f64]) -> Vec<Option<u64>> {
    doubles.iter().map(|value| (!value.is_nan()).then(|| value.to_bits())).collect()
}

/// Like `assert_eq!`, but shows only the first difference.
#[track_caller]
pub fn same<T: PartialEq + std::fmt::Debug>(found: &[T], expected: &[T], context: &str) {
    let mut indices = 0..found.len().max(expected.len());
    if let Some(index) = indices.find(|&index| found.get(index) != expected.get(index)) {
        panic!("{context}: entry {index} is {:?}, not {:?}", found.get(index), expected.get(index));
    }
}
