//! Checks what `bufr_without` changes.

#![cfg_attr(target_os = "none", no_std, no_main)]

use bufr_firmware::omissions;

bufr_firmware::program!(omissions::LEN, omissions::check);
