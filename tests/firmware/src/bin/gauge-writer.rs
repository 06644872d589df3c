//! Only writes a derived struct.

#![cfg_attr(target_os = "none", no_std, no_main)]

use bufr_firmware::gauge;

bufr_firmware::program!(gauge::LEN, gauge::write);
