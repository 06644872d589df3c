use bufr_derive::Bufr;

#[derive(Bufr)]
struct Defined {
    #[bufr("012110")]
    temperature: f64,
    #[bufr("12-101")]
    dew_point: f64,
    #[bufr("301011")]
    date: u32,
}

#[derive(Bufr)]
#[bufr(template = "307122")]
struct Picked {}

fn main() {}
