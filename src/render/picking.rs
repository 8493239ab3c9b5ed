//! Which bone is under the pointer.

use glam::{Vec2, Vec3};

use super::actor::Actor;
use super::camera::Lens;
use super::look::BoneStyle;
use super::shapes::link_radius;

/// How far the pointer may miss, in points.
const JOINT_REACH: f32 = 6.0;
const LINK_REACH: f32 = 9.0;
/// Being nearer by the rig's size makes up for missing by this many points.
const DEPTH_WEIGHT: f32 = 4.0;

/// A point, on the stage and on the screen.
#[derive(Clone, Copy)]
struct Projected {
    stage: Vec3,
    screen: Vec2,
}

impl Actor<'_> {
    /// A link belongs to the bone that it starts from; the mesh is never in the way.
    pub fn pick(&self, lens: &Lens, pointer: Vec2) -> Option<usize> {
        let stage_from_file = self.stage_from_file();
        let project = |point: Vec3| {
            let stage = stage_from_file.transform_point3(point);
            Some(Projected { stage, screen: lens.project(stage)? })
        };
        let joints: Vec<Option<Projected>> = (0..self.skeleton.len())
            .map(|bone| if self.is_shown(bone) { project(self.pose.position(bone)) } else { None })
            .collect();

        let bone_style = self.look.bone_style;
        let mut search =
            Search { lens, pointer, bone_style, best_score: f32::INFINITY, best: None };
        for (bone, staged) in self.stage.bones.iter().enumerate() {
            let Some(joint) = joints[bone] else { continue };
            search.try_joint(bone, joint, staged.joint_radius);
            if let Some(parent) = staged.parent
                && let Some(head) = joints[parent as usize]
            {
                search.try_link(parent as usize, head, joint);
            }
            if staged.has_tips {
                let world = self.pose.world_from_bone()[bone];
                for &tip in &self.skeleton.bones[bone].tips {
                    if let Some(tail) = project(world.transform_point3(tip)) {
                        search.try_link(bone, joint, tail);
                    }
                }
            }
        }
        search.best
    }
}

/// Keeps the bone with the lowest score: the least miss, and the nearest to the camera.
struct Search<'a> {
    lens: &'a Lens,
    pointer: Vec2,
    bone_style: BoneStyle,
    best_score: f32,
    best: Option<usize>,
}

impl Search<'_> {
    /// A joint within reach counts as a miss of less than 0, so that it wins over its links.
    fn try_joint(&mut self, bone: usize, joint: Projected, radius: f32) {
        let reach = JOINT_REACH.max(self.lens.points_from_length(radius, joint.stage));
        let miss = joint.screen.distance(self.pointer);
        if miss < reach {
            self.offer(bone, miss - reach, joint.stage);
        }
    }

    fn try_link(&mut self, owner: usize, head: Projected, tail: Projected) {
        let along = tail.screen - head.screen;
        let share = (self.pointer - head.screen).dot(along) / along.length_squared().max(1e-6);
        let share = share.clamp(0.0, 1.0);
        let miss = head.screen.lerp(tail.screen, share).distance(self.pointer);

        let nearest = head.stage.lerp(tail.stage, share);
        let radius = link_radius(self.bone_style, head.stage.distance(tail.stage)) * (1.0 - share);
        if miss < LINK_REACH.max(self.lens.points_from_length(radius, nearest)) {
            self.offer(owner, miss, nearest);
        }
    }

    fn offer(&mut self, bone: usize, miss: f32, point: Vec3) {
        let score = miss - DEPTH_WEIGHT * self.lens.view_from_stage.transform_point3(point).z;
        // A tie goes to the later bone: of joints at one spot, only the last has a visible link.
        if score <= self.best_score {
            self.best_score = score;
            self.best = Some(bone);
        }
    }
}
