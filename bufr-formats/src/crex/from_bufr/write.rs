//! Writing the text of a message.

use bufr_dynamic::{Datum, Decoded};
use bufr_tables::ElementKind;
use bufr_tables::crex::Descriptor;

use crate::crex::MAX_MESSAGE_LEN;
use crate::crex::error::{Error, ErrorKind};
use crate::crex::form::Form;
use crate::crex::header::{Edition, Header};
use crate::crex::tree::{COUNT, Step, Tree, as_count, walk};

/// The GTS allows 69 characters a line. This leaves room for a `++` after the last group.
const MAX_LINE_LEN: usize = 67;
const LINE_END: &[u8] = b"\r\r\n";

/// `tree` is that of `descriptors`, and holds every value of `decoded`.
pub(super) fn message(
    header: &Header,
    descriptors: &[Descriptor],
    tree: &Tree<Form>,
    decoded: Decoded<'_>,
) -> Result<Vec<u8>, Error> {
    let mut page = Page::default();
    page.end_line("CREX++");
    for group in header_groups(header, decoded.subsets().len())? {
        page.push(group.as_bytes());
    }
    for descriptor in descriptors {
        page.push(descriptor.to_string().as_bytes());
    }
    if header.has_check_digits {
        page.push(b"E");
    }
    page.end_line("++");
    data(header, tree, decoded, &mut page)?;
    page.end_line("7777");
    Ok(page.text)
}

fn header_groups(header: &Header, subsets: usize) -> Result<Vec<String>, ErrorKind> {
    let digits = |what, value: usize, width: u32| {
        ErrorKind::check_size("CREX's Section 1", what, value, 10_usize.pow(width) - 1)?;
        Ok::<_, ErrorKind>(format!("{value:00$}", width as usize))
    };
    let Header { category, international_subcategory, centre, .. } = *header;
    let version = digits("the table version", header.table_version.into(), 2)?;
    if header.edition == Edition::One {
        return Ok(vec![format!("T0001{version}"), format!("A{category:03}")]);
    }
    let time = header.time.unwrap_or_default();
    Ok(vec![
        format!("T0002{version}{:02}{:02}", header.bufr_version, header.local_version),
        format!("A{category:03}{international_subcategory:03}"),
        format!("P{centre:05}{}", digits("the sub-centre", header.sub_centre.into(), 3)?),
        format!("U{}", digits("the update number", header.update_sequence.into(), 2)?),
        format!("S{}", digits("the number of subsets", subsets, 3)?),
        format!(
            "Y{}{}{}",
            digits("the year", time.year.into(), 4)?,
            digits("the month", time.month.into(), 2)?,
            digits("the day", time.day.into(), 2)?
        ),
        format!(
            "H{}{}",
            digits("the hour", time.hour.into(), 2)?,
            digits("the minute", time.minute.into(), 2)?
        ),
    ])
}

fn data(
    header: &Header,
    tree: &Tree<Form>,
    decoded: Decoded<'_>,
    page: &mut Page,
) -> Result<(), Error> {
    let mut check_digit = 1;
    let mut group = Vec::new();
    let mut ends_with_count = false;
    for subset in decoded.subsets() {
        if header.edition == Edition::Two {
            check_digit = 0;
        }
        let mut follows_subset = subset.index() > 0;
        let mut values = subset.values();
        walk(&tree.parts, &mut |step| {
            let Step::Value { site } = step else { return Ok(0) };
            let datum = values.next().expect("the tree was planned for these values").datum();
            group.clear();
            if header.has_check_digits {
                group.push(b'0' + check_digit);
                check_digit = (check_digit + 1) % 10;
            }
            append_value(datum, &tree.sites[site].storage, &mut group);
            ends_with_count = tree.sites[site].descriptor == COUNT;
            if std::mem::take(&mut follows_subset) {
                page.push_after_subset(&group, header.edition);
            } else {
                page.push(&group);
            }
            if page.text.len() > MAX_MESSAGE_LEN {
                return Err(ErrorKind::Limit { limit: MAX_MESSAGE_LEN, what: "octets" });
            }
            Ok(as_count(datum))
        })?;
    }
    // wreport takes five characters for a count, so it would swallow a plus sign that touched one.
    if ends_with_count && header.edition == Edition::One {
        page.end_line("");
    }
    page.end_line("++");
    Ok(())
}

/// Appends a value that is in BUFR's unit.
fn append_value(datum: Datum<'_>, form: &Form, group: &mut Vec<u8>) {
    let width = form.width;
    let end = group.len() + width;
    match datum {
        Datum::Missing => group.resize(end, b'/'),
        Datum::Text(text) => {
            group.extend_from_slice(text);
            group.resize(end, b' ');
        }
        Datum::Number(value) => {
            let value =
                form.number_from_bufr(value).expect("the form was chosen to hold the value");
            let sign = if value.mantissa() < 0 { "-" } else { "" };
            let magnitude = value.mantissa().unsigned_abs();
            let text = match form.kind {
                ElementKind::Flags => format!("{magnitude:0width$o}"),
                _ => format!("{sign}{magnitude:0width$}"),
            };
            group.extend_from_slice(text.as_bytes());
        }
    }
}

/// Text whose lines are broken between groups.
#[derive(Default)]
struct Page {
    text: Vec<u8>,
    line_start: usize,
}

impl Page {
    fn push(&mut self, group: &[u8]) {
        match self.text.len() - self.line_start {
            0 => {}
            len if len + 1 + group.len() > MAX_LINE_LEN => self.end_line(""),
            _ => self.text.push(b' '),
        }
        self.text.extend_from_slice(group);
    }

    /// Ends a subset, and starts the next on a new line with `group`.
    fn push_after_subset(&mut self, group: &[u8], edition: Edition) {
        // wreport, which reads only edition 1, takes any blank after the `+` for part of a value.
        if edition == Edition::One && !group.starts_with(b"+") {
            self.end_line("");
            self.text.push(b'+');
        } else {
            self.end_line("+");
        }
        self.text.extend_from_slice(group);
    }

    fn end_line(&mut self, terminator: &str) {
        self.text.extend_from_slice(terminator.as_bytes());
        self.text.extend_from_slice(LINE_END);
        self.line_start = self.text.len();
    }
}
