//! The bytes of an archive, fetched a piece at a time.

use std::io::{self, BufRead, Read};
use std::ops::Range;
use std::path::Path;

use bytes::{Buf, Bytes};

use crate::rig::{Code, Fallible, Finding, limits};
use crate::store::backend::{Store, as_finding, as_io_error};
use crate::store::progress::Progress;

/// An archive's file. It is not kept open, so that other programs stay free to replace it.
#[derive(Clone, Copy)]
pub(in crate::store) struct ArchiveFile<'a> {
    pub store: &'a dyn Store,
    pub path: &'a Path,
    pub len: u64,
}

impl<'a> ArchiveFile<'a> {
    /// Exactly `len` bytes of the archive's own tables. `what` names them in the error.
    pub(super) fn table(self, what: &str, offset: u64, len: u64) -> Fallible<Bytes> {
        if offset.checked_add(len).is_none_or(|end| end > self.len) {
            let message = format!(
                "the archive ends at byte {}, before the end of its {what} of {len} bytes",
                self.len
            );
            return Err(fault_at(Code::CutShort, &message, offset).into());
        }
        limits::ARCHIVE_TABLE_BYTES.check(len as usize)?;
        self.read(offset..offset + len, &Progress::default()).map_err(as_finding)
    }

    /// All of a range that is known to lie inside the archive.
    pub(super) fn read(self, range: Range<u64>, progress: &Progress) -> io::Result<Bytes> {
        let range = range.start as usize..range.end as usize;
        let bytes = self.store.read(self.path, range.clone(), progress)?;
        if bytes.len() < range.len() {
            let message = "the archive became shorter while it was being read";
            return Err(as_io_error(Finding::new(Code::CutShort, message)));
        }
        Ok(bytes)
    }

    /// Reads through `range` in pieces of `piece_len` bytes, only as far as it is asked to.
    pub(super) fn stream(self, range: Range<u64>, piece_len: u64) -> Stream<'a> {
        Stream { source: self, unfetched: range, piece: Bytes::new(), piece_len }
    }
}

pub(super) struct Stream<'a> {
    source: ArchiveFile<'a>,
    unfetched: Range<u64>,
    /// What is left of the piece that was fetched last.
    piece: Bytes,
    piece_len: u64,
}

impl BufRead for Stream<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.piece.is_empty() && !self.unfetched.is_empty() {
            let end = self.unfetched.end.min(self.unfetched.start + self.piece_len);
            self.piece = self.source.read(self.unfetched.start..end, &Progress::default())?;
            self.unfetched.start = end;
        }
        Ok(&self.piece)
    }

    fn consume(&mut self, len: usize) {
        self.piece.advance(len);
    }
}

impl Read for Stream<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(out)?;
        self.consume(len);
        Ok(len)
    }
}

/// The place goes into the message, since a finding's span would point into the file inside.
pub(super) fn fault_at(code: Code, message: &str, offset: u64) -> Finding {
    Finding::new(code, format!("{message} (byte {offset} of the archive)"))
}

/// The text from `offset` up to a NUL. `None` if it is not in the table or longer than any name.
pub(super) fn name_at(table: &[u8], offset: usize) -> Option<&[u8]> {
    let rest = table.get(offset..)?;
    let len = memchr::memchr(0, &rest[..rest.len().min(limits::NAME_BYTES.most + 1)])?;
    Some(&rest[..len])
}

/// These three read little-endian fields of a record whose length has been checked.
pub(super) fn u16_at(record: &[u8], offset: usize) -> u16 {
    (&record[offset..]).get_u16_le()
}

pub(super) fn u32_at(record: &[u8], offset: usize) -> u32 {
    (&record[offset..]).get_u32_le()
}

pub(super) fn u64_at(record: &[u8], offset: usize) -> u64 {
    (&record[offset..]).get_u64_le()
}
