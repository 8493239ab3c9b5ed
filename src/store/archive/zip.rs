//! A ZIP's central directory.
//!
//! The `zip` crate unpacks the files, but it gives up on a directory at the first bad record. This
//! walk goes on at the next one.

use std::borrow::Cow;
use std::ops::Range;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use memchr::memmem;

use super::builder::{Builder, Parent, Record};
use super::directory::{Data, Packing};
use super::source::{ArchiveFile, fault_at, u16_at, u32_at, u64_at};
use crate::rig::{Code, Fallible, Finding, limits};

const END_SIGNATURE: &[u8] = b"PK\x05\x06";
const END_BYTES: usize = 22;
const MOST_COMMENT_BYTES: usize = 0xFFFF;
/// In a ZIP64 this lies just before the end record, and points to a larger one.
const LOCATOR_SIGNATURE: &[u8] = b"PK\x06\x07";
const LOCATOR_BYTES: usize = 20;
const LARGE_END_BYTES: u64 = 56;
const RECORD_SIGNATURE: &[u8] = b"PK\x01\x02";
const RECORD_BYTES: usize = 46;

/// The extra field that holds the numbers which are too large for the record.
const LARGE_NUMBERS_FIELD: u16 = 1;
/// The guess at an encoding gets no better with more text than this.
const MOST_GUESSED_BYTES: usize = 1 << 16;

/// What the end record says of the directory.
struct End {
    directory_offset: u64,
    directory_len: u64,
    record_count: u64,
    disk_number: u32,
}

/// One record of the directory.
struct Listed<'a> {
    name: &'a [u8],
    data: Data,
    record_len: usize,
}

pub(super) fn walk(source: ArchiveFile, builder: &mut Builder) -> Fallible<()> {
    let end = find_end(source)?;
    if end.disk_number != 0 {
        let message = "the archive is one part of a split ZIP; join the parts first";
        return Err(Finding::new(Code::Unsupported, message).into());
    }
    limits::ARCHIVE_ENTRIES.check(end.record_count as usize)?;
    let directory = source.table("directory", end.directory_offset, end.directory_len)?;
    let encoding = legacy_encoding(&directory);

    let mut record_count = 0;
    for (range, listed) in records(&directory) {
        record_count += 1;
        let offset = end.directory_offset + range.start as u64;
        let Some(Listed { name, data, .. }) = listed else {
            let message = format!("{} bytes of the directory are no entry", range.len());
            builder.report(Parent::TOP, fault_at(Code::Malformed, &message, offset));
            continue;
        };
        let path = str::from_utf8(name)
            .map_or_else(|_| encoding.decode_without_bom_handling(name).0, Cow::Borrowed);
        builder.add_by_path(Record { parent: Parent::TOP, path: &path, offset }, data)?;
    }
    // More than stated is in order: old packers let the count wrap round at 65,536.
    if record_count < end.record_count {
        let message =
            format!("the directory has {record_count} of its {} entries", end.record_count);
        builder.report(Parent::TOP, fault_at(Code::Malformed, &message, end.directory_offset));
    }
    Ok(())
}

pub(super) fn has_end_record(source: ArchiveFile) -> bool {
    find_end(source).is_ok()
}

fn find_end(source: ArchiveFile) -> Fallible<End> {
    let tail_len = source.len.min((LOCATOR_BYTES + END_BYTES + MOST_COMMENT_BYTES) as u64);
    let tail = source.table("end record", source.len - tail_len, tail_len)?;
    let has_room = |&start: &usize| {
        let after = tail.len() - start;
        after >= END_BYTES && after >= END_BYTES + usize::from(u16_at(&tail, start + 20))
    };
    let Some(start) = memmem::rfind_iter(&tail, END_SIGNATURE).find(has_room) else {
        let message = "the archive has no directory at its end, so it was probably cut short";
        return Err(fault_at(Code::CutShort, message, source.len).into());
    };

    let locator = &tail[start.saturating_sub(LOCATOR_BYTES)..start];
    if locator.len() == LOCATOR_BYTES && locator.starts_with(LOCATOR_SIGNATURE) {
        let record = source.table("ZIP64 end record", u64_at(locator, 8), LARGE_END_BYTES)?;
        return Ok(End {
            disk_number: u32_at(&record, 16),
            record_count: u64_at(&record, 32),
            directory_len: u64_at(&record, 40),
            directory_offset: u64_at(&record, 48),
        });
    }
    let record = &tail[start..];
    Ok(End {
        disk_number: u16_at(record, 4).into(),
        record_count: u16_at(record, 10).into(),
        directory_len: u32_at(record, 12).into(),
        directory_offset: u32_at(record, 16).into(),
    })
}

/// Each record with its bytes. `None` stands for the bytes from a damaged one up to the next.
fn records(directory: &[u8]) -> impl Iterator<Item = (Range<usize>, Option<Listed<'_>>)> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = directory.get(start..).filter(|rest| !rest.is_empty())?;
        let listed = parse_record(rest);
        let len = match &listed {
            Some(listed) => listed.record_len,
            None => memmem::find(&rest[1..], RECORD_SIGNATURE).map_or(rest.len(), |gap| gap + 1),
        };
        start += len;
        Some((start - len..start, listed))
    })
}

fn parse_record(bytes: &[u8]) -> Option<Listed<'_>> {
    let fixed = bytes.get(..RECORD_BYTES).filter(|fixed| fixed.starts_with(RECORD_SIGNATURE))?;
    let [name_len, extra_len, comment_len] = [28, 30, 32].map(|at| usize::from(u16_at(fixed, at)));
    let record_len = RECORD_BYTES + name_len + extra_len + comment_len;
    let (name, rest) = bytes.get(RECORD_BYTES..record_len)?.split_at(name_len);
    // A wrong length would swallow the records that follow.
    let follows = &bytes[record_len..];
    if !follows.starts_with(b"PK")
        && memmem::find(&bytes[4..record_len], RECORD_SIGNATURE).is_some()
    {
        return None;
    }

    let mut large_numbers =
        extra_field(&rest[..extra_len], LARGE_NUMBERS_FIELD).unwrap_or_default().chunks_exact(8);
    let [len, stored_len, offset] = [24, 20, 42].map(|at| match u32_at(fixed, at) {
        u32::MAX => large_numbers.next().map_or(u32::MAX.into(), |number| u64_at(number, 0)),
        number => number.into(),
    });
    let packing = Packing::Zip { checksum: u32_at(fixed, 16) };
    Some(Listed { name, data: Data { offset, stored_len, len, packing }, record_len })
}

fn extra_field(mut fields: &[u8], wanted_id: u16) -> Option<&[u8]> {
    loop {
        let (head, rest) = fields.split_at_checked(4)?;
        let (field, rest) = rest.split_at_checked(u16_at(head, 2).into())?;
        if u16_at(head, 0) == wanted_id {
            return Some(field);
        }
        fields = rest;
    }
}

/// Windows writes names in the code page of its user's country, and does not say which.
fn legacy_encoding(directory: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let mut fed_len = 0;
    for listed in records(directory).filter_map(|(_, listed)| listed) {
        if fed_len < MOST_GUESSED_BYTES && str::from_utf8(listed.name).is_err() {
            detector.feed(listed.name, false);
            detector.feed(b"\n", false);
            fed_len += listed.name.len();
        }
    }
    detector.guess(None, Utf8Detection::Deny)
}
