use bufr_derive::Bufr;

#[derive(Bufr)]
#[bufr(template = "307080")]
struct Station {
    #[bufr("airTemperature[007032=2]")]
    required: f64,
    #[bufr("airTemperature[007032=2]", rank = 1)]
    ranked: Option<f64>,
    #[bufr("airTemperature[007032=2.001]")]
    too_fine: Option<f64>,
    #[bufr("airTemperature[007061=2]")]
    no_such_coordinate: Option<f64>,
    #[bufr("airTemperature[001015=ZURICH]")]
    by_text: Option<f64>,
    #[bufr("013011[007032=2]")]
    coordinate_outside_the_items: Vec<Option<f64>>,
    #[bufr("airTemperature[007032=2]")]
    not_replicated: Vec<Option<f64>>,
    #[bufr("totalSunshine")]
    sunshine: Vec<Option<f64>>,
    #[bufr("totalSunshine[004024=-24]")]
    within_a_list: Option<f64>,
}

#[derive(Bufr)]
#[bufr(template = "307096")]
struct Blocks {
    #[bufr("horizontalVisibility")]
    required: f64,
    #[bufr("soilTemperature")]
    array: [Option<f64>; 5],
}

#[derive(Bufr)]
#[bufr(template = "007032 012101 223000 101001 031031 223255")]
struct Stateful {
    #[bufr("airTemperature[007032=2]")]
    temperature: Option<f64>,
}

fn main() {}
