//! Which bone is under the pointer.

use glam::{Vec2, Vec3};

use super::shapes::link_radius;
use super::{Actor, Lens};

/// How far the pointer may miss, in points.
const JOINT_REACH: f32 = 6.0;
const LINK_REACH: f32 = 9.0;
/// Being nearer by the rig's size makes up for missing by this many points.
const DEPTH_WEIGHT: f32 = 4.0;

impl Actor<'_> {
    /// A link belongs to the bone that it starts from; the mesh is never in the way.
    pub fn pick(&self, lens: &Lens, pointer: Vec2) -> Option<usize> {
        let stage_from_file = self.stage_from_file();
        let place = |point: Vec3| {
            let point = stage_from_file.transform_point3(point);
            Some((point, lens.project(point)?))
        };
        let joint_of =
            |bone| self.is_shown(bone).then(|| place(self.pose.position(bone))).flatten();
        let joints: Vec<_> = (0..self.skeleton.len()).map(joint_of).collect();
        let mut best = (f32::INFINITY, None);
        let mut offer = |miss: f32, point: Vec3, bone| {
            let score = miss - DEPTH_WEIGHT * lens.view_from_stage.transform_point3(point).z;
            // Of joints at one spot, the last is the one that has a link to show.
            if score <= best.0 {
                best = (score, Some(bone));
            }
        };
        for (bone, (joint, staged)) in joints.iter().zip(&self.stage.bones).enumerate() {
            let Some((point, spot)) = *joint else { continue };
            let reach = JOINT_REACH.max(lens.points_from_length(staged.joint_radius, point));
            if spot.distance(pointer) < reach {
                offer(spot.distance(pointer) - reach, point, bone);
            }
            let link = staged.parent.map(|parent| parent as usize);
            let link = link.and_then(|parent| Some((parent, joints[parent]?, (point, spot))));
            let tips =
                if staged.has_tips { self.skeleton.bones[bone].tips.as_slice() } else { &[] };
            let world = self.pose.world_from_bone()[bone];
            let tips = tips.iter().filter_map(|&tip| place(world.transform_point3(tip)));
            for (owner, (head, from), (tail, to)) in
                link.into_iter().chain(tips.map(|tip| (bone, (point, spot), tip)))
            {
                let share = ((pointer - from).dot(to - from) / from.distance_squared(to).max(1e-6))
                    .clamp(0.0, 1.0);
                let (miss, nearest) =
                    (from.lerp(to, share).distance(pointer), head.lerp(tail, share));
                let radius = link_radius(self.look.bone_style, head.distance(tail)) * (1.0 - share);
                if miss < LINK_REACH.max(lens.points_from_length(radius, nearest)) {
                    offer(miss, nearest, owner);
                }
            }
        }
        best.1
    }
}
