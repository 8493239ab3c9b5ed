//! Giving the loader its jobs, and taking in what comes of them.

use std::sync::Arc;

use super::jobs::{Job, Loaded, Surroundings};
use super::loader::{Finished, Purpose};
use super::{Framing, LeftView, Rig, State, Tab, TabId};
use crate::app::task::Task;
use crate::open::{Choices, Document, OpenError, clips_near};
use crate::rig::{Code, counted};
use crate::store::Location;

impl State {
    pub(super) fn poll_loading(&mut self) {
        if let Some(finished) = self.loader.take_finished() {
            self.finish(finished);
        }
        if let Some(job) = self.loader.take_next_job() {
            let surroundings = self.surroundings_of(&job);
            self.loader.start(job, surroundings, &self.waker);
            // A file that was read ahead is shown in this very frame.
            if let Some(finished) = self.loader.take_finished_preview() {
                self.finish(finished);
            }
        }
        for tab in &mut self.tabs {
            if let Some(found) = Task::finish(&mut tab.nearby_search) {
                tab.nearby_clips = found;
                tab.refresh_clip_rows();
            }
        }
    }

    /// Reads a tab's files again, in another way.
    pub(super) fn choose(&mut self, id: TabId, choices: Choices) {
        if let Some(tab) = self.tab_mut(id) {
            tab.choices = choices;
            self.loader.ask(Job::Reload(id));
        }
    }

    pub(super) fn cancel_loading(&mut self) {
        if self.loader.is_refreshing() {
            self.tell(Err(
                "A changed file was not read, so its tab is out of date; Reload reads it"
                    .to_owned(),
            ));
        }
        self.loader.cancel();
    }

    fn finish(&mut self, Finished { loaded, purpose }: Finished) {
        if matches!(purpose, Purpose::Preview | Purpose::Trial) {
            self.failures.retain(|failed| !failed.is_preview);
        }
        let has_opened =
            loaded.iter().any(|loaded| matches!(loaded, Loaded::New(_) | Loaded::Extended(..)));
        for loaded in loaded {
            match loaded {
                Loaded::New(rig) => self.add_tab(rig, purpose == Purpose::Preview),
                Loaded::Extended(id, rig, clip) => self.extend_tab(id, rig, clip),
                Loaded::OnTrial(file) => self.on_trial = file,
                Loaded::Unmatched(why) => self.tell(Ok(why)),
                Loaded::Reloaded(id, result) => self.take_in_reload(id, result),
                Loaded::Failed(errors) => self.take_in_failures(errors, purpose, has_opened),
            }
        }
        if self.front_tab().is_none()
            && let Some(id) = self.last_active.or(self.tab_ids().last().copied())
        {
            self.show_tab(id);
        }
        if let Some(folder) = &mut self.folder {
            folder.has_new_preview = true;
            folder.recheck_current();
        }
        self.watch_open_files();
    }

    fn surroundings_of(&self, job: &Job) -> Surroundings {
        let own_tab = match *job {
            Job::Reload(id) | Job::Refresh(id) | Job::Change(id, _) | Job::Try(id, _) => Some(id),
            Job::Open(_) | Job::OpenAsOne(_) | Job::Retry(_) | Job::Preview(_) => None,
        };
        let tab = own_tab.or(self.last_active).and_then(|id| self.tab(id));
        let own_choices = own_tab.and(tab).map(|tab| &tab.choices);
        let lacks_skeleton = |error: &&OpenError| {
            matches!(
                error.finding.code,
                Code::NoSkeleton | Code::SeveralSkeletons | Code::DoesNotFit
            )
        };
        let waiting = self.failures.iter().map(|failed| &failed.error).filter(lacks_skeleton);
        let library = self.folder.as_ref().map(|folder| folder.library.clone());
        if let Some(library) = &library {
            library.expire();
        }
        Surroundings {
            tab: tab.map(|tab| (tab.id, tab.rig.clone())),
            waiting_clips: waiting.map(|error| error.location.clone()).collect(),
            library,
            on_trial: self.on_trial.clone(),
            choices: own_choices.unwrap_or(&self.first_choices).clone(),
        }
    }

    fn take_in_reload(&mut self, id: TabId, result: Result<Rig, OpenError>) {
        let Some(tab) = self.tab_mut(id) else { return };
        match result {
            Ok(rig) => tab.replace_rig(rig),
            Err(error) => {
                tab.reload_error = Some(error);
                tab.revision += 1;
            }
        }
    }

    /// `has_opened` says that other files of the same job did open. Those stay in front.
    fn take_in_failures(&mut self, errors: Vec<OpenError>, purpose: Purpose, has_opened: bool) {
        let is_preview = matches!(purpose, Purpose::Preview | Purpose::Trial);
        let ids: Vec<TabId> =
            errors.into_iter().map(|error| self.add_failure(error, is_preview)).collect();
        if purpose == Purpose::Retry {
            return;
        }
        // A double click keeps a file that the first click had only previewed.
        for failed in self.failures.iter_mut().filter(|failed| ids.contains(&failed.id)) {
            failed.is_preview &= is_preview;
        }
        if has_opened {
            let files = counted(ids.len(), "file");
            return self
                .tell(Err(format!("{files} cannot be opened. Each has a tab that tells why.")));
        }
        self.show_tab(ids[0]);
        // The failed file takes the place of the one that was flipped past.
        if purpose == Purpose::Preview
            && let Some(flipped_past) = self.tabs.iter().find(|tab| tab.is_preview)
        {
            self.close_tab(flipped_past.id);
        }
    }

    /// Takes in a tab's document with other files, and plays `clip`.
    fn extend_tab(&mut self, id: TabId, rig: Rig, clip: Option<usize>) {
        self.close_mended_failures(&rig.document);
        if self.active.is_none() {
            self.show_tab(id);
        }
        if self.pinned != Some(id) {
            self.settings.remember(&rig.document.named);
        }
        let Some(tab) = self.tab_mut(id) else { return };
        // Materials that were dropped have chosen themselves.
        tab.choices.mesh = rig.document.choices.mesh.clone();
        tab.replace_rig(rig);
        tab.lost_place = None;
        if clip.is_some() {
            tab.clip = None;
            tab.show_clip(clip);
            tab.playback.play();
            tab.framing = Some(Framing::WholeClip);
        }
        self.retarget_for_new_space(Some(id));
    }

    fn add_tab(&mut self, rig: Rig, is_preview: bool) {
        self.close_mended_failures(&rig.document);
        if !is_preview {
            self.settings.remember(&rig.document.named);
        }

        let wanted = identities(&rig.document);
        if let Some(tab) = self.tabs.iter_mut().find(|tab| identities(tab.document()) == wanted) {
            if tab.choices == rig.document.choices {
                tab.replace_rig(rig);
            } else {
                self.loader.ask(Job::Reload(tab.id));
            }
            tab.is_preview &= is_preview;
            let id = tab.id;
            return self.show_tab(id);
        }

        let (id, rig) = (self.new_tab_id(), Arc::new(rig));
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
