//! Silkroad Online's PK2. Each folder is a chain of blocks, which may be encrypted; files never are.

use std::collections::{HashSet, VecDeque};

use encoding_rs::EUC_KR;
use pk2::blowfish::Blowfish;
use pk2::header::PackHeader;

use super::builder::{Builder, Parent, Record};
use super::directory::Data;
use super::passphrases;
use super::source::{ArchiveFile, fault_at, u32_at, u64_at};
use crate::rig::{Code, Fallible, Finding};

const USUAL_PASSPHRASE: &str = "169841";
const HEADER_BYTES: u64 = PackHeader::PACK_HEADER_LEN as u64;
const ENTRY_BYTES: usize = 128;
const BLOCK_BYTES: usize = 20 * ENTRY_BYTES;

/// The fields of an entry. The crate's own parser is not used, because it loses Korean names and
/// refuses an empty file that has no position.
const NAME: std::ops::Range<usize> = 1..82;
const POSITION: usize = 106;
const SIZE: usize = 114;
const NEXT_BLOCK: usize = 118;

const EMPTY: u8 = 0;
const FOLDER: u8 = 1;
const FILE: u8 = 2;

/// A block that is still to be read.
struct Block {
    offset: u64,
    parent: Parent,
}

struct Walk<'a> {
    source: ArchiveFile<'a>,
    builder: &'a mut Builder,
    cipher: Option<Blowfish>,
    /// The rest of a chain comes first, and then the folders from the top down. So a block goes to
    /// its true owner before a link from further down can claim it.
    pending: VecDeque<Block>,
    read_offsets: HashSet<u64>,
}

pub(super) fn walk(source: ArchiveFile, builder: &mut Builder) -> Fallible<()> {
    let header = source.table("header", 0, HEADER_BYTES)?;
    let header = PackHeader::parse(header[..].try_into().expect("its length was asked for"));
    let cipher = if header.encrypted { Some(unlock(&header)?) } else { None };

    let mut walk =
        Walk { source, builder, cipher, pending: VecDeque::new(), read_offsets: HashSet::new() };
    walk.read_block(&Block { offset: HEADER_BYTES, parent: Parent::TOP })?;
    while let Some(block) = walk.pending.pop_front() {
        match walk.read_block(&block) {
            Err(fault) if matches!(fault.code, Code::Malformed | Code::CutShort) => {
                walk.builder.report(block.parent, *fault);
            }
            result => result?,
        }
    }
    Ok(())
}

/// The cipher of the first passphrase that the header's check bytes accept.
fn unlock(header: &PackHeader) -> Fallible<Blowfish> {
    let offered = passphrases::offered();
    for passphrase in offered.iter().map(String::as_str).chain([USUAL_PASSPHRASE]) {
        for key in [passphrase.as_bytes(), &EUC_KR.encode(passphrase).0] {
            if let Ok(cipher) = Blowfish::new(key)
                && header.verify(&cipher).is_ok()
            {
                return Ok(cipher);
            }
        }
    }
    let message = if offered.is_empty() {
        "the archive does not use the usual passphrase; give its own with --passphrase"
    } else {
        "the passphrase is wrong for this archive"
    };
    Err(Finding::new(Code::PassphraseNeeded, message).into())
}

impl Walk<'_> {
    fn read_block(&mut self, block: &Block) -> Fallible<()> {
        let mut bytes =
            self.source.table("folder block", block.offset, BLOCK_BYTES as u64)?.to_vec();
        // Blocks that lie across each other could otherwise be as many as the archive has bytes.
        let is_full = self.read_offsets.len() as u64 >= self.source.len / BLOCK_BYTES as u64;
        if !self.read_offsets.insert(block.offset) {
            let message = "the folder lies inside itself, or shares its block with another";
            return Err(fault_at(Code::Malformed, message, block.offset).into());
        } else if is_full || block.offset < HEADER_BYTES {
            let message = "the folder's block overlaps another part of the directory";
            return Err(fault_at(Code::Malformed, message, block.offset).into());
        }
        if let Some(cipher) = &self.cipher {
            cipher.decrypt(&mut bytes);
        }

        for (index, entry) in bytes.chunks_exact(ENTRY_BYTES).enumerate() {
            self.read_entry(entry, block.parent, block.offset + (index * ENTRY_BYTES) as u64)?;
        }
        let link = BLOCK_BYTES - ENTRY_BYTES + NEXT_BLOCK;
        match u64_at(&bytes, link) {
            0 => {}
            next if self.read_offsets.contains(&next) => {
                let message = format!("the folder's chain of blocks loops back to byte {next}");
                let fault = fault_at(Code::Malformed, &message, block.offset + link as u64);
                self.builder.report(block.parent, fault);
            }
            next => self.pending.push_front(Block { offset: next, parent: block.parent }),
        }
        Ok(())
    }

    fn read_entry(&mut self, entry: &[u8], parent: Parent, offset: u64) -> Fallible<()> {
        if entry[0] == EMPTY {
            return Ok(());
        }
        let name = entry[NAME].split(|&byte| byte == 0).next().unwrap_or_default();
        let name = EUC_KR.decode_without_bom_handling(name).0;
        let record = Record { parent, path: &name, offset };
        let position = u64_at(entry, POSITION);

        match entry[0] {
            FOLDER if name == "." || name == ".." => {}
            FOLDER => {
                if let Some(parent) = self.builder.add_folder(record)? {
                    self.pending.push_back(Block { offset: position, parent });
                }
            }
            FILE => {
                let data = Data::stored(position, u32_at(entry, SIZE).into());
                self.builder.add_file(record, data)?;
            }
            other => {
                let why = format!("its type is {other}, which is neither a folder nor a file");
                self.builder.leave_out(record, Code::Malformed, &why);
            }
        }
        Ok(())
    }
}
