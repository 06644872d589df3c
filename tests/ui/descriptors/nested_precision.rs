use bufr_derive::Bufr;

#[derive(Bufr)]
#[bufr(template = "201130 207001 012101 207000 201000")]
struct Picked {}

#[derive(Bufr)]
struct Defined {
    #[bufr("012101", width = 20, precision = 1)]
    temperature: f64,
    #[bufr("002001", width = 4)]
    station_type: u8,
}

fn main() {}
