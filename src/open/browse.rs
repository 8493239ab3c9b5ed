//! The files in a folder that can be opened.

use std::path::{Path, PathBuf};

use super::file::identify;
use super::{Input, Progress};
use crate::formats::registry;

/// Every file below `folder` whose extension or content shows a known format, in order of name.
/// Hidden folders are passed over, and links to folders are not followed.
pub(crate) fn openable_files<'a>(
    folder: &Path,
    progress: &'a Progress,
) -> impl Iterator<Item = Result<PathBuf, walkdir::Error>> + use<'a> {
    let by_name = |entry: &walkdir::DirEntry| {
        (entry.file_type().is_dir(), entry.file_name().to_ascii_lowercase())
    };
    let is_hidden = |entry: &walkdir::DirEntry| {
        entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let entries = walkdir::WalkDir::new(folder)
        .sort_by_key(by_name)
        .into_iter()
        .filter_entry(move |entry| !is_hidden(entry));
    let is_openable = |entry: &walkdir::DirEntry| {
        let input = Input::file(entry.path());
        !entry.file_type().is_dir()
            && (registry::by_extension(&input.extension()).is_some() || identify(&input).is_some())
    };
    entries
        .take_while(|_| !progress.is_cancelled())
        .filter(move |entry| entry.as_ref().map_or(true, is_openable))
        .map(|entry| entry.map(walkdir::DirEntry::into_path))
}
