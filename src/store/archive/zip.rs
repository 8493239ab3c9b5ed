//! A ZIP's central directory.
//!
//! The `zip` crate unpacks the files, but it gives up on a directory at the first bad record. This
//! walk goes on at the next one.

use std::ops::Range;

use memchr::memmem;

use super::builder::{Builder, Parent, Record};
use super::directory::{Data, Packing};
use super::source::{ArchiveFile, fault_at, u16_at, u32_at, u64_at};
use super::zip_names::{NameEncoding, StoredName};
use crate::rig::{Code, Fallible, Finding, limits};

const END_SIGNATURE: &[u8] = b"PK\x05\x06";
const END_BYTES: usize = 22;
const MOST_COMMENT_BYTES: usize = 0xFFFF;
/// In a ZIP64 this lies just before the end record, and points to a larger one.
const LOCATOR_SIGNATURE: &[u8] = b"PK\x06\x07";
const LOCATOR_BYTES: usize = 20;
const LARGE_END_SIGNATURE: &[u8] = b"PK\x06\x06";
const LARGE_END_BYTES: u64 = 56;
const RECORD_SIGNATURE: &[u8] = b"PK\x01\x02";
const RECORD_BYTES: usize = 46;
const FILE_SIGNATURE: &[u8] = b"PK\x03\x04";
const FIRST_PART_SIGNATURE: &[u8] = b"PK\x07\x08";

/// The extra field that holds the numbers which are too large for the record.
const LARGE_NUMBERS_FIELD: u16 = 1;
/// The extra field that holds a name once more, in UTF-8.
const UNICODE_NAME_FIELD: u16 = 0x7075;
const NAME_IS_UTF8: u16 = 1 << 11;

/// What the end record says of the directory.
struct End {
    /// Where the end record itself was found.
    offset: u64,
    directory_offset: u64,
    directory_len: u64,
    record_count: u64,
    disk_number: u32,
}

/// One record of the directory.
struct Listed<'a> {
    name: StoredName<'a>,
    data: Data,
    record_len: usize,
}

pub(super) fn walk(source: ArchiveFile, builder: &mut Builder) -> Fallible<()> {
    let end = find_end(source)?;
    if end.disk_number != 0 {
        return Err(split_error());
    }
    limits::ARCHIVE_ENTRIES.check(end.record_count as usize)?;
    let preamble_len = preamble_len(source, &end);
    let directory_offset = end.directory_offset + preamble_len;
    let directory = source.table("directory", directory_offset, end.directory_len)?;
    let names = records(&directory).filter_map(|(_, listed)| Some(listed?.name));
    let encoding = NameEncoding::guess(names);

    let mut record_count = 0;
    for (range, listed) in records(&directory) {
        record_count += 1;
        let offset = directory_offset + range.start as u64;
        let Some(Listed { name, mut data, .. }) = listed else {
            let message = format!("{} bytes of the directory are no entry", range.len());
            builder.report(Parent::TOP, fault_at(Code::Malformed, &message, offset));
            continue;
        };
        data.offset = data.offset.saturating_add(preamble_len);
        let path = encoding.decode(name);
        builder.add_by_path(Record { parent: Parent::TOP, path: &path, offset }, data)?;
    }
    // More than stated is in order: old packers let the count wrap round at 65,536.
    if record_count < end.record_count {
        let message =
            format!("the directory has {record_count} of its {} entries", end.record_count);
        builder.report(Parent::TOP, fault_at(Code::Malformed, &message, directory_offset));
    }
    Ok(())
}

fn split_error() -> Box<Finding> {
    let message = "the archive is one part of a split ZIP; join the parts first";
    Finding::new(Code::Unsupported, message).into()
}

fn has_signature_at(source: ArchiveFile, offset: u64, signature: &[u8]) -> bool {
    source.table("signature", offset, signature.len() as u64).is_ok_and(|found| found == signature)
}

/// The length of what was put before the ZIP, such as a program that unpacks it. The stated offsets
/// may leave that out, and then the directory seems to end too early by just as much.
fn preamble_len(source: ArchiveFile, end: &End) -> u64 {
    let stated_end = end.directory_offset.saturating_add(end.directory_len);
    let gap = end.offset.saturating_sub(stated_end);
    // A file that starts like a ZIP has none. Its end record may be that of a ZIP stored in it.
    let has_preamble = gap > 0
        && !has_signature_at(source, 0, FILE_SIGNATURE)
        && !has_signature_at(source, end.directory_offset, RECORD_SIGNATURE)
        && has_signature_at(source, end.directory_offset + gap, RECORD_SIGNATURE);
    if has_preamble { gap } else { 0 }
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
        if has_signature_at(source, 0, FIRST_PART_SIGNATURE) {
            return Err(split_error());
        }
        let message = "the archive has no directory at its end, so it was probably cut short";
        return Err(fault_at(Code::CutShort, message, source.len).into());
    };

    let offset = source.len - tail_len + start as u64;
    let locator = &tail[start.saturating_sub(LOCATOR_BYTES)..start];
    if locator.len() == LOCATOR_BYTES && locator.starts_with(LOCATOR_SIGNATURE) {
        return read_large_end(source, offset - LOCATOR_BYTES as u64, u64_at(locator, 8));
    }
    let record = &tail[start..];
    Ok(End {
        offset,
        disk_number: u16_at(record, 4).into(),
        record_count: u16_at(record, 10).into(),
        directory_len: u32_at(record, 12).into(),
        directory_offset: u32_at(record, 16).into(),
    })
}

/// After a preamble the record is not where it is said to be, but it lies just before its locator.
fn read_large_end(source: ArchiveFile, locator_offset: u64, stated_offset: u64) -> Fallible<End> {
    let mut places = [stated_offset, locator_offset.saturating_sub(LARGE_END_BYTES)].into_iter();
    let Some(offset) = places.find(|&at| has_signature_at(source, at, LARGE_END_SIGNATURE)) else {
        let message = "the ZIP64 end record is missing";
        return Err(fault_at(Code::Malformed, message, stated_offset).into());
    };
    let record = source.table("ZIP64 end record", offset, LARGE_END_BYTES)?;
    Ok(End {
        offset,
        disk_number: u32_at(&record, 16),
        record_count: u64_at(&record, 32),
        directory_len: u64_at(&record, 40),
        directory_offset: u64_at(&record, 48),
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

    let extra_fields = &rest[..extra_len];
    let name = stored_name(name, u16_at(fixed, 8), extra_fields);
    let mut large_numbers =
        extra_field(extra_fields, LARGE_NUMBERS_FIELD).unwrap_or_default().chunks_exact(8);
    let [len, stored_len, offset] = [24, 20, 42].map(|at| match u32_at(fixed, at) {
        u32::MAX => large_numbers.next().map_or(u32::MAX.into(), |number| u64_at(number, 0)),
        number => number.into(),
    });
    let packing = Packing::Zip { checksum: u32_at(fixed, 16) };
    Some(Listed { name, data: Data { offset, stored_len, len, packing }, record_len })
}

fn stored_name<'a>(name: &'a [u8], flags: u16, extra_fields: &'a [u8]) -> StoredName<'a> {
    let marked =
        if flags & NAME_IS_UTF8 != 0 { Some(name) } else { unicode_name(name, extra_fields) };
    match marked.map(str::from_utf8) {
        Some(Ok(text)) => StoredName::Marked(text),
        _ => StoredName::Unmarked(name),
    }
}

/// The field has a version and the checksum of `name`, which shows whether a packer that does not
/// know the field has renamed the file since. An empty text means that `name` is UTF-8 itself.
fn unicode_name<'a>(name: &'a [u8], extra_fields: &'a [u8]) -> Option<&'a [u8]> {
    let (head, text) = extra_field(extra_fields, UNICODE_NAME_FIELD)?.split_at_checked(5)?;
    let mut checksum = flate2::Crc::new();
    checksum.update(name);
    let is_current = head[0] == 1 && u32_at(head, 1) == checksum.sum();
    is_current.then_some(if text.is_empty() { name } else { text })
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
