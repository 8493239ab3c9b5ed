//! Reading documents, one job at a time, off the UI thread.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::{BottomView, LeftView, Rig, State, Tab, TabId};
use crate::app::task::Task;
use crate::open::batch::{self, open_together};
use crate::open::{Input, OpenError, Opener, Watcher, clips_near};
use crate::rig::Code;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Job {
    Open(Vec<Input>),
    /// A file of the folder, for the preview tab.
    Preview(Input),
    Reload(TabId),
    AddClip(TabId, Input),
}

enum Outcome {
    New(Rig),
    Extended(TabId, Rig),
    Reloaded(TabId, Result<Rig, OpenError>),
    Failed(OpenError),
}

#[derive(Default)]
pub(in crate::app) struct Loader {
    waiting: VecDeque<Job>,
    running: Option<Task<Vec<Outcome>>>,
    /// The job of `running`, and the file to name while it lasts.
    job: Option<(Job, String)>,
}

impl Loader {
    pub(super) fn ask(&mut self, job: Job) {
        // Only the latest file of a folder is still wanted.
        if matches!(job, Job::Preview(_)) {
            self.waiting.retain(|waiting| !matches!(waiting, Job::Preview(_)));
            let is_slow = self
                .running
                .as_ref()
                .is_some_and(|task| task.started.elapsed() > Duration::from_millis(200));
            if is_slow && matches!(self.job, Some((Job::Preview(_), _))) {
                self.running = None;
            }
        }
        if !self.waiting.contains(&job) {
            self.waiting.push_back(job);
        }
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some() || !self.waiting.is_empty()
    }

    pub fn cancel(&mut self) {
        *self = Self::default();
    }

    pub fn wait(&mut self, most: Duration) {
        self.running.iter_mut().for_each(|task| task.wait(most));
    }

    /// The file being read, how long that has taken, and how far it is.
    pub fn status(&self) -> Option<(&str, Duration, Option<f32>)> {
        let (task, (_, name)) = self.running.as_ref().zip(self.job.as_ref())?;
        Some((name, task.started.elapsed(), task.progress.share()))
    }
}

impl State {
    pub(super) fn poll_loading(&mut self) {
        if let Some(outcomes) = Task::finish(&mut self.loader.running) {
            let is_preview = matches!(self.loader.job.take(), Some((Job::Preview(_), _)));
            outcomes.into_iter().for_each(|outcome| self.take_in(outcome, is_preview));
            self.watch_open_files();
        }
        while self.loader.running.is_none()
            && let Some(job) = self.loader.waiting.pop_front()
        {
            self.start(job);
        }
        for tab in &mut self.tabs {
            if let Some(found) = Task::finish(&mut tab.nearby_search) {
                tab.nearby_clips = found;
            }
        }
    }

    fn start(&mut self, job: Job) {
        let tab = match job {
            Job::Reload(id) | Job::AddClip(id, _) => self.tab(id),
            _ => self.active(),
        };
        let current = tab.map(|tab| (tab.id, tab.rig.clone()));
        let name = match (&job, tab) {
            (Job::Open(inputs), _) => {
                inputs.first().map(|input| input.name().into_owned()).unwrap_or_default()
            }
            (Job::Preview(input) | Job::AddClip(_, input), _) => input.name().into_owned(),
            (Job::Reload(_), tab) => tab.map(Tab::name).unwrap_or_default(),
        };
        let lacks_skeleton = |error: &&OpenError| {
            matches!(
                error.finding.code,
                Code::NoSkeleton | Code::SeveralSkeletons | Code::DoesNotFit
            )
        };
        let waiting = self.failure.as_ref().filter(lacks_skeleton).map(|error| error.input.clone());
        let library = self
            .folder
            .as_ref()
            .filter(|_| matches!(job, Job::Preview(_)))
            .map(|folder| folder.library.clone());
        self.loader.job = Some((job.clone(), name));
        self.loader.running = Some(Task::spawn(&self.waker, move |progress| {
            let opener =
                Opener { with_mesh: true, progress: Some(progress), library: library.as_deref() };
            work(job, opener, current, waiting)
        }));
    }

    fn take_in(&mut self, outcome: Outcome, is_preview: bool) {
        match outcome {
            Outcome::New(rig) => self.add_tab(rig, is_preview),
            Outcome::Extended(id, rig) => {
                self.set_failure(None);
                self.settings.remember(rig.document.inputs.iter().filter_map(Input::on_disk));
                let Some(tab) = self.tab_mut(id) else { return };
                let added = rig
                    .document
                    .files
                    .iter()
                    .rposition(|file| Some(&file.input) == rig.document.inputs.last());
                let clip = rig.document.clips.iter().position(|clip| Some(clip.file) == added);
                tab.nearby_clips.retain(|path| {
                    !rig.document
                        .dependencies
                        .iter()
                        .any(|open| Watcher::identity(open) == *path || open == path)
                });
                tab.replace_rig(rig);
                if clip.is_some() {
                    tab.clip = None;
                    tab.show_clip(clip);
                    tab.playback.play();
                }
            }
            Outcome::Reloaded(id, result) => match (self.tab_mut(id), result) {
                (Some(tab), Ok(rig)) => tab.replace_rig(rig),
                (Some(tab), Err(error)) => {
                    (tab.reload_error, tab.revision) = (Some(error), tab.revision + 1)
                }
                (None, _) => {}
            },
            Outcome::Failed(error) => {
                if is_preview {
                    // The last file's picture under this file's name would mislead.
                    self.tabs.retain(|tab| !tab.is_preview);
                    self.active = None;
                }
                self.set_failure(Some(error));
            }
        }
    }

    pub(super) fn set_failure(&mut self, failure: Option<OpenError>) {
        self.failures += u64::from(failure.is_some());
        self.failure = failure;
        self.shows_failed_bytes =
            self.failure.as_ref().is_some_and(|error| error.finding.span.is_some());
    }

    /// The view that the bottom panel shows: a failed file's bytes come before the chosen one.
    pub fn shown_bottom_view(&self) -> BottomView {
        if self.shows_failed_bytes { BottomView::Bytes } else { self.bottom_view }
    }

    fn add_tab(&mut self, rig: Rig, is_preview: bool) {
        self.set_failure(None);
        if !is_preview {
            self.settings.remember(rig.document.inputs.iter().filter_map(Input::on_disk));
        }
        let identities = |inputs: &[Input]| {
            inputs
                .iter()
                .map(|input| input.on_disk().map_or(input.path().to_owned(), Watcher::identity))
                .collect::<Vec<PathBuf>>()
        };
        let wanted = identities(&rig.document.inputs);
        if let Some(tab) =
            self.tabs.iter_mut().find(|tab| identities(&tab.document().inputs) == wanted)
        {
            tab.replace_rig(rig);
            tab.is_preview &= is_preview;
            let id = tab.id;
            return self.show_tab(id);
        }
        self.tabs_made += 1;
        let mut tab = Tab::new(TabId(self.tabs_made), Arc::new(rig));
        let rig = tab.rig.clone();
        (tab.is_preview, tab.nearby_search) = (
            is_preview,
            Some(Task::spawn(&self.waker, move |progress| clips_near(&rig.document, progress))),
        );
        let id = tab.id;
        match self.tabs.iter_mut().find(|tab| tab.is_preview && is_preview) {
            Some(preview) => *preview = tab,
            None => self.tabs.push(tab),
        }
        if !is_preview {
            self.left_view = LeftView::Bones;
        }
        self.show_tab(id);
    }

    pub(super) fn watch_open_files(&mut self) {
        let open = self.tabs.iter().flat_map(Tab::dependencies);
        let files: std::collections::HashSet<PathBuf> = open
            .chain(self.failure.iter().flat_map(OpenError::dependencies))
            .map(Watcher::identity)
            .collect();
        if self.watcher.is_none() && !files.is_empty() {
            let (sender, waker) = (self.changes.0.clone(), self.waker.clone());
            let on_change = move |paths| {
                _ = sender.send(paths);
                waker.wake();
            };
            self.watcher = Some(Watcher::new(on_change));
        }
        let complaint = match &mut self.watcher {
            Some(Ok(watcher)) => watcher.watch(files).err().map(|error| error.to_string()),
            Some(Err(error)) => Some(error.to_string()),
            None => None,
        };
        if let Some(complaint) = complaint {
            self.tell(Err(format!("Changes on disk will not be noticed: {complaint}")));
        }
    }

    pub(super) fn poll_changes(&mut self) {
        for changed in self.changes.1.try_iter() {
            let has_changed = |path: &std::path::Path| changed.contains(&Watcher::identity(path));
            for tab in self.tabs.iter().filter(|tab| tab.dependencies().any(has_changed)) {
                self.loader.ask(Job::Reload(tab.id));
            }
            // Someone who is mending an exporter wants to see the next attempt too.
            if let Some(error) =
                self.failure.as_ref().filter(|error| error.dependencies().any(has_changed))
            {
                self.loader.ask(Job::Open(vec![error.input.clone()]));
            }
        }
    }
}

fn work(
    job: Job,
    opener: Opener,
    current: Option<(TabId, Arc<Rig>)>,
    waiting: Option<Input>,
) -> Vec<Outcome> {
    let reopen = |rig: &Rig, more: Option<Input>| opener.reopen(&rig.document, more).map(Rig::new);
    match (job, current) {
        (Job::Open(inputs), current) => {
            let outcomes = open_together(
                opener,
                &inputs,
                current.as_ref().map(|(_, rig)| &rig.document),
                waiting.as_ref(),
            );
            let prepare = |outcome| match (outcome, &current) {
                (batch::Outcome::Extended(document), Some((id, _))) => {
                    Outcome::Extended(*id, Rig::new(document))
                }
                (batch::Outcome::New(document) | batch::Outcome::Extended(document), _) => {
                    Outcome::New(Rig::new(document))
                }
                (batch::Outcome::Failed(error), _) => Outcome::Failed(error),
            };
            outcomes.into_iter().map(prepare).collect()
        }
        (Job::Preview(input), _) => {
            vec![opener.open(&[input]).map(Rig::new).map_or_else(Outcome::Failed, Outcome::New)]
        }
        (Job::Reload(id), Some((_, rig))) => vec![Outcome::Reloaded(id, reopen(&rig, None))],
        (Job::AddClip(id, input), Some((_, rig))) => vec![
            reopen(&rig, Some(input))
                .map_or_else(Outcome::Failed, |rig| Outcome::Extended(id, rig)),
        ],
        // Its tab was closed meanwhile.
        (_, None) => Vec::new(),
    }
}
