//! A second document shown with the active one.

use glam::Affine3A;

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

    /// Adds the compared document to a scene of `tab`, on the same clock. It plays its clip of the
    /// same name if it has one, and else its own.
    pub fn add_compared(&self, scene: &mut Scene, tab: &Tab, actor: &Actor) {
        let Some((other, comparison)) = self.comparison(tab) else { return };
        let clip = actor.clip.and_then(|clip| {
            other.document().clips.iter().find(|twin| twin.name == clip.name).or(other.shown_clip())
        });
        let look = Look { bone_style: actor.look.bone_style, ..Look::default() };
        let pose = Pose::at(other.skeleton(), clip, actor.time_secs);
        let stage_from_other =
            actor.stage_from_file() * Affine3A::from_mat3(comparison.first_from_second);
        scene.add_other(&Actor { pose: &pose, clip, ..other.actor(&look) }, stage_from_other);
    }
}
