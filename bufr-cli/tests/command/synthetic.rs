//! Synthetic messages, packed bit by bit from the specifications' widths and not by our encoder.

/// A width in bits and a raw value. Text is one field for each character.
pub type Field = (u32, u64);

pub const MISSING: u64 = u64::MAX;

#[derive(Clone)]
pub struct Draft {
    pub descriptors: Vec<u32>,
    pub category: [u8; 2],
    pub version: u8,
    pub section2: Option<Vec<u8>>,
    pub subsets: u16,
    pub compressed: bool,
    pub fields: Vec<Field>,
}

impl Draft {
    pub fn new(descriptors: &[u32], fields: Vec<Field>) -> Self {
        let descriptors = descriptors.to_vec();
        Self {
            descriptors,
            category: [0, 14],
            version: 13,
            section2: None,
            subsets: 1,
            compressed: false,
            fields,
        }
    }

    /// Edition 4, from centre 74 at 2024-01-31T12:00:00Z.
    pub fn pack(&self) -> Vec<u8> {
        let section =
            |contents: &[u8]| [&(contents.len() as u32 + 3).to_be_bytes()[1..], contents].concat();
        let ([category, subcategory], flag) =
            (self.category, u8::from(self.section2.is_some()) << 7);
        let mut body = section(&[
            0,
            0,
            74,
            0,
            0,
            0,
            flag,
            category,
            subcategory,
            14,
            self.version,
            0,
            7,
            232,
            1,
            31,
            12,
            0,
            0,
        ]);
        body.extend(self.section2.iter().flat_map(|local| section(&[&[0], &local[..]].concat())));

        let mut description = vec![0];
        description.extend(self.subsets.to_be_bytes());
        description.push(if self.compressed { 0xc0 } else { 0x80 });
        for fxy in &self.descriptors {
            description.extend([(fxy / 100_000 * 64 + fxy / 1000 % 100) as u8, (fxy % 1000) as u8]);
        }
        body.extend(section(&description));

        let bits = self
            .fields
            .iter()
            .flat_map(|&(width, raw)| (0..width).rev().map(move |bit| (raw >> bit & 1) as u8));
        let bits: Vec<u8> = bits.collect();
        let octet =
            |bits: &[u8]| bits.iter().zip((0..8).rev()).map(|(bit, place)| bit << place).sum();
        body.extend(section(
            &[0].into_iter().chain(bits.chunks(8).map(octet)).collect::<Vec<u8>>(),
        ));
        [b"BUFR", &(body.len() as u32 + 12).to_be_bytes()[1..], &[4], &body, b"7777"].concat()
    }
}

/// The columns of compressed subsets that all have these numbers.
pub fn constant(fields: &[Field]) -> Vec<Field> {
    fields.iter().flat_map(|&field| [field, (6, 0)]).collect()
}

fn missing(widths: &[u32]) -> impl Iterator<Item = Field> {
    widths.iter().map(|&width| (width, MISSING))
}

fn time(minute: u64) -> [Field; 5] {
    [(12, 2024), (4, 1), (6, 31), (5, 12), (6, minute)]
}

fn position(latitude: i64, longitude: i64) -> [Field; 2] {
    [(25, (latitude + 90) as u64 * 100_000), (26, (longitude + 180) as u64 * 100_000)]
}

/// A ground GNSS observation with a zenith delay of 2.3456 m.
#[derive(Clone, Copy)]
pub struct Station {
    pub name: &'static [u8],
    pub minute: u64,
    pub latitude: i64,
    pub longitude: i64,
    pub elevation: u64,
}

pub const ZIMMERWALD: Station =
    Station { name: b"ZIMM-KNMI", minute: 0, latitude: 47, longitude: 7, elevation: 90 };

impl Station {
    fn text(self) -> impl Iterator<Item = Field> {
        (0..20).map(move |at| (8, self.name.get(at).copied().unwrap_or(b' ').into()))
    }

    fn numbers(self) -> Vec<Field> {
        let mut fields = time(self.minute).to_vec();
        fields.extend(position(self.latitude, self.longitude));
        fields.extend([(15, 1300), (5, 23), (12, 2048 + 15)]);
        fields.extend(missing(&[14, 12, 7, 10, 16, 9, 17]));
        fields.extend([(16, 0), (15, 9000 + 100 * self.elevation), (15, 13_456), (10, 12)]);
        fields.extend(missing(&[9, 17, 16, 15, 15, 10].repeat(24)));
        fields.extend([(4, 5), (15, 9950), (14, MISSING), (4, 6)]);
        fields.extend(missing(&[15, 14, 14, 10, 13]));
        fields
    }
}

pub fn ground_gnss(stations: &[Station]) -> Draft {
    let fields = stations.iter().flat_map(|station| station.text().chain(station.numbers()));
    Draft { subsets: stations.len() as u16, ..Draft::new(&[307022], fields.collect()) }
}

/// Each station's value is an increment of the element's whole width on a base of zero.
pub fn compressed_ground_gnss(stations: &[Station]) -> Draft {
    let mut fields = [vec![(8, 0); 20], vec![(6, 20)]].concat();
    fields.extend(stations.iter().flat_map(|station| station.text()));
    let rows: Vec<_> = stations.iter().map(|station| station.numbers()).collect();
    for (column, &(width, _)) in rows[0].iter().enumerate() {
        fields.extend([(width, 0), (6, width.into())]);
        fields.extend(rows.iter().map(|row| row[column]));
    }
    Draft { subsets: stations.len() as u16, compressed: true, ..Draft::new(&[307022], fields) }
}

/// An occultation at 10 S 130 E. Each height in metres gives a level in all three blocks.
pub fn occultation(satellite: u64, flags: u64, heights: &[u64]) -> Draft {
    let mut fields = vec![(10, satellite), (11, 202), (8, 94), (8, 2), (14, 1), (5, 17)];
    fields.extend(time(0));
    fields.extend([(16, 1500), (16, flags), (7, 100)]);
    fields.extend(missing(&[[31; 6].as_slice(), &[9, 17], &[31; 6], &[18]].concat()));
    fields.extend(position(-10, 130));
    fields.extend(missing(&[31, 31, 31, 22, 16, 15]));
    let count = (16, heights.len() as u64);
    fields.push(count);
    for &height in heights {
        fields.extend(position(-11, 131));
        fields.extend([(16, 9000), (8, 2)]);
        for (frequency, angle) in [(16, 2_000_000), (0, 1_000_000)] {
            fields.extend([
                (7, frequency),
                (22, 1_700_000 + 10 * height),
                (23, 100_000 + angle - height),
            ]);
            fields.extend([(6, 13), (20, MISSING), (6, MISSING)]);
        }
        fields.push((7, 90));
    }
    fields.push(count);
    for &height in heights {
        fields.extend([
            (17, 1000 + height),
            (19, 300_125),
            (6, 13),
            (14, 5),
            (6, MISSING),
            (7, 80),
        ]);
    }
    fields.push(count);
    for &height in heights {
        fields.extend([(17, 1000 + height), (14, 9000), (12, 2882), (14, 123), (6, 13)]);
        fields.extend(missing(&[6, 6, 9, 6, 7]));
    }
    fields.extend([(6, 0), (17, 1000), (14, 10_132), (6, 13)]);
    fields.extend(missing(&[6, 6, 7]));
    Draft { category: [3, 50], ..Draft::new(&[310026], fields) }
}

/// `occultation` after a satellite sub-identifier of 4321, an instrument type of 7, and both.
pub fn with_leading(occultation: &Draft) -> [Draft; 3] {
    let sub_identifier = (1016, (16, 4321));
    let instrument_type = (2006, (6, 7));
    [&[sub_identifier][..], &[instrument_type], &[sub_identifier, instrument_type]].map(|leading| {
        let mut draft = occultation.clone();
        draft.descriptors.splice(..0, leading.iter().map(|(descriptor, _)| *descriptor));
        draft.fields.splice(..0, leading.iter().map(|(_, field)| *field));
        draft.version = 40;
        draft
    })
}

/// An air temperature of 288.15 K, for which no template is compiled.
pub fn temperature() -> Draft {
    Draft::new(&[12101], vec![(16, 28_815)])
}

/// `message` as a GTS bulletin.
pub fn bulletin(number: &str, heading: &str, message: &[u8]) -> Vec<u8> {
    [format!("\x01\r\r\n{number}\r\r\n{heading}\r\r\n").as_bytes(), message, b"\r\r\n\x03"].concat()
}
