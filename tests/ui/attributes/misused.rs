use bufr_derive::Bufr;

#[derive(Bufr)]
#[bufr(template = "307022", colour = 1, category = 300)]
struct Zenith {
    station: String,
    #[bufr("005001", rank = 1, rank = 2)]
    latitude: f64,
    #[bufr("006001", width = 30)]
    longitude: f64,
}

#[derive(Bufr)]
struct Defined {
    #[bufr("012101", rank = 1)]
    temperature: f64,
    pressure: f64,
}

#[derive(Bufr)]
enum Kind {
    Automatic,
    Staffed(u8),
}

fn main() {}
