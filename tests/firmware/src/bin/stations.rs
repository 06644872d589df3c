//! Writes and reads a struct for several templates.

#![cfg_attr(target_os = "none", no_std, no_main)]

use bufr_firmware::stations;

bufr_firmware::program!(stations::LEN, stations::write_and_read_back);
