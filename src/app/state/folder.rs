//! A folder's files, listed in the background.

use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use crate::app::task::{Task, Waker};
use crate::open::Library;
use crate::open::browse::openable_files;
use crate::store::Location;

pub(in crate::app) struct Entry {
    pub location: Location,
    /// From the folder down.
    pub label: String,
    lowercase_label: String,
}

pub(in crate::app) struct Folder {
    pub root: Location,
    pub entries: Vec<Entry>,
    /// Call [`Self::refresh`] after changing it.
    pub search: String,
    /// The entries that match the search.
    pub rows: Vec<usize>,
    /// The entry last asked for.
    pub current: Option<usize>,
    pub(super) library: Arc<Library>,
    found: mpsc::Receiver<Entry>,
    scan: Option<Task<()>>,
}

impl Folder {
    pub fn open(root: &Location, waker: &Waker) -> Self {
        let root = root.absolute();
        let (sender, found) = mpsc::channel();
        let (folder, own_waker) = (root.clone(), waker.clone());
        let scan = Task::spawn(waker, format!("Listing {root}"), move |progress| {
            let mut woke_at: Option<Instant> = None;
            for location in openable_files(&folder, progress).filter_map(Result::ok) {
                let below = location.path().strip_prefix(folder.path()).unwrap_or(location.path());
                let label = below.to_string_lossy().into_owned();
                _ = sender.send(Entry { lowercase_label: label.to_lowercase(), label, location });
                if woke_at.is_none_or(|at| at.elapsed() > Duration::from_millis(80)) {
                    woke_at = Some(Instant::now());
                    own_waker.wake();
                }
            }
        });
        Self {
            root,
            entries: Vec::new(),
            search: String::new(),
            rows: Vec::new(),
            current: None,
            library: Arc::default(),
            found,
            scan: Some(scan),
        }
    }

    pub fn is_scanning(&self) -> bool {
        self.scan.is_some()
    }

    pub fn poll(&mut self) {
        Task::finish(&mut self.scan);
        let known = self.entries.len();
        self.entries.extend(self.found.try_iter());
        self.add_rows_from(known);
    }

    pub fn refresh(&mut self) {
        self.rows.clear();
        self.add_rows_from(0);
    }

    fn add_rows_from(&mut self, first: usize) {
        let search = self.search.to_lowercase();
        self.rows.extend((first..self.entries.len()).filter(|&entry| {
            super::search::matches_search(&self.entries[entry].lowercase_label, &search)
        }));
    }

    /// The matching entry before or after the current one.
    pub fn neighbour(&self, direction: isize) -> Option<usize> {
        let Some(current) = self.current else { return self.rows.first().copied() };
        let row = if direction > 0 {
            self.rows.partition_point(|&entry| entry <= current)
        } else {
            self.rows.partition_point(|&entry| entry < current).checked_sub(1)?
        };
        self.rows.get(row).copied()
    }
}
