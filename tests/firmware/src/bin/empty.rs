//! No codec at all, to tell the board's own flash from the codec's.

#![cfg_attr(target_os = "none", no_std, no_main)]

bufr_firmware::program!(1, |_| Some(0));
