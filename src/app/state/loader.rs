//! Reading documents, one job at a time, off the UI thread.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use super::jobs::{Job, Loaded, Surroundings, work};
use super::read_ahead::ReadAhead;
use crate::app::task::{Task, Waker};
use crate::open::{Choices, Library};
use crate::store::Location;

/// A preview that has taken this long is given up when the next is asked for.
const SLOW_PREVIEW: Duration = Duration::from_millis(200);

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
    Refresh,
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

    /// Whether the job in hand is to catch up with a changed file.
    pub(super) fn is_refreshing(&self) -> bool {
        self.running.is_some() && self.purpose == Purpose::Refresh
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
            Job::Reload(_) | Job::Refresh(_) => {
                surroundings.tab.as_ref().map(|(_, rig)| rig.document.main_location())
            }
        };
        self.file_name = file.map(|file| file.name().into_owned()).unwrap_or_default();
        self.purpose = match job {
            Job::Preview(_) => Purpose::Preview,
            Job::Try(..) => Purpose::Trial,
            Job::Retry(_) => Purpose::Retry,
            Job::Refresh(_) => Purpose::Refresh,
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
