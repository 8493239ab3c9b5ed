//! Writers of each kind of archive, from the published layouts. ZIPs come from the `zip` crate.

use std::collections::{BTreeMap, VecDeque};
use std::io::{Cursor, Write};

use pk2::blowfish::Blowfish;
use zip::CompressionMethod;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::fixtures::bytes;

pub type Packed<'a> = &'a [(&'a str, Vec<u8>)];

/// The files in an archive of every kind, under names that do not tell the kind.
pub fn every_kind(files: Packed) -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("pk2-plain", pk2(files, None)),
        ("pk2-usual", pk2(files, Some("169841"))),
        ("ares", ares(files)),
        ("dave-stored", dave(files, DaveForm::Stored)),
        ("dave-deflated", dave(files, DaveForm::Deflated)),
        ("dave-packed-names", dave(files, DaveForm::PackedNames)),
        ("zip-stored", zip_with(files, stored())),
        ("zip-deflated", zip(files)),
        ("zip-64", zip_with(files, SimpleFileOptions::default().large_file(true))),
        ("zip-streamed", zip_streamed(files)),
    ]
}

#[derive(Default)]
struct Tree<'a> {
    /// `None` for a folder.
    data: Option<&'a [u8]>,
    children: BTreeMap<&'a str, Tree<'a>>,
}

impl<'a> Tree<'a> {
    fn of(files: Packed<'a>) -> Self {
        let mut top = Self::default();
        for (path, data) in files {
            let mut node = &mut top;
            for name in path.split('/') {
                node = node.children.entry(name).or_default();
            }
            node.data = Some(data);
        }
        top
    }
}

pub const PK2_HEADER_BYTES: usize = 256;
pub const PK2_ENTRY_BYTES: usize = 128;
pub const PK2_BLOCK_BYTES: usize = 20 * PK2_ENTRY_BYTES;
/// The offsets of an entry's fields.
pub const PK2_POSITION: usize = 106;
#[cfg(unix)]
pub const PK2_SIZE: usize = 114;
pub const PK2_NEXT_BLOCK: usize = 118;

/// A folder's entries start with `.`, and go on in order of name. What they point to follows them.
pub fn pk2(files: Packed, passphrase: Option<&str>) -> Vec<u8> {
    let cipher = passphrase.map(|text| Blowfish::new(text.as_bytes()).unwrap());
    let mut archive = vec![0; PK2_HEADER_BYTES];
    archive[..21].copy_from_slice(b"JoyMax File Manager!\n");
    archive[30..35].copy_from_slice(&[2, 0, 0, 1, u8::from(cipher.is_some())]);
    if let Some(cipher) = &cipher {
        let mut check = *b"Joymax Pak File\0";
        cipher.encrypt(&mut check);
        archive[35..38].copy_from_slice(&check[..3]);
    }
    append_pk2_folder(&mut archive, &Tree::of(files), cipher.as_ref());
    archive
}

fn append_pk2_folder(archive: &mut Vec<u8>, folder: &Tree, cipher: Option<&Blowfish>) {
    let start = archive.len();
    let block_count = (folder.children.len() + 1).div_ceil(20);
    archive.resize(start + block_count * PK2_BLOCK_BYTES, 0);

    let mut blocks = pk2_entry(".", start, None);
    for (name, child) in &folder.children {
        blocks.extend(pk2_entry(name, archive.len(), child.data));
        match child.data {
            Some(data) => archive.extend(data),
            None => append_pk2_folder(archive, child, cipher),
        }
    }
    blocks.resize(block_count * PK2_BLOCK_BYTES, 0);
    for next in (1..block_count).map(|block| block * PK2_BLOCK_BYTES) {
        let link = next - PK2_ENTRY_BYTES + PK2_NEXT_BLOCK;
        blocks[link..link + 8].copy_from_slice(&((start + next) as u64).to_le_bytes());
    }
    if let Some(cipher) = cipher {
        cipher.encrypt(&mut blocks);
    }
    archive[start..start + blocks.len()].copy_from_slice(&blocks);
}

fn pk2_entry(name: &str, position: usize, data: Option<&[u8]>) -> Vec<u8> {
    let mut entry = vec![if data.is_some() { 2 } else { 1 }];
    entry.extend(encoding_rs::EUC_KR.encode(name).0.iter());
    entry.resize(PK2_POSITION, 0);
    bytes(entry).u32s(&[position, 0, data.map_or(0, <[u8]>::len)]).raw([0; 10]).0
}

/// Nodes of 12 bytes start at 16, level by level and in order of name.
pub fn ares(files: Packed) -> Vec<u8> {
    let top = Tree::of(files);
    let (mut nodes, mut pending) = (Vec::new(), VecDeque::from([&top]));
    while let Some(folder) = pending.pop_front() {
        nodes.extend(&folder.children);
        pending.extend(folder.children.values());
    }

    let mut strings = vec![0];
    let mut add_string = |text: &str| {
        let offset = if text.is_empty() { 0 } else { strings.len() };
        strings.extend(text.to_uppercase().bytes().chain([0]));
        offset
    };
    let names: Vec<_> =
        nodes.iter().map(|(name, _)| name.split_once('.').unwrap_or((name, ""))).collect();
    let extensions: Vec<_> = names.iter().map(|(_, extension)| add_string(extension)).collect();
    let stems: Vec<_> = names.iter().map(|(stem, _)| add_string(stem)).collect();

    let mut table = bytes("ARES").u32s(&[nodes.len(), top.children.len(), strings.len()]);
    let data_start = 16 + 12 * nodes.len() + strings.len();
    let (mut next_node, mut all_data) = (top.children.len(), Vec::<u8>::new());
    for (index, (_, node)) in nodes.iter().enumerate() {
        let (start, len) = match node.data {
            Some(data) => (data_start + all_data.len(), data.len()),
            None => (next_node, node.children.len()),
        };
        let is_folder = usize::from(node.data.is_none());
        table = table.u32s(&[start, len | extensions[index] << 23, is_folder | stems[index] << 14]);
        all_data.extend(node.data.unwrap_or_default());
        next_node += node.children.len();
    }
    table.raw(strings).raw(all_data).0
}

#[derive(Clone, Copy, PartialEq)]
pub enum DaveForm {
    Stored,
    Deflated,
    PackedNames,
}

pub const DAVE_ENTRIES: usize = 0x800;

/// An entry is the offset of its name, that of its data, its size and its stored size.
pub fn dave(files: Packed, form: DaveForm) -> Vec<u8> {
    let (mut names, mut name_offsets, mut previous) = (Vec::new(), Vec::new(), "");
    for (path, _) in files {
        name_offsets.push(names.len());
        match form {
            DaveForm::PackedNames => names.extend(packed_name(path, previous)),
            _ => names.extend(path.bytes().chain([0])),
        }
        previous = path;
    }

    let signature = if form == DaveForm::PackedNames { "Dave" } else { "DAVE" };
    let mut table = bytes(signature).u32s(&[files.len(), 16 * files.len(), names.len()]);
    table.0.resize(DAVE_ENTRIES, 0);
    let (data_start, mut all_data) = (DAVE_ENTRIES + 16 * files.len() + names.len(), Vec::new());
    for ((_, data), name_offset) in files.iter().zip(name_offsets) {
        let stored = if form == DaveForm::Deflated { deflated(data) } else { data.clone() };
        table = table.u32s(&[name_offset, data_start + all_data.len(), data.len(), stored.len()]);
        all_data.extend(stored);
    }
    table.raw(names).raw(all_data).0
}

fn packed_name(path: &str, previous: &str) -> Vec<u8> {
    const ALPHABET: &str = "\0 #$()-./?0123456789_abcdefghijklmnopqrstuvwxyz~";
    let kept = path.bytes().zip(previous.bytes()).take_while(|(a, b)| a == b).count();
    let mut symbols = if kept > 0 { vec![56 + kept % 8, 32 + kept / 8] } else { Vec::new() };
    let letters = path[kept..].chars().chain(['\0']);
    symbols.extend(letters.map(|letter| ALPHABET.find(letter.to_ascii_lowercase()).unwrap()));

    let mut packed = vec![0; (symbols.len() * 6).div_ceil(8)];
    for bit in 0..symbols.len() * 6 {
        packed[bit / 8] |= ((symbols[bit / 6] >> (bit % 6) & 1) as u8) << (bit % 8);
    }
    packed
}

fn deflated(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

pub fn stored() -> SimpleFileOptions {
    SimpleFileOptions::default().compression_method(CompressionMethod::Stored)
}

pub fn zip(files: Packed) -> Vec<u8> {
    zip_with(files, SimpleFileOptions::default())
}

pub fn zip_with(files: Packed, options: SimpleFileOptions) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, data) in files {
        writer.start_file(*path, options).unwrap();
        writer.write_all(data).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// As written to a pipe: sizes and checksums follow their data.
fn zip_streamed(files: Packed) -> Vec<u8> {
    let mut writer = ZipWriter::new_stream(Vec::new());
    for (path, data) in files {
        writer.start_file(*path, SimpleFileOptions::default()).unwrap();
        writer.write_all(data).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Where the record of the file `nth` starts in a ZIP's directory.
pub fn zip_record(archive: &[u8], nth: usize) -> usize {
    memchr::memmem::find_iter(archive, b"PK\x01\x02").nth(nth).unwrap()
}
