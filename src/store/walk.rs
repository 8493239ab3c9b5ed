//! Going through the files below a folder.

use super::archive::ArchiveKind;
use super::location::{Location, NESTED_ARCHIVE};
use crate::rig::{Code, Fallible, Finding, Severity};

/// A folder that could not be listed whole, or a file that its archive describes wrongly.
pub(crate) struct Unlisted {
    pub location: Location,
    pub cause: Box<Finding>,
}

/// Gives each folder's files in order of name, and then those of its folders. Hidden names are
/// passed over, and links to folders are not followed.
pub(crate) struct Walk {
    /// What is still to come, the next one last.
    pending: Vec<Step>,
    entries_left: usize,
    enters_archives: bool,
}

enum Step {
    File(Location),
    Fault(Unlisted),
    Folder { folder: Location, levels_left: usize },
}

impl Walk {
    /// All files at any depth, with those in the archives on its way that are named like one.
    pub fn whole(folder: &Location) -> Self {
        Self { enters_archives: true, ..Self::bounded(folder, usize::MAX, usize::MAX) }
    }

    /// With one level, it stays in `folder` itself.
    pub fn bounded(folder: &Location, levels: usize, most_entries: usize) -> Self {
        let start = Step::Folder { folder: folder.clone(), levels_left: levels };
        Self { pending: vec![start], entries_left: most_entries, enters_archives: false }
    }

    fn enter(&mut self, folder: &Location, levels_left: usize) -> Fallible<()> {
        let mut entries = folder.list(self.entries_left)?;
        self.entries_left = self.entries_left.saturating_sub(entries.len());
        entries.retain(|entry| {
            entry.fault.is_some() || !entry.name.as_encoded_bytes().starts_with(b".")
        });
        entries.sort_by_cached_key(|entry| (entry.is_folder, entry.name.to_ascii_lowercase()));

        for entry in entries.into_iter().rev() {
            let location =
                if entry.name.is_empty() { folder.clone() } else { folder.join(entry.name) };
            if let Some(cause) = entry.fault {
                self.pending.push(Step::Fault(Unlisted { location, cause }));
            } else if !entry.is_folder && !self.is_archive_to_enter(&location) {
                self.pending.push(Step::File(location));
            } else if !entry.is_folder && location.archive().is_some() {
                let cause = Finding::new(Code::Unsupported, NESTED_ARCHIVE);
                let cause = cause.with_severity(Severity::Warning).into();
                self.pending.push(Step::Fault(Unlisted { location, cause }));
            } else if levels_left > 1 {
                self.pending.push(Step::Folder { folder: location, levels_left: levels_left - 1 });
            }
        }
        Ok(())
    }

    fn is_archive_to_enter(&self, file: &Location) -> bool {
        self.enters_archives
            && ArchiveKind::is_usual_name(file.path())
            && file.archive_kind().is_some()
    }
}

impl Iterator for Walk {
    type Item = Result<Location, Unlisted>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.pending.pop()? {
                Step::File(file) => return Some(Ok(file)),
                Step::Fault(fault) => return Some(Err(fault)),
                Step::Folder { folder, levels_left } => {
                    if let Err(cause) = self.enter(&folder, levels_left) {
                        return Some(Err(Unlisted { location: folder, cause }));
                    }
                }
            }
        }
    }
}
