//! A rig at one moment, as the viewport sees it.

use std::sync::Arc;

use glam::{Affine3A, Vec3};

use super::look::{BoneStyle, Look, MeshMode};
use super::stage::{MESH_SAMPLES, Stage};
use crate::rig::mesh::{Binding, BindingKind};
use crate::rig::{Clip, Mesh, Pose, Skeleton};

/// A posed rig, with all that decides how it is drawn.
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

    /// Playing in place shifts the rig back by as much as it has travelled.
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

    /// How far a following camera has been carried.
    pub fn camera_shift(&self) -> Vec3 {
        self.camera_shift_at(self.time_secs)
    }

    pub fn is_shown(&self, bone: usize) -> bool {
        !self.stage.bones[bone].is_group && self.hidden.get(bone) != Some(&true)
    }

    pub(super) fn shown_mesh(&self) -> Option<&Arc<Mesh>> {
        self.mesh.filter(|_| self.look.mesh != MeshMode::Hidden)
    }

    pub(super) fn bone_style(&self) -> BoneStyle {
        match self.look.bone_style {
            BoneStyle::Capsule if self.shown_mesh().is_some() => BoneStyle::Stick,
            style => style,
        }
    }

    /// Whether the mesh is that of a machine: it has no skin, and most bones only hold fixed parts.
    /// The links between its moving parts are no limbs, and would bury it if drawn as such.
    pub(super) fn shows_machine(&self) -> bool {
        let group_count = || self.stage.bones.iter().filter(|bone| bone.is_group).count();
        let is_rigid = |binding: &Binding| {
            binding.bone.is_none() || matches!(binding.kind, BindingKind::Rigid)
        };
        self.shown_mesh().is_some_and(|mesh| mesh.bindings.iter().all(is_rigid))
            && 3 * group_count() > 2 * self.stage.bones.len()
    }

    /// What a camera must take in to show the whole rig, now or all through the clip.
    pub fn framing_points(&self, whole_clip: bool) -> Vec<Vec3> {
        let mut points = self.points_at(self.pose, self.time_secs);
        if whole_clip && let Some(clip) = self.clip {
            let mut pose = self.pose.clone();
            for step in 0..=12 {
                let time_secs = clip.time_after(step as f32 / 12.0);
                pose.sample(self.skeleton, clip, time_secs);
                points.extend(self.points_at(&pose, time_secs));
            }
        }
        points
    }

    /// The shown bones and mesh in one pose, relative to a camera that may be following them.
    fn points_at(&self, pose: &Pose, time_secs: f32) -> Vec<Vec3> {
        let is_framed = |bone| self.is_shown(bone) && !self.is_left_behind(bone);
        let mut points: Vec<Vec3> = pose.points_of(self.skeleton, is_framed).collect();
        for (bone, staged) in self.stage.bones.iter().enumerate() {
            if let Some(tip) = staged.guessed_tip
                && is_framed(bone)
                && self.shown_mesh().is_none()
            {
                points.push(pose.world_from_bone()[bone].transform_point3(tip));
            }
        }
        if let Some(crown) = self.stage.bulk.and_then(|bulk| bulk.crown)
            && is_framed(crown.head)
            && self.bone_style() == BoneStyle::Capsule
        {
            points.push(pose.world_from_bone()[crown.head].transform_point3(crown.point));
        }
        if let Some(mesh) = self.shown_mesh()
            && !self.hidden.contains(&true)
        {
            points.extend(mesh.posed_points(pose, MESH_SAMPLES));
        }

        let framed_from_file = self.framed_from_file_at(time_secs);
        points.into_iter().map(|point| framed_from_file.transform_point3(point)).collect()
    }

    /// A bone above the hips may stay at the origin while the body walks away, and a control or a
    /// stray marker may be anywhere. The view must not zoom out to hold such a bone too.
    fn is_left_behind(&self, bone: usize) -> bool {
        let (skeleton, hips) = (self.skeleton, self.stage.hips);
        let view_keeps_up = self.is_followed || self.look.in_place;
        let is_outside_body = bone != hips && !skeleton.is_below(bone, hips);
        let is_nearly_all_body = 10 * skeleton.subtree(hips).len() >= 7 * skeleton.len();
        (is_outside_body && is_nearly_all_body) || (view_keeps_up && skeleton.is_below(hips, bone))
    }

    /// The camera frames points in stage space, less the shift by which it is carried along.
    fn framed_from_file_at(&self, time_secs: f32) -> Affine3A {
        Affine3A::from_translation(-self.camera_shift_at(time_secs))
            * self.stage_from_file_at(time_secs)
    }

    /// The selected bones and their children, with some room around each, for the camera to frame.
    pub fn selection_points(&self) -> Vec<Vec3> {
        const ROOM: f32 = 0.06;
        let framed_from_file = self.framed_from_file_at(self.time_secs);
        let mut points = Vec::new();
        for &selected in self.selected {
            for bone in self.skeleton.children(selected).chain([selected]) {
                let point = framed_from_file.transform_point3(self.pose.position(bone));
                points.extend([point - ROOM, point + ROOM]);
            }
        }
        points
    }
}
