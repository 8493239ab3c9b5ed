//! The file system as a store.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use bytes::Bytes;
use memmap2::MmapMut;

use super::backend::{Entry, Kind, Stamp, Store};
use super::progress::Progress;

/// Reading can be cancelled after each piece of this size.
const PIECE_BYTES: usize = 16 << 20;
const HUGE_PAGE_BYTES: usize = 2 << 20;

pub(super) struct Disk;

impl Store for Disk {
    fn stamp(&self, path: &Path) -> io::Result<Stamp> {
        let metadata = fs::metadata(path)?;
        let kind = if metadata.is_file() {
            Kind::File
        } else if metadata.is_dir() {
            Kind::Folder
        } else {
            Kind::Special
        };
        Ok(Stamp {
            kind,
            len: usize::try_from(metadata.len()).unwrap_or(usize::MAX),
            modified: metadata.modified().ok(),
            serial: serial(&metadata),
        })
    }

    fn read(&self, path: &Path, range: Range<usize>, progress: &Progress) -> io::Result<Bytes> {
        let mut file = File::open(path)?;
        if range.start > 0 {
            file.seek(SeekFrom::Start(range.start as u64))?;
        }

        let len = range.len();
        if len < HUGE_PAGE_BYTES {
            let mut bytes = vec![0; len];
            let filled = fill(&mut bytes, file, progress)?;
            return Ok(Bytes::from(bytes).slice(..filled));
        }
        let mut pages = huge_pages(len)?;
        let filled = fill(&mut pages[..len], file, progress)?;
        Ok(Bytes::from_owner(pages).slice(..filled))
    }

    fn list(&self, folder: &Path, most: usize) -> io::Result<Vec<Entry>> {
        let mut entries = Vec::new();
        for entry in fs::read_dir(folder)?.take(most) {
            let entry = entry?;
            let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
            entries.push(Entry::new(entry.file_name(), is_folder));
        }
        Ok(entries)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        if let Ok(real) = path.canonicalize() {
            return real;
        }
        let path = self.absolute(path);
        let real_folder = path.parent().and_then(|folder| folder.canonicalize().ok());
        match (real_folder, path.file_name()) {
            (Some(folder), Some(name)) => folder.join(name),
            _ => path,
        }
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        // Only the system knows where `..` leads from a linked folder.
        let climbs = path.components().any(|part| part == Component::ParentDir);
        let absolute = if climbs { path.canonicalize() } else { std::path::absolute(path) };
        absolute.unwrap_or_else(|_| path.to_owned())
    }
}

/// Memory for a large file. The file itself is never mapped, since it may shrink.
///
/// With small pages, the page faults take longer than the reading does: huge ones take 23% off the
/// time to open a binary DMF 1.5 of a million keys.
fn huge_pages(len: usize) -> io::Result<MmapMut> {
    let pages = MmapMut::map_anon(len.next_multiple_of(HUGE_PAGE_BYTES))?;
    #[cfg(target_os = "linux")]
    let _ = pages.advise(memmap2::Advice::HugePage);
    Ok(pages)
}

/// Reads until `bytes` is full or the file ends, and gives how many it got.
fn fill(bytes: &mut [u8], mut file: File, progress: &Progress) -> io::Result<usize> {
    let (mut filled, len) = (0, bytes.len());
    while filled < len {
        if progress.is_cancelled() {
            return Err(io::Error::other("reading was cancelled"));
        }
        progress.set(filled, len);
        match file.read(&mut bytes[filled..len.min(filled + PIECE_BYTES)]) {
            Ok(0) => break,
            Ok(more) => filled += more,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    progress.set(len, len);
    Ok(filled)
}

/// The inode and the time of its last change, which a copy cannot imitate.
#[cfg(unix)]
fn serial(metadata: &Metadata) -> [u64; 4] {
    use std::os::unix::fs::MetadataExt;
    [metadata.dev(), metadata.ino(), metadata.ctime() as u64, metadata.ctime_nsec() as u64]
}

/// The time at which the file was made.
#[cfg(not(unix))]
fn serial(metadata: &Metadata) -> [u64; 4] {
    let created = metadata.created().unwrap_or(std::time::UNIX_EPOCH);
    let age = created.duration_since(std::time::UNIX_EPOCH).unwrap_or_default();
    [age.as_secs(), age.subsec_nanos().into(), 0, 0]
}
