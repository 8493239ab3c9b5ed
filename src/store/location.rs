//! A store and a path in it.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use bytes::Bytes;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::archive::{ArchiveFile, ArchiveKind};
use super::backend::{Entry, Kind, Stamp, Store, as_finding};
use super::disk::Disk;
use super::memory::Memory;
use super::progress::Progress;
use super::with_archives::WithArchives;
use crate::rig::{Code, Fallible, Finding, limits};

pub(super) const NESTED_ARCHIVE: &str =
    "an archive inside another is not opened; unpack the outer one";

static DISK: LazyLock<Arc<dyn Store>> = LazyLock::new(|| Arc::new(WithArchives::over(Disk)));

/// Where a file or a folder is. Two are equal if they are spelt alike; to ask whether they lead to
/// the same file, compare their [`identity`](Self::identity).
#[derive(Clone)]
pub(crate) struct Location {
    store: Arc<dyn Store>,
    path: Arc<Path>,
}

// All that changes in a store is its cache of archives, which a panic cannot leave half-changed.
// Programs may rely on that for the public types that hold a location.
impl std::panic::UnwindSafe for Location {}
impl std::panic::RefUnwindSafe for Location {}

impl Location {
    /// The path may go on into an archive.
    pub fn on_disk(path: impl AsRef<Path>) -> Self {
        Self { store: DISK.clone(), path: path.as_ref().into() }
    }

    /// Puts files into one store in memory, where they can find each other, and gives their
    /// locations. A file whose name is already taken gets a store of its own.
    pub fn in_memory<'a>(files: impl IntoIterator<Item = (&'a str, Bytes)>) -> Vec<Self> {
        let mut shared = Memory::default();
        let mut placed = Vec::new();
        for (name, bytes) in files {
            let path = Path::new(name);
            let mut own_store: Option<Arc<dyn Store>> = None;
            if !shared.insert(path, bytes.clone()) {
                let mut alone = Memory::default();
                alone.insert(path, bytes);
                own_store = Some(Arc::new(WithArchives::over(alone)));
            }
            placed.push((path, own_store));
        }

        let shared: Arc<dyn Store> = Arc::new(WithArchives::over(shared));
        let locate = |(path, own_store): (&Path, Option<_>)| Self {
            store: own_store.unwrap_or_else(|| shared.clone()),
            path: path.into(),
        };
        placed.into_iter().map(locate).collect()
    }

    /// The path in its store, as it was spelt.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The path, if it starts in the file system. It may end inside an archive.
    pub fn disk_path(&self) -> Option<&Path> {
        Arc::ptr_eq(&self.store, &DISK).then_some(&self.path)
    }

    /// The last part of the path.
    pub fn name(&self) -> Cow<'_, str> {
        self.path.file_name().unwrap_or(self.path.as_os_str()).to_string_lossy()
    }

    /// The name without its extension.
    pub fn stem(&self) -> Cow<'_, str> {
        self.path.file_stem().unwrap_or_default().to_string_lossy()
    }

    pub fn extension(&self) -> Cow<'_, str> {
        self.path.extension().unwrap_or_default().to_string_lossy()
    }

    /// The folder that holds it.
    pub fn folder(&self) -> Self {
        let parent = self.path.parent().filter(|parent| !parent.as_os_str().is_empty());
        self.with_path(parent.unwrap_or(Path::new(".")))
    }

    /// Something inside this folder.
    pub fn join(&self, path: impl AsRef<Path>) -> Self {
        self.with_path(self.path.join(path))
    }

    /// Another path in the same store.
    pub fn with_path(&self, path: impl AsRef<Path>) -> Self {
        Self { store: self.store.clone(), path: path.as_ref().into() }
    }

    /// The one spelling that all locations of a file share, with links resolved.
    pub fn identity(&self) -> Self {
        self.with_path(self.store.identity(&self.path))
    }

    /// Spelt from the top of its store, so that the path's ancestors are the folders above it.
    pub fn absolute(&self) -> Self {
        self.with_path(self.store.absolute(&self.path))
    }

    /// Whether it lies in `folder` or below, once links are resolved.
    pub fn is_within(&self, folder: &Self) -> bool {
        Arc::ptr_eq(&self.store, &folder.store)
            && self.identity().path.starts_with(&folder.identity().path)
    }

    /// `None` if nothing is there.
    pub fn stamp(&self) -> Option<Stamp> {
        self.store.stamp(&self.path).ok()
    }

    /// Whether it is known that nothing is there.
    pub fn is_missing(&self) -> bool {
        self.store.stamp(&self.path).is_err_and(|error| error.kind() == io::ErrorKind::NotFound)
    }

    pub fn is_folder(&self) -> bool {
        self.stamp().is_some_and(|stamp| stamp.kind == Kind::Folder)
    }

    /// Whether it can be listed like a folder. An archive inside another cannot.
    pub fn is_folder_or_archive(&self) -> bool {
        self.is_folder() || (self.archive_kind().is_some() && self.archive().is_none())
    }

    /// The kind of archive that this very file is.
    pub(super) fn archive_kind(&self) -> Option<ArchiveKind> {
        let len = self.file_len().ok()? as u64;
        ArchiveKind::of(ArchiveFile { store: &*self.store, path: &self.path, len })
    }

    /// The archive that it lies in.
    pub fn archive(&self) -> Option<Self> {
        self.store.archive_around(&self.path).map(|archive| self.with_path(archive))
    }

    /// The folder that holds it, or else the one that holds its archive.
    pub fn outer_folder(&self) -> Self {
        self.archive().as_ref().unwrap_or(self).folder()
    }

    /// Why a folder or an archive cannot be listed at all.
    pub fn check_listable(&self) -> Fallible<()> {
        self.list(0).map(|_| ())
    }

    /// The whole of a regular file that is no archive.
    pub fn read(&self, progress: &Progress) -> Fallible<Bytes> {
        let len = self.file_len()?;
        if let Some(kind) = self.archive_kind() {
            return Err(self.not_a_single_file(kind));
        }
        limits::FILE_BYTES.check(len)?;
        // The kernel's own files claim to be regular and may never end, so the length bounds this.
        self.store.read(&self.path, 0..len, progress).map_err(as_finding)
    }

    /// The first `most` bytes of a regular file, and the length of the whole.
    pub fn read_start(&self, most: usize) -> Fallible<(Bytes, usize)> {
        let len = self.file_len()?;
        let start = self.store.read(&self.path, 0..len.min(most), &Progress::default());
        Ok((start.map_err(as_finding)?, len))
    }

    pub(super) fn list(&self, most: usize) -> Fallible<Vec<Entry>> {
        self.store.list(&self.path, most).map_err(as_finding)
    }

    /// The error of reading an archive as one file. Its own fault, if it has one, is worth more.
    fn not_a_single_file(&self, kind: ArchiveKind) -> Box<Finding> {
        if self.archive().is_some() {
            return Finding::new(Code::Unsupported, NESTED_ARCHIVE).into();
        }
        if let Err(fault) = self.check_listable() {
            return fault;
        }
        let message = format!(
            "expected a single file, found an archive ({}); name a file in it, as in \
             {}/FOLDER/FILE, which `bonescope list` shows",
            kind.name(),
            self.name()
        );
        Finding::new(Code::CannotRead, message).into()
    }

    /// This is asked before a file is opened, because opening a pipe would block.
    fn file_len(&self) -> Fallible<usize> {
        let stamp = self.store.stamp(&self.path).map_err(as_finding)?;
        let found = match stamp.kind {
            Kind::File => return Ok(stamp.len),
            Kind::Folder => "a folder",
            Kind::Special => "a device or pipe",
        };
        Err(Finding::new(Code::CannotRead, format!("expected a regular file, found {found}"))
            .into())
    }
}

impl PartialEq for Location {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.store, &other.store) && self.path == other.path
    }
}

impl Eq for Location {}

impl Hash for Location {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.path.hash(state);
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.display().fmt(f)
    }
}

/// A stored location is a path on disk, since nothing else outlasts the process.
impl Serialize for Location {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.path().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Location {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        PathBuf::deserialize(deserializer).map(Self::on_disk)
    }
}
