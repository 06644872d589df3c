//! Choosing the CREX descriptors that hold the values of a BUFR message.

use bufr_dynamic::Datum;
use bufr_runtime::{Descriptor as BufrDescriptor, Encoding};
use bufr_tables::crex::{self, Descriptor};
use bufr_tables::{Element, ElementKind, Limits, Tables};

use super::USUAL_VERSION_OF_EDITION_1;
use crate::crex::error::{Error, ErrorKind};
use crate::crex::form::Form;
use crate::crex::header::Header;
use crate::crex::resolve::resolve;
use crate::crex::tree::{Count, Part, Sample, Tree, as_count, sequences};

/// What the digits of a descriptor or a count allow.
const MAX_SPAN: usize = 99;
const MAX_WIDTH: usize = 999;
const MAX_COUNT: usize = 9999;
const SCALES: std::ops::RangeInclusive<i16> = -99..=999;

/// No conversion of units needs more extra decimal places to be undone.
const MAX_EXTRA_PLACES: i16 = 19;

/// `samples` has the values of each site of `source`.
pub(super) fn descriptors(
    header: &Header,
    source: &Tree<Encoding>,
    samples: &[Vec<Sample<'_>>],
    spell_out: bool,
) -> Result<Vec<Descriptor>, Error> {
    Planner { header, source, samples, spell_out }.list(&source.parts)
}

struct Planner<'a> {
    header: &'a Header,
    source: &'a Tree<Encoding>,
    samples: &'a [Vec<Sample<'a>>],
    spell_out: bool,
}

impl Planner<'_> {
    fn list(&self, parts: &[Part]) -> Result<Vec<Descriptor>, Error> {
        let mut list = Vec::new();
        for part in parts {
            match part {
                &Part::Value { site } => match &self.source.sites[site].element {
                    Some(element) => list.extend(self.element(site, element)?),
                    None => list.push(self.inserted_text(site)),
                },
                &Part::Bracket(operator) => list.push(Descriptor::Bracket(operator)),
                Part::Sequence { descriptor, members } if self.keeps(*descriptor, members) => {
                    list.push(Descriptor::Sequence(*descriptor));
                }
                Part::Sequence { members, .. } => list.extend(self.list(members)?),
                Part::Replication { count, body } => list.extend(self.replication(*count, body)?),
            }
            check_len(list.len())?;
        }
        Ok(list)
    }

    /// Whether CREX's sequence of this number stands for `members`, and holds their values.
    fn keeps(&self, sequence: BufrDescriptor, members: &[Part]) -> bool {
        if self.spell_out || !self.is_known_to_readers(sequence) {
            return false;
        }
        let Ok(target) = resolve(self.header, &[Descriptor::Sequence(sequence)]) else {
            return false;
        };
        let mut nested = Vec::new();
        sequences(&target.parts, &mut nested);
        nested.into_iter().all(|sequence| self.is_known_to_readers(sequence))
            && self.source.matched(members, &target).is_some_and(|pairs| {
                pairs.into_iter().all(|(site, target)| self.all_fit(site, &target.storage))
            })
    }

    /// Only today's Table D of CREX is at hand. An early version is taken to have the sequences that
    /// BUFR's tables have had unchanged since then.
    fn is_known_to_readers(&self, sequence: BufrDescriptor) -> bool {
        let members = |tables: Tables| tables.sequence(sequence).map(|it| it.members.clone());
        crex::sequence(sequence, self.header.table_version).is_some()
            && (self.header.table_version > USUAL_VERSION_OF_EDITION_1
                || members(Tables::wmo(self.header.bufr_version)) == members(Tables::default()))
    }

    fn all_fit(&self, site: usize, form: &Form) -> bool {
        self.samples[site].iter().all(|sample| form.holds(sample.datum))
    }

    fn replication(&self, count: Count, body: &[Part]) -> Result<Vec<Descriptor>, Error> {
        let mut list = self.list(body)?;
        let count = match count {
            Count::Fixed(count) if list.len() > MAX_SPAN => {
                check_len(list.len() * usize::from(count))?;
                return Ok(list.repeat(count.into()));
            }
            Count::Fixed(count) => count,
            Count::Delayed { site } => {
                for sample in &self.samples[site] {
                    ErrorKind::check_size("CREX", "the count", as_count(sample.datum), MAX_COUNT)
                        .map_err(|kind| sample.error(&self.source.sites[site], kind))?;
                }
                0
            }
        };
        ErrorKind::check_size("CREX", "a delayed replication that spans", list.len(), MAX_SPAN)?;
        list.insert(0, Descriptor::Replication { span: list.len() as u8, count });
        Ok(list)
    }

    fn inserted_text(&self, site: usize) -> Descriptor {
        let form = Form::text(self.source.sites[site].descriptor.y().into());
        let widths = self.samples[site].iter().filter_map(|sample| form.width_for(sample.datum));
        // BUFR's inserted text has at most 255 characters.
        Descriptor::Text(widths.fold(form.width, usize::max) as u16)
    }

    /// The element, after the operators that its values need.
    fn element(&self, site: usize, element: &Element) -> Result<Vec<Descriptor>, Error> {
        let descriptor = Descriptor::Element(element.descriptor);
        let columns = crex::element(element.descriptor, self.header.table_version);
        let table_width = columns.as_ref().map(|columns| usize::from(columns.width_chars));
        let stand_in = [Descriptor::Width(1), descriptor];
        let alone = if table_width.is_some() { &stand_in[1..] } else { &stand_in };
        let mut tree = resolve(self.header, alone).map_err(|fault| fault.kind)?;
        let table_form = tree.sites.remove(0).storage;

        let form = self.fitted(site, element, &table_form)?;
        let is_rescaled = form.scale != table_form.scale;
        let is_plain = !is_rescaled && table_width.is_some() && self.all_fit(site, &table_form);
        let mut list = Vec::new();
        if !is_plain {
            list.push(Descriptor::Width(form.width as u16));
        }
        // Without columns in the table, a reader cannot be sure of the scale.
        if is_rescaled || (table_width.is_none() && element.kind == ElementKind::Number) {
            list.push(Descriptor::Scale(form.scale));
        }
        list.push(descriptor);
        Ok(list)
    }

    /// The form nearest to the table's that loses nothing of the site's values.
    fn fitted(&self, site: usize, element: &Element, table_form: &Form) -> Result<Form, Error> {
        let source = &self.source.sites[site];
        let added_by_operators = match source.storage {
            Encoding::Number(format) => format.scale - element.scale,
            Encoding::Rebased { scale, .. } => scale - element.scale,
            _ => 0,
        };
        let mut form = table_form.clone();
        form.scale = (form.scale + added_by_operators).clamp(*SCALES.start(), *SCALES.end());
        let finest = match element.kind {
            ElementKind::Number => (form.scale + MAX_EXTRA_PLACES).min(*SCALES.end()),
            _ => form.scale,
        };
        let samples = &self.samples[site];
        while let Some(lost) = samples.iter().find(|sample| form.width_for(sample.datum).is_none())
        {
            if let (Datum::Number(value), true) = (lost.datum, form.scale == finest) {
                return Err(lost.error(source, ErrorKind::NoFormat { form: "CREX", value }));
            }
            form.scale += 1;
        }

        // More places keep the digits before the point, so that messages of one kind look alike.
        form.width += usize::try_from(form.scale - table_form.scale)
            .unwrap_or(0)
            .min(MAX_EXTRA_PLACES as usize);
        for sample in samples {
            form.width = form.width.max(form.width_for(sample.datum).unwrap_or(0));
            ErrorKind::check_size("CREX", "a text of length", form.width, MAX_WIDTH)
                .map_err(|kind| sample.error(source, kind))?;
        }
        Ok(form)
    }
}

fn check_len(len: usize) -> Result<(), ErrorKind> {
    let max = Limits::default().max_descriptors;
    ErrorKind::check_size("CREX", "a list of descriptors of length", len, max)
}
