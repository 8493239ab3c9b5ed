//! What follows the answer of a dialog for saving.

use std::io::{self, Write};
use std::path::PathBuf;

use super::{State, TabId};
use crate::app::command::Question;
use crate::app::task::Task;
use crate::formats::export::Writer;
use crate::open::bone_map_text;
use crate::open::export::{PictureFormat, check_bone_map_name, writer_for};
use crate::store::{Location, Replace, save};

/// More of an export's changes than this are only counted.
const MOST_CHANGES_TOLD: usize = 8;

/// Where a file is to be written.
pub(in crate::app) struct Destination {
    path: PathBuf,
    replace: Replace,
}

/// A picture to be saved, for the part of the window that has OpenGL.
pub(in crate::app) struct PictureOrder {
    pub tab: TabId,
    pub format: PictureFormat,
    pub destination: Destination,
}

impl Destination {
    /// The dialog has asked about replacing the name that was typed, and about no other.
    fn new(typed: PathBuf, usual_extension: &str) -> Self {
        match typed.extension() {
            Some(_) => Self { path: typed, replace: Replace::Allowed },
            None => Self { path: typed.with_extension(usual_extension), replace: Replace::Refused },
        }
    }

    pub fn activity(&self) -> String {
        format!("Writing {}", self.path.display())
    }

    /// Gives what to tell the user.
    pub fn save(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<String, String> {
        let path = self.path.display();
        match save(&self.path, self.replace, |out| write(out)) {
            Ok(()) => Ok(format!("Saved {path}")),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                Err(format!("{path} exists already; pick it by its full name to replace it"))
            }
            Err(error) => Err(cannot_write(&self.path, error)),
        }
    }
}

fn cannot_write(path: &std::path::Path, why: impl std::fmt::Display) -> String {
    format!("{} cannot be written: {why}", path.display())
}

impl State {
    /// Saves what `question` was about. The extension that was typed picks the format.
    pub fn save_as(&mut self, tab: TabId, question: Question, typed: PathBuf) {
        let Some(usual_extension) = question.extension() else { return };
        let destination = Destination::new(typed, usual_extension);
        let path = destination.path.clone();
        if let Err(why) = self.start_saving(tab, question, destination) {
            self.tell(Err(cannot_write(&path, why)));
        }
    }

    fn start_saving(
        &mut self,
        tab: TabId,
        question: Question,
        destination: Destination,
    ) -> Result<(), String> {
        if let Question::Export(asked) = question {
            let writer = writer_for(&destination.path, Some(asked))?;
            self.check_not_open(&destination)?;
            return self.export(writer, destination);
        }
        if question == Question::SaveBoneMap {
            self.check_not_open(&destination)?;
            return self.save_bone_map(tab, &destination);
        }
        let format = PictureFormat::for_name(&destination.path)?;
        self.check_not_open(&destination)?;
        self.picture_order = Some(PictureOrder { tab, format, destination });
        Ok(())
    }

    /// An export holds less than its source, so it must never take the source's place.
    fn check_not_open(&self, destination: &Destination) -> Result<(), String> {
        let file = Location::on_disk(&destination.path);
        if self.tabs.iter().any(|tab| tab.document().has_read(&file)) {
            return Err(
                "it is open, and an open file is never changed; choose another name".to_owned()
            );
        }
        Ok(())
    }

    fn save_bone_map(&mut self, tab: TabId, destination: &Destination) -> Result<(), String> {
        check_bone_map_name(&destination.path)?;
        let tab = self.tab(tab).ok_or("its tab was closed")?;
        let loan = tab.shown_loan().ok_or("the clip that is shown has no bone map")?;
        let text = bone_map_text(&loan.bone_map(tab.skeleton()));
        self.tell(destination.save(|out| out.write_all(text.as_bytes())));
        Ok(())
    }

    /// Writes what the export dialog is set to, in the format that the name has picked.
    fn export(&mut self, writer: Writer, destination: Destination) -> Result<(), String> {
        let mut dialog = self.export_dialog.take().ok_or("the export was cancelled")?;
        (dialog.form.writer, self.last_writer) = (writer, Some(writer));
        let (plan, rig) = (dialog.plan(), dialog.rig);
        let task = Task::spawn(&self.waker, destination.activity(), move |_| {
            let written = rig.document.export(plan);
            let written = written.map_err(|fault| cannot_write(&destination.path, fault))?;
            let saved = destination.save(|out| out.write_all(&written.bytes))?;
            Ok(with_changes(saved, &written.changes))
        });
        self.writes.push(Some(task));
        Ok(())
    }
}

fn with_changes(mut text: String, changes: &[String]) -> String {
    for change in changes.iter().take(MOST_CHANGES_TOLD) {
        text += &format!("\n• {change}");
    }
    if changes.len() > MOST_CHANGES_TOLD {
        text += &format!("\n• and {} more", changes.len() - MOST_CHANGES_TOLD);
    }
    text
}
