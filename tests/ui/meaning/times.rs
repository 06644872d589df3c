use bufr_derive::Bufr;
use bufr_runtime::DateTime;

#[derive(Bufr)]
#[bufr(template = "004001 012101")]
struct LoneYear {
    time: DateTime,
}

#[derive(Bufr)]
#[bufr(template = "301011")]
struct Dated {
    #[bufr("data_datetime")]
    number: f64,
    #[bufr(rank = 2)]
    second_time: DateTime,
    time: DateTime,
    #[bufr("month")]
    month: u8,
}

#[derive(Bufr)]
#[bufr(template = "301011", columns = "Dates")]
struct WithColumns {
    time: DateTime,
}

fn main() {}
