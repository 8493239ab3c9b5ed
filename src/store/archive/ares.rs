//! Midtown Madness's ARES: a table of nodes, in which a folder is a run of other nodes.

use std::collections::VecDeque;
use std::ops::Range;

use encoding_rs::WINDOWS_1252;

use super::builder::{Builder, Parent, Record};
use super::directory::Data;
use super::source::{ArchiveFile, fault_at, name_at, u32_at};
use crate::rig::{Code, Fallible, limits};

const HEADER_BYTES: u64 = 16;
const NODE_BYTES: usize = 12;
/// In a stem, it stands for the node's number.
const NUMBER_MARK: char = '\u{1}';

/// Three words, with their bit fields taken apart.
struct Node {
    /// A file's offset, or the index of a folder's first child.
    start: usize,
    /// In bytes, or in children.
    len: usize,
    is_folder: bool,
    number: u32,
    /// These two are offsets into the string table.
    stem: usize,
    extension: usize,
}

impl Node {
    fn parse(bytes: &[u8]) -> Self {
        let [first, second, third] = [0, 4, 8].map(|offset| u32_at(bytes, offset));
        Self {
            start: first as usize,
            len: (second & 0x7F_FFFF) as usize,
            extension: (second >> 23) as usize,
            is_folder: third & 1 == 1,
            number: (third >> 1) & 0x1FFF,
            stem: (third >> 14) as usize,
        }
    }

    fn name(&self, strings: &[u8]) -> Option<String> {
        let text =
            |offset| Some(WINDOWS_1252.decode_without_bom_handling(name_at(strings, offset)?).0);
        let stem = text(self.stem)?.replace(NUMBER_MARK, &self.number.to_string());
        Some(if self.extension == 0 { stem } else { format!("{stem}.{}", text(self.extension)?) })
    }
}

/// A folder that is still to be read.
struct Children {
    parent: Parent,
    nodes: Range<usize>,
    /// Where the archive states them.
    offset: u64,
}

pub(super) fn walk(source: ArchiveFile, builder: &mut Builder) -> Fallible<()> {
    let header = source.table("header", 0, HEADER_BYTES)?;
    let [node_count, top_count, strings_len] = [4, 8, 12].map(|at| u32_at(&header, at) as usize);
    limits::ARCHIVE_ENTRIES.check(node_count)?;
    let nodes = source.table("node table", HEADER_BYTES, (node_count * NODE_BYTES) as u64)?;
    let strings =
        source.table("string table", HEADER_BYTES + nodes.len() as u64, strings_len as u64)?;

    // From the top down, so that a node goes to its true folder before one below can claim it.
    let mut pending =
        VecDeque::from([Children { parent: Parent::TOP, nodes: 0..top_count, offset: 8 }]);
    let mut is_read = vec![false; node_count];
    while let Some(children) = pending.pop_front() {
        for index in children.nodes.clone() {
            if let Some(message) = why_not_a_child(index, &is_read) {
                builder
                    .report(children.parent, fault_at(Code::Malformed, message, children.offset));
                break;
            }
            is_read[index] = true;
            let node = Node::parse(&nodes[index * NODE_BYTES..]);
            let offset = HEADER_BYTES + (index * NODE_BYTES) as u64;
            let Some(name) = node.name(&strings) else {
                let message = "an entry is left out: its name is not in the string table";
                builder.report(children.parent, fault_at(Code::Malformed, message, offset));
                continue;
            };

            let record = Record { parent: children.parent, path: &name, offset };
            if !node.is_folder {
                builder.add_file(record, Data::stored(node.start as u64, node.len as u64))?;
            } else if let Some(parent) = builder.add_folder(record)? {
                let nodes = node.start..node.start.saturating_add(node.len);
                pending.push_back(Children { parent, nodes, offset });
            }
        }
    }
    Ok(())
}

fn why_not_a_child(index: usize, is_read: &[bool]) -> Option<&'static str> {
    match is_read.get(index) {
        None => Some("the folder's entries lie past the end of the node table"),
        Some(true) => Some("the folder lies inside itself, or shares its entries with another"),
        Some(false) => None,
    }
}
