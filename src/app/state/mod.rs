//! What the window has open, and how commands change it. Nothing here paints.

mod browsing;
mod carry_over;
mod clip_rows;
mod comparison;
mod dialogs;
mod dispatch;
mod export_dialog;
mod failures;
mod file_facts;
mod file_query;
mod floor;
mod folder;
mod folder_scan;
mod footwork;
mod jobs;
mod lending;
mod loader;
mod loading;
mod measured;
mod name_prefix;
mod playback;
mod read_ahead;
mod rig;
mod saving;
mod search;
mod source_rig;
mod tab;
mod tab_commands;
mod tab_list;
mod takes;
mod time_axis;
mod tree;
mod watching;

use std::time::Instant;

pub(super) use export_dialog::ExportDialog;
pub(super) use file_facts::{FileFacts, Health};
pub(super) use file_query::{FileFilter, FileOrder, FindingsFilter, Limits, SortKey};
pub(super) use folder::Folder;
pub(super) use folder_scan::Entry;
pub(super) use playback::{Extent, Playback};
pub(super) use rig::Rig;
pub(super) use saving::PictureOrder;
pub(super) use search::matches_search;
pub(super) use tab::{ClipRow, Focus, Framing, Tab};
pub(super) use takes::{MotionComparison, PairedTakes};
pub(super) use time_axis::{TimeAxis, VisibleTimes, round_step};
pub(super) use tree::Tree;

pub(super) use super::command::{BottomView, LoopMode, SideView, TabId};
use super::settings::Settings;
use super::task::{Task, Waker};
use crate::formats::export::Writer;
use crate::open::Choices;
use crate::store::Location;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum LeftView {
    #[default]
    Bones,
    Files,
}

/// A passing message: good news, or bad.
pub(super) struct Notice {
    pub text: Result<String, String>,
    /// When its time began to run. That waits until the user can see it.
    pub since: Option<Instant>,
}

#[derive(Default)]
pub(super) struct State {
    pub settings: Settings,
    /// What the command line asked for. Each new document starts with these.
    pub first_choices: Choices,
    pub waker: Waker,
    pub tabs: Vec<Tab>,
    pub active: Option<TabId>,
    pub folder: Option<Folder>,
    pub loader: loader::Loader,
    pub failures: Vec<failures::FailedTab>,
    shown_failure: Option<TabId>,
    /// The document that is active, or was before a failed file came in front of it.
    last_active: Option<TabId>,
    /// Counts the changes to `failures`, so that a file that fails again is read again.
    pub failure_revision: u64,
    pub notice: Option<Notice>,
    pub bottom_view: BottomView,
    pub side_view: SideView,
    pub left_view: LeftView,
    /// Whether the right panel is open. Until that is decided, it goes by the window's width.
    pub shows_side_panel: Option<bool>,
    pub is_window_narrow: bool,
    pub export_dialog: Option<ExportDialog>,
    /// The export dialog starts with it.
    last_writer: Option<Writer>,
    pub shows_source: bool,
    pub floor_marks: footwork::FloorMarks,
    /// The figure on which the files of the folder play.
    pub pinned: Option<TabId>,
    /// The file of the folder that was last put on it, and which the next replaces.
    on_trial: Option<Location>,
    pub picture_order: Option<PictureOrder>,
    /// Files being written. Each gives what to tell the user.
    pub writes: Vec<Option<Task<Result<String, String>>>>,
    dialog: Option<Task<dialogs::Answer>>,
    watching: Option<watching::Watching>,
    compared: Option<comparison::Compared>,
    /// The file for which a passphrase was last given.
    unlocking: Option<Location>,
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
        match (self.active(), self.failed_tab()) {
            (Some(tab), _) => format!("{} — Bonescope", tab.name()),
            (_, Some(failed)) => format!("{} (not opened) — Bonescope", failed.name()),
            _ => "Bonescope".to_owned(),
        }
    }

    pub fn is_side_panel_open(&self) -> bool {
        self.shows_side_panel.unwrap_or(!self.is_window_narrow)
    }

    pub fn tell(&mut self, text: Result<String, String>) {
        self.notice = Some(Notice { text, since: None });
    }

    /// Files are opened together, and a folder or an archive becomes the file list.
    pub fn open(&mut self, locations: Vec<Location>) {
        let (folders, files): (Vec<Location>, Vec<Location>) =
            locations.into_iter().partition(browsing::is_browsed);
        if let Some(root) = folders.first() {
            self.browse(root);
        }
        if folders.len() > 1 {
            self.tell(Err(
                "One folder or archive is listed at a time; the first was taken".to_owned()
            ));
        }
        if !files.is_empty() {
            if let Some(folder) = &mut self.folder {
                folder.opens_first_file = false;
            }
            self.loader.ask(jobs::Job::Open(files));
        }
    }

    fn open_as_one(&mut self, locations: Vec<Location>) {
        if locations.iter().any(browsing::is_browsed) {
            self.open(locations);
        } else {
            self.loader.ask(jobs::Job::OpenAsOne(locations));
        }
    }

    /// Takes in what other threads have finished, and starts what is waiting.
    pub fn poll(&mut self) {
        self.poll_dialog();
        self.poll_changes();
        self.poll_folder();
        self.poll_loading();
        self.poll_export_dialog();
        for result in self.writes.iter_mut().filter_map(Task::finish).collect::<Vec<_>>() {
            self.tell(result);
        }
        self.writes.retain(Option::is_some);
        let crashes = self.waker.take_crashes();
        if !crashes.is_empty() {
            self.tell(Err(crashes.join("\n")));
        }
    }

    /// Moves the active document's clock, and poses it.
    pub fn tick(&mut self, now_secs: f64) {
        let waker = self.waker.clone();
        if let Some(tab) = self.active_mut() {
            tab.playback.tick(now_secs);
            tab.update_pose();
            tab.update_footwork(&waker);
        }
        self.update_comparison();
        // The panel stays once it has opened, or the viewport would jump with each selection.
        if self.is_window_narrow && self.active().is_some_and(|tab| !tab.selection.is_empty()) {
            self.shows_side_panel.get_or_insert(true);
        }
    }
}
