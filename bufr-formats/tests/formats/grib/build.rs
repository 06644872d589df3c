//! Synthetic GRIB messages, put together from WMO's templates.

use png::{BitDepth, ColorType};

pub fn section(number: u8, body: &[u8]) -> Vec<u8> {
    [&(body.len() as u32 + 5).to_be_bytes()[..], &[number], body].concat()
}

/// Sections 3 to 7 of one field.
#[derive(Clone)]
pub struct Parts {
    pub points: u32,
    /// Octets 15 to 30 of the grid: the shape of the Earth, its radius and its axes.
    pub earth: [u8; 16],
    pub category_and_number: [u8; 2],
    pub packed: u32,
    pub template: u16,
    pub reference: f32,
    /// As stored, with the sign in the top bit.
    pub binary_scale: u16,
    pub decimal_scale: u16,
    pub bits: u8,
    /// From octet 6 of Section 6.
    pub bitmap: Vec<u8>,
    pub data: Vec<u8>,
}

impl Parts {
    pub fn new(template: u16, points: u32, bits: u8, data: Vec<u8>) -> Self {
        Self {
            points,
            earth: [6; 16],
            category_and_number: [1, 2],
            packed: points,
            template,
            reference: 0.0,
            binary_scale: 0,
            decimal_scale: 0,
            bits,
            bitmap: vec![255],
            data,
        }
    }

    pub fn sections(&self) -> Vec<u8> {
        let grid = [&[0][..], &self.points.to_be_bytes(), &[0; 4], &self.earth].concat();
        [section(3, &grid), self.sections_on_the_same_grid()].concat()
    }

    pub fn sections_on_the_same_grid(&self) -> Vec<u8> {
        let representation = [
            &self.packed.to_be_bytes()[..],
            &self.template.to_be_bytes(),
            &self.reference.to_be_bytes(),
            &self.binary_scale.to_be_bytes(),
            &self.decimal_scale.to_be_bytes(),
            &[self.bits, 0],
        ];
        [
            section(4, &[&[0; 4][..], &self.category_and_number].concat()),
            section(5, &representation.concat()),
            section(6, &self.bitmap),
            section(7, &self.data),
        ]
        .concat()
    }

    pub fn message(&self) -> Vec<u8> {
        message(&self.sections())
    }
}

/// A message of space products from centre 254, for 2026-01-15 12:00.
pub fn message(sections: &[u8]) -> Vec<u8> {
    let identification = section(1, &[0, 254, 0, 0, 4, 0, 3, 7, 234, 1, 15, 12, 0, 0, 0, 6]);
    let len = (16 + identification.len() + sections.len() + 4) as u64;
    [b"GRIB\0\0\x03\x02", &len.to_be_bytes()[..], &identification, sections, b"7777"].concat()
}

/// Integers of one width, written a bit at a time.
pub fn pack(integers: &[u64], bits: u8) -> Vec<u8> {
    let mut octets = vec![0; (integers.len() * usize::from(bits)).div_ceil(8)];
    let all_bits = integers.iter().flat_map(|it| (0..bits).rev().map(move |bit| it >> bit & 1));
    for (index, bit) in all_bits.enumerate() {
        octets[index / 8] |= (bit as u8) << (7 - index % 8);
    }
    octets
}

pub fn png(integers: &[u64], width: usize, bits: u8) -> Vec<u8> {
    let mut picture = Vec::new();
    let height = integers.len() / width;
    let mut encoder = png::Encoder::new(&mut picture, width as u32, height as u32);
    encoder.set_depth(BitDepth::from_u8(bits).unwrap_or(BitDepth::Eight));
    encoder.set_color(match bits {
        24 => ColorType::Rgb,
        32 => ColorType::Rgba,
        _ => ColorType::Grayscale,
    });
    let rows: Vec<_> = integers.chunks(width).flat_map(|row| pack(row, bits)).collect();
    encoder.write_header().unwrap().write_image_data(&rows).unwrap();
    picture
}
