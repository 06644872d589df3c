//! `bufr._native`, the module through which the Python package calls the libraries.
//!
//! It only converts values and errors. `python/bufr/_native.pyi` states its interface.

#![cfg(feature = "bindings")]

#[cfg(target_os = "linux")]
mod allocator;
mod cells;
mod check;
#[cfg(feature = "command")]
mod command;
mod errors;
mod geometry;
mod input;
mod inventory;
mod mapping;
mod messages;
mod profiles;
mod query;
mod reader;
mod stream;
mod table;
mod tables;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[cfg(feature = "command")]
    #[pymodule_export]
    use crate::command::run_command;
    #[pymodule_export]
    use crate::{
        check::Checker,
        input::Input,
        inventory::Inventory,
        mapping::Mapping,
        messages::{Message, MessageFinder},
        profiles::Profiles,
        reader::Reader,
        table::{Table, stream_of_tables},
        tables::{Tables, is_same_unit},
    };
}

/// Python aligns its objects to two words, and PyO3 does not notice a class that needs more.
const _: () = {
    const fn fits<T>() -> bool {
        align_of::<T>() <= 2 * size_of::<usize>()
    }
    assert!(fits::<check::Checker>() && fits::<input::Input>() && fits::<inventory::Inventory>());
    assert!(fits::<mapping::Mapping>() && fits::<profiles::Profiles>() && fits::<reader::Reader>());
    assert!(fits::<messages::Message>() && fits::<messages::MessageFinder>());
    assert!(fits::<table::Table>() && fits::<tables::Tables>());
};
