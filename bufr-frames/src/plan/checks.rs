//! Tests and filters, made ready for the values of one layout.

use std::cmp::Ordering;
use std::ops::Range;

use bufr_runtime::{Decimal, Descriptor};
use bufr_tables::select::{Computed, Places};
use bufr_tables::{ElementKind, Tables};

use super::binding::Binding;
use super::candidates::{of_computed, of_descriptors};
use super::codes::{Meanings, Meant};
use super::reach::outermost;
use crate::value::Value;
use crate::{Area, ColumnType, Comparison, Error, ErrorKind, Filter, Test, parse_time};

/// A row passes if the value of any of the bindings passes the check.
#[derive(Debug)]
pub(crate) struct Criterion {
    pub bindings: Vec<Binding>,
    pub check: Check,
}

#[derive(Clone, Debug)]
pub(crate) enum Check {
    Compare { comparison: Comparison, operands: Vec<Operand> },
    Period(Range<i64>),
    Latitude(Area),
    Longitude(Area),
    Satellites(Vec<u16>),
    Stations(Vec<String>),
}

/// One value of a test, in each form that it can be read in.
#[derive(Clone, Debug)]
pub(crate) struct Operand {
    text: String,
    exact: Option<Decimal>,
    number: Option<f64>,
    time: Option<i64>,
    meant: Vec<(Descriptor, Meant)>,
}

impl Check {
    pub fn of_test(test: &Test) -> Self {
        let operand = |text: &String| Operand {
            text: text.clone(),
            exact: text.parse().ok(),
            number: text.parse().ok().filter(|number: &f64| number.is_finite()),
            time: parse_time(text).ok(),
            meant: Vec::new(),
        };
        Self::Compare {
            comparison: test.comparison,
            operands: test.values.iter().map(operand).collect(),
        }
    }

    /// A test of a field that is no element, and whose values are of `column_type`.
    pub fn of_typed_test(test: &Test, column_type: ColumnType) -> Result<Self, Error> {
        let check = Self::of_test(test);
        let Self::Compare { operands, .. } = &check else { return Ok(check) };
        for operand in operands.iter().filter(|operand| !operand.asks_for_any(test)) {
            match column_type {
                ColumnType::Time if operand.time.is_none() => {
                    return Err(operand.misfit(test, "a time such as 2024-01-31T12:00"));
                }
                ColumnType::Integer | ColumnType::Float if operand.number.is_none() => {
                    return Err(operand.misfit(test, "a number"));
                }
                _ => {}
            }
        }
        Ok(check)
    }

    /// A test of an element, whose values may be named by their meanings.
    pub fn of_element_test(
        test: &Test,
        binding: &Binding,
        places: &Places,
        tables: &Tables,
    ) -> Result<Self, Error> {
        let mut check = Self::of_test(test);
        let Self::Compare { operands, .. } = &mut check else { return Ok(check) };
        let fields = binding.picks().into_iter().map(|pick| &places.all()[pick.described_by].field);
        let mut elements: Vec<_> = fields.filter_map(|field| field.element.as_ref()).collect();
        elements.sort_by_key(|element| element.descriptor);
        elements.dedup_by_key(|element| element.descriptor);
        if elements.is_empty() || elements.iter().any(|element| element.kind == ElementKind::Text) {
            return Ok(check);
        }
        for operand in
            operands.iter_mut().filter(|it| it.number.is_none() && !it.asks_for_any(test))
        {
            let mut expected = "a number".to_owned();
            for element in elements.iter().filter(|_| !test.comparison.is_of_order()) {
                // A meaning that is newer than the message's tables is no mistake.
                let newest = tables.with_version(Tables::LATEST_VERSION);
                for meanings in
                    [tables, &newest].into_iter().filter_map(|it| Meanings::of(element, it))
                {
                    let found = meanings.find(&operand.text);
                    operand.meant.extend(found.iter().map(|&meant| (element.descriptor, meant)));
                    expected = meanings.choices();
                    if !found.is_empty() {
                        break;
                    }
                }
            }
            if operand.meant.is_empty() {
                return Err(operand.misfit(test, &expected));
            }
        }
        Ok(check)
    }

    /// `descriptor` is that of the element that `value` comes from, if it comes from one.
    pub fn passes(&self, value: &Value<'_>, descriptor: Option<Descriptor>) -> bool {
        match (self, value) {
            (_, Value::Null) => false,
            (Self::Compare { comparison, operands }, _) => {
                comparison.holds(operands.iter().filter_map(|it| it.compare(value, descriptor)))
            }
            (Self::Period(period), Value::Time(time)) => period.contains(time),
            (Self::Latitude(area), &Value::Number(degrees)) => area.has_latitude(degrees),
            (Self::Longitude(area), &Value::Number(degrees)) => area.has_longitude(degrees),
            (Self::Satellites(wanted), &Value::Number(found)) => {
                wanted.iter().any(|&wanted| f64::from(wanted) == found)
            }
            (Self::Stations(wanted), Value::Text(name)) => {
                wanted.iter().any(|wanted| is_station(name.as_bytes(), wanted.as_bytes()))
            }
            (Self::Stations(wanted), _) => {
                wanted.iter().any(|it| it.parse().is_ok_and(|it| value.to_i64() == Some(it)))
            }
            _ => false,
        }
    }
}

fn is_station(name: &[u8], wanted: &[u8]) -> bool {
    name.split_at_checked(wanted.len()).is_some_and(|(start, rest)| {
        start.eq_ignore_ascii_case(wanted) && (rest.is_empty() || rest.starts_with(b"-"))
    })
}

impl Operand {
    /// `!=missing` equals no value, and so passes all that are present.
    fn asks_for_any(&self, test: &Test) -> bool {
        test.comparison == Comparison::NotEqual && self.text.eq_ignore_ascii_case("missing")
    }

    fn misfit(&self, test: &Test, expected: &str) -> Error {
        let field = test.field.name.clone();
        ErrorKind::TestValue { field, value: self.text.clone(), expected: expected.into() }.into()
    }

    /// How `value` compares with this. A flag that is set counts as equal.
    fn compare(&self, value: &Value<'_>, descriptor: Option<Descriptor>) -> Option<Ordering> {
        match value {
            Value::Null => None,
            Value::Text(text) => Some(text.trim_start().cmp(&self.text)),
            Value::Time(time) => Some(time.cmp(&self.time?)),
            Value::Wide(number) if self.exact.is_some() => Some(number.cmp(&self.exact?)),
            _ if self.meant.is_empty() => value.to_f64()?.partial_cmp(&self.number?),
            _ => {
                let figure = u64::try_from(value.to_i64()?).ok()?;
                let mut own = self.meant.iter().filter(|(of, _)| Some(*of) == descriptor);
                let is_meant = own.any(|&(_, meant)| match meant {
                    Meant::Code(code) => figure == code,
                    Meant::Flag { mask } => figure & mask != 0,
                });
                is_meant.then_some(Ordering::Equal)
            }
        }
    }
}

impl Criterion {
    pub fn scope(&self) -> usize {
        self.bindings.iter().map(Binding::scope).max().unwrap_or(Places::SUBSET)
    }

    /// Whether the layout lacks all that is tested.
    pub fn never_passes(&self) -> bool {
        self.bindings.iter().all(|binding| matches!(binding, Binding::Null))
    }

    /// What `filter` asks of the rows that are items of `scope`.
    pub fn of_filter(filter: &Filter, places: &Places, scope: usize) -> Vec<Self> {
        let element = |class: u8, entries: &[u8]| {
            let descriptors: Vec<_> =
                entries.iter().map(|&y| Descriptor::new(0, class, y)).collect();
            Binding::element(outermost(places, scope, &of_descriptors(places, &descriptors)))
        };
        let computed = |computed| {
            let parts = of_computed(places, computed);
            Binding::computed(computed, &parts, |part| outermost(places, scope, &part.picks))
        };
        let mut criteria = Vec::new();
        let mut require = |bindings, check| criteria.push(Self { bindings, check });
        if !filter.stations.is_empty() {
            let station_name = element(1, &[15, 18, 19]);
            let flight = element(1, &[6]);
            let aircraft = element(1, &[8]);
            let ship = element(1, &[11]);
            let numbers = [Computed::WmoStationId, Computed::WigosStationId].map(computed);
            let mut names = vec![station_name, flight, aircraft, ship];
            names.extend(numbers);
            names.retain(|binding| !matches!(binding, Binding::Null));
            require(names, Check::Stations(filter.stations.clone()));
        }
        if !filter.satellites.is_empty() {
            require(vec![element(1, &[7])], Check::Satellites(filter.satellites.clone()));
        }
        if let Some(area) = filter.area {
            require(vec![element(5, &[1, 2])], Check::Latitude(area));
            require(vec![element(6, &[1, 2])], Check::Longitude(area));
        }
        if filter.since.or(filter.before).is_some() {
            let period = filter.since.unwrap_or(i64::MIN)..filter.before.unwrap_or(i64::MAX);
            require(vec![computed(Computed::DateTime)], Check::Period(period));
        }
        criteria
    }
}
