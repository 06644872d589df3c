use bufr_derive::Bufr;

#[derive(Bufr)]
#[bufr(template = "103000 031001 007007 012101")]
struct Profile {}

fn main() {}
