//! Going through the files below a folder.

use std::io;

use super::location::Location;

/// A folder that could not be listed.
pub(crate) struct Unlisted {
    pub folder: Location,
    pub cause: io::Error,
}

/// Gives each folder's files in order of name, and then those of its folders. Hidden names are
/// passed over, and links to folders are not followed.
pub(crate) struct Walk {
    /// What is still to come, the next one last.
    pending: Vec<Step>,
    entries_left: usize,
}

enum Step {
    File(Location),
    Folder { folder: Location, levels_left: usize },
}

impl Walk {
    /// All files at any depth.
    pub fn whole(folder: &Location) -> Self {
        Self::bounded(folder, usize::MAX, usize::MAX)
    }

    /// With one level, it stays in `folder` itself.
    pub fn bounded(folder: &Location, levels: usize, most_entries: usize) -> Self {
        let start = Step::Folder { folder: folder.clone(), levels_left: levels };
        Self { pending: vec![start], entries_left: most_entries }
    }

    fn enter(&mut self, folder: &Location, levels_left: usize) -> io::Result<()> {
        let mut entries = folder.list(self.entries_left)?;
        self.entries_left -= entries.len();
        entries.retain(|entry| !entry.name.as_encoded_bytes().starts_with(b"."));
        entries.sort_by_cached_key(|entry| (entry.is_folder, entry.name.to_ascii_lowercase()));

        for entry in entries.into_iter().rev() {
            let location = folder.join(entry.name);
            if !entry.is_folder {
                self.pending.push(Step::File(location));
            } else if levels_left > 1 {
                self.pending.push(Step::Folder { folder: location, levels_left: levels_left - 1 });
            }
        }
        Ok(())
    }
}

impl Iterator for Walk {
    type Item = Result<Location, Unlisted>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.pending.pop()? {
                Step::File(file) => return Some(Ok(file)),
                Step::Folder { folder, levels_left } => {
                    if let Err(cause) = self.enter(&folder, levels_left) {
                        return Some(Err(Unlisted { folder, cause }));
                    }
                }
            }
        }
    }
}
