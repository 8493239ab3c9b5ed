//! The folders and files of an archive, in which letter case does not count.

use std::collections::HashMap;
use std::path::PathBuf;

use super::source::fault_at;
use crate::rig::{Code, Finding};
use crate::store::backend::Entry;

/// More broken files than this in one folder are only counted.
const MOST_FLAWS_LISTED: usize = 100;
/// Rigs and pictures seldom pack to less than a twentieth, and a run of zeros to a thousandth.
pub(super) const MOST_EXPANSION: u64 = 100;

pub(in crate::store) struct Directory {
    /// The first is the top.
    pub(super) folders: Vec<Folder>,
    pub(super) files: Vec<File>,
    pub(super) archive_len: u64,
}

/// An index into a directory's folders or files.
#[derive(Clone, Copy)]
pub(in crate::store) enum Node {
    Folder(usize),
    File(usize),
}

#[derive(Default)]
pub(super) struct Folder {
    pub name: Box<str>,
    /// By their names in lower case.
    pub children: HashMap<Box<str>, Node>,
    /// Why some of what it should hold is missing.
    pub faults: Vec<Finding>,
}

pub(super) struct File {
    pub name: Box<str>,
    pub data: Data,
    pub flaw: Option<Flaw>,
}

/// Where a file lies in the archive, and in which form.
#[derive(Clone, Copy)]
pub(super) struct Data {
    pub offset: u64,
    pub stored_len: u64,
    /// Once it is unpacked.
    pub len: u64,
    pub packing: Packing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Packing {
    Stored,
    /// Raw DEFLATE.
    Deflated,
    /// The offset is that of a ZIP's local header, which tells the rest.
    Zip {
        checksum: u32,
    },
}

/// Why a file is not read.
#[derive(Clone, Copy)]
pub(super) enum Flaw {
    PastTheEnd,
    Overlaps { other_file: usize },
    ExpandsTooFar,
}

impl Data {
    pub fn stored(offset: u64, len: u64) -> Self {
        Self { offset, stored_len: len, len, packing: Packing::Stored }
    }

    pub fn end(self) -> u64 {
        self.offset.saturating_add(self.stored_len)
    }
}

impl Directory {
    pub(super) const TOP: usize = 0;

    /// What the names lead to from the top. Where they lead nowhere, the error is a fault of the
    /// last folder reached, if it has one, since that may be why.
    pub fn find(&self, names: &[String]) -> Result<Node, Option<&Finding>> {
        let mut node = Node::Folder(Self::TOP);
        for name in names {
            node = self.child(node, name).ok_or_else(|| match node {
                Node::Folder(folder) => self.folders[folder].faults.first(),
                Node::File(_) => None,
            })?;
        }
        Ok(node)
    }

    /// The names in the archive's own letter case, as far as it has them.
    pub fn spelling(&self, names: &[String]) -> PathBuf {
        let (mut path, mut reached) = (PathBuf::new(), Some(Node::Folder(Self::TOP)));
        for name in names {
            reached = reached.and_then(|node| self.child(node, name));
            path.push(reached.map_or(name.as_str(), |node| self.name(node)));
        }
        path
    }

    fn child(&self, node: Node, name: &str) -> Option<Node> {
        let Node::Folder(folder) = node else { return None };
        self.folders[folder].children.get(name.to_lowercase().as_str()).copied()
    }

    fn name(&self, node: Node) -> &str {
        match node {
            Node::Folder(folder) => &self.folders[folder].name,
            Node::File(file) => &self.files[file].name,
        }
    }

    /// The length that the directory states for a file.
    pub fn file_len(&self, file: usize) -> usize {
        usize::try_from(self.files[file].data.len).unwrap_or(usize::MAX)
    }

    /// Up to `most` sound entries, and then what is wrong in the folder.
    pub fn list(&self, folder: usize, most: usize) -> Vec<Entry> {
        let folder = &self.folders[folder];
        let (mut entries, mut flawed_files) = (Vec::new(), Vec::new());
        for &node in folder.children.values().take(most) {
            match node {
                Node::File(file) if self.files[file].flaw.is_some() => flawed_files.push(file),
                _ => entries.push(Entry::new(self.name(node), matches!(node, Node::Folder(_)))),
            }
        }

        flawed_files.sort_unstable();
        for &file in flawed_files.iter().take(MOST_FLAWS_LISTED) {
            entries
                .extend(self.fault(file).map(|fault| Entry::broken(&self.files[file].name, fault)));
        }
        if flawed_files.len() > MOST_FLAWS_LISTED {
            let more = flawed_files.len() - MOST_FLAWS_LISTED;
            let message = format!("{more} more of its files cannot be read");
            entries.push(Entry::broken("", Finding::new(Code::Malformed, message)));
        }
        entries.extend(folder.faults.iter().map(|fault| Entry::broken("", fault.clone())));
        entries
    }

    /// Why a file cannot be read, if the directory alone shows that.
    pub fn fault(&self, file: usize) -> Option<Finding> {
        let Data { offset, stored_len, len, .. } = self.files[file].data;
        let (code, message) = match self.files[file].flaw? {
            Flaw::PastTheEnd => {
                let end = self.archive_len;
                let message = format!(
                    "its {stored_len} bytes lie past the end of the archive, which has {end}"
                );
                (Code::CutShort, message)
            }
            Flaw::Overlaps { other_file } => {
                let other = &self.files[other_file].name;
                (Code::Malformed, format!("its bytes overlap those of \"{other}\""))
            }
            Flaw::ExpandsTooFar => {
                let message = format!(
                    "it would expand from {stored_len} to {len} bytes, past the limit of \
                     {MOST_EXPANSION} times its packed size"
                );
                (Code::OverLimit, message)
            }
        };
        Some(fault_at(code, &message, offset))
    }
}
