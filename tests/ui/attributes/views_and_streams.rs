use bufr_derive::Bufr;

#[derive(Bufr)]
#[bufr(template = "307080", view, stream)]
struct Searching {
    #[bufr("airTemperature[007032=2]")]
    temperature: Option<f64>,
}

#[derive(Bufr)]
#[bufr(template = "101000 031000 012101", template = "101000 031001 010004", stream)]
struct Lacking {
    #[bufr("010004", optional)]
    pressures: Vec<f64>,
}

fn main() {}
