//! Runs `ls`, `decode`, `encode` and `check` as a user would.

mod check;
mod corpus;
mod decode;
mod encode;
#[cfg(unix)]
mod files;
mod fixtures;
#[cfg(target_os = "linux")]
mod generate;
mod hostile;
mod ls;
mod support;
mod synthetic;
