//! Playing clips on other figures than their own.

use super::jobs::{Change, ClipSource, Job};
use super::{State, Tab, TabId};
use crate::open::{Choices, Loan, read_bone_map};
use crate::rig::Code;
use crate::store::Location;

impl Tab {
    /// The loan that the shown clip is part of.
    pub fn shown_loan(&self) -> Option<&Loan> {
        Some(&self.document().loans[self.document().loan_of(self.clip?)?])
    }
}

impl State {
    /// Plays a clip of one tab on the figure of another, by adding the clip's files to that tab.
    pub(super) fn lend(&mut self, from: TabId, clip: usize, to: TabId) {
        let Some(document) = self.tab(from).map(Tab::document) else { return };
        let Some(wanted) = document.clips.get(clip) else { return };
        let shown = Some(ClipSource::of(document, wanted));
        let change = Change { added: document.files_for(clip), removed: Vec::new(), shown };
        self.loader.ask(Job::Change(to, change));
        self.show_tab(to);
    }

    /// Takes the shown motion off the character, and opens it on its own rig.
    pub(super) fn return_motion(&mut self) {
        let Some((tab, loan)) = self.active().and_then(|tab| Some((tab.id, tab.shown_loan()?)))
        else {
            return;
        };
        let files = loan.named.clone();
        self.loader.ask(Job::Change(tab, Change { removed: files.clone(), ..Change::default() }));
        self.loader.ask(Job::OpenAsOne(files));
    }

    pub(super) fn toggle_pin(&mut self) {
        self.pinned = if self.pinned == self.active { None } else { self.active };
        self.on_trial = None;
        if let Some(tab) = self.active_mut() {
            tab.is_preview = false;
        }
    }

    /// Plays a file of the folder on the pinned figure, in place of the one before.
    pub(super) fn try_on_pinned(&mut self, tab: TabId, file: Location) {
        self.loader.ask(Job::Try(tab, file));
        self.show_tab(tab);
    }

    pub fn load_bone_map(&mut self, tab: TabId, file: &Location) {
        let Some(choices) = self.tab(tab).map(|tab| tab.choices.clone()) else { return };
        match read_bone_map(file) {
            Ok(bone_map) => self.choose(tab, Choices { bone_map, ..choices }),
            Err(why) => self.tell(Err(why)),
        }
    }

    /// A clip that was retargeted for one up axis must be made again for another.
    pub(super) fn retarget_for_new_space(&mut self, tab: Option<TabId>) {
        let Some(tab) = tab.and_then(|id| self.tab(id)) else { return };
        let document = tab.document();
        let has_retargeted = document.findings().any(|finding| finding.code == Code::Retargeted);
        if has_retargeted && tab.choices.up != document.choices.up {
            self.loader.ask(Job::Reload(tab.id));
        }
    }
}
