//! Compiles WMO BUFR templates to Rust in a build script.
