//! Synthetic messages, and tables as lines of CSV.

use bufr_dynamic::{Draft, Encoder, Input};
use bufr_frames::{Error, Frame, FrameReader, Notice, Query, Test, csv};
use bufr_runtime::{DateTime, Descriptor, Header};

pub fn header() -> Header<'static> {
    Header::new(46, DateTime::new(2025, 3, 4, 6, 0, 0))
}

/// A message of these subsets, whose values have blanks between them. `-` is missing.
pub fn message(descriptors: &str, subsets: &[&str]) -> Vec<u8> {
    message_with(header(), descriptors, subsets)
}

pub fn message_with(header: Header<'static>, descriptors: &str, subsets: &[&str]) -> Vec<u8> {
    let descriptors: Vec<Descriptor> =
        descriptors.split_whitespace().map(|text| text.parse().unwrap()).collect();
    let input = |word: &str| match word.parse() {
        _ if word == "-" => Input::Missing,
        Ok(number) => Input::Number(number),
        Err(_) => Input::from(word.to_owned()),
    };
    let mut draft = Draft::new(header, descriptors);
    subsets.iter().for_each(|values| draft.push_subset(values.split_whitespace().map(input)));
    Encoder::new().encode(&draft).unwrap().to_vec()
}

/// A query in the words of the command: `FIELDS`, then `; rows R` and `; where TEST` at will.
pub fn query(text: &str) -> Query {
    let mut clauses = text.split(';').map(str::trim);
    let mut query = Query::parse(clauses.next().unwrap()).unwrap();
    for clause in clauses {
        query = match clause.split_once(' ').unwrap() {
            ("rows", rows) => query.with_rows(rows.parse().unwrap()),
            (_, test) => query.with_test(test.parse::<Test>().unwrap()),
        };
    }
    query
}

pub fn run(query: Query, input: &[u8]) -> Result<(Frame, Vec<Notice>), Error> {
    let mut reader = FrameReader::new(query)?;
    let mut all = Frame::default();
    for frame in reader.read(input) {
        all.append(frame?)?;
    }
    all.append(reader.take())?;
    Ok((all, reader.finish()?))
}

pub fn lines(frame: &Frame) -> Vec<String> {
    let mut text = Vec::new();
    csv::append(frame, &mut text);
    String::from_utf8(text).unwrap().lines().map(str::to_owned).collect()
}

#[track_caller]
pub fn table(text: &str, input: &[u8]) -> Vec<String> {
    lines(&run(query(text), input).unwrap().0)
}

#[track_caller]
pub fn refusal(text: &str, input: &[u8]) -> String {
    let error = run(query(text), input).unwrap_err();
    assert!(error.is_usage(), "{error}");
    error.to_string()
}
