//! A rig at one moment, as the viewport sees it.

use std::sync::Arc;

use glam::{Affine3A, Vec3};

use super::stage::MESH_SAMPLES;
use super::{Look, MeshMode, Stage};
use crate::rig::{Clip, Mesh, Pose, Skeleton};

#[derive(Clone, Copy)]
pub(crate) struct Actor<'a> {
    pub skeleton: &'a Skeleton,
    pub mesh: Option<&'a Arc<Mesh>>,
    pub stage: &'a Stage,
    pub look: &'a Look,
    pub clip: Option<&'a Clip>,
    pub time_secs: f32,
    /// The clip at that time.
    pub pose: &'a Pose,
    pub selected: &'a [usize],
    pub hovered: Option<usize>,
    /// One for each bone, or empty.
    pub hidden: &'a [bool],
    /// The camera is carried along with the hips.
    pub is_followed: bool,
}

impl Actor<'_> {
    fn travel(&self, time_secs: f32) -> Vec3 {
        self.stage.travel(self.skeleton, self.clip, time_secs)
    }

    /// Playing in place takes the travel out.
    pub fn stage_from_file_at(&self, time_secs: f32) -> Affine3A {
        let shift = if self.look.in_place { -self.travel(time_secs) } else { Vec3::ZERO };
        Affine3A::from_translation(shift) * self.stage.stage_from_file
    }

    pub fn stage_from_file(&self) -> Affine3A {
        self.stage_from_file_at(self.time_secs)
    }

    fn camera_shift_at(&self, time_secs: f32) -> Vec3 {
        if self.is_followed && !self.look.in_place { self.travel(time_secs) } else { Vec3::ZERO }
    }

    pub fn camera_shift(&self) -> Vec3 {
        self.camera_shift_at(self.time_secs)
    }

    pub fn is_shown(&self, bone: usize) -> bool {
        !self.stage.bones[bone].is_group && self.hidden.get(bone) != Some(&true)
    }

    pub(super) fn shown_mesh(&self) -> Option<&Arc<Mesh>> {
        self.mesh.filter(|_| self.look.mesh != MeshMode::Hidden)
    }

    /// What a camera must take in to show the whole rig, now or all through the clip.
    pub fn framing_points(&self, whole_clip: bool) -> Vec<Vec3> {
        let (mut pose, mut points) = (self.pose.clone(), Vec::new());
        let mut add = |pose: &Pose, time_secs: f32| {
            let place = Affine3A::from_translation(-self.camera_shift_at(time_secs))
                * self.stage_from_file_at(time_secs);
            // What places a roaming figure stays behind.
            let is_left_behind = |bone| {
                (self.is_followed || self.look.in_place)
                    && bone < self.stage.hips
                    && self.skeleton.subtree(bone).len()
                        > self.skeleton.subtree(self.stage.hips).len()
            };
            let bones =
                pose.points_of(self.skeleton, |bone| self.is_shown(bone) && !is_left_behind(bone));
            let skin = self
                .shown_mesh()
                .filter(|_| !self.hidden.contains(&true))
                .into_iter()
                .flat_map(|mesh| mesh.posed_points(pose, MESH_SAMPLES));
            points.extend(bones.chain(skin).map(|point| place.transform_point3(point)));
        };
        add(&pose, self.time_secs);
        if let Some(clip) = self.clip.filter(|_| whole_clip) {
            for time_secs in (0..=12).map(|step| clip.end_secs * step as f32 / 12.0) {
                pose.sample(self.skeleton, clip, time_secs);
                add(&pose, time_secs);
            }
        }
        points
    }

    /// The selected bones with their neighbours, for the camera to frame.
    pub fn selection_points(&self) -> Vec<Vec3> {
        let place = Affine3A::from_translation(-self.camera_shift()) * self.stage_from_file();
        let around =
            self.selected.iter().flat_map(|&bone| self.skeleton.children(bone).chain([bone]));
        let points = around.map(|bone| place.transform_point3(self.pose.position(bone)));
        points.flat_map(|point| [point - 0.06, point + 0.06]).collect()
    }
}
