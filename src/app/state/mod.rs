//! What the window has open, and how commands change it. Nothing here paints.

mod comparison;
mod dialogs;
mod dispatch;
mod folder;
mod loading;
mod playback;
mod rig;
mod tab;
mod tab_commands;
mod time_axis;
mod tree;

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Instant;

pub(super) use dialogs::Destination;
pub(super) use folder::Folder;
pub(super) use playback::{Extent, LoopMode, Playback};
pub(super) use rig::Rig;
pub(super) use tab::{Focus, Framing, Tab, TabId};
pub(super) use time_axis::{TimeAxis, TimeWindow, round_step};
pub(super) use tree::Tree;

use super::command::Question;
use super::settings::Settings;
use super::task::{Task, Waker};
use crate::open::{Input, OpenError, Watcher};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum BottomView {
    #[default]
    Keys,
    Curves,
    Bytes,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum SideView {
    #[default]
    Inspector,
    Findings,
    Compare,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum LeftView {
    #[default]
    Bones,
    Files,
}

/// A passing message: good news, or bad.
pub(super) struct Notice {
    pub text: Result<String, String>,
    pub since: Instant,
}

/// A channel that can be made by default.
struct Channel<T>(mpsc::Sender<T>, mpsc::Receiver<T>);

impl<T> Default for Channel<T> {
    fn default() -> Self {
        let (sender, receiver) = mpsc::channel();
        Self(sender, receiver)
    }
}

#[derive(Default)]
pub(super) struct State {
    pub settings: Settings,
    pub waker: Waker,
    pub tabs: Vec<Tab>,
    pub active: Option<TabId>,
    pub folder: Option<Folder>,
    pub loader: loading::Loader,
    /// The file that last failed to open.
    pub failure: Option<OpenError>,
    /// Counts the failures, so that a file that fails again is read again.
    pub failures: u64,
    pub shows_failed_bytes: bool,
    pub notice: Option<Notice>,
    pub bottom_view: BottomView,
    pub side_view: SideView,
    pub left_view: LeftView,
    pub shows_help: bool,
    pub exports_raw: bool,
    /// For the part of the window that has OpenGL.
    pub picture_wanted: Option<(TabId, Question, Destination)>,
    /// Files being written. Each gives what to tell the user.
    pub writes: Vec<Option<Task<Result<String, String>>>>,
    dialog: Option<Task<dialogs::Answer>>,
    watcher: Option<notify::Result<Watcher>>,
    changes: Channel<HashSet<PathBuf>>,
    compared: Option<comparison::Compared>,
    tabs_made: u64,
}

impl State {
    pub fn new(settings: Settings) -> Self {
        Self { settings, ..Self::default() }
    }

    pub fn tab(&self, id: TabId) -> Option<&Tab> {
        self.tabs.iter().find(|tab| tab.id == id)
    }

    pub fn tab_mut(&mut self, id: TabId) -> Option<&mut Tab> {
        self.tabs.iter_mut().find(|tab| tab.id == id)
    }

    pub fn active(&self) -> Option<&Tab> {
        self.tab(self.active?)
    }

    pub fn active_mut(&mut self) -> Option<&mut Tab> {
        self.tab_mut(self.active?)
    }

    pub fn title(&self) -> String {
        self.active().map_or("Bonescope".to_owned(), |tab| format!("{} — Bonescope", tab.name()))
    }

    pub fn tell(&mut self, text: Result<String, String>) {
        self.notice = Some(Notice { text, since: Instant::now() });
    }

    /// Files are opened together, and a folder becomes the file list.
    pub fn open(&mut self, paths: Vec<PathBuf>) {
        let (folders, files): (Vec<PathBuf>, Vec<PathBuf>) =
            paths.into_iter().partition(|path| path.is_dir());
        if let Some(root) = folders.first() {
            self.folder = Some(Folder::open(root, &self.waker));
            self.left_view = LeftView::Files;
            self.settings.remember([root].into_iter());
        }
        if folders.len() > 1 {
            self.tell(Err("One folder is listed at a time; the first was taken".to_owned()));
        }
        if !files.is_empty() {
            self.loader.ask(loading::Job::Open(files.into_iter().map(Input::file).collect()));
        }
    }

    /// Takes in what other threads have finished, and starts what is waiting.
    pub fn poll(&mut self) {
        self.poll_dialog();
        self.poll_changes();
        if let Some(folder) = &mut self.folder {
            folder.poll();
            if folder.current.is_none()
                && !folder.entries.is_empty()
                && self.tabs.iter().all(|tab| tab.is_preview)
                && !self.loader.is_busy()
            {
                self.show_file(0);
            }
        }
        self.poll_loading();
        for result in self.writes.iter_mut().filter_map(Task::finish).collect::<Vec<_>>() {
            self.tell(result);
        }
        self.writes.retain(Option::is_some);
    }

    /// Moves the active document's clock, and poses it.
    pub fn tick(&mut self, now_secs: f64) {
        if let Some(tab) = self.active_mut() {
            tab.playback.tick(now_secs);
            tab.update_pose();
        }
        self.update_comparison();
    }
}

/// Every word of `search` must occur. Both are in lower case.
fn matches_search(text: &str, search: &str) -> bool {
    search.split_whitespace().all(|word| text.contains(word))
}
