use bufr_derive::Bufr;

#[derive(Bufr)]
#[bufr(template = "307080", template = "309052")]
struct Report {
    #[bufr("stationOrSiteName")]
    name: String,
    #[bufr("impactParameter")]
    in_neither: Option<f64>,
    #[bufr("airTemperature", rank = 1)]
    temperature: Option<f64>,
    #[bufr("totalSunshine")]
    sunshine: Vec<Option<f64>>,
    #[bufr(replication = 1)]
    clouds: Vec<Cloud>,
}

#[derive(Bufr)]
#[bufr(template = "307080", template = "309052", replication = 1)]
struct Cloud {}

#[derive(Bufr)]
#[bufr(template = "301001", template = "301001")]
struct Twice {}

#[derive(Bufr)]
#[bufr(template = "012001", template = "012101 012101")]
struct Ambiguous {
    #[bufr("airTemperature")]
    temperature: Option<f64>,
}

#[derive(Bufr)]
#[bufr(template = "011002", template = "011084")]
struct Units {
    #[bufr("windSpeed")]
    speed: Option<f64>,
}

#[derive(Bufr)]
#[bufr(template = "012001", template = "201150 012101 201000")]
struct Narrow {
    #[bufr("airTemperature")]
    temperature: Option<f32>,
}

fn main() {}
