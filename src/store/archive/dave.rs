//! Angel's DAVE: a flat table of paths. With the signature `Dave`, the paths are packed.

use encoding_rs::WINDOWS_1252;

use super::builder::{Builder, Parent, Record};
use super::directory::{Data, Packing};
use super::source::{ArchiveFile, fault_at, name_at, u32_at};
use crate::rig::{Code, Fallible, limits};

const HEADER_BYTES: u64 = 16;
const ENTRIES_OFFSET: u64 = 0x800;
const ENTRY_BYTES: usize = 16;

/// What the six-bit symbols of a packed name stand for. The first ends the name.
const ALPHABET: &[u8; 48] = b"\0 #$()-./?0123456789_abcdefghijklmnopqrstuvwxyz~";
/// A first symbol from here up says, with the second, how much of the previous name to keep.
const FIRST_KEEPING_SYMBOL: usize = 56;

pub(super) fn walk(source: ArchiveFile, builder: &mut Builder) -> Fallible<()> {
    let header = source.table("header", 0, HEADER_BYTES)?;
    let has_packed_names = header.starts_with(b"Dave");
    let [count, table_len, names_len] = [4, 8, 12].map(|at| u64::from(u32_at(&header, at)));
    limits::ARCHIVE_ENTRIES.check(count as usize)?;
    let entries = source.table("entry table", ENTRIES_OFFSET, count * ENTRY_BYTES as u64)?;
    let names = source.table("name table", ENTRIES_OFFSET + table_len, names_len)?;

    let mut previous = String::new();
    for (index, entry) in entries.chunks_exact(ENTRY_BYTES).enumerate() {
        let offset = ENTRIES_OFFSET + (index * ENTRY_BYTES) as u64;
        let name_offset = u32_at(entry, 0) as usize;
        let path = if has_packed_names {
            names.get(name_offset..).and_then(|packed| unpack_name(packed, &previous))
        } else {
            name_at(&names, name_offset)
                .map(|name| WINDOWS_1252.decode_without_bom_handling(name).0.into_owned())
        };
        let Some(path) = path else {
            let message = "an entry is left out: its name is not in the name table";
            builder.report(Parent::TOP, fault_at(Code::Malformed, message, offset));
            // The next name may build on this one, and must not take the start of an earlier one.
            previous.clear();
            continue;
        };
        builder.add_by_path(Record { parent: Parent::TOP, path: &path, offset }, data_of(entry))?;
        previous = path;
    }
    Ok(())
}

fn data_of(entry: &[u8]) -> Data {
    let [offset, len, stored_len] = [4, 8, 12].map(|at| u64::from(u32_at(entry, at)));
    let packing = if len == stored_len { Packing::Stored } else { Packing::Deflated };
    Data { offset, stored_len, len, packing }
}

/// `None` for a name that has no end or a symbol without a meaning.
fn unpack_name(packed: &[u8], previous: &str) -> Option<String> {
    let mut symbols = (0..limits::NAME_BYTES.most).map_while(|nth| symbol(packed, nth)).peekable();
    let mut name = String::new();
    if let Some(first) = symbols.next_if(|&first| first >= FIRST_KEEPING_SYMBOL) {
        let kept_len = (first & 7) + 8 * (symbols.next()? & 31);
        name.push_str(previous.get(..kept_len)?);
    }
    loop {
        match *ALPHABET.get(symbols.next()?)? {
            0 => return Some(name),
            letter => name.push(letter.into()),
        }
    }
}

/// Symbols are packed lowest bits first.
fn symbol(packed: &[u8], nth: usize) -> Option<usize> {
    let (byte, shift) = (nth * 6 / 8, nth * 6 % 8);
    let pair = [*packed.get(byte)?, packed.get(byte + 1).copied().unwrap_or(0)];
    Some(usize::from(u16::from_le_bytes(pair) >> shift) & 63)
}
