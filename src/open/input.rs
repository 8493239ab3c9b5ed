//! Where a file's bytes come from.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::formats::Contents;
use crate::rig::{Code, Fallible, Finding, limits};

/// A file on disk, or bytes with a name.
#[derive(Clone, PartialEq)]
pub(crate) struct Input {
    path: Arc<Path>,
    memory: Option<Arc<[u8]>>,
}

impl std::fmt::Debug for Input {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.path.fmt(f)
    }
}

/// Shared with the thread that reads.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    read: AtomicUsize,
    total: AtomicUsize,
    is_cancelled: AtomicBool,
}

impl Progress {
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }

    /// How much of the file in hand has been read; `None` once only decoding is left.
    pub fn share(&self) -> Option<f32> {
        let (read, total) = (self.read.load(Relaxed), self.total.load(Relaxed));
        (read < total).then(|| read as f32 / total as f32)
    }
}

impl Input {
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into().into(), memory: None }
    }

    pub fn memory(name: &str, bytes: &[u8]) -> Self {
        Self { path: Path::new(name).into(), memory: Some(bytes.into()) }
    }

    /// For bytes in memory, only a name.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn on_disk(&self) -> Option<&Path> {
        self.memory.is_none().then_some(&self.path)
    }

    pub fn name(&self) -> Cow<'_, str> {
        self.path.file_name().unwrap_or(self.path.as_os_str()).to_string_lossy()
    }

    pub fn stem(&self) -> Cow<'_, str> {
        self.path.file_stem().unwrap_or_default().to_string_lossy()
    }

    pub(super) fn extension(&self) -> Cow<'_, str> {
        self.path.extension().unwrap_or_default().to_string_lossy()
    }

    /// The folder in which its companions are looked for.
    pub fn folder(&self) -> Option<&Path> {
        self.on_disk()?
            .parent()
            .map(|folder| if folder.as_os_str().is_empty() { Path::new(".") } else { folder })
    }

    pub(super) fn read(&self, progress: &Progress) -> Fallible<Contents> {
        const CHUNK: usize = 16 << 20;
        if let Some(bytes) = &self.memory {
            return limits::FILE_BYTES.check(bytes.len()).map(|()| Contents::Shared(bytes.clone()));
        }
        let (mut file, len) = open_regular(&self.path).map_err(cannot_read)?;
        limits::FILE_BYTES.check(len)?;
        progress.total.store(len, Relaxed);
        // Never past the stated length: the kernel's own files claim to be regular and may not end.
        let fill = |bytes: &mut [u8]| {
            let mut done = 0;
            while done < len {
                progress.read.store(done, Relaxed);
                if progress.is_cancelled() {
                    return Err(io::ErrorKind::Interrupted.into());
                }
                match file.read(&mut bytes[done..len.min(done + CHUNK)]) {
                    Ok(0) => break,
                    Ok(more) => done += more,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => return Err(error),
                }
            }
            progress.read.store(len, Relaxed);
            Ok(done)
        };
        Contents::filled(len, fill).map_err(cannot_read)
    }

    /// The first `most` bytes, and the length of the whole.
    pub(super) fn read_start(&self, most: usize) -> io::Result<(Vec<u8>, usize)> {
        if let Some(bytes) = &self.memory {
            return Ok((bytes[..bytes.len().min(most)].to_vec(), bytes.len()));
        }
        let (file, len) = open_regular(&self.path)?;
        let mut start = Vec::with_capacity(most.min(len));
        file.take(most.min(len) as u64).read_to_end(&mut start)?;
        Ok((start, len))
    }
}

/// Looks before it opens, since opening a pipe blocks.
fn open_regular(path: &Path) -> io::Result<(File, usize)> {
    let metadata = std::fs::metadata(path)?;
    if !metadata.is_file() {
        let found = if metadata.is_dir() { "a folder" } else { "a device or pipe" };
        return Err(io::Error::other(format!("expected a regular file, found {found}")));
    }
    Ok((File::open(path)?, usize::try_from(metadata.len()).unwrap_or(usize::MAX)))
}

fn cannot_read(error: io::Error) -> Box<Finding> {
    let message = match error.kind() {
        io::ErrorKind::NotFound => "no such file".to_owned(),
        _ => error.to_string(),
    };
    Finding::new(Code::CannotRead, message).into()
}
