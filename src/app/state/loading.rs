//! Giving the loader its jobs, and taking in what comes of them.

use std::sync::Arc;

use super::loader::{Job, Loaded, Surroundings};
use super::{BottomView, Framing, LeftView, Rig, State, Tab, TabId};
use crate::app::task::Task;
use crate::open::{Document, OpenError, clips_near};
use crate::rig::Code;
use crate::store::Location;

impl State {
    pub(super) fn poll_loading(&mut self) {
        if let Some(finished) = self.loader.take_finished() {
            for loaded in finished.loaded {
                self.take_in(loaded, finished.is_preview);
            }
            self.watch_open_files();
        }
        if let Some(job) = self.loader.take_next_job() {
            let surroundings = self.surroundings_of(&job);
            self.loader.start(job, surroundings, &self.waker);
        }
        for tab in &mut self.tabs {
            if let Some(found) = Task::finish(&mut tab.nearby_search) {
                tab.nearby_clips = found;
            }
        }
    }

    fn surroundings_of(&self, job: &Job) -> Surroundings {
        let tab = match *job {
            Job::Reload(id)
            | Job::Refresh(id)
            | Job::Change(id, _)
            | Job::Try(id, _)
            | Job::Choose(id, _) => self.tab(id),
            Job::Open(_) | Job::OpenAsOne(_) | Job::Preview(_) => self.active(),
        };
        let lacks_skeleton = |error: &&OpenError| {
            matches!(
                error.finding.code,
                Code::NoSkeleton | Code::SeveralSkeletons | Code::DoesNotFit
            )
        };
        let waiting = self.failures.iter().filter(lacks_skeleton);
        let library = self.folder.as_ref().map(|folder| folder.library.clone());
        if let Some(library) = &library {
            library.expire();
        }
        Surroundings {
            tab: tab.map(|tab| (tab.id, tab.rig.clone())),
            waiting_clips: waiting.map(|error| error.location.clone()).collect(),
            library,
            on_trial: self.on_trial.clone(),
            choices: self.first_choices.clone(),
        }
    }

    fn take_in(&mut self, loaded: Loaded, is_preview: bool) {
        match loaded {
            Loaded::New(rig) => self.add_tab(rig, is_preview),
            Loaded::Extended(id, rig, clip) => self.extend_tab(id, rig, clip),
            Loaded::OnTrial(file) => self.on_trial = file,
            Loaded::Unmatched(why) => self.tell(Ok(why)),
            Loaded::Reloaded(id, result) => {
                let Some(tab) = self.tab_mut(id) else { return };
                match result {
                    Ok(rig) => tab.replace_rig(rig),
                    Err(error) => {
                        tab.reload_error = Some(error);
                        tab.revision += 1;
                    }
                }
            }
            Loaded::Failed(errors) => {
                if is_preview {
                    // The last file's picture under this file's name would mislead.
                    self.tabs.retain(|tab| !tab.is_preview);
                    self.active = None;
                }
                self.set_failures(errors);
            }
        }
    }

    /// The first of them is shown in full.
    pub(super) fn set_failures(&mut self, failures: Vec<OpenError>) {
        self.failures = failures;
        self.failure_revision += 1;
        self.shows_failed_bytes = self.failure().is_some_and(|error| error.finding.span.is_some());
    }

    /// The view that the bottom panel shows: a failed file's bytes come before the chosen one.
    pub fn shown_bottom_view(&self) -> BottomView {
        if self.shows_failed_bytes { BottomView::Bytes } else { self.bottom_view }
    }

    /// Takes in a tab's document with other files, and plays `clip`.
    fn extend_tab(&mut self, id: TabId, rig: Rig, clip: Option<usize>) {
        self.set_failures(Vec::new());
        if self.pinned != Some(id) {
            self.settings.remember(&rig.document.named);
        }
        let Some(tab) = self.tab_mut(id) else { return };
        tab.nearby_clips.retain(|file| !rig.document.has_read(file));

        tab.replace_rig(rig);
        tab.lost_place = None;
        if clip.is_some() {
            tab.clip = None;
            tab.show_clip(clip);
            tab.playback.play();
            tab.framing = Some(Framing::WholeClip);
        }
    }

    fn add_tab(&mut self, rig: Rig, is_preview: bool) {
        self.set_failures(Vec::new());
        if !is_preview {
            self.settings.remember(&rig.document.named);
        }

        let wanted = identities(&rig.document);
        if let Some(tab) = self.tabs.iter_mut().find(|tab| identities(tab.document()) == wanted) {
            tab.replace_rig(rig);
            tab.is_preview &= is_preview;
            let id = tab.id;
            return self.show_tab(id);
        }

        self.tabs_made += 1;
        let (id, rig) = (TabId(self.tabs_made), Arc::new(rig));
        let mut tab = Tab::new(id, rig.clone());
        tab.is_preview = is_preview;
        tab.nearby_search = Some(Task::spawn(&self.waker, "Looking for clips", move |progress| {
            clips_near(&rig.document, progress)
        }));
        match self.tabs.iter_mut().find(|tab| tab.is_preview && is_preview) {
            Some(preview) => *preview = tab,
            None => self.tabs.push(tab),
        }
        if !is_preview {
            self.left_view = LeftView::Bones;
        }
        self.show_tab(id);
    }
}

fn identities(document: &Document) -> Vec<Location> {
    document.named.iter().map(Location::identity).collect()
}
