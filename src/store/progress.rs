//! How far a piece of work has come, and whether it is still wanted.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// Shared between the thread that works and the one that waits.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    read_bytes: AtomicUsize,
    total_bytes: AtomicUsize,
    is_cancelled: AtomicBool,
}

impl Progress {
    /// Asks the work to stop at its next chance.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }

    /// How much of the file in hand has been read; `None` once only decoding is left.
    pub fn share(&self) -> Option<f32> {
        let (read, total) = (self.read_bytes.load(Relaxed), self.total_bytes.load(Relaxed));
        (read < total).then(|| read as f32 / total as f32)
    }

    pub(super) fn set(&self, read_bytes: usize, total_bytes: usize) {
        self.read_bytes.store(read_bytes, Relaxed);
        self.total_bytes.store(total_bytes, Relaxed);
    }
}
