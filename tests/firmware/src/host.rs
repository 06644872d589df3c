//! The host, whose bytes the board must match.

extern crate std;

/// Prints the job's message in hexadecimal, and exits.
pub fn run(buffer: &mut [u8], mut job: impl FnMut(&mut [u8]) -> Option<usize>) -> ! {
    let len = job(buffer).expect("the job reads back what it wrote");
    buffer[..len].iter().for_each(|octet| std::print!("{octet:02x}"));
    std::println!();
    std::process::exit(0)
}
