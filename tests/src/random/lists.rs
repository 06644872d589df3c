//! Random descriptor lists. The build script includes this file too, to compile some of them.

use bufr_runtime::{Descriptor, Encoding};
use bufr_tables::{Layout, Node, Tables};
use fastrand::Rng;

/// The local elements that the lists use, as a table in CSV.
pub const LOCAL_TABLE: &str = include_str!("local.csv");

const NUMBERS: &[&str] =
    &["012101", "010004", "007030", "005001", "011002", "004001", "001001", "012200", "002200"];
const CODES: &[&str] = &["008023", "002001", "002002", "033007"];
const TEXTS: &[&str] = &["001006", "001011", "001062"];
const SEQUENCES: &[&str] = &["301011", "301012", "301021", "302004", "302047"];
const FACTORS: &[&str] =
    &["031000", "031001", "031001", "031002", "031011", "031012", "031200", "031201", "031202"];
/// The factors that can count a bitmap and its markers.
const LONG_FACTORS: &[&str] = &["031001", "031002", "031200"];

/// How deep replications and operators nest.
const MAX_DEPTH: u8 = 3;
/// A list with bitmaps starts with this many items, and no fixed bitmap is longer.
const LEADING_ITEMS: u8 = 3;

type List = Vec<Descriptor>;

/// The bundled tables with [`LOCAL_TABLE`].
pub fn tables() -> Tables {
    thread_local! {
        static TABLES: Tables = Tables::default().with_text(LOCAL_TABLE).expect("it is sound");
    }
    TABLES.with(Tables::clone)
}

/// A list with operators, bitmaps, markers and nested replications. It resolves in [`tables`].
pub fn descriptors(seed: u64) -> Vec<Descriptor> {
    let mut composer = Composer { rng: Rng::with_seed(seed), has_bitmaps: false };
    composer.has_bitmaps = composer.rng.bool();
    let tables = tables();
    loop {
        // Operators can combine to a width that does not exist, or leak from a replication.
        let list = composer.whole();
        if Layout::resolve(&tables, &list).is_ok_and(|layout| !can_overflow(layout.nodes())) {
            return list;
        }
    }
}

/// Whether a number of 64 bits gets a new reference, which readers refuse if it is positive.
fn can_overflow(nodes: &[Node]) -> bool {
    nodes.iter().any(|node| match node {
        Node::Field(field) => matches!(field.encoding, Encoding::Rebased { width_bits: 64, .. }),
        Node::Sequence { nodes, .. } | Node::Replication { body: nodes, .. } => can_overflow(nodes),
        Node::Bitmap(_) => false,
    })
}

fn named(digits: &str) -> Descriptor {
    digits.parse().expect("it is a descriptor")
}

fn operator(x: u8, y: u8) -> Descriptor {
    Descriptor::new(2, x, y)
}

/// `body` under operator 2 `x` `y`, which is then cancelled.
fn under(x: u8, y: u8, body: List) -> List {
    [vec![operator(x, y)], body, vec![operator(x, 0)]].concat()
}

/// `passes` is 0 if there is a `factor`. A body that is too long stands alone.
fn replicated(passes: u8, factor: Option<Descriptor>, body: List) -> List {
    if body.len() > 63 {
        return body;
    }
    let replication = Descriptor::new(1, body.len() as u8, passes);
    [replication].into_iter().chain(factor).chain(body).collect()
}

struct Composer {
    rng: Rng,
    has_bitmaps: bool,
}

impl Composer {
    fn pick(&mut self, choices: &[&str]) -> Descriptor {
        named(choices[self.rng.usize(..choices.len())])
    }

    fn element(&mut self) -> Descriptor {
        let kind = [NUMBERS, NUMBERS, NUMBERS, CODES, TEXTS][self.rng.usize(..5)];
        self.pick(kind)
    }

    fn whole(&mut self) -> List {
        let mut list = List::new();
        if self.has_bitmaps {
            list.extend((0..LEADING_ITEMS).map(|_| self.element()));
        }
        for _ in 0..self.rng.u8(1..=2) {
            list.extend(self.several(0));
            if self.has_bitmaps {
                list.extend(self.bitmaps());
            }
        }
        list
    }

    fn several(&mut self, depth: u8) -> List {
        (0..self.rng.u8(1..=3)).flat_map(|_| self.construct(depth)).collect()
    }

    fn construct(&mut self, depth: u8) -> List {
        if depth >= MAX_DEPTH || self.rng.u8(..4) <= depth {
            return self.leaf();
        }
        let body = self.several(depth + 1);
        match self.rng.u8(..16) {
            0..=1 => replicated(self.rng.u8(1..=3), None, body),
            2..=5 => replicated(0, Some(self.pick(FACTORS)), body),
            6 => under(1, self.rng.u8(126..=140), body),
            7 => under(1, self.rng.u8(150..=176), body),
            8 => under(2, self.rng.u8(124..=132), body),
            9 => under(7, self.rng.u8(1..=4), body),
            10 => under(8, [1, 3, 9, 63, 70][self.rng.usize(..5)], body),
            11 => under(4, self.rng.u8(1..=9), [vec![named("031021")], body].concat()),
            12..=13 => self.rebased(body),
            14 if self.has_bitmaps => [body, self.bitmaps()].concat(),
            // The first pass is stored otherwise than the rest.
            14 => {
                [replicated(3, None, [body, vec![operator(1, 130)]].concat()), vec![operator(1, 0)]]
                    .concat()
            }
            _ => [vec![operator(41, 0)], body, vec![operator(41, 255)]].concat(),
        }
    }

    fn leaf(&mut self) -> List {
        match self.rng.u8(..20) {
            0..=1 => vec![self.pick(SEQUENCES)],
            2 => vec![operator(5, self.rng.u8(1..=5))],
            3 => vec![operator(6, self.rng.u8(1..=64)), named("063250")],
            4 => vec![operator(6, 19), named("012200")],
            5 => vec![operator(21, 2), self.element(), named("004004")],
            _ => vec![self.element()],
        }
    }

    /// New references for one or two elements, which occur before and after `body`.
    fn rebased(&mut self, body: List) -> List {
        let elements: List = (0..self.rng.u8(1..=2)).map(|_| self.pick(NUMBERS)).collect();
        let width_bits = self.rng.u8(2..=24);
        let end = vec![operator(3, 255)];
        under(3, width_bits, [elements.clone(), end, elements.clone(), body, elements].concat())
    }

    /// One to three kinds of values that refer to a bitmap of their own or to a kept one.
    fn bitmaps(&mut self) -> List {
        let mut list = List::new();
        let mut is_kept = false;
        for _ in 0..self.rng.u8(1..=3) {
            let x = [22, 22, 23, 23, 24, 25, 32][self.rng.usize(..7)];
            let announce = operator(x, 0);
            let keep = operator(36, 0);
            let reuse = operator(37, 0);
            let choice = self.rng.u8(..10);
            list.extend(match choice {
                _ if is_kept && self.rng.bool() => vec![announce, reuse],
                0..=4 => [vec![announce], self.bits()].concat(),
                _ => {
                    is_kept = true;
                    match choice {
                        5 => [vec![keep, announce], self.bits()].concat(),
                        6 => [vec![keep], self.bits(), vec![announce, reuse]].concat(),
                        _ => [vec![announce, keep], self.bits()].concat(),
                    }
                }
            });
            list.extend(self.referring_values(x));
        }
        if is_kept && self.rng.bool() {
            list.push(operator(37, 255));
        }
        if self.rng.u8(..3) > 0 {
            list.push(operator(35, 0));
        }
        list
    }

    fn bits(&mut self) -> List {
        let bit = named("031031");
        let len = self.rng.u8(1..=LEADING_ITEMS);
        match self.rng.u8(..5) {
            0 => vec![bit; len.into()],
            1 => replicated(len, None, vec![bit]),
            _ => replicated(0, Some(self.pick(LONG_FACTORS)), vec![bit]),
        }
    }

    /// The quality values or markers of operator 2 `x` 000.
    fn referring_values(&mut self, x: u8) -> List {
        let value = if x == 22 { named("033007") } else { operator(x, 255) };
        let mut list = List::new();
        if self.rng.bool() {
            list.push(named("008023"));
        }
        // The first selected item may be a text, to which there is no difference.
        if x != 25 && self.rng.u8(..3) == 0 {
            list.push(value);
        }
        if list.last() != Some(&value) || self.rng.bool() {
            list.extend(replicated(0, Some(self.pick(LONG_FACTORS)), vec![value]));
        }
        list
    }
}
