use bufr_derive::Bufr;

#[derive(Bufr)]
#[bufr(template = "307022", leading = "309052")]
struct Replicated {}

#[derive(Bufr)]
#[bufr(template = "307022", leading = "301001 001001")]
struct Twice {}

#[derive(Bufr)]
#[bufr(template = "307022", leading = "001001 001002 001003 001004 001005 001006 001007 001008 001009")]
struct TooMany {}

#[derive(Bufr)]
#[bufr(template = "307022", leading = "001016")]
struct Required {
    #[bufr("001016")]
    sub_identifier: u16,
}

#[derive(Bufr)]
#[bufr(template = "307022", replication = 1, leading = "001016")]
struct Item {}

#[derive(Bufr)]
#[bufr(template = "203014 007030 203255 007030", leading = "001016")]
struct Stateful {}

fn main() {}
