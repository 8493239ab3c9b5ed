//! Opening a folder or an archive as the file list, and unlocking an archive.

use super::{Folder, LeftView, State};
use crate::formats::registry;
use crate::store::{self, Location};

/// Whether opening it means listing it.
pub(super) fn is_browsed(location: &Location) -> bool {
    // To ask an archive may mean reading its directory, which is too slow for this thread.
    let is_archived_file =
        registry::by_extension(&location.extension()).is_some() && location.archive().is_some();
    !is_archived_file && location.is_folder_or_archive()
}

impl State {
    pub(super) fn browse(&mut self, root: &Location) {
        self.folder = Some(Folder::open(root, &self.waker));
        self.loader.forget_files_ahead();
        self.left_view = LeftView::Files;
        self.settings.remember(std::slice::from_ref(root));

        let root = root.identity();
        let failed_before =
            self.failures.iter().find(|failed| failed.error.location.identity() == root);
        if let Some(failed) = failed_before {
            self.close_tab(failed.id);
        }
        self.watch_open_files();
    }

    pub(super) fn poll_folder(&mut self) {
        let Some(folder) = &mut self.folder else { return };
        let ending = folder.poll();
        folder.poll_facts();
        if let Some(entry) = folder.first_to_show()
            && !self.loader.is_busy()
        {
            self.show_file(entry);
        }

        match ending {
            Some(Ok(Some(complaint))) => self.tell(Err(complaint)),
            Some(Err(error)) => {
                self.close_folder();
                let id = self.add_failure(error, false);
                self.show_tab(id);
                self.watch_open_files();
            }
            Some(Ok(None)) | None => {}
        }
    }

    /// While nothing that the user waits for is being read, reads what they may want next.
    pub fn work_ahead(&mut self) {
        let Some(folder) = &mut self.folder else { return self.loader.forget_files_ahead() };
        if self.loader.is_busy() {
            return;
        }
        // The first frame of a file is its slowest, and should have the cores to itself.
        if std::mem::take(&mut folder.has_new_preview) {
            return self.waker.wake();
        }
        let flips_previews = folder.current.is_some() && self.pinned.is_none();
        let neighbours = [1, -1].into_iter().filter_map(|direction| folder.neighbour(direction));
        let files: Vec<&Location> = neighbours
            .filter(|_| flips_previews)
            .map(|entry| &folder.entries[entry].location)
            .collect();
        self.loader.read_ahead(&files, &folder.library, &self.first_choices, &self.waker);
        folder.read_more_facts(&self.first_choices, &self.waker);
    }

    pub(super) fn give_passphrase(&mut self, passphrase: &str) {
        store::offer_passphrase(passphrase);
        let Some(failed) = self.failed_tab() else { return };
        let (id, file) = (failed.id, failed.error.location.clone());
        // The question must not come back as refused before the answer has been tried.
        self.close_tab(id);
        self.unlocking = Some(file.clone());
        self.open(vec![file]);
    }

    /// Whether the failure that is shown has come back after a passphrase was given for it.
    pub fn was_passphrase_wrong(&self) -> bool {
        self.failure().is_some_and(|error| Some(&error.location) == self.unlocking.as_ref())
    }
}
