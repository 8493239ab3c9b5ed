//! Reading documents, one job at a time, off the UI thread.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use super::read_ahead::ReadAhead;
use super::{Rig, TabId};
use crate::app::task::{Task, Waker};
use crate::open::batch::open_together;
use crate::open::{Choices, Document, Library, OpenError, Opener};
use crate::rig::Clip;
use crate::store::{Location, Progress};

/// A preview that has taken this long is given up when the next is asked for.
const SLOW_PREVIEW: Duration = Duration::from_millis(200);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Job {
    Open(Vec<Location>),
    OpenAsOne(Vec<Location>),
    /// A file that failed, and may have been mended since.
    Retry(Location),
    /// A file of the folder, for the preview tab.
    Preview(Location),
    /// The user asked, and gets the files as they are.
    Reload(TabId),
    /// A file has changed, and may still be being written.
    Refresh(TabId),
    Change(TabId, Change),
    /// A file of the folder, for the pinned figure.
    Try(TabId, Location),
    Choose(TabId, Box<Choices>),
}

/// Files that join or leave a document.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Change {
    pub added: Vec<Location>,
    pub removed: Vec<Location>,
    /// The clip to play then. Without one, it is the first that was added.
    pub shown: Option<ClipSource>,
}

impl Change {
    pub fn adding(added: Vec<Location>) -> Self {
        Self { added, ..Self::default() }
    }
}

/// What tells a clip in any document that has it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct ClipSource {
    file: Location,
    id: u32,
    name: String,
}

impl ClipSource {
    pub fn of(document: &Document, clip: &Clip) -> Self {
        let file = document.files[clip.file].location.identity();
        Self { file, id: clip.source_id, name: clip.name.clone() }
    }
}

/// What a job needs to know of the window, as that is when the job starts.
pub(super) struct Surroundings {
    /// The job's own tab, or else the active one.
    pub tab: Option<(TabId, Arc<Rig>)>,
    /// Clips that failed for want of a skeleton.
    pub waiting_clips: Vec<Location>,
    pub library: Option<Arc<Library>>,
    /// The file that [`Job::Try`] replaces.
    pub on_trial: Option<Location>,
    /// For new documents.
    pub choices: Choices,
}

/// Something that a job has brought about.
pub(super) enum Loaded {
    New(Rig),
    /// With the clip to play.
    Extended(TabId, Rig, Option<usize>),
    /// This file is now on the pinned figure, and the next replaces it.
    OnTrial(Option<Location>),
    /// Why a motion was opened by itself.
    Unmatched(String),
    Reloaded(TabId, Result<Rig, OpenError>),
    /// There is at least one.
    Failed(Vec<OpenError>),
}

/// What came of one job.
pub(super) struct Finished {
    pub loaded: Vec<Loaded>,
    pub purpose: Purpose,
}

/// What decides which tab the outcome of a job gets.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Purpose {
    #[default]
    Keep,
    Preview,
    Trial,
    Retry,
}

/// What the progress bar shows.
pub(in crate::app) struct LoadStatus<'a> {
    pub file_name: &'a str,
    pub elapsed: Duration,
    /// `None` once only decoding is left.
    pub share_read: Option<f32>,
}

#[derive(Default)]
pub(in crate::app) struct Loader {
    waiting: VecDeque<Job>,
    ahead: ReadAhead<Vec<Loaded>>,
    running: Option<Task<Vec<Loaded>>>,
    /// These two are about `running`.
    file_name: String,
    purpose: Purpose,
}

impl Loader {
    pub(super) fn ask(&mut self, job: Job) {
        // Only the latest file of a folder is still wanted.
        let is_of_folder = |job: &Job| matches!(job, Job::Preview(_) | Job::Try(..));
        if is_of_folder(&job) {
            self.waiting.retain(|waiting| !is_of_folder(waiting));
            if self.purpose == Purpose::Preview {
                self.running.take_if(|task| task.started.elapsed() > SLOW_PREVIEW);
            }
        }
        if !self.waiting.contains(&job) {
            self.waiting.push_back(job);
        }
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some() || !self.waiting.is_empty()
    }

    /// Gives up the job in hand and those that the user has asked for since. Other tabs must still
    /// catch up with their files.
    pub fn cancel(&mut self) {
        self.running = None;
        self.waiting.retain(|job| matches!(job, Job::Refresh(_)));
    }

    pub fn wait(&mut self, most: Duration) {
        if let Some(task) = &mut self.running {
            task.wait(most);
        }
    }

    pub fn status(&self) -> Option<LoadStatus<'_>> {
        let task = self.running.as_ref()?;
        let (elapsed, share_read) = (task.started.elapsed(), task.progress.share());
        Some(LoadStatus { file_name: &self.file_name, elapsed, share_read })
    }

    pub(super) fn take_finished(&mut self) -> Option<Finished> {
        let loaded = Task::finish(&mut self.running)?;
        Some(Finished { loaded, purpose: self.purpose })
    }

    pub(super) fn take_finished_preview(&mut self) -> Option<Finished> {
        if self.purpose == Purpose::Preview { self.take_finished() } else { None }
    }

    /// Reads `files` as previews, for when they are asked for.
    pub(super) fn read_ahead(
        &mut self,
        files: &[&Location],
        library: &Arc<Library>,
        choices: &Choices,
        waker: &Waker,
    ) {
        self.ahead.keep(files, |file| {
            let surroundings = Surroundings {
                tab: None,
                waiting_clips: Vec::new(),
                library: Some(library.clone()),
                on_trial: None,
                choices: choices.clone(),
            };
            let (activity, job) = (format!("Reading {}", file.name()), Job::Preview(file.clone()));
            Task::spawn(waker, activity, move |progress| work(job, &surroundings, progress))
        });
    }

    pub(super) fn forget_files_ahead(&mut self) {
        self.ahead = ReadAhead::default();
    }

    #[cfg(test)]
    pub fn has_read_ahead(&mut self, name: &str) -> bool {
        self.ahead.has_read(name)
    }

    /// `None` while one is running.
    pub(super) fn take_next_job(&mut self) -> Option<Job> {
        if self.running.is_some() { None } else { self.waiting.pop_front() }
    }

    pub(super) fn start(&mut self, job: Job, surroundings: Surroundings, waker: &Waker) {
        let file = match &job {
            Job::Open(files) | Job::OpenAsOne(files) => files.first(),
            Job::Change(_, change) => change.added.first().or(change.removed.first()),
            Job::Retry(file) | Job::Preview(file) | Job::Try(_, file) => Some(file),
            Job::Reload(_) | Job::Refresh(_) | Job::Choose(..) => {
                surroundings.tab.as_ref().map(|(_, rig)| rig.document.main_location())
            }
        };
        self.file_name = file.map(|file| file.name().into_owned()).unwrap_or_default();
        self.purpose = match job {
            Job::Preview(_) => Purpose::Preview,
            Job::Try(..) => Purpose::Trial,
            Job::Retry(_) => Purpose::Retry,
            _ => Purpose::Keep,
        };
        if let Job::Preview(file) = &job
            && let Some(task) = self.ahead.take(file)
        {
            self.running = Some(task);
            return;
        }
        let activity = format!("Reading {}", self.file_name);
        self.running =
            Some(Task::spawn(waker, activity, move |progress| work(job, &surroundings, progress)));
    }
}

fn work(job: Job, surroundings: &Surroundings, progress: &Progress) -> Vec<Loaded> {
    let library = surroundings.library.as_deref();
    let choices = &surroundings.choices;
    let opener =
        Opener { with_mesh: true, choices, progress: Some(progress), library, ..Opener::default() };
    let failed = |error| Loaded::Failed(vec![error]);
    let open_document = surroundings.tab.as_ref().map(|(_, rig)| &rig.document);

    let loaded = match (job, open_document) {
        (Job::Open(files), _) => return open_files(opener, &files, surroundings),
        (Job::Retry(file), _) => return open_files(opener, &[file], surroundings),
        (Job::OpenAsOne(files), _) => {
            opener.open(&files).map(Rig::new).map_or_else(failed, Loaded::New)
        }
        (Job::Preview(file), _) => {
            opener.open(&[file]).map(Rig::new).map_or_else(failed, Loaded::New)
        }
        (Job::Reload(tab), Some(old)) => Loaded::Reloaded(tab, opener.reopen(old).map(Rig::new)),
        (Job::Refresh(tab), Some(old)) => {
            let new = opener.reopen(old).and_then(|new| new.unless_half_written(old));
            Loaded::Reloaded(tab, new.map(Rig::new))
        }
        (Job::Change(tab, change), Some(old)) => {
            changed(opener, tab, old, &change).unwrap_or_else(failed)
        }
        (Job::Try(tab, file), Some(old)) => {
            let removed = Vec::from_iter(surroundings.on_trial.clone());
            // A file that the figure had before it was pinned must stay when the next is tried.
            let is_own = old.named.contains(&file) && !removed.contains(&file);
            let change = Change { added: vec![file.clone()], removed, shown: None };
            match changed(opener, tab, old, &change) {
                Ok(loaded) => return vec![loaded, Loaded::OnTrial((!is_own).then_some(file))],
                Err(error) => failed(error),
            }
        }
        (Job::Choose(tab, choices), Some(old)) => {
            Loaded::Reloaded(tab, opener.reopen_with(old, &old.named, &choices).map(Rig::new))
        }
        // Its tab was closed meanwhile.
        (_, None) => return Vec::new(),
    };
    vec![loaded]
}

fn changed(
    opener: Opener,
    tab: TabId,
    old: &Document,
    change: &Change,
) -> Result<Loaded, OpenError> {
    let document =
        opener.reopen_with(old, &old.named_after(&change.added, &change.removed), &old.choices)?;
    let is_wanted = |clip: &Clip| change.shown == Some(ClipSource::of(&document, clip));
    let shown = document
        .clips
        .iter()
        .position(is_wanted)
        .or_else(|| document.first_clip_from(&change.added));
    Ok(Loaded::Extended(tab, Rig::new(document), shown))
}

fn open_files(opener: Opener, files: &[Location], surroundings: &Surroundings) -> Vec<Loaded> {
    let current = surroundings.tab.as_ref();
    let current_document = current.map(|(_, rig)| &rig.document);
    let batch = open_together(opener, files, current_document, &surroundings.waiting_clips)
        .with_motions_on_character(opener, current_document);

    let mut loaded = Vec::new();
    if let Some((document, &(tab, _))) = batch.extended.zip(current) {
        let shown = document.first_clip_from(files);
        loaded.push(Loaded::Extended(tab, Rig::new(document), shown));
    }
    loaded.extend(batch.opened.into_iter().map(Rig::new).map(Loaded::New));
    loaded.extend(batch.unmatched.into_iter().map(Loaded::Unmatched));
    if !batch.errors.is_empty() {
        loaded.push(Loaded::Failed(batch.errors));
    }
    loaded
}
