//! File dialogs, each on its own thread so that drawing goes on, and what follows their answers.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::{State, TabId};
use crate::app::command::Question;
use crate::app::task::Task;
use crate::formats::export::{WRITERS, Writer};
use crate::formats::registry::{FORMATS, SHARED_EXTENSIONS};
use crate::open::{Replace, save};

pub(super) struct Answer {
    question: Question,
    /// The tab that was active when it was asked.
    tab: Option<TabId>,
    paths: Vec<PathBuf>,
    took: Duration,
}

/// Where a file is to be written.
pub(in crate::app) struct Destination {
    pub path: PathBuf,
    replace: Replace,
}

impl Destination {
    /// The dialog has asked about replacing the name that was typed, and about no other.
    pub fn new(chosen: PathBuf, extension: &str) -> Self {
        match chosen.extension() {
            Some(_) => Self { path: chosen, replace: Replace::Allowed },
            None => Self { path: chosen.with_extension(extension), replace: Replace::Refused },
        }
    }

    /// Gives what to tell the user.
    pub fn save(
        &self,
        write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
    ) -> Result<String, String> {
        let saved = save(&self.path, self.replace, |out| write(out));
        let path = self.path.display();
        saved.map(|()| format!("Saved {path}")).map_err(|error| match error.kind() {
            std::io::ErrorKind::AlreadyExists => {
                format!("{path} exists already; pick it by its full name to replace it")
            }
            _ => format!("{path} cannot be written: {error}"),
        })
    }
}

impl Question {
    fn extension(self) -> Option<&'static str> {
        match self {
            Self::OpenFiles | Self::OpenFolder => None,
            Self::Export(writer) => Some(writer.extension),
            Self::SavePicture => Some("png"),
            Self::SaveFilm => Some("gif"),
        }
    }

    fn ask(self, folder: Option<PathBuf>, stem: &str) -> Vec<PathBuf> {
        let dialog =
            folder.into_iter().fold(rfd::FileDialog::new(), rfd::FileDialog::set_directory);
        if let Some(extension) = self.extension() {
            return dialog
                .set_title("Save")
                .set_file_name(format!("{stem}.{extension}"))
                .save_file()
                .into_iter()
                .collect();
        }
        if self == Self::OpenFolder {
            return dialog.set_title("Open a folder").pick_folder().into_iter().collect();
        }
        // macOS merges the filters into one, which would shut out files with other extensions.
        if cfg!(target_os = "macos") {
            return dialog.set_title("Open").pick_files().unwrap_or_default();
        }
        let known = FORMATS.iter().flat_map(|format| format.extensions).chain(SHARED_EXTENSIONS);
        let cases = known.flat_map(|extension| [extension.to_string(), extension.to_uppercase()]);
        let extensions = Vec::from_iter(std::collections::BTreeSet::from_iter(cases));
        dialog
            .set_title("Open")
            .add_filter("Skeletons and clips", &extensions)
            .add_filter("All files", &["*"])
            .pick_files()
            .unwrap_or_default()
    }
}

impl State {
    pub(super) fn ask(&mut self, question: Question) {
        if self.dialog.is_some() {
            return;
        }
        let input = self.active().map(|tab| tab.document().main_input());
        let latest = self.settings.recent.first().and_then(|paths| paths[0].parent());
        let folder = input
            .and_then(|input| input.folder())
            .or(latest)
            .filter(|folder| folder.is_dir())
            .and_then(|folder| std::path::absolute(folder).ok());
        let (stem, tab) =
            (input.map(|input| input.stem().into_owned()).unwrap_or_default(), self.active);
        self.dialog = Some(Task::spawn(&self.waker, move |_| {
            let started = Instant::now();
            Answer { question, tab, paths: question.ask(folder, &stem), took: started.elapsed() }
        }));
    }

    pub(super) fn poll_dialog(&mut self) {
        let Some(Answer { question, tab, mut paths, took }) = Task::finish(&mut self.dialog) else {
            return;
        };
        // rfd cannot tell a missing dialog from a cancelled one, but no one cancels this fast.
        if paths.is_empty() && took < Duration::from_millis(150) {
            self.tell(Err("No file dialog could be shown: install zenity or xdg-desktop-portal, or drop files on the window".to_owned()));
        }
        let Some(extension) = question.extension() else { return self.open(paths) };
        let Some((tab, destination)) =
            tab.zip(paths.pop().map(|path| Destination::new(path, extension)))
        else {
            return;
        };
        match question {
            Question::Export(asked) => {
                // A name that ends like another format's means that format, as with `convert`.
                let typed = destination.path.extension().unwrap_or_default();
                let named = [asked]
                    .into_iter()
                    .chain(WRITERS)
                    .find(|writer| typed.eq_ignore_ascii_case(writer.extension));
                self.export(tab, named.unwrap_or(asked), destination)
            }
            _ => self.picture_wanted = Some((tab, question, destination)),
        }
    }

    pub fn export(&mut self, tab: TabId, writer: Writer, destination: Destination) {
        let Some(tab) = self.tab(tab) else { return };
        let (rig, space) = (tab.rig.clone(), (!self.exports_raw).then_some(tab.space));
        let name = Path::new(&destination.path)
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        self.writes.push(Some(Task::spawn(&self.waker, move |_| {
            let written = writer
                .write(rig.document.source(space))
                .map_err(|fault| format!("{name} cannot be written: {fault}"))?;
            let saved = destination.save(|out| out.write_all(&written.bytes))?;
            Ok(written
                .changes
                .iter()
                .take(8)
                .fold(saved, |text, change| format!("{text}\n• {change}")))
        })));
    }
}
