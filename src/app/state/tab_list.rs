//! The row of tabs: documents, and after them the files that failed.

use super::{State, TabId};

impl State {
    pub(super) fn new_tab_id(&mut self) -> TabId {
        self.tabs_made += 1;
        TabId(self.tabs_made)
    }

    /// From left to right.
    pub fn tab_ids(&self) -> Vec<TabId> {
        let failed = self.failures.iter().map(|failed| failed.id);
        self.tabs.iter().map(|tab| tab.id).chain(failed).collect()
    }

    /// The tab in front, of either kind.
    pub fn front_tab(&self) -> Option<TabId> {
        self.active.or(self.failed_tab().map(|failed| failed.id))
    }

    /// The tab before or after the one in front, going round at the ends. There must be a tab.
    pub(super) fn neighbour_tab(&self, direction: isize) -> TabId {
        let ids = self.tab_ids();
        let front = ids.iter().position(|&id| Some(id) == self.front_tab()).unwrap_or(0);
        ids[(front as isize + direction).rem_euclid(ids.len() as isize) as usize]
    }

    pub(super) fn show_tab(&mut self, id: TabId) {
        if let Some(tab) = self.tab_mut(id) {
            tab.playback.suspend();
            (self.active, self.last_active, self.shown_failure) = (Some(id), Some(id), None);
        } else if self.failures.iter().any(|failed| failed.id == id) {
            (self.active, self.shown_failure) = (None, Some(id));
        }
    }

    pub(super) fn close_tab(&mut self, id: TabId) {
        let Some(index) = self.tab_ids().iter().position(|&open| open == id) else { return };
        let was_in_front = self.front_tab() == Some(id);
        self.tabs.retain(|tab| tab.id != id);
        self.failures.retain(|failed| failed.id != id);
        self.pinned.take_if(|pinned| *pinned == id);
        self.last_active.take_if(|last| *last == id);

        if was_in_front {
            (self.active, self.shown_failure, self.unlocking) = (None, None, None);
            // Closing a failed file leads back to the document that it interrupted.
            let ids = self.tab_ids();
            if let Some(next) = self.last_active.or(ids.get(index).or(ids.last()).copied()) {
                self.show_tab(next);
            }
        }
        self.watch_open_files();
    }

    pub(super) fn close_tabs_except(&mut self, kept: TabId) {
        self.show_tab(kept);
        for id in self.tab_ids().into_iter().filter(|&id| id != kept) {
            self.close_tab(id);
        }
    }
}
