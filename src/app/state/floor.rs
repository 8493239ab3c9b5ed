//! Footprints and the figure's path, on the floor of the viewport.

use glam::Vec3;

use super::footwork::{Footwork, ShownClip};
use super::{Framing, State, Tab};
use crate::app::task::{Task, Waker};
use crate::motion::contacts::Contacts;
use crate::render::{Actor, Scene};

impl Tab {
    pub(super) fn update_footwork(&mut self, waker: &Waker) {
        let Some(clip) = self.clip else {
            self.footwork = Default::default();
            return;
        };
        let (shown, rig) =
            (ShownClip { revision: self.revision, clip, space: self.space }, &self.rig);
        self.footwork.update(shown, || {
            let rig = rig.clone();
            Task::spawn(waker, "Finding foot contacts", move |_| Footwork::measure(&rig, shown))
        });
    }

    /// Those of the shown clip, once they are known.
    pub fn contacts(&self) -> Option<&Contacts> {
        self.footwork.result()?.contacts.as_ref()
    }
}

impl State {
    /// A camera that follows the figure could not show its whole path.
    pub(super) fn frame_for_path(&mut self) {
        let shows_path = self.floor_marks.whole_path;
        self.settings.look.in_place &= !shows_path;
        if let Some(tab) = self.active_mut() {
            let roams = tab.shown_clip().is_some_and(|clip| tab.stage.roams(tab.skeleton(), clip));
            tab.is_followed = roams && !shows_path;
            tab.framing = Some(Framing::WholeClip);
        }
    }

    pub fn add_floor_marks(&self, scene: &mut Scene, tab: &Tab, actor: &Actor) {
        let Some(footwork) = tab.footwork.result() else { return };
        if self.floor_marks.whole_path {
            scene.add_path(actor, &footwork.hips_path.times_secs, footwork.hips_points());
        }
        if let Some(contacts) = footwork.contacts.as_ref().filter(|_| self.floor_marks.contacts) {
            scene.add_footprints(actor, contacts, self.floor_marks.whole_path);
        }
    }

    /// What a camera that stands still must take in to show the whole path.
    pub fn path_points(&self, tab: &Tab, actor: &Actor) -> Vec<Vec3> {
        let is_framed = self.floor_marks.whole_path && !actor.is_followed && !actor.look.in_place;
        let Some(footwork) = tab.footwork.result().filter(|_| is_framed) else { return Vec::new() };
        footwork.hips_points().iter().map(|&point| actor.on_floor(point)).collect()
    }
}
