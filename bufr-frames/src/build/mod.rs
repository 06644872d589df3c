//! Running a plan on a message.

mod builder;
mod choose;
mod computed;
mod evaluate;
mod fill;
mod shortcuts;

pub use builder::FrameBuilder;
