use bufr_derive::Bufr;

#[derive(Bufr)]
#[bufr(template = "310026")]
struct Profile {
    #[bufr("010004")]
    pressure: Option<f64>,
    #[bufr("005001", rank = 3)]
    latitude: Option<f64>,
    #[bufr("007007")]
    height: Option<f64>,
    #[bufr("007040")]
    impact_parameters: Vec<Option<f64>>,
}

#[derive(Bufr)]
#[bufr(template = "307022")]
struct Zenith {
    #[bufr("015031")]
    delay: Option<f64>,
    #[bufr("004001")]
    year: u16,
    #[bufr("004001")]
    again: u16,
}

fn main() {}
