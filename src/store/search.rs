//! Finding a path that was written on a system where letter case does not count.

use std::collections::HashMap;
use std::ffi::OsString;

use super::composing::composed;
use super::location::Location;

/// How many folders up a game's root is looked for.
const MOST_LEVELS: usize = 10;
const MOST_ENTRIES: usize = 100_000;

/// A file that another file names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Search {
    /// The folder of the file that names it.
    pub folder: Location,
    /// Relative paths with forward slashes. The first that exists is meant.
    pub paths: Vec<String>,
    /// Whether a path with folders in it may also start from above `folder`, as a game's paths
    /// start from its root.
    pub climbs: bool,
}

/// Carries out searches, and remembers the folders that it had to list for them.
#[derive(Default)]
pub(crate) struct Resolver {
    /// For each folder, its names by their [`loose_spelling`].
    listings: HashMap<Location, HashMap<String, OsString>>,
}

impl Resolver {
    pub fn find(&mut self, search: &Search) -> Option<Location> {
        search.paths.iter().find_map(|path| {
            if search.climbs {
                self.resolve_upwards(&search.folder, path)
            } else {
                self.resolve(&search.folder, path)
            }
        })
    }

    /// What `relative` leads to from `folder`. An exact spelling wins over one in another case.
    pub fn resolve(&mut self, folder: &Location, relative: &str) -> Option<Location> {
        let mut reached = folder.clone();
        for part in relative.split('/').filter(|part| !part.is_empty() && *part != ".") {
            let exact = reached.join(part);
            reached = if exact.archive().is_some() {
                // An archive takes any case, and its identity has the true one.
                let inside = reached.join(&*composed(part));
                inside.stamp()?;
                if part == ".." { inside } else { reached.join(&*inside.identity().name()) }
            } else if exact.stamp().is_some() {
                exact
            } else {
                reached.join(self.listing(&reached).get(&loose_spelling(part))?)
            };
        }
        Some(reached)
    }

    /// A bare name is looked for in `folder`, and a longer path from the folders above it too.
    pub fn resolve_upwards(&mut self, folder: &Location, relative: &str) -> Option<Location> {
        let beside = self.resolve(folder, relative);
        if beside.is_some() || !relative.contains('/') {
            return beside;
        }
        let folder = folder.absolute();
        let mut folders_above = folder.path().ancestors().take(MOST_LEVELS).skip(1);
        folders_above.find_map(|above| self.resolve(&folder.with_path(above), relative))
    }

    fn listing(&mut self, folder: &Location) -> &HashMap<String, OsString> {
        self.listings.entry(folder.clone()).or_insert_with(|| {
            let entries = folder.list(MOST_ENTRIES).unwrap_or_default();
            let names = entries.into_iter().map(|entry| entry.name);
            names.map(|name| (loose_spelling(&name.to_string_lossy()), name)).collect()
        })
    }
}

/// What all spellings of a name share that Windows or macOS takes for the same.
fn loose_spelling(name: &str) -> String {
    composed(name).to_lowercase()
}
