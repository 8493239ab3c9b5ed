//! The files of a folder or an archive, listed in the background.

use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use crate::app::task::{Task, Waker};
use crate::formats::registry::{self, Holds};
use crate::open::browse::{Effort, openable_files};
use crate::open::{Library, OpenError};
use crate::store::{Dependency, Location, Progress, Unlisted};

pub(in crate::app) struct Entry {
    pub location: Location,
    /// From the folder down.
    pub label: String,
    lowercase_label: String,
    /// False where the listing alone shows that it is broken, or only paints another file.
    may_show_rig: bool,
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
    /// False once the user has asked for some other file.
    pub(super) opens_first_file: bool,
    pub(super) library: Arc<Library>,
    /// The archive that is listed, as it was then.
    pub(super) archive: Option<Dependency>,
    /// The entry that was current before the archive changed, until it is found again.
    sought: Option<Location>,
    found: mpsc::Receiver<Entry>,
    scan: Option<Task<Ending>>,
}

/// How a scan ends: perhaps with a sentence on what it left out, or with nothing listed at all.
pub(super) type Ending = Result<Option<String>, OpenError>;

impl Folder {
    pub fn open(root: &Location, waker: &Waker) -> Self {
        let root = root.absolute();
        let archive = root.archive().or_else(|| (!root.is_folder()).then(|| root.clone()));
        let archive = archive.as_ref().map(Dependency::unread);

        let (sender, found) = mpsc::channel();
        let (folder, own_waker, dependency) = (root.clone(), waker.clone(), archive.clone());
        let scan = Task::spawn(waker, format!("Listing {root}"), move |progress| {
            folder.check_listable().map_err(|fault| OpenError {
                dependencies: Vec::from_iter(dependency),
                ..OpenError::new(&folder, fault)
            })?;
            Ok(send_entries(&folder, &sender, &own_waker, progress))
        });
        Self {
            root,
            entries: Vec::new(),
            search: String::new(),
            rows: Vec::new(),
            current: None,
            opens_first_file: true,
            library: Arc::default(),
            archive,
            sought: None,
            found,
            scan: Some(scan),
        }
    }

    /// Starts afresh, with the same search and the same current file.
    pub(super) fn list_again(&mut self, waker: &Waker) {
        let current = self.current.map(|entry| self.entries[entry].location.clone());
        *self = Self {
            search: std::mem::take(&mut self.search),
            opens_first_file: self.opens_first_file,
            sought: current.or(self.sought.take()),
            ..Self::open(&self.root, waker)
        };
    }

    pub fn is_scanning(&self) -> bool {
        self.scan.is_some()
    }

    /// The entry to show while none has been asked for.
    pub(super) fn first_to_show(&self) -> Option<usize> {
        let has_current = self.current.is_some() || self.sought.is_some();
        if has_current || !self.opens_first_file || self.entries.is_empty() {
            return None;
        }
        let first_rig = self.entries.iter().position(|entry| entry.may_show_rig);
        first_rig.or((!self.is_scanning()).then_some(0))
    }

    /// Takes in the entries found since the last call. Once, it gives how the scan ended.
    pub(super) fn poll(&mut self) -> Option<Ending> {
        let ending = Task::finish(&mut self.scan);
        let known = self.entries.len();
        for entry in self.found.try_iter() {
            if self.sought.take_if(|sought| *sought == entry.location).is_some() {
                self.current.get_or_insert(self.entries.len());
            }
            self.entries.push(entry);
        }
        self.add_rows_from(known);

        match ending? {
            // An archive that is being rewritten is listed again when it is whole.
            Err(error) if self.sought.is_some() => Some(Ok(Some(error.to_string()))),
            ending => Some(ending),
        }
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

/// Gives a sentence on the faults that it met, if there were any.
fn send_entries(
    root: &Location,
    sender: &mpsc::Sender<Entry>,
    waker: &Waker,
    progress: &Progress,
) -> Option<String> {
    let (mut first_fault, mut fault_count) = (None, 0);
    let mut woke_at: Option<Instant> = None;
    for found in openable_files(root, Effort::Quick, progress) {
        let may_show_rig = found.as_ref().is_ok_and(|file| !is_named_as_paint(file));
        let location = match found {
            Ok(file) => file,
            Err(Unlisted { location, cause }) => {
                fault_count += 1;
                first_fault.get_or_insert_with(|| format!("{}: {cause}", location.name()));
                // A broken file or a locked archive keeps its row, where a click tells what is wrong.
                if location.is_folder() || location.check_listable().is_ok() {
                    continue;
                }
                location
            }
        };
        let below = location.path().strip_prefix(root.path()).unwrap_or(location.path());
        let label = below.to_string_lossy().into_owned();
        let lowercase_label = label.to_lowercase();
        _ = sender.send(Entry { location, label, lowercase_label, may_show_rig });
        if woke_at.is_none_or(|at| at.elapsed() > Duration::from_millis(80)) {
            woke_at = Some(Instant::now());
            waker.wake();
        }
    }

    let first_fault = first_fault?;
    Some(match fault_count - 1 {
        0 => first_fault,
        more => format!("{first_fault}\nand {more} more; `bonescope check` lists them all"),
    })
}

fn is_named_as_paint(file: &Location) -> bool {
    let format = registry::by_extension(&file.extension());
    format.is_some_and(|format| matches!(format.holds, Holds::Materials | Holds::Image))
}
