//! What every place that holds files must be able to do.

use std::ffi::OsString;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use bytes::Bytes;

use super::progress::Progress;
use crate::rig::{Code, Finding};

/// A tree of folders and files that can be read.
pub(super) trait Store: Send + Sync {
    /// What is at `path` now. Links are followed.
    fn stamp(&self, path: &Path) -> io::Result<Stamp>;

    /// A range of a regular file's bytes; fewer if the file ends before the range does.
    fn read(&self, path: &Path, range: Range<usize>, progress: &Progress) -> io::Result<Bytes>;

    /// Up to `most` of a folder's entries, in no order.
    fn list(&self, folder: &Path, most: usize) -> io::Result<Vec<Entry>>;

    /// The one spelling that all paths to a file share. The file need not exist.
    fn identity(&self, path: &Path) -> PathBuf;

    /// The path from the store's top and without `..`, so that its ancestors are the folders
    /// above it. Unlike [`Self::identity`], it goes through links where it can.
    fn absolute(&self, path: &Path) -> PathBuf;

    /// The archive that `path` leads into. Its directory is not read for this.
    fn archive_around(&self, _path: &Path) -> Option<PathBuf> {
        None
    }
}

/// One name in a folder.
pub(super) struct Entry {
    pub name: OsString,
    /// False for a link to a folder, so that a walk cannot go round in circles.
    pub is_folder: bool,
    /// Why it cannot be read. With an empty name, why the folder lacks something.
    pub fault: Option<Box<Finding>>,
}

impl Entry {
    pub fn new(name: impl Into<OsString>, is_folder: bool) -> Self {
        Self { name: name.into(), is_folder, fault: None }
    }

    pub fn broken(name: &str, fault: Finding) -> Self {
        Self { fault: Some(fault.into()), ..Self::new(name, false) }
    }
}

/// A finding on its way through code that knows only [`io::Error`].
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Carried(Finding);

pub(super) fn as_io_error(finding: Finding) -> io::Error {
    io::Error::other(Carried(finding))
}

/// The error for a path that leads nowhere, with the fault of its folder that may be the cause.
pub(super) fn not_found(folder_fault: Option<&Finding>) -> io::Error {
    let Some(fault) = folder_fault else { return io::ErrorKind::NotFound.into() };
    let message = format!("no such file, but not all of the archive can be read: {fault}");
    io::Error::new(io::ErrorKind::NotFound, Carried(Finding::new(Code::CannotRead, message)))
}

pub(super) fn as_finding(error: io::Error) -> Box<Finding> {
    let message = match error.downcast::<Carried>() {
        Ok(Carried(finding)) => return finding.into(),
        Err(error) if error.kind() == io::ErrorKind::NotFound => "no such file".to_owned(),
        Err(error) => error.to_string(),
    };
    Finding::new(Code::CannotRead, message).into()
}

/// The kind of thing that a path leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    File,
    Folder,
    /// A device or a pipe.
    Special,
}

/// What can be learnt about a file without reading it. When the file is written or replaced, its
/// stamp changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub(super) kind: Kind,
    pub(super) len: usize,
    pub(super) modified: Option<SystemTime>,
    /// Tells two files of one length and date apart, where the system can.
    pub(super) serial: [u64; 4],
}

impl Stamp {
    #[cfg(feature = "window")]
    pub fn byte_count(&self) -> usize {
        self.len
    }

    /// For a store whose files never change.
    pub(super) fn timeless(kind: Kind, len: usize) -> Self {
        Self { kind, len, modified: None, serial: [0; 4] }
    }
}
