//! The directories of the archives that were used last, kept until their files change.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::archive::{self, ArchiveFile, ArchiveKind, Directory};
use super::backend::Stamp;
use crate::rig::{Code, Fallible};

const MOST_KEPT: usize = 16;

#[derive(Default)]
pub(super) struct Mounts {
    /// The latest first.
    kept: Mutex<Vec<Mount>>,
}

/// An archive under one spelling of its path, as it was at one time.
#[derive(Clone)]
pub(super) struct Mount {
    pub path: PathBuf,
    pub identity: PathBuf,
    pub stamp: Stamp,
    kind: ArchiveKind,
    /// All spellings share it. Threads that need it wait for the one that reads it.
    opened: Arc<OnceLock<Opened>>,
}

struct Opened {
    directory: Fallible<Arc<Directory>>,
    passphrases_tried: usize,
}

impl Mounts {
    fn lock(&self) -> MutexGuard<'_, Vec<Mount>> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The archive that `path` led into when it was last looked at.
    pub fn above(&self, path: &Path) -> Option<Mount> {
        self.lock().iter().find(|mount| path.starts_with(&mount.path)).cloned()
    }

    /// Its directory is not read until it is asked for.
    pub fn add(&self, path: &Path, identity: PathBuf, stamp: Stamp, kind: ArchiveKind) -> Mount {
        let mut kept = self.lock();
        kept.retain(|mount| mount.identity != identity || mount.is_current(stamp));
        let same_file = kept.iter().find(|mount| mount.identity == identity);
        let opened = same_file.map(|mount| mount.opened.clone()).unwrap_or_default();

        let mount = Mount { path: path.to_owned(), identity, stamp, kind, opened };
        kept.retain(|mount| mount.path != path);
        kept.insert(0, mount.clone());
        kept.truncate(MOST_KEPT);
        mount
    }

    pub fn forget(&self, path: &Path) {
        self.lock().retain(|mount| mount.path != path);
    }
}

impl Mount {
    /// Whether reading the archive again, now that it has `stamp`, would give the same.
    pub fn is_current(&self, stamp: Stamp) -> bool {
        let may_work_now = |opened: &Opened| match &opened.directory {
            Err(fault) if fault.code == Code::PassphraseNeeded => {
                opened.passphrases_tried < archive::offered_count()
            }
            Err(fault) => fault.code == Code::CannotRead,
            Ok(_) => false,
        };
        self.stamp == stamp && !self.opened.get().is_some_and(may_work_now)
    }

    pub fn directory(&self, source: ArchiveFile) -> Fallible<Arc<Directory>> {
        let open = || Opened {
            passphrases_tried: archive::offered_count(),
            directory: archive::read_directory(self.kind, source).map(Arc::new),
        };
        self.opened.get_or_init(open).directory.clone()
    }
}
