//! The files of a folder or an archive, listed in the background.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Arc, mpsc};

use super::file_facts::{Batch, read_batch};
use super::file_query::{FileFilter, FileOrder, SortKey};
use super::folder_scan::{Entry, send_entries};
use super::search::matches_search;
use crate::app::task::{Task, Waker};
use crate::open::{Choices, Library, OpenError};
use crate::store::{Dependency, Location};

const MOST_IN_A_BATCH: usize = 1000;

pub(in crate::app) struct Folder {
    pub root: Location,
    pub entries: Vec<Entry>,
    /// Call [`Self::refresh`] after changing any of these three.
    pub search: String,
    pub filter: FileFilter,
    pub order: FileOrder,
    /// The entries that match the search and the filter, in order.
    pub rows: Vec<usize>,
    /// The rows on the screen, whose facts are read first.
    pub visible_rows: Range<usize>,
    /// The facts of every file are wanted, for a choice among them.
    pub wants_all_facts: bool,
    /// Those of the files read so far.
    pub format_kinds: BTreeSet<&'static str>,
    /// How many entries match the search and have not been read.
    pub unread_count: usize,
    /// The entry last asked for.
    pub current: Option<usize>,
    /// False once the user has asked for some other file.
    pub(super) opens_first_file: bool,
    /// A file has been opened in the frame in hand.
    pub(super) has_new_preview: bool,
    pub(super) library: Arc<Library>,
    /// The archive that is listed, as it was then.
    pub(super) archive: Option<Dependency>,
    /// The entry that was current before the archive changed, until it is found again.
    sought: Option<Location>,
    found: mpsc::Receiver<Entry>,
    scan: Option<Task<Ending>>,
    batch: Option<Task<Batch>>,
    /// A batch has panicked, and would do so again.
    has_given_up: bool,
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
            filter: FileFilter::default(),
            order: FileOrder::default(),
            rows: Vec::new(),
            visible_rows: 0..0,
            wants_all_facts: false,
            format_kinds: BTreeSet::new(),
            unread_count: 0,
            has_new_preview: false,
            batch: None,
            has_given_up: false,
            current: None,
            opens_first_file: true,
            library: Arc::default(),
            archive,
            sought: None,
            found,
            scan: Some(scan),
        }
    }

    /// Starts afresh, with the same search, filter, order and current file.
    pub(super) fn list_again(&mut self, waker: &Waker) {
        let current = self.current.map(|entry| self.entries[entry].location.clone());
        *self = Self {
            search: std::mem::take(&mut self.search),
            filter: self.filter.clone(),
            order: self.order.clone(),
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

        let ending = ending?;
        log::info!("listed {} files in {}", self.entries.len(), self.root);
        match ending {
            // An archive that is being rewritten is listed again when it is whole.
            Err(error) if self.sought.is_some() => Some(Ok(Some(error.to_string()))),
            ending => Some(ending),
        }
    }

    pub fn refresh(&mut self) {
        self.rows.clear();
        self.unread_count = 0;
        self.add_rows_from(0);
    }

    fn add_rows_from(&mut self, first: usize) {
        let (search, mut rows) = (self.search.to_lowercase(), std::mem::take(&mut self.rows));
        for (index, entry) in self.entries.iter().enumerate().skip(first) {
            if matches_search(&entry.lowercase_label, &search) {
                self.unread_count += usize::from(entry.facts.is_none());
                if self.filter.admits(entry.facts.as_deref()) {
                    rows.push(index);
                }
            }
        }
        if first < self.entries.len() && self.order != FileOrder::default() {
            rows.sort_by(|&a, &b| self.compare(a, b));
        }
        self.rows = rows;
    }

    fn compare(&self, a: usize, b: usize) -> Ordering {
        let with_facts = |entry: usize| (entry, self.entries[entry].facts.as_deref());
        self.order.compare(with_facts(a), with_facts(b))
    }

    pub fn row_of(&self, entry: usize) -> Option<usize> {
        self.rows.binary_search_by(|&shown| self.compare(shown, entry)).ok()
    }

    /// The matching entry before or after the current one.
    pub fn neighbour(&self, direction: isize) -> Option<usize> {
        let Some(current) = self.current else { return self.rows.first().copied() };
        let row = if direction > 0 {
            self.rows.partition_point(|&entry| self.compare(entry, current).is_le())
        } else {
            self.rows
                .partition_point(|&entry| self.compare(entry, current).is_lt())
                .checked_sub(1)?
        };
        self.rows.get(row).copied()
    }

    /// Whether the rows depend on files that are not on the screen.
    pub fn goes_by_facts(&self) -> bool {
        self.filter.is_set() || self.order.key != SortKey::Name
    }

    /// Takes in the facts that have been read.
    pub(super) fn poll_facts(&mut self) {
        let was_reading = self.batch.is_some();
        let Some(batch) = Task::finish(&mut self.batch) else {
            self.has_given_up |= was_reading && self.batch.is_none();
            return;
        };
        let search = self.search.to_lowercase();
        for (index, facts) in batch {
            let entry = &mut self.entries[index];
            self.format_kinds.extend(facts.outline.format_kind);
            self.unread_count -= usize::from(matches_search(&entry.lowercase_label, &search));
            entry.facts = Some(Box::new(facts));
        }
        if self.goes_by_facts() {
            self.refresh();
        }
    }

    /// Starts on the visible rows that lack their facts, and on all others if those are needed.
    pub(super) fn read_more_facts(&mut self, choices: &Choices, waker: &Waker) {
        if self.batch.is_some() || self.has_given_up || self.unread_count == 0 {
            return;
        }
        let is_unread = |&entry: &usize| self.entries[entry].facts.is_none();
        let visible = self.rows.iter().take(self.visible_rows.end).skip(self.visible_rows.start);
        let mut wanted: Vec<usize> = visible.copied().filter(is_unread).collect();
        if wanted.is_empty() && (self.wants_all_facts || self.goes_by_facts()) {
            let search = self.search.to_lowercase();
            let unread = (0..self.entries.len()).filter(is_unread);
            let matching = unread
                .filter(|&entry| matches_search(&self.entries[entry].lowercase_label, &search));
            wanted.extend(matching.take(MOST_IN_A_BATCH));
        }
        if !wanted.is_empty() {
            let with_file = |entry: usize| (entry, self.entries[entry].location.clone());
            let files = wanted.into_iter().map(with_file).collect();
            self.batch = Some(read_batch(files, self.library.clone(), choices.clone(), waker));
        }
    }

    /// Forgets the facts of the current file if it has changed since they were read.
    pub(super) fn recheck_current(&mut self) {
        let Some(current) = self.current else { return };
        let Entry { facts, location, .. } = &mut self.entries[current];
        if facts.take_if(|facts| facts.stamp != location.stamp()).is_some() {
            self.refresh();
        }
    }
}
