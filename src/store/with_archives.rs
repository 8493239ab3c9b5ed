//! A store in which a path may go on into an archive, as it would into a folder.
//!
//! Nothing is remembered about a path but its spelling. Each use looks at the archive's stamp
//! again, so a location inside one stays good when the archive is rewritten, and the files inside
//! carry the archive's stamp, so they count as changed whenever it does.

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bytes::Bytes;

use super::archive::{ArchiveFile, ArchiveKind, Directory, Node, unpack};
use super::backend::{Entry, Kind, Stamp, Store, as_io_error, not_found};
use super::mounts::{Mount, Mounts};
use super::progress::Progress;

pub(super) struct WithArchives<Outer> {
    outer: Outer,
    mounts: Mounts,
}

/// Where a path leads.
enum Route {
    /// To something of the outer store, which may be an archive itself.
    Outer(PathBuf),
    /// There is at least one name.
    Inside { mount: Mount, names: Vec<String> },
}

impl<Outer: Store> WithArchives<Outer> {
    pub fn over(outer: Outer) -> Self {
        Self { outer, mounts: Mounts::default() }
    }

    fn route(&self, path: &Path) -> Route {
        let Some(mount) = self.mount_above(path) else { return Route::Outer(path.to_owned()) };
        let inner = path.strip_prefix(&mount.path).unwrap_or(Path::new("")).to_string_lossy();
        let mut parts = inner.split(['/', '\\']).filter(|part| !matches!(*part, "" | "."));

        let mut names = Vec::new();
        while let Some(part) = parts.next() {
            if part != ".." {
                names.push(part.to_owned());
            } else if names.pop().is_none() {
                let mut beside = mount.identity;
                beside.pop();
                beside.extend(parts);
                return self.route(&beside);
            }
        }
        if names.is_empty() { Route::Outer(mount.path) } else { Route::Inside { mount, names } }
    }

    /// The archive that `path` goes through. One that `path` only names may be given too.
    fn mount_above(&self, path: &Path) -> Option<Mount> {
        if let Some(mount) = self.mounts.above(path) {
            if self.outer.stamp(&mount.path).is_ok_and(|stamp| mount.is_current(stamp)) {
                return Some(mount);
            }
            self.mounts.forget(&mount.path);
        }
        if self.outer.stamp(path).is_ok() {
            return None;
        }
        // Taking the path apart also drops a slash at its end, which no file's path may have.
        let path: PathBuf = path.components().collect();
        self.mount_at(path.ancestors().find(|above| self.outer.stamp(above).is_ok())?)
    }

    /// `None` unless the outer store has an archive at `path`.
    fn mount_at(&self, path: &Path) -> Option<Mount> {
        let stamp = self.outer.stamp(path).ok().filter(|stamp| stamp.kind == Kind::File)?;
        let kind =
            ArchiveKind::of(ArchiveFile { store: &self.outer, path, len: stamp.len as u64 })?;
        Some(self.mounts.add(path, self.outer.identity(path), stamp, kind))
    }

    fn source<'a>(&'a self, mount: &'a Mount) -> ArchiveFile<'a> {
        ArchiveFile { store: &self.outer, path: &mount.path, len: mount.stamp.len as u64 }
    }

    fn find(&self, mount: &Mount, names: &[String]) -> io::Result<(Arc<Directory>, Node)> {
        let directory = mount.directory(self.source(mount)).map_err(|fault| as_io_error(*fault))?;
        let node = directory.find(names).map_err(not_found)?;
        Ok((directory, node))
    }
}

impl<Outer: Store> Store for WithArchives<Outer> {
    fn stamp(&self, path: &Path) -> io::Result<Stamp> {
        match self.route(path) {
            Route::Outer(path) => self.outer.stamp(&path),
            Route::Inside { mount, names } => match self.find(&mount, &names)? {
                (_, Node::Folder(_)) => Ok(Stamp { kind: Kind::Folder, ..mount.stamp }),
                (directory, Node::File(file)) => match directory.fault(file) {
                    // The length of a broken file means nothing, and reading it tells why.
                    Some(_) => Ok(Stamp { len: 0, ..mount.stamp }),
                    None => Ok(Stamp { len: directory.file_len(file), ..mount.stamp }),
                },
            },
        }
    }

    fn read(&self, path: &Path, range: Range<usize>, progress: &Progress) -> io::Result<Bytes> {
        match self.route(path) {
            Route::Outer(path) => self.outer.read(&path, range, progress),
            Route::Inside { mount, names } => match self.find(&mount, &names)? {
                (_, Node::Folder(_)) => Err(io::ErrorKind::IsADirectory.into()),
                (directory, Node::File(file)) => {
                    unpack(self.source(&mount), &directory, file, range, progress)
                }
            },
        }
    }

    fn list(&self, folder: &Path, most: usize) -> io::Result<Vec<Entry>> {
        let (mount, names) = match self.route(folder) {
            Route::Inside { mount, names } => (mount, names),
            Route::Outer(path) => match self.mount_at(&path) {
                Some(mount) => (mount, Vec::new()),
                None => return self.outer.list(&path, most),
            },
        };
        match self.find(&mount, &names)? {
            (directory, Node::Folder(folder)) => Ok(directory.list(folder, most)),
            (_, Node::File(_)) => Err(io::ErrorKind::NotADirectory.into()),
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        match self.route(path) {
            Route::Outer(path) => self.outer.identity(&path),
            Route::Inside { mount, names } => match mount.directory(self.source(&mount)) {
                Ok(directory) => mount.identity.join(directory.spelling(&names)),
                Err(_) => mount.identity.join(PathBuf::from_iter(names)),
            },
        }
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        match self.route(path) {
            Route::Outer(path) => self.outer.absolute(&path),
            Route::Inside { mount, names } => {
                self.outer.absolute(&mount.path).join(PathBuf::from_iter(names))
            }
        }
    }

    fn archive_around(&self, path: &Path) -> Option<PathBuf> {
        match self.route(path) {
            Route::Outer(_) => None,
            Route::Inside { mount, .. } => Some(mount.path),
        }
    }
}
