//! Noticing that files have changed on disk.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode};
use notify::{EventKind, RecursiveMode, Watcher as _};

/// A writer is taken to be done after this much quiet, or this long after it began.
const QUIET: Duration = Duration::from_millis(120);
const LONGEST_WAIT: Duration = Duration::from_millis(600);

/// Watches the folders of files rather than the files, which a rename would replace.
pub(crate) struct Watcher {
    inner: notify::RecommendedWatcher,
    files: Arc<Mutex<HashSet<PathBuf>>>,
    folders: HashSet<PathBuf>,
}

impl Watcher {
    /// `on_change` runs on another thread, with paths as [`Self::identity`] spells them.
    pub fn new(on_change: impl Fn(HashSet<PathBuf>) + Send + 'static) -> notify::Result<Self> {
        let files = Arc::new(Mutex::new(HashSet::<PathBuf>::new()));
        let (sender, changes) = mpsc::channel();
        let watched = files.clone();
        let inner = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let (Ok(event), Ok(watched)) = (event, watched.lock()) else { return };
            // Our own reading is an event too.
            let is_change = !event.kind.is_access()
                || event.kind == EventKind::Access(AccessKind::Close(AccessMode::Write));
            let is_touched = |file: &PathBuf| event.paths.iter().any(|path| file.starts_with(path));
            for path in
                watched.iter().filter(|file| event.need_rescan() || is_change && is_touched(file))
            {
                _ = sender.send(path.clone());
            }
        })?;
        std::thread::spawn(move || {
            while let Ok(first) = changes.recv() {
                let deadline = Instant::now() + LONGEST_WAIT;
                let more = std::iter::from_fn(|| {
                    changes
                        .recv_timeout(QUIET.min(deadline.checked_duration_since(Instant::now())?))
                        .ok()
                });
                on_change(more.chain([first]).collect());
            }
        });
        Ok(Self { inner, files, folders: HashSet::new() })
    }

    /// One spelling for a file, which need not exist.
    pub fn identity(path: &Path) -> PathBuf {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let by_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
        path.canonicalize().ok().or_else(by_folder).unwrap_or(path)
    }

    /// From now on, watches these files and no others.
    pub fn watch(&mut self, files: HashSet<PathBuf>) -> notify::Result<()> {
        // A folder that is gone, as in a clean build, is waited for in the one above it.
        let folders: HashSet<PathBuf> = files
            .iter()
            .filter_map(|file| file.ancestors().skip(1).find(|folder| folder.is_dir()))
            .map(Path::to_owned)
            .collect();
        if let Ok(mut watched) = self.files.lock() {
            *watched = files;
        }
        for gone in self.folders.difference(&folders) {
            // A folder that was deleted is unwatched already.
            _ = self.inner.unwatch(gone);
        }
        self.folders = folders;
        // Asked again even if known, since a folder may have been deleted and made anew.
        self.folders
            .iter()
            .try_for_each(|folder| self.inner.watch(folder, RecursiveMode::NonRecursive))
    }
}
