//! Buffers that have served, kept for the next job.

use std::sync::Mutex;

/// The allocator would hand large buffers back to the kernel, and faulting them in again costs a
/// fifth of the time and stalls the other threads.
pub struct Spares<T>(Mutex<Vec<T>>);

impl<T> Spares<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub fn take(&self) -> Option<T> {
        self.0.lock().ok()?.pop()
    }

    pub fn keep(&self, spare: T) {
        if let Ok(mut spares) = self.0.lock() {
            spares.push(spare);
        }
    }
}
