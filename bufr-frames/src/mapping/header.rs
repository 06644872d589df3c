//! The keys of the header, and the rules that fill them.

use bufr_dynamic::Input;
use bufr_runtime::{DateTime, Header};
use bufr_tables::Tables;
use bufr_tables::select::near_keys;

use super::holder::Holder;
use super::rule::{Row, Rule};
use super::table::Wanted;
use super::{Error, ErrorKind, Fault, FaultKind, Mapping, Warning};

pub(super) const TIME_KEYS: [&str; 6] =
    ["typicalYear", "typicalMonth", "typicalDay", "typicalHour", "typicalMinute", "typicalSecond"];

/// A number of the header, under its name in ecCodes.
#[derive(Debug)]
pub(super) struct HeaderKey {
    name: &'static str,
    min: u16,
    max: u16,
    set: fn(&mut Header<'static>, u16),
}

const fn key(
    name: &'static str,
    min: u16,
    max: u16,
    set: fn(&mut Header<'static>, u16),
) -> HeaderKey {
    HeaderKey { name, min, max, set }
}

// Each range makes the cast beside it exact.
static KEYS: [HeaderKey; 19] = [
    key("edition", 3, 4, |it, value| it.edition = value as u8),
    key("masterTableNumber", 0, 255, |it, value| it.master_table = value as u8),
    key("bufrHeaderCentre", 0, 65535, |it, value| it.centre = value),
    key("bufrHeaderSubCentre", 0, 65535, |it, value| it.sub_centre = value),
    key("updateSequenceNumber", 0, 255, |it, value| it.update_sequence = value as u8),
    key("dataCategory", 0, 255, |it, value| it.category = value as u8),
    key("internationalDataSubCategory", 0, 255, |it, value| {
        it.international_subcategory = value as u8
    }),
    key("dataSubCategory", 0, 255, |it, value| it.local_subcategory = value as u8),
    key("masterTablesVersionNumber", 0, 255, |it, value| it.master_version = value as u8),
    key("localTablesVersionNumber", 0, 255, |it, value| it.local_version = value as u8),
    key(TIME_KEYS[0], 1, 9999, |it, value| it.time.year = value),
    key(TIME_KEYS[1], 1, 12, |it, value| it.time.month = value as u8),
    key(TIME_KEYS[2], 1, 31, |it, value| it.time.day = value as u8),
    key(TIME_KEYS[3], 0, 23, |it, value| it.time.hour = value as u8),
    key(TIME_KEYS[4], 0, 59, |it, value| it.time.minute = value as u8),
    key(TIME_KEYS[5], 0, 60, |it, value| it.time.second = value as u8),
    // The encoder counts the subsets. A constant here says how many rows a message takes.
    key(SUBSETS_KEY, 1, 65535, |_, _| ()),
    key("observedData", 0, 1, |it, value| it.observed = value == 1),
    key("compressedData", 0, 1, |it, value| it.compressed = value == 1),
];

const SUBSETS_KEY: &str = "numberOfSubsets";

impl HeaderKey {
    pub fn find(name: &str) -> Option<&'static Self> {
        KEYS.iter().find(|key| key.name == name)
    }

    pub fn named(name: &str) -> Result<&'static Self, Error> {
        Self::find(name).ok_or_else(|| {
            let near = near_keys(name, KEYS.iter().map(|key| key.name));
            ErrorKind::UnknownKey { key: name.into(), near }.into()
        })
    }

    fn is_time(&self) -> bool {
        TIME_KEYS.contains(&self.name)
    }

    /// Whether the tables depend on it, in a message with this `header`.
    fn chooses_tables(&self, header: &Header<'_>) -> bool {
        match self.name {
            "masterTableNumber" | "masterTablesVersionNumber" | "localTablesVersionNumber" => true,
            "bufrHeaderCentre" | "bufrHeaderSubCentre" => !matches!(header.local_version, 0 | 255),
            _ => false,
        }
    }
}

/// The header's constants, and the rules for what comes from columns.
#[derive(Debug)]
pub(super) struct HeaderPlan {
    pub constants: Header<'static>,
    pub rows_per_message: usize,
    rules: Vec<(&'static HeaderKey, Rule)>,
}

impl HeaderPlan {
    pub fn new(
        mapping: &Mapping,
        wanted: &mut Wanted,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let default_time = mapping.default_time.filter(|_| !mapping.has_header(TIME_KEYS[0]));
        let time = default_time.unwrap_or(DateTime::new(2000, 1, 1, 0, 0, 0));
        let mut constants = Header::new(Tables::LATEST_VERSION, time);
        constants.sub_centre = u16::MAX;
        let mut plan = Self { constants, rows_per_message: 1, rules: Vec::new() };

        let mut mapped = Vec::new();
        for entry in &mapping.header {
            let key = HeaderKey::named(&entry.key)?;
            if mapped.contains(&key.name) {
                if !entry.is_implied {
                    warnings.push(Warning::MappedTwice { key: entry.key.clone() });
                }
                continue;
            }
            mapped.push(key.name);
            let rule = Rule::new(entry, Holder::Whole { min: key.min, max: key.max }, wanted)?;
            match rule.constant().transpose().map_err(ErrorKind::Constant)? {
                Some(constant) => plan.set_constant(key, &constant)?,
                None => plan.rules.push((key, rule)),
            }
        }

        for (key, rule) in &plan.rules {
            if key.chooses_tables(&plan.constants) {
                return Err(ErrorKind::NeedsConstant { key: key.name.into() }.into());
            }
            if let Some(column) = rule.column() {
                wanted.columns[column].is_required |= key.is_time();
            }
        }
        Ok(plan)
    }

    fn set_constant(&mut self, key: &HeaderKey, constant: &Input<'_>) -> Result<(), Error> {
        match whole_number(constant) {
            Some(rows) if key.name == SUBSETS_KEY => self.rows_per_message = rows.into(),
            Some(value) => (key.set)(&mut self.constants, value),
            None if key.is_time() => {
                let fault = Fault::new(FaultKind::Required, 0).of_key(key.name);
                return Err(ErrorKind::Constant(fault).into());
            }
            None => {}
        }
        Ok(())
    }

    /// The header of one row.
    pub fn apply(&self, row: &Row<'_>) -> Result<Header<'static>, Fault> {
        let mut header = self.constants;
        for (key, rule) in &self.rules {
            match whole_number(&rule.apply(row)?) {
                Some(value) => (key.set)(&mut header, value),
                None if key.is_time() => return Err(rule.fault(FaultKind::Required, row)),
                None => {}
            }
        }
        Ok(header)
    }
}

/// The whole part of a number that is not missing, kept within 16 bits.
pub(super) fn whole_number(input: &Input<'_>) -> Option<u16> {
    match input {
        Input::Number(number) => Some(number.to_f64() as u16),
        _ => None,
    }
}

/// Whether the calendar has `time`. A leap second is allowed.
pub(super) fn is_possible(time: DateTime) -> bool {
    let date = || {
        let year = time.year.try_into().ok()?;
        jiff::civil::Date::new(year, time.month.try_into().ok()?, time.day.try_into().ok()?).ok()
    };
    date().is_some() && time.hour < 24 && time.minute < 60 && time.second <= 60
}
