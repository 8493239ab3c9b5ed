//! A posed skeleton as shapes.

use glam::{Affine3A, Vec3, Vec4};

use super::actor::Actor;
use super::links::{Link, LinkKind};
use super::look::BoneStyle;
use super::shapes::Figure;

/// A thread has the colour of a link, and is fainter.
const THREAD_TINT: Vec4 = Vec4::new(1.0, 1.0, 1.0, 0.4);

impl Figure {
    /// `color` is given the bone that owns a shape and the bone at its far end.
    pub(super) fn add_skeleton(
        &mut self,
        actor: &Actor,
        world_from_bone: &[Affine3A],
        stage_from_file: Affine3A,
        color: impl Fn(usize, usize) -> Vec4,
    ) {
        let style = match actor.bone_style() {
            BoneStyle::Capsule if self.is_overlay => BoneStyle::Stick,
            style => style,
        };
        self.reserve(world_from_bone.len());

        let ball_scale = if style == BoneStyle::Line || actor.shows_machine() { 0.5 } else { 1.0 };
        for (bone, (staged, world)) in actor.stage.bones.iter().zip(world_from_bone).enumerate() {
            // A bone that no capsule leads to may have none of its own either.
            let is_inside_capsule =
                style == BoneStyle::Capsule && staged.parent.is_some() && !staged.is_tethered;
            if actor.is_shown(bone) && !is_inside_capsule {
                let joint = Vec3::from(stage_from_file.transform_point3a(world.translation));
                self.balls.push(joint, staged.joint_radius * ball_scale, color(bone, bone));
            }
        }

        actor.visit_links(world_from_bone, stage_from_file, |link| {
            let Link { owner, end, head, tail, .. } = link;
            match link.kind {
                LinkKind::Thread => {
                    self.lines.push(head, tail, 1.0, color(owner, end) * THREAD_TINT)
                }
                // What joins a limb to the trunk is coloured as the trunk.
                _ if style == BoneStyle::Capsule => {
                    self.capsules.push(head, tail, link.girths, color(owner, owner));
                }
                LinkKind::Limb => self.push_link(style, head, tail, link.across, color(owner, end)),
                LinkKind::Bulk => {}
            }
        });
    }
}
