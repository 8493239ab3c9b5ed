//! Reading files again when they change.

use std::sync::mpsc;

use super::jobs::Job;
use super::{State, TabId};
use crate::store::Watcher;

/// Whose files have changed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Tab(TabId),
    /// Someone who is mending an exporter wants to see the next attempt too.
    Failure(TabId),
    FileList,
}

pub(super) struct Watching {
    watcher: Watcher<Owner>,
    changes: mpsc::Receiver<Owner>,
}

impl State {
    /// Call it whenever tabs or failures come, go or are read again.
    pub(super) fn watch_open_files(&mut self) {
        if self.watching.is_none() {
            self.start_watching();
        }
        let Some(watching) = &self.watching else { return };

        let mut groups = Vec::new();
        for failed in &self.failures {
            groups.push((Owner::Failure(failed.id), failed.error.dependencies.clone()));
        }
        if let Some(folder) = &self.folder {
            groups.push((Owner::FileList, Vec::from_iter(folder.archive.clone())));
        }
        groups
            .extend(self.tabs.iter().map(|tab| (Owner::Tab(tab.id), tab.dependencies().to_vec())));
        watching.watcher.watch(groups);
    }

    fn start_watching(&mut self) {
        let (sender, changes) = mpsc::channel();
        let waker = self.waker.clone();
        let on_change = move |owner| {
            _ = sender.send(owner);
            waker.wake();
        };
        match Watcher::new(on_change) {
            Ok(watcher) => self.watching = Some(Watching { watcher, changes }),
            Err(error) => self.tell(Err(format!("Changes on disk will not be noticed: {error}"))),
        }
    }

    pub(super) fn poll_changes(&mut self) {
        let Some(watching) = &self.watching else { return };
        for owner in watching.changes.try_iter().collect::<Vec<_>>() {
            match owner {
                Owner::Tab(id) => self.loader.ask(Job::Refresh(id)),
                Owner::Failure(id) => self.retry_failure(id),
                Owner::FileList => self.list_again(),
            }
        }
    }

    fn list_again(&mut self) {
        if let Some(folder) = &mut self.folder {
            folder.list_again(&self.waker);
            self.watch_open_files();
        }
    }
}
