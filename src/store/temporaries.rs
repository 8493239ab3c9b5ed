//! The temporary files of saves that are under way, so that Ctrl+C can remove them.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

static UNDER_WAY: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn under_way() -> MutexGuard<'static, Vec<PathBuf>> {
    UNDER_WAY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps a temporary file on the list for as long as it lives.
pub(super) struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        under_way().retain(|path| *path != self.0);
    }
}

/// Makes a temporary file in `folder`.
pub(super) fn create_temporary(folder: &Path) -> io::Result<(Listed, NamedTempFile)> {
    // The list is locked first, so that an interrupt cannot come between making and listing.
    let mut temporaries = under_way();
    // It is created as any file is, because tempfile's own are readable only by their owner.
    let temporary = tempfile::Builder::new()
        .prefix(".bonescope-")
        .make_in(folder, |path| File::create_new(path))?;
    temporaries.push(temporary.path().to_owned());
    Ok((Listed(temporary.path().to_owned()), temporary))
}

/// Removes the temporaries, and keeps the list locked so that no other is made before the process ends.
fn remove_all() -> MutexGuard<'static, Vec<PathBuf>> {
    let temporaries = under_way();
    for path in temporaries.iter() {
        _ = std::fs::remove_file(path);
    }
    temporaries
}

/// From now on, an interrupt removes the temporaries before it ends the process.
///
/// The process still dies of the signal, since that is what stops a shell's loop.
#[cfg(unix)]
pub(crate) fn remove_temporaries_on_interrupt() {
    use signal_hook::consts::{SIGINT, SIGTERM};

    let (ready, is_ready) = std::sync::mpsc::channel();
    // The signals are taken over inside the thread: if none can be had, they must stay as they are.
    _ = std::thread::Builder::new().stack_size(64 << 10).spawn(move || {
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else {
            return;
        };
        _ = ready.send(());
        if let Some(signal) = signals.forever().next() {
            let _locked = remove_all();
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    _ = is_ready.recv();
}

/// From now on, an interrupt removes the temporaries before it ends the process.
#[cfg(not(unix))]
pub(crate) fn remove_temporaries_on_interrupt() {
    const INTERRUPTED: i32 = 130;
    _ = ctrlc::set_handler(|| {
        let _locked = remove_all();
        std::process::exit(INTERRUPTED)
    });
}
