//! Noticing that files have changed.
//!
//! Whether something has changed is always decided by looking at it again; see [`Dependency`]. That
//! is done once a second. The system's events only bring the next look forward, so where none come,
//! as on network and WSL mounts or in a folder that cannot be watched, a change is noticed a little
//! later and no less surely.

use std::collections::HashSet;
use std::hash::Hash;
use std::io;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use notify::{EventKindMask, RecursiveMode, Watcher as _};

use super::dependency::Dependency;
use super::search::Resolver;

const POLL_INTERVAL: Duration = Duration::from_secs(1);
/// A writer is taken to be done after this much quiet, or this long after it began.
const QUIET: Duration = Duration::from_millis(120);
const LONGEST_WAIT: Duration = Duration::from_millis(600);
/// After each look the thread rests this many times as long, which spares slow mounts.
const REST_PER_WORK: u32 = 10;

/// Watches groups of dependencies on a thread of its own. Each group is known by a key.
pub(crate) struct Watcher<Key> {
    messages: Sender<Message<Key>>,
}

type Groups<Key> = Vec<(Key, Vec<Dependency>)>;

enum Message<Key> {
    Watch(Groups<Key>),
    LookNow,
    Stop,
}

impl<Key: Copy + Eq + Hash + Send + 'static> Watcher<Key> {
    /// `on_change` runs on the watcher's thread, once for each group that has changed.
    pub fn new(on_change: impl Fn(Key) + Send + 'static) -> io::Result<Self> {
        Self::start(true, on_change)
    }

    fn start(uses_events: bool, on_change: impl Fn(Key) + Send + 'static) -> io::Result<Self> {
        let (messages, inbox) = mpsc::channel();
        let for_events = messages.clone();
        std::thread::Builder::new().spawn(move || {
            let events = if uses_events { Events::new(for_events) } else { None };
            Lookout { inbox, events, groups: Vec::new() }.run(on_change);
        })?;
        Ok(Self { messages })
    }

    /// From now on, watches these groups and no others.
    pub fn watch(&self, groups: Groups<Key>) {
        _ = self.messages.send(Message::Watch(groups));
    }
}

impl<Key> Drop for Watcher<Key> {
    fn drop(&mut self) {
        _ = self.messages.send(Message::Stop);
    }
}

/// The state of the watcher's thread.
struct Lookout<Key> {
    inbox: Receiver<Message<Key>>,
    events: Option<Events>,
    groups: Groups<Key>,
}

impl<Key: Copy + Eq + Hash> Lookout<Key> {
    fn run(mut self, on_change: impl Fn(Key)) {
        while self.wait() {
            let started = Instant::now();
            let mut changed = self.look();
            let rest = started.elapsed() * REST_PER_WORK;

            let mut is_being_written = !changed.is_empty();
            while is_being_written && started.elapsed() < LONGEST_WAIT {
                std::thread::sleep(QUIET);
                let changed_again = self.look();
                is_being_written = !changed_again.is_empty();
                changed.extend(changed_again);
            }
            for key in changed {
                on_change(key);
            }
            std::thread::sleep(rest);
        }
    }

    /// Waits until it is time to look. It gives false when the watcher has been dropped.
    fn wait(&mut self) -> bool {
        let first = match self.inbox.recv_timeout(POLL_INTERVAL) {
            Ok(message) => message,
            Err(RecvTimeoutError::Timeout) => return true,
            Err(RecvTimeoutError::Disconnected) => return false,
        };
        let mut new_groups = None;
        for message in std::iter::once(first).chain(self.inbox.try_iter()) {
            match message {
                Message::Watch(groups) => new_groups = Some(groups),
                Message::LookNow => {}
                Message::Stop => return false,
            }
        }
        if let Some(groups) = new_groups {
            self.groups = groups;
            if let Some(events) = &mut self.events {
                events.listen_for(self.groups.iter().flat_map(|(_, dependencies)| dependencies));
            }
        }
        true
    }

    /// The groups that have changed since the last look.
    fn look(&mut self) -> HashSet<Key> {
        let mut resolver = Resolver::default();
        let mut changed = HashSet::new();
        for (key, dependencies) in &mut self.groups {
            for dependency in dependencies {
                if dependency.refresh(&mut resolver) {
                    changed.insert(*key);
                }
            }
        }
        changed
    }
}

/// The system's events. Folders are watched rather than files, which a rename would replace.
struct Events {
    source: notify::RecommendedWatcher,
    folders: HashSet<PathBuf>,
}

impl Events {
    fn new<Key: Send + 'static>(messages: Sender<Message<Key>>) -> Option<Self> {
        let on_event = move |_| _ = messages.send(Message::LookNow);
        // Left to itself, it would also report each time that we open a file.
        let only_changes = notify::Config::default().with_event_kinds(EventKindMask::CORE);
        let source = notify::RecommendedWatcher::new(on_event, only_changes).ok()?;
        Some(Self { source, folders: HashSet::new() })
    }

    /// Failures are ignored, because polling covers for them.
    fn listen_for<'a>(&mut self, dependencies: impl Iterator<Item = &'a Dependency>) {
        // Every folder is watched anew, since its path may now lead to another.
        for folder in self.folders.drain() {
            _ = self.source.unwatch(&folder);
        }
        for folder in dependencies.flat_map(Dependency::folders) {
            if let Some(path) = folder.absolute().disk_path()
                && self.folders.insert(path.to_owned())
            {
                _ = self.source.watch(path, RecursiveMode::NonRecursive);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::{Location, Progress};

    const PATIENCE: Duration = Duration::from_secs(60);

    fn dependencies_on(path: &std::path::Path) -> Vec<Dependency> {
        vec![Dependency::read(&Location::on_disk(path), &Progress::default()).1]
    }

    fn watcher(uses_events: bool) -> (Watcher<&'static str>, Receiver<&'static str>) {
        let (sender, changes) = mpsc::channel();
        (Watcher::start(uses_events, move |key| _ = sender.send(key)).unwrap(), changes)
    }

    #[test]
    fn a_write_before_the_watching_starts_is_noticed() {
        let folder = tempfile::tempdir().unwrap();
        let (early, still) = (folder.path().join("early"), folder.path().join("still"));
        std::fs::write(&early, "one").unwrap();
        std::fs::write(&still, "one").unwrap();
        let groups = vec![("still", dependencies_on(&still)), ("early", dependencies_on(&early))];
        std::fs::write(&early, "three").unwrap();

        let (watcher, changes) = watcher(true);
        watcher.watch(groups);
        assert_eq!(changes.recv_timeout(PATIENCE), Ok("early"));
        drop(watcher);
        assert_eq!(changes.iter().count(), 0);
    }

    #[test]
    fn changes_are_noticed_without_events_and_beside_a_folder_that_cannot_be_watched() {
        for uses_events in [false, true] {
            let folder = tempfile::tempdir().unwrap();
            let (file, unwatchable) = (folder.path().join("a"), folder.path().join("gone/b"));
            std::fs::write(&file, "").unwrap();
            let (watcher, changes) = watcher(uses_events);
            watcher
                .watch(vec![("b", dependencies_on(&unwatchable)), ("a", dependencies_on(&file))]);
            for text in ["one", "three"] {
                std::fs::write(&file, text).unwrap();
                assert_eq!(changes.recv_timeout(PATIENCE), Ok("a"));
            }
        }
    }
}
