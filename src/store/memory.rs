//! Files in memory as a store. Slashes in their names make the folders.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use bytes::Bytes;

use super::backend::{Entry, Kind, Stamp, Store};
use super::progress::Progress;

#[derive(Default)]
pub(super) struct Memory {
    /// By [`plain_path`]. The order keeps the files of a folder together.
    files: BTreeMap<PathBuf, Bytes>,
}

impl Memory {
    /// Adds a file, unless one has that path already; says whether it did.
    pub fn insert(&mut self, path: &Path, bytes: Bytes) -> bool {
        let path = plain_path(path);
        let is_new = !self.files.contains_key(&path);
        if is_new {
            self.files.insert(path, bytes);
        }
        is_new
    }

    /// The paths of all files below `folder`, from there down.
    fn below(&self, folder: &Path) -> impl Iterator<Item = &Path> {
        let folder = plain_path(folder);
        self.files
            .range(folder.clone()..)
            .map_while(move |(path, _)| path.strip_prefix(&folder).ok())
    }
}

impl Store for Memory {
    fn stamp(&self, path: &Path) -> io::Result<Stamp> {
        if let Some(bytes) = self.files.get(&plain_path(path)) {
            Ok(Stamp::timeless(Kind::File, bytes.len()))
        } else if self.below(path).next().is_some() {
            Ok(Stamp::timeless(Kind::Folder, 0))
        } else {
            Err(io::ErrorKind::NotFound.into())
        }
    }

    fn read(&self, path: &Path, range: Range<usize>, _: &Progress) -> io::Result<Bytes> {
        let bytes = self.files.get(&plain_path(path)).ok_or(io::ErrorKind::NotFound)?;
        Ok(bytes.slice(range.start.min(bytes.len())..range.end.min(bytes.len())))
    }

    fn list(&self, folder: &Path, most: usize) -> io::Result<Vec<Entry>> {
        let mut entries: Vec<Entry> = Vec::new();
        for path in self.below(folder) {
            let mut parts = path.iter();
            let Some(name) = parts.next() else { continue };
            if entries.last().is_none_or(|last| last.name != name) {
                entries.push(Entry::new(name, parts.next().is_some()));
            }
        }
        entries.truncate(most);
        Ok(entries)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        plain_path(path)
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        plain_path(path)
    }
}

/// The path from the top, without `.` and `..`, whichever slashes it was written with.
fn plain_path(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.to_string_lossy().split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." => _ = plain.pop(),
            name => plain.push(name),
        }
    }
    plain
}
