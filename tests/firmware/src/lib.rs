//! Jobs that write a message and read it back. The same code runs on the board and on the host.

#![no_std]

pub mod gauge;
pub mod network;
pub mod occultation;
pub mod omissions;
pub mod stations;

#[cfg(target_os = "none")]
#[path = "board.rs"]
pub mod platform;
#[cfg(not(target_os = "none"))]
#[path = "host.rs"]
pub mod platform;

use bufr_runtime::DateTime;

const TIME: DateTime = DateTime::new(2026, 1, 15, 12, 0, 0);

/// Declares a program that runs `$job` with a zeroed buffer of `$len` octets. The job gives the
/// length of its message, or `None` if it failed or read back something else.
#[macro_export]
macro_rules! program {
    ($len:expr, $job:expr) => {
        #[cfg_attr(target_os = "none", cortex_m_rt::entry)]
        fn main() -> ! {
            let mut buffer = [0; $len];
            $crate::platform::run(&mut buffer, $job)
        }
    };
}
