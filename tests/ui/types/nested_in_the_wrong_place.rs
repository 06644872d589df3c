use bufr_derive::Bufr;

#[derive(Bufr)]
#[bufr(template = "310026", replication = 3)]
struct Level {
    #[bufr("007009")]
    height: Option<f64>,
}

#[derive(Bufr)]
#[bufr(template = "310026")]
struct Profile {
    #[bufr(replication = 2)]
    levels: Vec<Level>,
}

#[derive(Bufr)]
#[bufr(template = "201130 012101")]
struct Open {}

#[derive(Bufr)]
struct Outer {
    open: Open,
}

fn main() {}
