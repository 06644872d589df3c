//! CREX to BUFR.

mod plan;
mod storage;

use bufr_dynamic::{Datum, Draft, DraftSubset, Encoder, Input};
use bufr_runtime::{DateTime, Descriptor, Header};
use bufr_tables::Tables;

use super::converted::{Converted, Warning};
use super::error::{Error, ErrorKind};
use super::message::{Message, Stored};
use super::tree::{Sample, sequences};
use super::units::mean_the_same;
use plan::Plan;

impl Message {
    /// Writes it as one uncompressed message of BUFR edition 4.
    ///
    /// A sequence is kept if BUFR has it and it holds the values, and is spelled out otherwise. An
    /// element gets operators where its values need more places or bits than the table's. In
    /// edition 1, the time is the first that the data gives.
    ///
    /// # Errors
    ///
    /// If a value is out of its element's range, its unit cannot be converted, or a text or a
    /// replication is too long for BUFR.
    pub fn to_bufr(&self) -> Result<Converted, Error> {
        let samples = self.samples();
        let tables = self.bufr_tables(&samples);
        let plan = plan::plan(&self.tree, &samples, &tables)?;

        let time = self.header.time.or_else(|| self.time_of_data());
        let mut header = Header::new(tables.version(), time.unwrap_or_default());
        header.centre = self.header.centre;
        header.sub_centre = self.header.sub_centre;
        header.update_sequence = self.header.update_sequence;
        header.category = self.header.category;
        header.international_subcategory = self.header.international_subcategory;
        let mut draft = Draft::new(header, plan.descriptors.clone());
        draft.subsets = self.subsets.iter().map(|values| self.draft_of(values, &plan)).collect();

        let mut encoder = Encoder::new();
        let encoded = encoder.encode(&draft).map_err(ErrorKind::Encoder)?;
        let mut warnings: Vec<_> =
            encoded.warnings().iter().cloned().map(Warning::Encoder).collect();
        warnings.extend(time.is_none().then_some(Warning::NoDate));
        warnings.extend(self.supplement.as_ref().map(|_| Warning::SupplementLeftOut));
        Ok(Converted { bytes: encoded.to_vec(), warnings })
    }

    /// The first version, from the stated one on, that has all the elements and sequences, and
    /// whose ranges hold the values. WMO has widened some elements in BUFR and not in CREX.
    fn bufr_tables(&self, samples: &[Vec<Sample<'_>>]) -> Tables {
        let mut used = Vec::new();
        sequences(&self.tree.parts, &mut used);
        used.retain(|&sequence| Tables::default().sequence(sequence).is_some());
        let has_all = |tables: &Tables| {
            let mut elements = self.tree.sites.iter().filter_map(|site| site.element.as_ref());
            used.iter().all(|&sequence| tables.sequence(sequence).is_some())
                && elements.all(|own| {
                    tables.element(own.descriptor).is_some_and(|it| mean_the_same(own, &it))
                })
        };
        let has_room = |tables: &Tables| {
            let mut sites = self.tree.sites.iter().zip(samples);
            sites.all(|(site, samples)| storage::is_allowed(site, samples, tables))
        };
        let later = Tables::versions().filter(|&version| version >= self.header.bufr_version);
        let mut chosen = self.header.tables();
        for tables in later.map(Tables::wmo).filter(has_all) {
            chosen = tables;
            if has_room(&chosen) {
                break;
            }
        }
        chosen
    }

    /// The values of each site that are not missing.
    fn samples(&self) -> Vec<Vec<Sample<'_>>> {
        let mut samples = vec![Vec::new(); self.tree.sites.len()];
        for (subset, values) in self.subsets.iter().enumerate() {
            for (index, stored) in values.iter().enumerate() {
                let datum = stored.content.datum();
                if datum != Datum::Missing {
                    samples[stored.site].push(Sample { subset, index, datum });
                }
            }
        }
        samples
    }

    fn draft_of(&self, values: &[Stored], plan: &Plan) -> DraftSubset {
        let mut draft = DraftSubset::default();
        for stored in values {
            let storage = plan.storages[stored.site];
            draft.new_references.extend(storage.new_reference);
            draft.values.push(match stored.content.datum() {
                Datum::Number(value) => {
                    let conversion = self.tree.sites[stored.site].storage.to_bufr;
                    let value = conversion.and_then(|it| it.apply(value, storage.scale));
                    value.expect("the scale was chosen to hold the value").into()
                }
                datum => Input::from(datum).into_owned(),
            });
        }
        draft
    }

    /// From the first year, month, day, hour and minute of the first subset that has a date.
    fn time_of_data(&self) -> Option<DateTime> {
        self.subsets().find_map(|subset| {
            let part = |y| {
                let value =
                    subset.values().find(|it| it.descriptor() == Descriptor::new(0, 4, y))?;
                let Datum::Number(number) = value.datum() else { return None };
                u16::try_from(number.rescale(0)?.mantissa()).ok()
            };
            let octet = |y| part(y).and_then(|number| u8::try_from(number).ok());
            let hour = octet(4).unwrap_or(0);
            let minute = octet(5).unwrap_or(0);
            Some(DateTime::new(part(1)?, octet(2)?, octet(3)?, hour, minute, 0))
        })
    }
}
