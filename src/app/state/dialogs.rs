//! File dialogs, each on its own thread so that drawing goes on.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::jobs::{Change, Job};
use super::{State, TabId};
use crate::app::command::Question;
use crate::app::task::Task;
use crate::formats::registry;
use crate::store::{ArchiveKind, Location};

/// rfd cannot tell a missing dialog from a cancelled one, but no one cancels this fast.
const QUICKEST_CANCEL: Duration = Duration::from_millis(150);

pub(super) struct Answer {
    question: Question,
    /// The tab that was active when it was asked.
    tab: Option<TabId>,
    paths: Vec<PathBuf>,
    took: Duration,
}

impl State {
    pub(super) fn ask(&mut self, question: Question) {
        if self.dialog.is_some() {
            return;
        }
        let (folder, tab) = (self.starting_folder(), self.active);
        let name = question.extension().map(|extension| self.suggested_name(extension));
        self.dialog = Some(Task::spawn(&self.waker, "The file dialog", move |_| {
            let started = Instant::now();
            let paths = show_dialog(question, folder.as_deref(), name);
            Answer { question, tab, paths, took: started.elapsed() }
        }));
    }

    /// That of the open file, or else of the last one that was open. It is never in an archive.
    fn starting_folder(&self) -> Option<PathBuf> {
        let open = self.active().map(|tab| tab.document().main_location());
        let latest = self.settings.recent.first().map(|files| &files[0]);
        let file = open.into_iter().chain(latest).find(|file| file.disk_path().is_some())?;
        let folder = file.outer_folder().absolute();
        folder.is_folder().then(|| folder.path().to_owned())
    }

    /// The open file's name with another extension, but never its very name.
    fn suggested_name(&self, extension: &str) -> String {
        let Some(tab) = self.active() else { return String::new() };
        let file = tab.document().main_location();
        let suffix = if file.extension().eq_ignore_ascii_case(extension) { "-export" } else { "" };
        format!("{}{suffix}.{extension}", file.stem())
    }

    pub(super) fn poll_dialog(&mut self) {
        let Some(Answer { question, tab, mut paths, took }) = Task::finish(&mut self.dialog) else {
            return;
        };
        if paths.is_empty() && took < QUICKEST_CANCEL {
            let advice = "install zenity or xdg-desktop-portal, or drop files on the window";
            self.tell(Err(format!("No file dialog could be shown: {advice}")));
        }
        let files: Vec<Location> = paths.iter().map(Location::on_disk).collect();
        match (question, tab, paths.pop()) {
            (Question::OpenFiles | Question::OpenFolder, ..) => self.open(files),
            (Question::OpenMotion, Some(tab), Some(_)) => {
                self.loader.ask(Job::Change(tab, Change::adding(files)))
            }
            (Question::OpenBoneMap, Some(tab), Some(_)) => self.load_bone_map(tab, &files[0]),
            (_, Some(tab), Some(path)) => self.save_as(tab, question, path),
            _ => {}
        }
    }
}

/// With a `name` to suggest, it is a dialog for saving.
fn show_dialog(question: Question, folder: Option<&Path>, name: Option<String>) -> Vec<PathBuf> {
    let mut dialog = rfd::FileDialog::new();
    if let Some(folder) = folder {
        dialog = dialog.set_directory(folder);
    }
    if let Some(name) = name {
        return Vec::from_iter(dialog.set_title("Save").set_file_name(name).save_file());
    }
    if question == Question::OpenFolder {
        return Vec::from_iter(dialog.set_title("Open a folder").pick_folder());
    }
    if question == Question::OpenBoneMap {
        return Vec::from_iter(
            dialog.set_title("Open a bone map").add_filter("JSON", &["json"]).pick_file(),
        );
    }
    // macOS merges the filters into one, which would shut out files with other extensions.
    if !cfg!(target_os = "macos") {
        dialog = dialog.add_filter("Skeletons, clips and archives", &extensions_in_both_cases());
        dialog = dialog.add_filter("All files", &["*"]);
    }
    dialog.set_title("Open").pick_files().unwrap_or_default()
}

fn extensions_in_both_cases() -> Vec<String> {
    let mut both = BTreeSet::new();
    for extension in registry::read_extensions().into_iter().chain(ArchiveKind::EXTENSIONS) {
        both.extend([extension.to_owned(), extension.to_uppercase()]);
    }
    Vec::from_iter(both)
}
