//! A posed skeleton as shapes.

use glam::{Affine3A, Vec3, Vec3A, Vec4};

use super::actor::Actor;
use super::look::BoneStyle;
use super::shapes::Figure;

/// A thread to a carrier has the colour of a link, and is fainter.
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
        let style = actor.look.bone_style;
        let is_machine = actor.shows_machine();
        let ball_scale = if style == BoneStyle::Line || is_machine { 0.5 } else { 1.0 };
        let on_stage = |point: Vec3A| Vec3::from(stage_from_file.transform_point3a(point));
        let axis_on_stage =
            |world: &Affine3A, axis| Vec3::from(stage_from_file.matrix3 * world.matrix3.col(axis));

        self.reserve(world_from_bone.len());
        for (bone, (staged, world)) in actor.stage.bones.iter().zip(world_from_bone).enumerate() {
            if !actor.is_shown(bone) {
                continue;
            }
            let joint = on_stage(world.translation);
            self.balls.push(joint, staged.joint_radius * ball_scale, color(bone, bone));

            if let Some(parent) = staged.parent.map(|parent| parent as usize)
                && actor.is_shown(parent)
            {
                let head = on_stage(world_from_bone[parent].translation);
                if staged.is_tethered || is_machine {
                    self.lines.push(head, joint, 1.0, color(parent, bone) * THREAD_TINT);
                } else {
                    let across = axis_on_stage(&world_from_bone[parent], staged.across_axis.into());
                    self.push_link(style, head, joint, across, color(parent, bone));
                }
            }

            if staged.has_tips {
                for &tip in &actor.skeleton.bones[bone].tips {
                    let tail = on_stage(world.transform_point3a(tip.into()));
                    let across = axis_on_stage(world, tip.abs().min_position());
                    self.push_link(style, joint, tail, across, color(bone, bone));
                }
            }
        }
    }
}
