//! A mapping bound to its layout: all the work that is done once, and not for each row.

use bufr_dynamic::{EncodeWarning, Encoder, Input};
use bufr_runtime::{DateTime, Descriptor, Header, Message};

use super::definition::{Entry, Source};
use super::header::{self, HeaderPlan, TIME_KEYS};
use super::rule::{Row, Rule};
use super::slots::Slots;
use super::table::Wanted;
use super::{Error, ErrorKind, Fault, FaultKind, Invalid, Mapping, Warning};

pub(super) const DATA_TIME_KEYS: [&str; 6] = ["year", "month", "day", "hour", "minute", "second"];
pub(super) const WIGOS_KEYS: [&str; 4] = [
    "wigosIdentifierSeries",
    "wigosIssuerOfIdentifier",
    "wigosIssueNumber",
    "wigosLocalIdentifierCharacter",
];

/// Where one value of a subset comes from.
#[derive(Debug)]
struct Fill {
    /// The rule that gives it, if it depends on the row.
    rule: Option<usize>,
    /// The value otherwise, and where the rule gives a missing one.
    constant: Input<'static>,
}

#[derive(Debug)]
pub(super) struct Plan {
    pub descriptors: Vec<Descriptor>,
    pub header: HeaderPlan,
    pub wanted: Wanted,
    pub new_references: Vec<i64>,
    /// The most rows that one message can hold.
    pub max_rows: usize,
    /// What the encoder says of every message.
    pub standing_warnings: Vec<EncodeWarning>,
    pub warnings: Vec<Warning>,
    rules: Vec<Rule>,
    /// One for each value of a subset.
    fills: Vec<Fill>,
    /// The values from year to second, if they give Section 1 its time.
    time_in_data: Option<[Option<usize>; 6]>,
    station: Station,
}

/// Where a row has its WIGOS identifier.
#[derive(Debug)]
enum Station {
    Constant(String),
    Column(usize),
    /// In these four values.
    Parts([usize; 4]),
    Nowhere,
}

impl Plan {
    pub fn new(mapping: &Mapping, encoder: &mut Encoder) -> Result<Self, Error> {
        let mut warnings = mapping.warnings.clone();
        let mut wanted = Wanted::default();
        let mut header = HeaderPlan::new(mapping, &mut wanted, &mut warnings)?;
        let slots = Slots::new(mapping, &header.constants, encoder, &mut warnings)?;
        header.constants.master_version = slots.master_version;
        let of_all =
            |warning: &EncodeWarning| Warning::Message { row: None, warning: warning.clone() };
        warnings.extend(slots.warnings.iter().map(of_all));

        let fills = slots.all.iter().map(|slot| Fill { rule: None, constant: slot.holder.blank() });
        let mut plan = Self {
            descriptors: mapping.descriptors.clone(),
            header,
            station: Station::new(mapping, &slots, &mut wanted),
            wanted,
            new_references: slots.new_references.clone(),
            max_rows: max_rows(&slots),
            standing_warnings: slots.warnings.clone(),
            warnings,
            rules: Vec::new(),
            fills: fills.collect(),
            time_in_data: None,
        };
        let mut entries = vec![None; slots.all.len()];
        for entry in &mapping.data {
            plan.bind(entry, &slots, &mut entries)?;
        }
        plan.find_time(mapping, &slots, &entries)?;
        Ok(plan)
    }

    /// Lets `entry` fill its slot, unless `entries` has an earlier one there.
    fn bind<'m>(
        &mut self,
        entry: &'m Entry,
        slots: &Slots,
        entries: &mut [Option<&'m Entry>],
    ) -> Result<(), Error> {
        let key = entry.key.clone();
        let index = match slots.find(&key) {
            Err(_) if entry.is_implied => return Ok(()),
            found => found?,
        };
        if let Some(first) = entries[index] {
            // Elements that share a significance each have a name for it, and may all set it.
            let agrees = first.key != entry.key && first.value == entry.value;
            if !entry.is_implied && !agrees {
                self.warnings.push(Warning::MappedTwice { key });
            }
            return Ok(());
        }
        entries[index] = Some(entry);
        let occurrences = slots.occurrences(&key).len();
        if occurrences > 1 && !matches!(entry.value, Source::Column { part: Some(_), .. }) {
            self.warnings.push(Warning::NoRank { key, occurrences });
        }

        let rule = Rule::new(entry, slots.all[index].holder.clone(), &mut self.wanted)?;
        match rule.constant() {
            None => {
                self.fills[index].rule = Some(self.rules.len());
                self.rules.push(rule);
            }
            Some(Ok(Input::Missing)) => {}
            Some(Ok(constant)) => self.fills[index].constant = constant,
            Some(Err(fault)) if Invalid::AsMapped.loses_row(fault.kind()) => {
                return Err(ErrorKind::Constant(fault).into());
            }
            Some(Err(fault)) => self.warnings.push(Warning::MadeMissing(fault)),
        }
        Ok(())
    }

    /// Section 1 takes its time from the header's entries, or else the data's, or else the default.
    fn find_time(
        &mut self,
        mapping: &Mapping,
        slots: &Slots,
        entries: &[Option<&Entry>],
    ) -> Result<(), Error> {
        let first_mapped =
            |key| slots.occurrences(key).first().filter(|&&it| entries[it].is_some());
        let in_data = DATA_TIME_KEYS.map(|key| first_mapped(key).copied());
        let in_header = TIME_KEYS.map(|key| mapping.has_header(key));
        match (in_header, in_data) {
            ([true, true, ..], _) => {}
            ([false, false, false, false, false, false], [Some(_), Some(_), ..]) => {
                self.time_in_data = Some(in_data);
            }
            ([false, ..], _) if mapping.default_time.is_some() => {}
            _ => return Err(ErrorKind::NoTime.into()),
        }
        Ok(())
    }

    /// How many values [`apply`](Self::apply) gives for a row.
    pub fn values_per_row(&self) -> usize {
        self.rules.len()
    }

    /// Works out one row. It appends to `values` and `warnings`, and returns the row's header.
    pub fn apply(
        &self,
        row: &Row<'_>,
        invalid: Invalid,
        values: &mut Vec<Input<'static>>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Header<'static>, Fault> {
        let mut header = self.header.apply(row)?;
        let start = values.len();
        for rule in &self.rules {
            values.push(match rule.apply(row) {
                Ok(value) => value,
                Err(fault) if invalid.loses_row(fault.kind()) => return Err(fault),
                Err(fault) => {
                    warnings.push(Warning::MadeMissing(fault));
                    Input::Missing
                }
            });
        }
        if let Some(indices) = self.time_in_data {
            header.time = self.time_of(row, indices, &values[start..])?;
        }
        if !header::is_possible(header.time) {
            return Err(Fault::new(
                FaultKind::ImpossibleTime { time: header.time },
                row.table.row(),
            ));
        }
        Ok(header)
    }

    /// The time in a row's data. Only its year and month must be there.
    fn time_of(
        &self,
        row: &Row<'_>,
        indices: [Option<usize>; 6],
        values: &[Input<'static>],
    ) -> Result<DateTime, Fault> {
        let part = |part: usize| header::whole_number(self.value(indices[part]?, values));
        let required = |index: usize| {
            part(index).ok_or_else(|| match indices[index].and_then(|it| self.fills[it].rule) {
                Some(rule) => self.rules[rule].fault(FaultKind::Required, row),
                None => {
                    Fault::new(FaultKind::Required, row.table.row()).of_key(DATA_TIME_KEYS[index])
                }
            })
        };
        let [month, day, hour, minute, second] = [
            required(1)?,
            part(2).unwrap_or(1),
            part(3).unwrap_or(0),
            part(4).unwrap_or(0),
            part(5).unwrap_or(0),
        ]
        .map(|number| u8::try_from(number).unwrap_or(u8::MAX));
        Ok(DateTime::new(required(0)?, month, day, hour, minute, second))
    }

    /// The value at `index` of the subset whose rules gave `values`.
    #[inline]
    pub fn value<'a>(&'a self, index: usize, values: &'a [Input<'static>]) -> &'a Input<'static> {
        let Some(fill) = self.fills.get(index) else { return &Input::Missing };
        match fill.rule.map(|rule| &values[rule]) {
            None | Some(Input::Missing) => &fill.constant,
            Some(value) => value,
        }
    }

    /// The WIGOS identifier of a row, if it has a whole one.
    pub fn station(&self, row: &Row<'_>, values: &[Input<'static>]) -> Option<String> {
        match &self.station {
            Station::Constant(id) => Some(id.clone()),
            Station::Column(column) => {
                let id = row.table.cell(*column)?.to_string();
                Some(id).filter(|id| !super::cell::is_missing_text(id))
            }
            Station::Parts(indices) => match indices.map(|index| self.value(index, values)) {
                [
                    Input::Number(series),
                    Input::Number(issuer),
                    Input::Number(issue),
                    Input::Text(local),
                ] => Some(format!("{series}-{issuer}-{issue}-{local}")),
                _ => None,
            },
            Station::Nowhere => None,
        }
    }
}

impl Station {
    fn new(mapping: &Mapping, slots: &Slots, wanted: &mut Wanted) -> Self {
        match (&mapping.station, WIGOS_KEYS.map(|key| slots.occurrences(key).first())) {
            (Some(Source::Constant(id)), _) => Self::Constant(id.clone()),
            (Some(Source::Column { name, .. }), _) => Self::Column(wanted.add(name)),
            (None, [Some(&series), Some(&issuer), Some(&issue), Some(&local)]) => {
                Self::Parts([series, issuer, issue, local])
            }
            _ => Self::Nowhere,
        }
    }
}

/// Section 3 counts subsets in 16 bits, and Section 0 counts octets in 24.
fn max_rows(slots: &Slots) -> usize {
    const MAX_MESSAGE_LEN: usize = (1 << 24) - 1;
    // Compression adds a base and six bits to each column, which is at most what seven rows take.
    const OVERHEAD_ROWS: usize = 7;
    let by_length = (MAX_MESSAGE_LEN / slots.len_octets).saturating_sub(OVERHEAD_ROWS);
    let by_values = Message::DEFAULT_MAX_VALUES / slots.all.len().max(1);
    by_length.min(by_values).clamp(1, u16::MAX.into())
}
