//! Writes and reads 3 10 026.

#![cfg_attr(target_os = "none", no_std, no_main)]

use bufr_firmware::occultation;

bufr_firmware::program!(occultation::LEN, |buffer| {
    let len = occultation::write(buffer)?;
    occultation::reads_back(core::hint::black_box(buffer)).map(|()| len)
});
