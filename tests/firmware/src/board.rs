//! The emulated board. It reports through semihosting, and measures the stack by painting it.

use cortex_m_semihosting::{debug, hio};

const PAINT: u32 = 0xa5c3_5a3c;
const PAINTED_WORDS: usize = 4096;

/// Of the two chips, only the Cortex-M0 has no atomic operations.
const VECTORS: usize = if cfg!(target_has_atomic = "ptr") { 44 } else { 32 };

/// The chip's interrupt vectors, which a crate for the chip would supply. None is enabled.
#[unsafe(link_section = ".vector_table.interrupts")]
#[unsafe(no_mangle)]
static __INTERRUPTS: [usize; VECTORS] = [0; VECTORS];

/// Prints the job's message in hexadecimal and the stack that it used, and exits.
pub fn run(buffer: &mut [u8], mut job: impl FnMut(&mut [u8]) -> Option<usize>) -> ! {
    let (len, stack) = measured(buffer, &mut job);
    let (Some(message), Ok(mut out)) = (len.and_then(|len| buffer.get(..len)), hio::hstdout())
    else {
        exit(debug::EXIT_FAILURE);
    };
    for line in [message, &(stack as u16).to_be_bytes()] {
        for octet in line {
            let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble & 15)];
            _ = out.write_all(&[digit(octet >> 4), digit(*octet)]);
        }
        _ = out.write_all(b"\n");
    }
    exit(debug::EXIT_SUCCESS)
}

#[inline(never)]
fn measured(
    buffer: &mut [u8],
    job: &mut dyn FnMut(&mut [u8]) -> Option<usize>,
) -> (Option<usize>, usize) {
    let top = cortex_m::register::msp::read() as *mut u32;
    let mut words = PAINTED_WORDS;
    let job = core::hint::black_box(job);
    // SAFETY: these words lie below the stack pointer and above all static data, and no interrupt
    // is enabled. The loops call nothing, so they do not paint their own frames.
    unsafe {
        while words > 0 {
            top.sub(words).write_volatile(PAINT);
            words -= 1;
        }
        let len = job(buffer);
        words = PAINTED_WORDS;
        while words > 0 && top.sub(words).read_volatile() == PAINT {
            words -= 1;
        }
        (len, 4 * words)
    }
}

fn exit(status: debug::ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    exit(debug::EXIT_FAILURE)
}
