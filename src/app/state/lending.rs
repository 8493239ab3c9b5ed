//! Playing clips on other figures than their own.

use glam::{Affine3A, Quat, Vec3};

use super::loader::{Change, ClipSource, Job};
use super::{State, Tab, TabId};
use crate::open::{Choices, Loan, read_bone_map};
use crate::render::{Actor, Scene};
use crate::rig::Pose;
use crate::store::Location;

/// How far beside the character the source stands, in stage units.
const SOURCE_DISTANCE: f32 = 0.6;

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
        let Some(choices) = self.tab(tab).map(|tab| tab.document().choices.clone()) else { return };
        match read_bone_map(file) {
            Ok(bone_map) => {
                self.loader.ask(Job::Choose(tab, Box::new(Choices { bone_map, ..choices })))
            }
            Err(why) => self.tell(Err(why)),
        }
    }

    /// A clip was retargeted for one up axis, and must be made again for another.
    pub(super) fn retarget_for_new_space(&mut self) {
        let Some(tab) = self.active().filter(|tab| !tab.document().loans.is_empty()) else {
            return;
        };
        let choices = Choices { up: Some(tab.space.up), ..tab.document().choices.clone() };
        self.loader.ask(Job::Choose(tab.id, Box::new(choices)));
    }

    /// Sets the motion's own rig beside the character, if that is wanted.
    pub fn add_source(&self, scene: &mut Scene, tab: &Tab, actor: &Actor) {
        if let Some(Source { loan, pose, stage_from_source }) = self.source(tab, actor) {
            let (skeleton, stage) =
                (&tab.document().loans[loan].skeleton, &tab.rig.source_stages[loan]);
            let source = Actor { skeleton, stage, pose: &pose, hidden: &[], ..*actor };
            scene.add_beside(&source, stage_from_source);
        }
    }

    /// What the camera must take in to show the source too.
    pub fn source_points(&self, tab: &Tab, actor: &Actor) -> Vec<Vec3> {
        let Some(Source { loan, pose, stage_from_source }) = self.source(tab, actor) else {
            return Vec::new();
        };
        let skeleton = &tab.document().loans[loan].skeleton;
        let hips = tab.rig.source_stages[loan].hips;
        let body = pose.points_of(skeleton, |bone| !skeleton.is_below(hips, bone));
        body.map(|point| stage_from_source.transform_point3(point) - actor.camera_shift()).collect()
    }

    fn source(&self, tab: &Tab, actor: &Actor) -> Option<Source> {
        let clip = tab.clip.filter(|_| self.shows_source)?;
        let index = tab.document().loan_of(clip)?;
        let loan = &tab.document().loans[index];
        let nth = clip - loan.clips.start;
        let viewers_left = Quat::from_rotation_y(tab.camera.yaw) * Vec3::NEG_X;
        Some(Source {
            loan: index,
            pose: Pose::at(&loan.skeleton, Some(loan.originals.get(nth)?), actor.time_secs),
            stage_from_source: Affine3A::from_translation(viewers_left * SOURCE_DISTANCE)
                * actor.stage_from_file()
                * loan.character_from_source[nth],
        })
    }
}

/// The rig that the shown clip was made for, posed beside the character.
struct Source {
    loan: usize,
    pose: Pose,
    stage_from_source: Affine3A,
}
