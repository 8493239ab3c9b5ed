//! What is drawn beside the pose itself: axes, trails, and other poses.

use glam::{Affine3A, Vec3};

use super::{Actor, Scene};
use crate::rig::{Clip, Pose};

/// A longer clip shows only this much of its trail on either side of the playhead.
const TRAIL_REACH_SECS: f32 = 2.0;
/// The bone samples that trails may cost in one frame.
const TRAIL_BUDGET: usize = 200_000;
const GHOSTS_EACH_WAY: usize = 2;

pub(super) fn add(scene: &mut Scene, actor: &Actor, trail_bones: &[usize]) {
    let (look, palette) = (actor.look, scene.palette);
    match look.joint_axes {
        true => (0..actor.skeleton.len()).for_each(|bone| add_axes(scene, actor, bone, 0.032)),
        false => actor.selected.iter().for_each(|&bone| add_axes(scene, actor, bone, 0.055)),
    }
    if let &[first, second] = actor.selected {
        let [start, end] = [first, second]
            .map(|bone| actor.stage_from_file().transform_point3(actor.pose.position(bone)));
        scene.ghosts.lines.push(start, end, 1.5, palette.selected);
    }
    if look.stored_pose && actor.skeleton.bones.iter().any(|bone| bone.stored_world.is_some()) {
        let stored = actor.skeleton.bones.iter().map(|bone| {
            bone.stored_world.as_ref().map_or(Affine3A::IDENTITY, |stored| stored.matrix)
        });
        scene.ghosts.add_skeleton(
            actor,
            &stored.collect::<Vec<_>>(),
            actor.stage.stage_from_file,
            |_, _| palette.other.with_w(0.55),
        );
    }
    let Some(clip) = actor.clip else { return };
    if look.rest_pose {
        let rest = Pose::new(actor.skeleton);
        scene.ghosts.add_skeleton(
            actor,
            rest.world_from_bone(),
            actor.stage.stage_from_file,
            |_, _| palette.middle.with_w(0.3),
        );
    }
    if look.ghosts {
        add_ghosts(scene, actor, clip);
    }
    if look.trails && !trail_bones.is_empty() {
        add_trails(scene, actor, clip, trail_bones);
    }
}

fn add_axes(scene: &mut Scene, actor: &Actor, bone: usize, length: f32) {
    if actor.is_shown(bone) {
        let (world, stage_from_file) =
            (actor.pose.world_from_bone()[bone], actor.stage.stage_from_file);
        let joint = actor.stage_from_file().transform_point3(world.translation.into());
        for (axis, color) in scene.palette.axes.into_iter().enumerate() {
            let direction =
                Vec3::from(stage_from_file.matrix3 * world.matrix3.col(axis)).normalize_or_zero();
            scene.ghosts.lines.push(joint, joint + direction * length, 1.6, color);
        }
    }
}

fn add_ghosts(scene: &mut Scene, actor: &Actor, clip: &Clip) {
    let step_frames = ((clip.end_secs - clip.start_secs) / 12.0).min(0.2) * clip.frames_per_sec;
    let step_secs = step_frames.round().max(1.0) / clip.frames_per_sec;
    let mut pose = actor.pose.clone();
    for nth in (1..=GHOSTS_EACH_WAY).rev() {
        for (sign, color) in [(-1.0, scene.palette.before), (1.0, scene.palette.after)] {
            let time_secs = actor.time_secs + sign * step_secs * nth as f32;
            if (clip.start_secs..=clip.end_secs).contains(&time_secs) {
                pose.sample(actor.skeleton, clip, time_secs);
                scene.ghosts.add_skeleton(
                    actor,
                    pose.world_from_bone(),
                    actor.stage_from_file_at(time_secs),
                    |_, _| color.with_w(0.34 / nth as f32),
                );
            }
        }
    }
}

fn add_trails(scene: &mut Scene, actor: &Actor, clip: &Clip, bones: &[usize]) {
    let skeleton = actor.skeleton;
    let reach_secs = if clip.end_secs - clip.start_secs <= 2.0 * TRAIL_REACH_SECS {
        2.0 * TRAIL_REACH_SECS
    } else {
        TRAIL_REACH_SECS
    };
    let (from_secs, to_secs) = (
        (actor.time_secs - reach_secs).max(clip.start_secs),
        (actor.time_secs + reach_secs).min(clip.end_secs),
    );
    // A few chains are cheaper to walk than a whole pose; many are not.
    let chains_cost: usize = bones.iter().map(|&bone| 3 * (skeleton.depth(bone) + 1)).sum();
    let mut pose = (chains_cost > skeleton.len()).then(|| actor.pose.clone());
    let most_samples = (TRAIL_BUDGET / chains_cost.min(skeleton.len())).clamp(8, 480);
    let span_secs = (clip.end_secs - clip.start_secs).min(2.0 * TRAIL_REACH_SECS);
    // On a fixed grid of times, so that the trail does not shimmer as the playhead moves.
    let step_secs = (0.5 / clip.frames_per_sec).max(span_secs / most_samples as f32);
    let first_step = (from_secs / step_secs).floor();
    let times = (0..=most_samples + 1)
        .map(|step| (first_step + step as f32) * step_secs)
        .take_while(|&time_secs| time_secs < to_secs + step_secs);

    let mut previous: Vec<Vec3> = Vec::new();
    for time_secs in times {
        pose.iter_mut().for_each(|pose| pose.sample(skeleton, clip, time_secs));
        let stage_from_file = actor.stage_from_file_at(time_secs);
        let point = |&bone: &usize| {
            // A leaf with a tip is better shown by the tip.
            let point = skeleton.bones[bone]
                .tips
                .first()
                .copied()
                .filter(|_| !actor.selected.contains(&bone))
                .unwrap_or_default();
            let world = pose.as_ref().map_or_else(
                || clip.world_point(skeleton, bone, point, time_secs),
                |pose| pose.world_from_bone()[bone].transform_point3(point),
            );
            stage_from_file.transform_point3(world)
        };
        let points: Vec<Vec3> = bones.iter().map(point).collect();
        let color =
            if time_secs <= actor.time_secs { scene.palette.before } else { scene.palette.after };
        let nearness = 1.0 - ((time_secs - actor.time_secs).abs() / reach_secs).min(1.0).powi(2);
        for (&start, &end) in previous.iter().zip(&points) {
            scene.ghosts.lines.push(start, end, 1.8, color.with_w(nearness));
        }
        previous = points;
    }
}
