use bufr_derive::Bufr;

// trybuild compiles this in a package of its own, four folders below the checkout.
#[derive(Bufr)]
#[bufr(template = "363001", tables = "../../../../tests/ui/tables/cyclic.csv")]
struct Cyclic {}

#[derive(Bufr)]
#[bufr(tables = "../../../../tests/ui/tables/faulty.csv")]
struct Faulty {
    #[bufr("012200")]
    temperature: f64,
}

fn main() {}
