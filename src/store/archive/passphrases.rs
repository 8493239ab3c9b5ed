//! The passphrases that the user has given. They last as long as the process, and are never saved.

use std::sync::{Mutex, MutexGuard, PoisonError};

static OFFERED: Mutex<Vec<String>> = Mutex::new(Vec::new());

fn lock() -> MutexGuard<'static, Vec<String>> {
    OFFERED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on, it is tried on every archive that is locked.
pub(crate) fn offer_passphrase(passphrase: &str) {
    lock().push(passphrase.to_owned());
}

pub(super) fn offered() -> Vec<String> {
    lock().clone()
}

/// When this has grown, an archive that was locked is worth another try.
pub(in crate::store) fn offered_count() -> usize {
    lock().len()
}
