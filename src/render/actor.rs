//! A rig at one moment, as the viewport sees it.

use std::sync::Arc;

use glam::{Affine3A, Vec2, Vec3};

use super::stage::MESH_SAMPLES;
use super::{Lens, Look, MeshMode, Stage};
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

    /// Where each bone's joint is on the screen, if it is shown.
    pub fn screen_points(&self, lens: &Lens) -> Vec<Option<Vec2>> {
        let stage_from_file = self.stage_from_file();
        let project = |bone| {
            lens.project(stage_from_file.transform_point3(self.pose.position(bone)))
                .filter(|_| self.is_shown(bone))
        };
        (0..self.skeleton.len()).map(project).collect()
    }

    /// The bone at a point of the screen. A link belongs to the bone that it starts from; the mesh is never in the way.
    pub fn pick(&self, lens: &Lens, pointer: Vec2) -> Option<usize> {
        const JOINT_REACH: f32 = 6.0;
        const LINK_REACH: f32 = 9.0;
        let (points, stage_from_file) = (self.screen_points(lens), self.stage_from_file());
        let mut best = (f32::INFINITY, None);
        let mut offer = |score: f32, bone| {
            // Of joints at one spot, the last is the one that has a link to show.
            if score <= best.0 {
                best = (score, Some(bone));
            }
        };
        for (bone, point) in
            points.iter().enumerate().filter_map(|(bone, point)| Some((bone, (*point)?)))
        {
            if point.distance(pointer) < JOINT_REACH {
                offer(point.distance(pointer) - JOINT_REACH, bone);
            }
            let parent = self.stage.bones[bone]
                .parent
                .and_then(|parent| Some((parent as usize, points[parent as usize]?)));
            let tips = if self.stage.bones[bone].has_tips {
                self.skeleton.bones[bone].tips.as_slice()
            } else {
                &[]
            };
            let tips = tips.iter().filter_map(|&tip| {
                lens.project(
                    (stage_from_file * self.pose.world_from_bone()[bone]).transform_point3(tip),
                )
            });
            for (owner, end) in parent.into_iter().chain(tips.map(|tip| (bone, tip))) {
                let share = ((pointer - point).dot(end - point)
                    / point.distance_squared(end).max(1e-6))
                .clamp(0.0, 1.0);
                let distance = point.lerp(end, share).distance(pointer);
                if distance < LINK_REACH {
                    offer(distance, owner);
                }
            }
        }
        best.1
    }
}
