//! Which bone is under the pointer.

use glam::{FloatExt, Vec2, Vec3};

use super::actor::Actor;
use super::camera::Lens;
use super::links::{Link, LinkKind};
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
        let (stage_from_file, bone_style) = (self.stage_from_file(), self.bone_style());
        let project = |stage: Vec3| Some(Projected { stage, screen: lens.project(stage)? });
        let mut search =
            Search { lens, pointer, bone_style, best_score: f32::INFINITY, best: None };

        self.visit_links(self.pose.world_from_bone(), stage_from_file, |link| {
            if let (Some(head), Some(tail)) = (project(link.head), project(link.tail)) {
                search.try_link(&link, head, tail);
            }
        });
        for (bone, staged) in self.stage.bones.iter().enumerate() {
            if self.is_shown(bone)
                && let Some(joint) =
                    project(stage_from_file.transform_point3(self.pose.position(bone)))
            {
                search.try_joint(bone, joint, staged.joint_radius);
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

    fn try_link(&mut self, link: &Link, head: Projected, tail: Projected) {
        let along = tail.screen - head.screen;
        let share = (self.pointer - head.screen).dot(along) / along.length_squared().max(1e-6);
        let share = share.clamp(0.0, 1.0);
        let miss = head.screen.lerp(tail.screen, share).distance(self.pointer);

        let nearest = head.stage.lerp(tail.stage, share);
        let radius = match (link.kind, self.bone_style) {
            (LinkKind::Thread, _) => 0.0,
            (_, BoneStyle::Capsule) => link.girths[0].lerp(link.girths[1], share),
            (LinkKind::Limb, style) => {
                link_radius(style, head.stage.distance(tail.stage)) * (1.0 - share)
            }
            (LinkKind::Bulk, _) => return,
        };
        if miss < LINK_REACH.max(self.lens.points_from_length(radius, nearest)) {
            self.offer(link.owner, miss, nearest);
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
