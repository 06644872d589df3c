use bufr_derive::Bufr;

struct Underived;

#[derive(Bufr)]
#[bufr(template = "309052")]
struct WithUnderived {
    levels: Vec<Underived>,
}

#[derive(Bufr)]
#[bufr(part)]
struct Tree {
    branches: Vec<Tree>,
}

#[derive(Bufr)]
struct Level {
    #[bufr("011002")]
    speed: Option<f64>,
}

#[derive(Bufr)]
#[bufr(template = "309052")]
struct Numbered {
    #[bufr(replication = 1)]
    levels: Vec<Level>,
}

fn main() {}
