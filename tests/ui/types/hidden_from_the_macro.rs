use bufr_derive::Bufr;

type Year = u8;

#[derive(Bufr)]
enum Kind {
    Automatic = 0,
    Unheard = 7,
}

#[derive(Bufr)]
struct Station {
    #[bufr("004001")]
    year: Year,
    #[bufr("012101")]
    temperature: bufr_runtime::Number<12, 1>,
    #[bufr("001015")]
    name: bufr_runtime::Text<8>,
    #[bufr("002001")]
    kind: Kind,
}

fn main() {}
