use bufr_derive::Bufr;

#[derive(Bufr)]
struct Station {
    #[bufr("004001")]
    year: u8,
    #[bufr("007040")]
    impact_parameter: Option<f32>,
    #[bufr("012101")]
    temperature: i32,
    #[bufr("001015")]
    name: f64,
    #[bufr("001002")]
    number: String,
    #[bufr("011002")]
    speeds: Vec<Vec<f64>>,
}

#[derive(Bufr)]
#[bufr(template = "307022")]
struct Slants {
    #[bufr("015031")]
    delays: [Option<f64>; 24],
}

fn main() {}
