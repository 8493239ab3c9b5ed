//! Makes a directory of what an archive claims to hold, and checks each claim.

use super::directory::{Data, Directory, File, Flaw, Folder, MOST_EXPANSION, Node};
use super::overlaps::mark_overlaps;
use super::source::fault_at;
use crate::rig::limits::{self, Budget};
use crate::rig::{Code, Fallible, Finding};

const MOST_LEVELS: usize = 64;
/// More faults than this in one archive are only counted.
const MOST_FAULTS: usize = 1000;
/// What one file, and all files together, may expand to beyond [`MOST_EXPANSION`].
const FREE_BYTES_FOR_ONE: u64 = 64 << 20;
const FREE_BYTES_FOR_ALL: u64 = 1 << 30;
/// The directory may take the first in memory, and the second times the archive's size more. Many
/// records can point to one long name, and two bytes of a path can call for a folder.
const FREE_MEMORY_BYTES: u64 = 64 << 20;
const MEMORY_PER_ARCHIVE_BYTE: u64 = 8;
/// About what a file and a folder take in memory, without their names.
const FILE_MEMORY_BYTES: usize = 160;
const FOLDER_MEMORY_BYTES: usize = 400;

/// A folder that entries can be added to.
#[derive(Clone, Copy)]
pub(super) struct Parent {
    folder: usize,
    level: usize,
}

/// An entry as the archive states it.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub parent: Parent,
    /// From the parent down, with either kind of slash.
    pub path: &'a str,
    /// Where the record itself is in the archive.
    pub offset: u64,
}

pub(super) struct Builder {
    directory: Directory,
    entries: Budget,
    memory_bytes_left: u64,
    fault_count: usize,
}

impl Parent {
    pub const TOP: Self = Self { folder: Directory::TOP, level: 0 };
}

impl Builder {
    pub fn new(archive_len: u64) -> Self {
        Self {
            directory: Directory {
                folders: vec![Folder::default()],
                files: Vec::new(),
                archive_len,
            },
            entries: Budget::new(limits::ARCHIVE_ENTRIES),
            memory_bytes_left: FREE_MEMORY_BYTES
                + MEMORY_PER_ARCHIVE_BYTE.saturating_mul(archive_len),
            fault_count: 0,
        }
    }

    /// `None` if it is left out. Only a limit gives an error, here and below.
    pub fn add_folder(&mut self, record: Record) -> Fallible<Option<Parent>> {
        match self.checked_names(record)? {
            Some(names) => self.make_folders(record, &names),
            None => Ok(None),
        }
    }

    pub fn add_file(&mut self, record: Record, data: Data) -> Fallible<()> {
        let Some(names) = self.checked_names(record)? else { return Ok(()) };
        let Some((&name, folder_names)) = names.split_last() else {
            self.leave_out(record, Code::Malformed, "it has no name");
            return Ok(());
        };
        let Some(parent) = self.make_folders(record, folder_names)? else { return Ok(()) };

        self.entries.spend(1)?;
        self.spend_memory(FILE_MEMORY_BYTES)?;
        let key = name.to_lowercase().into_boxed_str();
        let children = &mut self.directory.folders[parent.folder].children;
        if children.contains_key(&key) {
            self.leave_out(record, Code::NameRepeated, "an earlier entry has that name");
            return Ok(());
        }
        children.insert(key, Node::File(self.directory.files.len()));
        let flaw = self.flaw_of(data);
        self.directory.files.push(File { name: name.into(), data, flaw });
        Ok(())
    }

    /// For the kinds in which a folder is an entry whose path ends in a slash.
    pub fn add_by_path(&mut self, record: Record, data: Data) -> Fallible<()> {
        if record.path.ends_with(['/', '\\']) {
            self.add_folder(record).map(|_| ())
        } else {
            self.add_file(record, data)
        }
    }

    pub fn leave_out(&mut self, record: Record, code: Code, why: &str) {
        let start = &record.path[..record.path.floor_char_boundary(200)];
        let message = format!("the entry \"{start}\" is left out: {why}");
        self.report(record.parent, fault_at(code, &message, record.offset));
    }

    /// Records why something that a folder should hold is missing.
    pub fn report(&mut self, parent: Parent, fault: Finding) {
        self.fault_count += 1;
        if self.fault_count <= MOST_FAULTS {
            self.directory.folders[parent.folder].faults.push(fault);
        }
    }

    pub fn finish(mut self) -> Directory {
        if self.fault_count > MOST_FAULTS {
            let message =
                format!("its directory has {} more faults", self.fault_count - MOST_FAULTS);
            let top = &mut self.directory.folders[Directory::TOP];
            top.faults.push(Finding::new(Code::Malformed, message));
        }
        mark_overlaps(&mut self.directory.files);
        self.mark_joint_expansion();
        self.directory
    }

    /// The parts of a record's path, unless the record must be left out for them.
    fn checked_names<'a>(&mut self, record: Record<'a>) -> Fallible<Option<Vec<&'a str>>> {
        // A name is kept twice: as it is, and in lower case.
        self.spend_memory(2 * record.path.len())?;
        let names: Vec<&str> =
            record.path.split(['/', '\\']).filter(|name| !matches!(*name, "" | ".")).collect();
        // Windows takes a name such as `C:` for a drive, wherever in a path it is joined on.
        let leads_out =
            |name: &&str| matches!(name.as_bytes(), b".." | [b'A'..=b'Z' | b'a'..=b'z', b':', ..]);

        if record.path.len() > limits::NAME_BYTES.most {
            self.leave_out(record, Code::OverLimit, "its name is past the limit of 1,024 bytes");
        } else if record.parent.level + names.len() > MOST_LEVELS {
            let why = format!("it lies deeper than the limit of {MOST_LEVELS} folders");
            self.leave_out(record, Code::OverLimit, &why);
        } else if names.iter().any(leads_out) {
            self.leave_out(record, Code::Malformed, "its name leads out of its folder");
        } else {
            return Ok(Some(names));
        }
        Ok(None)
    }

    /// Goes down from the record's parent, and makes the folders that are not there yet.
    fn make_folders(&mut self, record: Record, names: &[&str]) -> Fallible<Option<Parent>> {
        let mut folder = record.parent.folder;
        for &name in names {
            let key = name.to_lowercase();
            folder = match self.directory.folders[folder].children.get(key.as_str()) {
                Some(&Node::Folder(known)) => known,
                Some(Node::File(_)) => {
                    self.leave_out(record, Code::NameRepeated, "a file has its folder's name");
                    return Ok(None);
                }
                None => {
                    self.entries.spend(1)?;
                    self.spend_memory(FOLDER_MEMORY_BYTES)?;
                    let folders = &mut self.directory.folders;
                    let new = folders.len();
                    folders.push(Folder { name: name.into(), ..Folder::default() });
                    folders[folder].children.insert(key.into(), Node::Folder(new));
                    new
                }
            };
        }
        Ok(Some(Parent { folder, level: record.parent.level + names.len() }))
    }

    fn flaw_of(&self, data: Data) -> Option<Flaw> {
        if data.stored_len > 0 && data.end() > self.directory.archive_len {
            return Some(Flaw::PastTheEnd);
        }
        (excess_bytes(data) > FREE_BYTES_FOR_ONE).then_some(Flaw::ExpandsTooFar)
    }

    /// Files that each expand only as far as one may can still be endless together.
    fn mark_joint_expansion(&mut self) {
        let files = &mut self.directory.files;
        let sound_files = files.iter().filter(|file| file.flaw.is_none());
        if sound_files.map(|file| excess_bytes(file.data)).sum::<u64>() <= FREE_BYTES_FOR_ALL {
            return;
        }
        for file in files.iter_mut().filter(|file| excess_bytes(file.data) > 0) {
            file.flaw.get_or_insert(Flaw::ExpandsTooFar);
        }
    }

    fn spend_memory(&mut self, bytes: usize) -> Fallible<()> {
        let Some(left) = self.memory_bytes_left.checked_sub(bytes as u64) else {
            let message = "its directory expands past the limit of 64 MiB and 8 times its size";
            return Err(Finding::new(Code::OverLimit, message).into());
        };
        self.memory_bytes_left = left;
        Ok(())
    }
}

/// How far a file expands beyond [`MOST_EXPANSION`].
fn excess_bytes(data: Data) -> u64 {
    data.len.saturating_sub(data.stored_len.saturating_mul(MOST_EXPANSION))
}
