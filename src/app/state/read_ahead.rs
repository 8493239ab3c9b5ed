//! The neighbours of the current file of a folder, read before they are asked for.

use std::time::Instant;

use crate::app::task::Task;
use crate::store::{Location, Stamp};

/// A larger file would hold much memory, and a core for long, for what may never be shown.
const MOST_FILE_BYTES: usize = 32 << 20;

pub(super) struct ReadAhead<T> {
    files: Vec<FileAhead<T>>,
}

struct FileAhead<T> {
    location: Location,
    /// From before it was read.
    stamp: Option<Stamp>,
    /// `None` for a file that is too large.
    task: Option<Task<T>>,
}

impl<T> Default for ReadAhead<T> {
    fn default() -> Self {
        Self { files: Vec::new() }
    }
}

impl<T: Send + 'static> ReadAhead<T> {
    /// Drops the files that are not `wanted`, and starts on the first that is new once the others
    /// are done.
    pub fn keep(&mut self, wanted: &[&Location], start: impl FnOnce(&Location) -> Task<T>) {
        self.files.retain(|file| wanted.contains(&&file.location));
        let mut tasks = self.files.iter_mut().filter_map(|file| file.task.as_mut());
        if tasks.any(|task| !task.has_ended()) {
            return;
        }
        let is_known = |wanted: &Location| self.files.iter().any(|file| file.location == *wanted);
        if let Some(&location) = wanted.iter().find(|location| !is_known(location)) {
            let stamp = location.stamp();
            let is_small = stamp.is_some_and(|stamp| stamp.byte_count() <= MOST_FILE_BYTES);
            let task = is_small.then(|| start(location));
            self.files.push(FileAhead { location: location.clone(), stamp, task });
        }
    }

    /// The reading of a file, done or not, unless the file has changed since. Changes to the
    /// files that it links to are noticed by the watcher, as soon as it is open.
    pub fn take(&mut self, location: &Location) -> Option<Task<T>> {
        let index = self.files.iter().position(|file| file.location == *location)?;
        let file = self.files.remove(index);
        let mut task = file.task.filter(|_| file.stamp == location.stamp())?;
        task.started = Instant::now();
        Some(task)
    }

    #[cfg(test)]
    pub fn has_read(&mut self, name: &str) -> bool {
        let file = self.files.iter_mut().find(|file| file.location.name() == name);
        file.and_then(|file| file.task.as_mut()).is_some_and(Task::has_ended)
    }
}
