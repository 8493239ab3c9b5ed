//! Finds, for each bone, the fixed turn between its own axes and its part of the body.
//!
//! The joints of a pose show the attitudes of its parts, and the bones' matrices then give that
//! turn. A rest pose that a rigger modelled shows them best. Some motion capture has no such pose:
//! its limbs all rest along one axis. Then many poses of its clip are measured, and averaged.

use glam::{Quat, Vec3, Vec4};

use super::attitudes::{aimed, axis_of, rolled, rotation_of, standing};
use crate::motion::part::{
    ARM, Body, FINGER_NAMES, JOINTS_PER_FINGER, LEG, Limb, Part, Segment, Side,
};
use crate::motion::snapshot::Snapshot;
use crate::motion::stance;
use crate::rig::{Skeleton, UpAxis};

/// What a measurement counts for when the pose hardly shows it.
const FAINT: f32 = 0.01;

/// For each bone, the turn by which its world rotation is multiplied to give its attitude. The
/// poses are in standard space, and `moving` may be empty.
pub(super) fn calibrate(
    skeleton: &Skeleton,
    body: &Body,
    rest: &Snapshot,
    moving: &[Snapshot],
) -> Vec<Quat> {
    let is_modelled = stance::is_neutral(body, rest);
    let poses = if is_modelled || moving.is_empty() { std::slice::from_ref(rest) } else { moving };
    let lowest_ankle = poses.iter().map(|pose| pose.lowest_ankle(body)).fold(f32::MAX, f32::min);

    let mut sums = vec![Vec4::ZERO; skeleton.len()];
    for pose in poses {
        let mut measuring = Measuring { skeleton, body, pose, sums: &mut sums };
        if is_modelled {
            measuring.modelled_pose();
        } else {
            measuring.moving_pose(lowest_ankle);
        }
    }

    // A bone that is no part has its parent's attitude while it is at rest.
    let rotation_at_rest = |bone: usize| rotation_of(rest.world_from_bone[bone].matrix3);
    let mut turns: Vec<Quat> = Vec::with_capacity(skeleton.len());
    for (index, bone) in skeleton.bones.iter().enumerate() {
        let inherited = || {
            let attitude = bone
                .parent
                .map_or(Quat::IDENTITY, |parent| rotation_at_rest(parent) * turns[parent]);
            rotation_at_rest(index).inverse() * attitude
        };
        turns.push(sums[index].try_normalize().map_or_else(inherited, Quat::from_vec4));
    }
    turns
}

/// Adds what one pose shows to each bone's weighted sum of turns.
struct Measuring<'a> {
    skeleton: &'a Skeleton,
    body: &'a Body,
    pose: &'a Snapshot,
    sums: &'a mut [Vec4],
}

impl Measuring<'_> {
    fn add(&mut self, bone: usize, attitude: Quat, weight: f32) {
        let turn =
            Vec4::from(rotation_of(self.pose.world_from_bone[bone].matrix3).inverse() * attitude);
        let sum = &mut self.sums[bone];
        if turn.is_finite() {
            *sum += turn * weight * turn.dot(*sum).signum();
        }
    }

    fn add_part(&mut self, part: Part, attitude: Quat, weight: f32) {
        if let Some(bone) = self.body.get(part) {
            self.add(bone, attitude, weight);
        }
    }

    /// The trunk of a modelled pose is upright, and its feet are flat, whatever their joints suggest.
    fn modelled_pose(&mut self) {
        /// A figure that leans less than this was meant to stand along the nearest axis.
        const MOST_LEAN_DEGREES: f32 = 15.0;
        /// Legs that are spread wider than this take their feet along, as in Acclaim's rest pose.
        const MOST_SPREAD_DEGREES: f32 = 12.0;

        let (body, pose) = (self.body, self.pose);
        let rise = pose.middles(body, ARM)[0] - pose.middles(body, LEG)[2];
        let axis = UpAxis::nearest(rise).direction();
        let up =
            if rise.angle_between(axis) < MOST_LEAN_DEGREES.to_radians() { axis } else { rise };
        let upright = standing(up, pose.across(body, LEG) + pose.across(body, ARM));
        self.trunk(upright, upright);

        for side in Side::BOTH {
            self.arm(side, upright);
            self.limb(side, LEG, upright);
            let [hip, _, ankle] = pose.limb(body, side, LEG);
            let leg = upright.inverse() * (ankle - hip);
            let spread = leg.x.atan2(-leg.y);
            let roll = if spread.abs() > MOST_SPREAD_DEGREES.to_radians() { spread } else { 0.0 };
            self.foot(side, upright * Quat::from_rotation_z(roll), 1.0);
        }
    }

    /// In motion, a foot is taken to be flat while its ankle is as low as ankles get.
    fn moving_pose(&mut self, lowest_ankle: f32) {
        /// As a share of the leg.
        const MOST_PLANTED_HEIGHT: f32 = 0.04;

        let (body, pose) = (self.body, self.pose);
        let of_girdle = |limb| {
            let left = pose.across(body, limb);
            aimed(standing(stance::trunk(body, pose), left), Vec3::X, left)
        };
        let (pelvis, chest) = (of_girdle(LEG), of_girdle(ARM));
        self.trunk(pelvis, chest);

        for side in Side::BOTH {
            self.arm(side, chest);
            self.limb(side, LEG, pelvis);
            let ankle = pose.limb(body, side, LEG)[2];
            let toe = stance::toe_position(self.skeleton, body, side, pose);
            let forward = toe.map_or(pelvis * Vec3::Z, |toe| toe - ankle);
            let is_planted = ankle.y < lowest_ankle + MOST_PLANTED_HEIGHT * pose.leg_length(body);
            self.foot(
                side,
                standing(Vec3::Y, Vec3::Y.cross(forward)),
                if is_planted { 1.0 } else { FAINT },
            );
        }
    }

    fn trunk(&mut self, pelvis: Quat, chest: Quat) {
        self.add(self.body.hips(), pelvis, 1.0);
        self.add(self.body.pelvis(self.skeleton), pelvis, 1.0);
        let spine = self.body.spine(self.skeleton);
        for (index, &bone) in spine.iter().enumerate() {
            self.add(bone, pelvis.slerp(chest, (index + 1) as f32 / (spine.len() + 1) as f32), 1.0);
        }
        for bone in self.body.neck(self.skeleton) {
            self.add(bone, chest, 1.0);
        }
        let collars = Side::BOTH.map(|side| Part::Sided(side, Segment::Collar));
        for part in [Part::Chest, Part::Head].into_iter().chain(collars) {
            self.add_part(part, chest, 1.0);
        }
    }

    /// Measures the upper and lower segment, and gives the lower one's attitude and weight.
    ///
    /// A bent elbow or knee shows how the limb is rolled. A straight limb is taken to have swung
    /// out of the T-pose the shortest way.
    fn limb(&mut self, side: Side, limb: Limb, girdle: Quat) -> (Quat, f32) {
        const LEAST_BEND_DEGREES: f32 = 20.0;
        let axis = axis_of(side, limb);
        let [start, middle, end] = self.pose.limb(self.body, side, limb);

        let mut upper = aimed(girdle, axis, middle - start);
        let is_bent =
            (middle - start).angle_between(end - middle) > LEAST_BEND_DEGREES.to_radians();
        if is_bent {
            let bends_towards = if limb == ARM { Vec3::Z } else { Vec3::NEG_Z };
            upper = rolled(upper, axis, bends_towards, end - middle);
        }
        let lower = aimed(upper, axis, end - middle);

        let weight = if is_bent { 1.0 } else { FAINT };
        self.add_part(Part::Sided(side, limb[0]), upper, weight);
        self.add_part(Part::Sided(side, limb[1]), lower, weight);
        (lower, weight)
    }

    /// Knuckles show how a hand is held. Without them it is taken to go on from the forearm.
    fn arm(&mut self, side: Side, chest: Quat) {
        let (mut hand, mut weight) = self.limb(side, ARM, chest);
        let axis = axis_of(side, ARM);
        let knuckles: Vec<Vec3> = (1..FINGER_NAMES.len())
            .filter_map(|finger| {
                self.body.get(Part::Sided(side, Segment::Finger { finger, joint: 0 }))
            })
            .map(|bone| self.pose.position(bone))
            .collect();
        if let [first, .., last] = knuckles[..] {
            let wrist = self.pose.limb(self.body, side, ARM)[2];
            hand = rolled(
                aimed(hand, axis, first.midpoint(last) - wrist),
                axis,
                Vec3::Z,
                first - last,
            );
            weight = 1.0;
        }
        self.add_part(Part::Sided(side, Segment::Hand), hand, weight);

        // Thumbs are modelled in too many ways to be aimed, and only keep their bend from rest.
        for finger in 1..FINGER_NAMES.len() {
            let joints = (0..JOINTS_PER_FINGER)
                .map(|joint| Part::Sided(side, Segment::Finger { finger, joint }));
            let bones: Vec<usize> = joints.filter_map(|part| self.body.get(part)).collect();
            let mut attitude = hand;
            for &[bone, next] in bones.array_windows() {
                attitude =
                    aimed(attitude, axis, self.pose.position(next) - self.pose.position(bone));
                self.add(bone, attitude, weight);
            }
        }
    }

    fn foot(&mut self, side: Side, attitude: Quat, weight: f32) {
        self.add_part(Part::Sided(side, Segment::Foot), attitude, weight);
        self.add_part(Part::Sided(side, Segment::Toe), attitude, weight);
    }
}
