//! Writes and reads 3 07 022, compressed.

#![cfg_attr(target_os = "none", no_std, no_main)]

use bufr_firmware::network;

bufr_firmware::program!(network::LEN, {
    let sent: [_; network::STATIONS] = core::array::from_fn(network::observation);
    move |buffer| {
        let len = network::write(core::hint::black_box(&sent), buffer)?;
        network::reads_back(&sent, core::hint::black_box(buffer)).map(|()| len)
    }
});
