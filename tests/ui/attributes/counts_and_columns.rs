use bufr_derive::Bufr;

#[derive(Bufr)]
#[bufr(columns = "not a name")]
struct Scan {
    #[bufr("012101", factor = "012101")]
    no_factor: Vec<f64>,
    #[bufr("012101", factor = "031011")]
    repetition: Vec<f64>,
    #[bufr("012101", factor = "031001", count_bits = 8)]
    both: Vec<f64>,
    #[bufr("012101", factor = "031001")]
    no_list: f64,
}

fn main() {}
