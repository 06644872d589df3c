//! What is learnt by looking through a template's subsets: their time, and text outside ASCII.

use bufr_runtime::schema::{Datum, FieldSchema, ReplicationSchema, Visitor};
use bufr_runtime::{DateTime, Decimal, Descriptor};

const TIME_CLASS: u8 = 4;

#[derive(Default)]
pub(super) struct Survey {
    /// The first year, month, day, hour, minute and second outside all replications.
    time: [Option<TimePart>; 6],
    /// The elements of which some text has characters outside ASCII.
    pub not_ascii: Vec<Descriptor>,
    depth: usize,
}

#[derive(Clone, Copy)]
enum TimePart {
    Missing,
    Given(Decimal),
}

impl Survey {
    /// The time of the first subset, in whole seconds as Section 1 has it.
    pub fn time(&self) -> Option<DateTime> {
        let [year, month, day, hour, minute, second] = self.time.map(|part| match part {
            Some(TimePart::Given(value)) => Some(value.to_f64() as u16),
            _ => None,
        });
        let octet = |part: Option<u16>| u8::try_from(part?).ok();
        let second = octet(second).unwrap_or(0);
        Some(DateTime::new(year?, octet(month)?, octet(day)?, octet(hour)?, octet(minute)?, second))
    }
}

impl Visitor for Survey {
    #[inline(never)]
    fn value(&mut self, field: &'static FieldSchema, datum: Datum<'_>) {
        let descriptor = field.descriptor;
        if let Datum::Text(octets) = datum
            && !octets.is_ascii()
            && !self.not_ascii.contains(&descriptor)
        {
            self.not_ascii.push(descriptor);
        }
        if let (0, 0, TIME_CLASS, entry @ 1..=6) =
            (self.depth, descriptor.f(), descriptor.x(), descriptor.y())
        {
            self.time[usize::from(entry) - 1].get_or_insert(match datum {
                Datum::Number(value) => TimePart::Given(value),
                _ => TimePart::Missing,
            });
        }
    }

    fn enter(&mut self, _: &'static ReplicationSchema, _: usize) {
        self.depth += 1;
    }

    fn leave(&mut self, _: &'static ReplicationSchema) {
        self.depth -= 1;
    }
}
