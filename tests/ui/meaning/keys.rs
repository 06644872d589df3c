use bufr_derive::Bufr;

#[derive(Bufr)]
#[bufr(template = "307080")]
struct Station {
    #[bufr("airTemprature")]
    misspelt: Option<f64>,
    #[bufr("#2#cloudType")]
    ranked_by_the_data: Option<u8>,
    #[bufr("airTemperature->percentConfidence")]
    tied: Option<u8>,
    #[bufr("WMO_station_id")]
    computed: Option<u32>,
    #[bufr("airTemperature[007032")]
    unclosed: Option<f64>,
}

#[derive(Bufr)]
#[bufr(category = 0)]
struct Part {
    #[bufr("latitde")]
    latitude: Option<f64>,
    #[bufr("longitude", width = 30)]
    longitude: Option<f64>,
}

fn main() {}
