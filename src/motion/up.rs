//! A guess at which way is up, for formats that do not say.

use glam::Vec3;

use super::body;
use super::names::{Hint, Meaning};
use super::part::{LEG, Side};
use super::snapshot::Snapshot;
use crate::rig::{Bounds, Clip, Skeleton, UpAxis};

/// The two ends of a leg.
struct Leg {
    top: usize,
    foot: usize,
}

/// The axis along which the legs stand, and which has a floor at 0 under the figure. An actor who
/// lies down has the floor still, and a rest pose that stands. Without legs it is `usual`, unless the rig
/// plainly stands on the Z = 0 plane.
pub(crate) fn guess_up_axis(skeleton: &Skeleton, clips: &[Clip], usual: UpAxis) -> UpAxis {
    /// What the rest pose counts for, where all the poses of a clip together count for 1.
    const REST_WEIGHT: f32 = 0.35;
    const USUAL_AXIS_WEIGHT: f32 = 0.1;

    let poses = Snapshot::typical(skeleton, clips);
    let legs = legs_of(skeleton, &poses[0]);
    let rises: Vec<Option<UpAxis>> = poses.iter().map(|pose| rise_of(&legs, pose)).collect();
    let bounds: Vec<Bounds> = poses.iter().map(|pose| bounds_of(skeleton, pose)).collect();
    if rises.iter().all(Option::is_none) {
        return if stands_along_z(bounds[0]) { UpAxis::Z } else { usual };
    }

    let rest_rise = rise_of(&legs, &Snapshot::at_rest(skeleton));
    let score = |axis: UpAxis| {
        let standing = rises.iter().filter(|&&rise| rise == Some(axis)).count();
        let on_floor = bounds.iter().filter(|&&bounds| rests_on_floor(bounds, axis)).count();
        (standing + on_floor) as f32 / poses.len() as f32
            + if rest_rise == Some(axis) { REST_WEIGHT } else { 0.0 }
            + if axis == usual { USUAL_AXIS_WEIGHT } else { 0.0 }
    };
    // A flat rig seems to rest on any plane that it lies in, so the legs must speak for an axis too.
    let candidates = rises.iter().chain([&rest_rise]).flatten().copied();
    candidates.max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(usual)
}

/// Those of the body; or else each bone that is named as a foot, with the third joint above it.
fn legs_of(skeleton: &Skeleton, pose: &Snapshot) -> Vec<Leg> {
    const MOST_NAMES_READ: usize = 5000;
    if let Some(body) = body::find(skeleton, pose) {
        let bones = Side::BOTH.map(|side| body.limb(side, LEG));
        return bones.map(|[top, _, foot]| Leg { top, foot }).into();
    }
    let is_foot = |&bone: &usize| {
        matches!(Meaning::of(&skeleton.bones[bone].name).hint, Hint::Foot | Hint::Toe)
    };
    let leg_of =
        |foot| Leg { top: skeleton.chain_to_root(foot).take(4).last().unwrap_or(foot), foot };
    (0..skeleton.len().min(MOST_NAMES_READ)).filter(is_foot).map(leg_of).collect()
}

/// The axis nearest to the way from the feet to the tops of the legs.
fn rise_of(legs: &[Leg], pose: &Snapshot) -> Option<UpAxis> {
    let rise: Vec3 = legs.iter().map(|leg| pose.position(leg.top) - pose.position(leg.foot)).sum();
    rise.try_normalize().map(UpAxis::nearest)
}

fn bounds_of(skeleton: &Skeleton, pose: &Snapshot) -> Bounds {
    let mut points = Vec::new();
    for (bone, world_from_bone) in skeleton.bones.iter().zip(&pose.world_from_bone) {
        if !bone.is_group {
            points.push(world_from_bone.translation.into());
            points.extend(bone.tips.iter().map(|&tip| world_from_bone.transform_point3(tip)));
        }
    }
    points.into_iter().collect()
}

fn rests_on_floor(bounds: Bounds, axis: UpAxis) -> bool {
    let lowest = bounds.min.dot(axis.direction()).min(bounds.max.dot(axis.direction()));
    (-0.12..0.2).contains(&(lowest / bounds.diagonal()))
}

/// Whether the box is tall along Z, and rests on the Z = 0 plane but not on the Y = 0 plane.
fn stands_along_z(bounds: Bounds) -> bool {
    let size = bounds.size();
    let is_tall = size.z > 1.5 * size.y && size.z > 0.7 * size.x;
    let rests_on_z = bounds.min.z.abs() < 0.1 * size.z;
    let rests_on_y = bounds.min.y.abs() < 0.1 * size.y;
    is_tall && rests_on_z && !rests_on_y
}
