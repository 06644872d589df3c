//! The formats, through their public interface.

mod cost;
mod cost_bufr;
mod crex;
mod grib;
mod ground;
mod level3;
mod marks;
mod names;
mod ropp;
mod thinning;

use bufr_formats::Tally;

/// Each entry as `count cause`.
fn causes(tally: &Tally) -> Vec<String> {
    tally.iter().map(|(_, count, cause)| format!("{count} {cause}")).collect()
}

/// `bytes` with a few octets changed, removed or repeated.
fn damaged(bytes: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..bytes.len());
        match random.u8(..4) {
            0 => bytes[at] = random.u8(..),
            1 => bytes[at] = bytes[random.usize(..bytes.len())],
            2 => drop(bytes.remove(at)),
            _ => drop(bytes.splice(at..at, "é".bytes())),
        }
    }
    bytes
}
