use bufr_derive::Bufr;

#[derive(Bufr)]
struct Path {
    #[bufr("atmosphericPathDelayInSatelliteSignal")]
    delay: f64,
}

#[derive(Bufr)]
struct Position {
    #[bufr("latitude")]
    latitude: u8,
}

#[derive(Bufr)]
struct Air {
    #[bufr("airTemperature")]
    temperature: Option<f64>,
}

#[derive(Bufr)]
#[bufr(template = "307080")]
struct Station {
    path: Path,
    paths: Vec<Path>,
    position: Position,
    air: Option<Air>,
    #[bufr(in_replication = 9)]
    ninth: Vec<Air>,
}

#[derive(Bufr)]
#[bufr(template = "309052")]
struct Sounding {
    levels: Option<Vec<Air>>,
    #[bufr(optional)]
    array: [Air; 2],
}

#[derive(Bufr)]
#[bufr(part, template = "309052")]
struct Both {}

#[derive(Bufr)]
#[bufr(part)]
struct Numbered {
    #[bufr(replication = 1)]
    levels: Vec<Air>,
}

fn main() {}
