//! A second document shown with the active one.

use glam::{Affine3A, Vec3};

use super::{State, Tab, TabId};
use crate::inspect::{Comparison, compare};
use crate::render::{Actor, Look, Scene};
use crate::rig::{Pose, Space};

/// The last comparison, and what it was worked out from.
pub(super) struct Compared {
    of: [(TabId, u64, Space); 2],
    comparison: Comparison,
}

impl State {
    pub(super) fn update_comparison(&mut self) {
        let Some((tab, other)) =
            self.active().and_then(|tab| Some((tab, self.tab(tab.compared_with?)?)))
        else {
            return self.compared = None;
        };
        let of = [tab, other].map(|tab| (tab.id, tab.revision, tab.space));
        if self.compared.as_ref().is_none_or(|compared| compared.of != of) {
            self.compared = Some(Compared {
                of,
                comparison: compare((tab.skeleton(), tab.space), (other.skeleton(), other.space)),
            });
        }
    }

    /// The document that `tab` is compared with, and how they differ.
    pub fn comparison(&self, tab: &Tab) -> Option<(&Tab, &Comparison)> {
        let compared = self.compared.as_ref().filter(|compared| compared.of[0].0 == tab.id)?;
        Some((self.tab(compared.of[1].0)?, &compared.comparison))
    }

    /// The compared document on the clock of `actor`, and how its file lies on that actor's stage.
    /// It plays its clip of the same name if it has one, and else its own.
    fn compared_pose(&self, tab: &Tab, actor: &Actor) -> Option<(&Tab, Pose, Affine3A)> {
        let (other, comparison) = self.comparison(tab)?;
        let clip = actor.clip.and_then(|clip| {
            other.document().clips.iter().find(|twin| twin.name == clip.name).or(other.shown_clip())
        });
        let stage_from_other =
            actor.stage_from_file() * Affine3A::from_mat3(comparison.first_from_second);
        Some((other, Pose::at(other.skeleton(), clip, actor.time_secs), stage_from_other))
    }

    pub fn add_compared(&self, scene: &mut Scene, tab: &Tab, actor: &Actor) {
        let Some((other, pose, stage_from_other)) = self.compared_pose(tab, actor) else { return };
        let look = Look { bone_style: actor.look.bone_style, ..Look::default() };
        scene.add_other(&Actor { pose: &pose, ..other.actor(&look) }, stage_from_other);
    }

    /// What the camera must take in to show the compared document too.
    pub fn compared_points(&self, tab: &Tab, actor: &Actor) -> Vec<Vec3> {
        let Some((other, pose, stage_from_other)) = self.compared_pose(tab, actor) else {
            return Vec::new();
        };
        let place = |point| stage_from_other.transform_point3(point) - actor.camera_shift();
        pose.points(other.skeleton()).map(place).collect()
    }
}
