//! The rig that a retargeted clip was made for, shown beside the character.

use glam::{Affine3A, Quat, Vec3};

use super::{State, Tab};
use crate::render::{Actor, Scene};
use crate::rig::Pose;

/// How far beside the character the source stands, in stage units.
const SOURCE_DISTANCE: f32 = 0.6;

impl State {
    /// Sets the motion's own rig beside the character, if that is wanted.
    pub fn add_source_rig(&self, scene: &mut Scene, tab: &Tab, actor: &Actor) {
        if let Some(PosedSource { loan, pose, stage_from_source }) = self.source(tab, actor) {
            let (skeleton, stage) =
                (&tab.document().loans[loan].skeleton, &tab.rig.source_stages[loan]);
            let source = Actor { skeleton, stage, pose: &pose, hidden: &[], ..*actor };
            scene.add_beside(&source, stage_from_source);
        }
    }

    /// What the camera must take in to show the source too.
    pub fn source_points(&self, tab: &Tab, actor: &Actor) -> Vec<Vec3> {
        let Some(PosedSource { loan, pose, stage_from_source }) = self.source(tab, actor) else {
            return Vec::new();
        };
        let skeleton = &tab.document().loans[loan].skeleton;
        let hips = tab.rig.source_stages[loan].hips;
        let body = pose.points_of(skeleton, |bone| !skeleton.is_below(hips, bone));
        body.map(|point| stage_from_source.transform_point3(point) - actor.camera_shift()).collect()
    }

    fn source(&self, tab: &Tab, actor: &Actor) -> Option<PosedSource> {
        let clip = tab.clip.filter(|_| self.shows_source)?;
        let index = tab.document().loan_of(clip)?;
        let loan = &tab.document().loans[index];
        let nth = clip - loan.clips.start;
        let viewers_left = Quat::from_rotation_y(tab.camera.yaw) * Vec3::NEG_X;
        Some(PosedSource {
            loan: index,
            pose: Pose::at(&loan.skeleton, Some(loan.originals.get(nth)?), actor.time_secs),
            stage_from_source: Affine3A::from_translation(viewers_left * SOURCE_DISTANCE)
                * actor.stage_from_file()
                * loan.character_from_source[nth],
        })
    }
}

/// The rig that the shown clip was made for, posed beside the character.
struct PosedSource {
    loan: usize,
    pose: Pose,
    stage_from_source: Affine3A,
}
