//! What a pose says about a body: whether it stands, and which way it faces.

use glam::Vec3;

use super::part::{ARM, Body, LEG, Part, Segment, Side};
use super::snapshot::Snapshot;
use crate::rig::Skeleton;

/// From the middle of the hip joints to the middle of the shoulders.
pub(super) fn trunk(body: &Body, pose: &Snapshot) -> Vec3 {
    pose.middles(body, ARM)[0] - pose.middles(body, LEG)[0]
}

/// Whether this is a pose that a rigger would model in: upright on straight legs, and the same on
/// both sides. The arms may be out or down.
pub(super) fn is_neutral(body: &Body, pose: &Snapshot) -> bool {
    const MOST_LEAN_DEGREES: f32 = 35.0;
    /// As a share of the leg.
    const MOST_ASYMMETRY: f32 = 0.15;

    let directions = (pose.across(body, LEG).try_normalize(), trunk(body, pose).try_normalize());
    let (Some(left), Some(up)) = directions else { return false };
    let is_upright = |link: Vec3| link.angle_between(up) < MOST_LEAN_DEGREES.to_radians();
    let stands = Side::BOTH.into_iter().all(|side| {
        let [hip, knee, ankle] = pose.limb(body, side, LEG);
        is_upright(hip - knee) && is_upright(knee - ankle)
    });

    let slack = MOST_ASYMMETRY * pose.leg_length(body);
    let is_symmetric = [ARM, LEG].into_iter().all(|limb| {
        let [own, other] = Side::BOTH.map(|side| pose.limb(body, side, limb));
        let mirrored = |joint: usize| (other[joint] - other[0]).reflect(left);
        (1..3).all(|joint| mirrored(joint).distance(own[joint] - own[0]) < slack)
    });
    stands && is_symmetric
}

/// Whether all four limbs reach the same way, across the trunk, as an animal's do.
pub(super) fn is_on_all_fours(body: &Body, pose: &Snapshot) -> bool {
    let [shoulder, _, wrist] = pose.middles(body, ARM);
    let [hip, _, ankle] = pose.middles(body, LEG);
    let (arms, legs) = (wrist - shoulder, ankle - hip);
    arms.angle_between(legs) < 50f32.to_radians()
        && trunk(body, pose).angle_between(-legs) > 50f32.to_radians()
}

/// Where the ball or the tip of a foot is, if the rig shows it.
pub(super) fn toe_position(
    skeleton: &Skeleton,
    body: &Body,
    side: Side,
    pose: &Snapshot,
) -> Option<Vec3> {
    if let Some(toe) = body.get(Part::Sided(side, Segment::Toe)) {
        return Some(pose.position(toe));
    }
    let foot = body.limb(side, LEG)[2];
    let tip = skeleton.bones[foot].tips.first()?;
    Some(pose.world_from_bone[foot].transform_point3(*tip))
}

/// How far toes and knees stick out towards left × up, as a share of the leg.
///
/// They stick out forwards. So this is positive if the sides are right and the file's axes are
/// right-handed, and negative if just one of those is not so.
pub(super) fn forward_lead(skeleton: &Skeleton, body: &Body, poses: &[Snapshot]) -> f32 {
    let mut sum = 0.0;
    for pose in poses {
        let left = pose.across(body, LEG);
        for side in Side::BOTH {
            let [hip, knee, ankle] = pose.limb(body, side, LEG);
            let forward = left.cross(hip - ankle).normalize_or_zero();
            let toes =
                toe_position(skeleton, body, side, pose).map_or(Vec3::ZERO, |toe| toe - ankle);
            let lead = (toes + knee - hip.midpoint(ankle)).dot(forward) / pose.leg_length(body);
            sum += if lead.is_finite() { lead } else { 0.0 };
        }
    }
    sum / (2 * poses.len()) as f32
}
