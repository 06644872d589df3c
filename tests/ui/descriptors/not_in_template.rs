use bufr_derive::Bufr;

#[derive(Bufr)]
#[bufr(template = "307022")]
struct Zenith {
    #[bufr("012101")]
    temperature: Option<f64>,
    #[bufr("015131")]
    delay: Option<f64>,
    #[bufr(replication = 2)]
    slants: Vec<()>,
}

fn main() {}
