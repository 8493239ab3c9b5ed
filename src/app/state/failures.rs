//! Files that did not open. Each has a tab, until that is closed or the file is mended.

use super::jobs::Job;
use super::{BottomView, State, TabId};
use crate::open::{Document, OpenError};
use crate::rig::printable;

#[derive(Debug)]
pub(in crate::app) struct FailedTab {
    pub id: TabId,
    pub error: OpenError,
    /// Flipping through a folder replaces it.
    pub is_preview: bool,
}

impl FailedTab {
    pub fn name(&self) -> String {
        printable(&self.error.location.name()).into_owned()
    }
}

impl State {
    /// The failed file whose tab is in front. No document is active then.
    pub fn failed_tab(&self) -> Option<&FailedTab> {
        self.failures.iter().find(|failed| Some(failed.id) == self.shown_failure)
    }

    pub fn failure(&self) -> Option<&OpenError> {
        self.failed_tab().map(|failed| &failed.error)
    }

    pub fn shows_failed_bytes(&self) -> bool {
        self.failure().is_some_and(|error| error.finding.span.is_some())
    }

    /// The view that the bottom panel shows: a failed file has only its bytes.
    pub fn shown_bottom_view(&self) -> BottomView {
        if self.shows_failed_bytes() { BottomView::Bytes } else { self.bottom_view }
    }

    /// Gives the file's tab, which is the one that it had if it failed before.
    pub(super) fn add_failure(&mut self, error: OpenError, is_preview: bool) -> TabId {
        self.failure_revision += 1;
        let known = self.failures.iter_mut().find(|failed| failed.error.location == error.location);
        if let Some(failed) = known {
            failed.error = error;
            return failed.id;
        }
        let id = self.new_tab_id();
        self.failures.push(FailedTab { id, error, is_preview });
        id
    }

    /// Closes the tabs of failed files that are now part of `document`.
    pub(super) fn close_mended_failures(&mut self, document: &Document) {
        self.failures.retain(|failed| {
            let wanted = failed.error.location.identity();
            let files = document.files.iter().map(|file| &file.location);
            !files.chain(&document.named).any(|file| file.identity() == wanted)
        });
    }

    pub(super) fn retry_failure(&mut self, id: TabId) {
        let Some(failed) = self.failures.iter().find(|failed| failed.id == id) else { return };
        let file = failed.error.location.clone();
        if super::browsing::is_browsed(&file) {
            self.browse(&file);
        } else {
            self.loader.ask(Job::Retry(file));
        }
    }
}
