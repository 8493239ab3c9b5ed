//! What is drawn beside the pose itself: axes, trails, and other poses.

use glam::{Affine3A, Vec3};

use super::actor::Actor;
use super::look::Palette;
use super::shapes::Figure;
use crate::rig::{Clip, Pose};

/// A longer clip shows only this much of its trail on either side of the playhead.
const TRAIL_REACH_SECS: f32 = 2.0;
/// The bone samples that trails may cost in one frame.
const TRAIL_BUDGET: usize = 200_000;
const GHOSTS_EACH_WAY: usize = 2;

/// All that the actor's look asks for. If that has trails, `trail_bones` get them.
pub(super) fn figure(actor: &Actor, palette: &Palette, trail_bones: &[usize]) -> Figure {
    let look = actor.look;
    let figure = Figure { is_overlay: true, ..Figure::default() };
    let mut overlays = Overlays { actor, palette, figure };
    if look.joint_axes {
        for bone in 0..actor.skeleton.len() {
            overlays.add_axes(bone, 0.032);
        }
    } else {
        for &bone in actor.selected {
            overlays.add_axes(bone, 0.055);
        }
    }
    if let &[first, second] = actor.selected {
        overlays.add_measuring_line(first, second);
    }
    if look.stored_pose {
        overlays.add_stored_pose();
    }

    if let Some(clip) = actor.clip {
        if look.rest_pose {
            overlays.add_rest_pose();
        }
        if look.ghosts {
            overlays.add_ghosts(clip);
        }
        if look.trails && !trail_bones.is_empty() {
            overlays.add_trails(clip, trail_bones);
        }
    }
    overlays.figure
}

struct Overlays<'a> {
    actor: &'a Actor<'a>,
    palette: &'a Palette,
    figure: Figure,
}

impl Overlays<'_> {
    fn add_axes(&mut self, bone: usize, length: f32) {
        let actor = self.actor;
        if !actor.is_shown(bone) {
            return;
        }
        let world = actor.pose.world_from_bone()[bone];
        let joint = actor.stage_from_file().transform_point3(world.translation.into());
        for (axis, color) in self.palette.axes.into_iter().enumerate() {
            let direction = actor.stage.stage_from_file.matrix3 * world.matrix3.col(axis);
            let end = joint + Vec3::from(direction).normalize_or_zero() * length;
            self.figure.lines.push(joint, end, 1.6, color);
        }
    }

    fn add_measuring_line(&mut self, first: usize, second: usize) {
        let (stage_from_file, pose) = (self.actor.stage_from_file(), self.actor.pose);
        let joint = |bone| stage_from_file.transform_point3(pose.position(bone));
        self.figure.lines.push(joint(first), joint(second), 1.5, self.palette.selected);
    }

    fn add_stored_pose(&mut self) {
        let actor = self.actor;
        if actor.skeleton.bones.iter().all(|bone| bone.stored_world.is_none()) {
            return;
        }
        let mut worlds = Vec::new();
        for bone in &actor.skeleton.bones {
            let stored = bone.stored_world.as_ref();
            worlds.push(stored.map_or(Affine3A::IDENTITY, |stored| stored.matrix));
        }
        let color = self.palette.other.with_w(0.55);
        self.figure.add_skeleton(actor, &worlds, actor.stage.stage_from_file, |_, _| color);
    }

    fn add_rest_pose(&mut self) {
        let actor = self.actor;
        let (rest, stage_from_file) = (Pose::new(actor.skeleton), actor.stage.stage_from_file);
        let color = self.palette.middle.with_w(0.3);
        self.figure.add_skeleton(actor, rest.world_from_bone(), stage_from_file, |_, _| color);
    }

    /// Poses a whole number of frames before and after, fainter as they are further off.
    fn add_ghosts(&mut self, clip: &Clip) {
        let actor = self.actor;
        let step_frames = ((clip.end_secs - clip.start_secs) / 12.0).min(0.2) * clip.frames_per_sec;
        let step_secs = step_frames.round().max(1.0) / clip.frames_per_sec;
        let mut pose = actor.pose.clone();
        for nth in (1..=GHOSTS_EACH_WAY).rev() {
            for (sign, color) in [(-1.0, self.palette.before), (1.0, self.palette.after)] {
                let time_secs = actor.time_secs + sign * step_secs * nth as f32;
                if !(clip.start_secs..=clip.end_secs).contains(&time_secs) {
                    continue;
                }
                pose.sample(actor.skeleton, clip, time_secs);
                let stage_from_file = actor.stage_from_file_at(time_secs);
                let color = color.with_w(0.34 / nth as f32);
                let worlds = pose.world_from_bone();
                self.figure.add_skeleton(actor, worlds, stage_from_file, |_, _| color);
            }
        }
    }

    fn add_trails(&mut self, clip: &Clip, bones: &[usize]) {
        let (actor, skeleton) = (self.actor, self.actor.skeleton);
        // For a few bones, walking their chains costs less than posing the whole skeleton.
        let chains_cost: usize = bones.iter().map(|&bone| 3 * (skeleton.depth(bone) + 1)).sum();
        let mut whole_pose = (chains_cost > skeleton.len()).then(|| actor.pose.clone());
        let most_samples = (TRAIL_BUDGET / chains_cost.min(skeleton.len())).clamp(8, 480);

        let mut previous: Vec<Vec3> = Vec::new();
        for time_secs in trail_times(clip, actor.time_secs, most_samples) {
            if let Some(pose) = &mut whole_pose {
                pose.sample(skeleton, clip, time_secs);
            }
            let stage_from_file = actor.stage_from_file_at(time_secs);
            let mut points = Vec::with_capacity(bones.len());
            for &bone in bones {
                let traced = traced_point(actor, bone);
                let world = match &whole_pose {
                    Some(pose) => pose.world_from_bone()[bone].transform_point3(traced),
                    None => clip.world_point(skeleton, bone, traced, time_secs),
                };
                points.push(stage_from_file.transform_point3(world));
            }

            let ahead_secs = time_secs - actor.time_secs;
            let color = if ahead_secs <= 0.0 { self.palette.before } else { self.palette.after };
            let nearness = 1.0 - (ahead_secs.abs() / trail_reach_secs(clip)).min(1.0).powi(2);
            for (&start, &end) in previous.iter().zip(&points) {
                self.figure.lines.push(start, end, 1.8, color.with_w(nearness));
            }
            previous = points;
        }
    }
}

/// In the bone's own space: the joint of a selected bone, and the tip of any other that has one.
fn traced_point(actor: &Actor, bone: usize) -> Vec3 {
    match actor.skeleton.bones[bone].tips.first() {
        Some(&tip) if !actor.selected.contains(&bone) => tip,
        _ => Vec3::ZERO,
    }
}

/// A short clip shows its whole trail, wherever the playhead is.
fn trail_reach_secs(clip: &Clip) -> f32 {
    let is_short = clip.end_secs - clip.start_secs <= 2.0 * TRAIL_REACH_SECS;
    if is_short { 2.0 * TRAIL_REACH_SECS } else { TRAIL_REACH_SECS }
}

/// The times lie on a fixed grid, so that the trail does not shimmer as the playhead moves.
fn trail_times(clip: &Clip, now_secs: f32, most_samples: usize) -> impl Iterator<Item = f32> {
    let from_secs = (now_secs - trail_reach_secs(clip)).max(clip.start_secs);
    let to_secs = (now_secs + trail_reach_secs(clip)).min(clip.end_secs);
    let span_secs = (clip.end_secs - clip.start_secs).min(2.0 * TRAIL_REACH_SECS);
    let step_secs = (0.5 / clip.frames_per_sec).max(span_secs / most_samples as f32);
    let first_step = (from_secs / step_secs).floor();
    (0..=most_samples + 1)
        .map(move |step| (first_step + step as f32) * step_secs)
        .take_while(move |&time_secs| time_secs < to_secs + step_secs)
}
