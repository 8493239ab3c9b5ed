//! A second document shown with the active one.

use glam::{Affine3A, Vec3};

use super::{State, Tab, TabId};
use crate::inspect::{Comparison, compare};
use crate::render::{Actor, Look, Scene};
use crate::rig::{Pose, Space};

/// The last comparison, and what it was worked out from.
pub(super) struct Compared {
    first: Operand,
    second: Operand,
    comparison: Comparison,
}

/// One side of a comparison. When it changes, the comparison is worked out again.
#[derive(Clone, Copy, PartialEq)]
struct Operand {
    tab: TabId,
    revision: u64,
    space: Space,
}

impl Operand {
    fn of(tab: &Tab) -> Self {
        Self { tab: tab.id, revision: tab.revision, space: tab.space }
    }
}

/// The compared document, posed on the stage of the active one.
struct Overlaid<'a> {
    other: &'a Tab,
    pose: Pose,
    stage_from_other: Affine3A,
}

impl State {
    pub(super) fn update_comparison(&mut self) {
        let other = self.active().and_then(|tab| self.tab(tab.compared_with?));
        let (Some(tab), Some(other)) = (self.active(), other) else {
            self.compared = None;
            return;
        };
        let (first, second) = (Operand::of(tab), Operand::of(other));
        let is_current = |kept: &Compared| kept.first == first && kept.second == second;
        if !self.compared.as_ref().is_some_and(is_current) {
            let comparison = compare((tab.skeleton(), tab.space), (other.skeleton(), other.space));
            self.compared = Some(Compared { first, second, comparison });
        }
    }

    /// The document that `tab` is compared with, and how they differ.
    pub fn comparison(&self, tab: &Tab) -> Option<(&Tab, &Comparison)> {
        let compared = self.compared.as_ref().filter(|compared| compared.first.tab == tab.id)?;
        Some((self.tab(compared.second.tab)?, &compared.comparison))
    }

    /// The compared document plays on the clock of `actor`: its clip of the same name if it has
    /// one, and else the clip that its own tab shows.
    fn overlaid(&self, tab: &Tab, actor: &Actor) -> Option<Overlaid<'_>> {
        let (other, comparison) = self.comparison(tab)?;
        let clip = actor.clip.and_then(|clip| {
            other.document().clips.iter().find(|twin| twin.name == clip.name).or(other.shown_clip())
        });
        let pose = Pose::at(other.skeleton(), clip, actor.time_secs);
        let stage_from_other =
            actor.stage_from_file() * Affine3A::from_mat3(comparison.first_from_second);
        Some(Overlaid { other, pose, stage_from_other })
    }

    /// Lays the compared document, if there is one, over the scene.
    pub fn add_compared(&self, scene: &mut Scene, tab: &Tab, actor: &Actor) {
        let Some(Overlaid { other, pose, stage_from_other }) = self.overlaid(tab, actor) else {
            return;
        };
        let look = Look { bone_style: actor.look.bone_style, ..Look::default() };
        scene.add_other(&Actor { pose: &pose, ..other.actor(&look) }, stage_from_other);
    }

    /// What the camera must take in to show the compared document too.
    pub fn compared_points(&self, tab: &Tab, actor: &Actor) -> Vec<Vec3> {
        let Some(Overlaid { other, pose, stage_from_other }) = self.overlaid(tab, actor) else {
            return Vec::new();
        };
        let place = |point| stage_from_other.transform_point3(point) - actor.camera_shift();
        pose.points(other.skeleton()).map(place).collect()
    }
}
