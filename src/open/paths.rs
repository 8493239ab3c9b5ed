//! Finding a path that was written on a system where letter case does not count.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// How many folders up a game's root is looked for.
const MOST_LEVELS: usize = 10;
const MOST_ENTRIES: usize = 100_000;

/// Remembers the folders that it has listed.
#[derive(Default)]
pub(super) struct Resolver {
    listings: HashMap<PathBuf, HashMap<String, OsString>>,
}

impl Resolver {
    /// `relative` has forward slashes.
    pub fn resolve(&mut self, folder: &Path, relative: &str) -> Option<PathBuf> {
        let mut parts = relative.split('/').filter(|part| !part.is_empty() && *part != ".");
        parts.try_fold(folder.to_owned(), |folder, part| {
            let exact = folder.join(part);
            if exact.exists() {
                return Some(exact);
            }
            let listing = self.listings.entry(folder.clone()).or_insert_with(|| {
                let names = std::fs::read_dir(&folder)
                    .into_iter()
                    .flatten()
                    .flatten()
                    .take(MOST_ENTRIES)
                    .map(|entry| entry.file_name());
                names.map(|name| (name.to_string_lossy().to_lowercase(), name)).collect()
            });
            listing.get(&part.to_lowercase()).map(|name| folder.join(name))
        })
    }

    /// A bare name is looked for in `folder`, and a longer path from the folders above it too.
    pub fn resolve_upwards(&mut self, folder: &Path, relative: &str) -> Option<PathBuf> {
        let levels = if relative.contains('/') { MOST_LEVELS } else { 1 };
        self.resolve(folder, relative).or_else(|| {
            let folder = absolute(folder);
            folder.ancestors().take(levels).skip(1).find_map(|above| self.resolve(above, relative))
        })
    }
}

/// One spelling for each folder, without `..`, so that its ancestors are the folders above it.
pub(super) fn absolute(folder: &Path) -> PathBuf {
    let has_dots = folder.components().any(|part| part == std::path::Component::ParentDir);
    (if has_dots { folder.canonicalize() } else { std::path::absolute(folder) })
        .unwrap_or_else(|_| folder.to_owned())
}

/// A URL, or a path to another machine.
pub(super) fn is_remote(reference: &str) -> bool {
    let scheme = reference.split_once(':').map(|(scheme, _)| scheme);
    let has_scheme = scheme.is_some_and(|scheme| {
        scheme.len() > 1 && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    });
    has_scheme || reference.starts_with("//")
}
