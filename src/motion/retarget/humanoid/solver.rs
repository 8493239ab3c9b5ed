//! From one pose of the source to the character's local transforms.
//!
//! A bone's *turn* takes it from its rest pose to where it is now, in standard space. A driven bone
//! has the turn that gives it the source's attitude, and any other has its parent's.

use std::f32::consts::PI;

use glam::{Affine3A, Mat3, Quat, Vec3};

use super::attitudes::rotation_of;
use super::drives::Drive;
use super::performer::Performer;
use crate::motion::part::{ARM, LEG, Side};
use crate::rig::{Pose, Skeleton, Transform};

/// The character, with what is worked out once about how to move it.
pub(super) struct Puppet {
    pub performer: Performer,
    bones: Vec<PuppetBone>,
    /// The bones that get position keys, with the hips first.
    placed: Vec<Placed>,
}

struct PuppetBone {
    parent: Option<usize>,
    is_driven: bool,
    attitude_at_rest: Quat,
    /// The parent's world rotation at rest.
    parent_rotation: Quat,
    /// The bone's own, which is that times its local rotation.
    rotation: Quat,
}

/// The hips, or a hand or foot that does not hang from its limb and has to be kept at its end.
struct Placed {
    bone: usize,
    /// Takes standard space to the parent's, at rest.
    parent_from_standard: Affine3A,
    /// The forearm or shin that it goes with.
    holder: Option<usize>,
    /// Its parent travels with the hips.
    is_carried: bool,
}

impl Puppet {
    pub fn new(skeleton: &Skeleton, performer: Performer, drives: &[Drive]) -> Self {
        let (body, rest) = (&performer.body, &performer.rest);
        let all: Vec<usize> = (0..skeleton.len()).collect();
        let mut attitudes = vec![Quat::IDENTITY; skeleton.len()];
        performer.measure(Mat3::IDENTITY, &rest.world_from_bone, &all, &mut attitudes);
        let standard_from_parent = |bone: usize| match skeleton.bones[bone].parent {
            Some(parent) => rest.world_from_bone[parent],
            None => Affine3A::from_mat3(performer.standard_from_file),
        };

        let mut bones = Vec::new();
        for (index, bone) in skeleton.bones.iter().enumerate() {
            let parent_rotation = rotation_of(standard_from_parent(index).matrix3);
            bones.push(PuppetBone {
                parent: bone.parent,
                is_driven: false,
                attitude_at_rest: attitudes[index],
                parent_rotation,
                rotation: parent_rotation * bone.rest.rotation.normalize(),
            });
        }
        for drive in drives {
            bones[drive.bone].is_driven = true;
        }

        let place = |bone, holder| Placed {
            bone,
            parent_from_standard: standard_from_parent(bone).inverse(),
            holder,
            is_carried: skeleton.is_below(bone, body.hips()),
        };
        let mut placed = vec![place(body.hips(), None)];
        for side in Side::BOTH {
            for [_, lower, end] in [ARM, LEG].map(|limb| body.limb(side, limb)) {
                if !skeleton.is_below(end, lower) {
                    placed.push(place(end, Some(lower)));
                }
            }
        }
        Self { performer, bones, placed }
    }

    pub fn is_placed(&self, bone: usize) -> bool {
        self.placed.iter().any(|placed| placed.bone == bone)
    }
}

pub(super) struct Solver<'a> {
    source: &'a Performer,
    puppet: &'a Puppet,
    drives: &'a [Drive],
    source_floor: f32,
    /// The source's bones whose attitudes are needed.
    measured: Vec<usize>,
    /// For each bone of the source.
    attitudes: Vec<Quat>,
    /// These two are for each bone of the character. Its positions are those before it travels.
    turns: Vec<Quat>,
    positions: Vec<Vec3>,
}

impl<'a> Solver<'a> {
    pub fn new(
        source: &'a Performer,
        puppet: &'a Puppet,
        drives: &'a [Drive],
        source_floor: f32,
    ) -> Self {
        let mut measured: Vec<usize> = drives.iter().flat_map(|drive| drive.between).collect();
        for side in Side::BOTH {
            measured.extend([ARM, LEG].map(|limb| source.body.limb(side, limb)).as_flattened());
        }
        measured.sort_unstable();
        measured.dedup();
        Self {
            source,
            puppet,
            drives,
            source_floor,
            measured,
            attitudes: vec![Quat::IDENTITY; source.rest.world_from_bone.len()],
            turns: vec![Quat::IDENTITY; puppet.bones.len()],
            positions: vec![Vec3::ZERO; puppet.bones.len()],
        }
    }

    pub fn solve(&mut self, pose: &Pose, locals: &mut [Transform]) {
        let source = self.source;
        source.measure(
            source.standard_from_file,
            pose.world_from_bone(),
            &self.measured,
            &mut self.attitudes,
        );
        for drive in self.drives {
            let [from, to] = drive.between.map(|bone| self.attitudes[bone]);
            let attitude = if drive.share == 0.0 { from } else { from.lerp(to, drive.share) };
            self.turns[drive.bone] =
                attitude * self.puppet.bones[drive.bone].attitude_at_rest.inverse();
        }
        for side in Side::BOTH {
            self.relieve_wrist(side);
        }
        self.rotate(locals);
        self.place(self.travel(pose), locals);
    }

    /// Some rigs turn the palm over in the forearm, and some in the hand. Skin wrings if the wrist
    /// takes it all, so the forearm takes what is too much.
    fn relieve_wrist(&mut self, side: Side) {
        const MOST_TWIST: f32 = 40f32.to_radians();
        let Puppet { performer, bones, .. } = self.puppet;
        let [_, forearm, hand] = performer.body.limb(side, ARM);
        if !bones[forearm].is_driven || !bones[hand].is_driven {
            return;
        }

        let axis =
            (performer.rest.position(hand) - performer.rest.position(forearm)).normalize_or_zero();
        let wrist = self.turns[forearm].inverse() * self.turns[hand];
        let twist = 2.0 * (wrist.xyz().dot(axis) * wrist.w.signum()).atan2(wrist.w.abs());
        // Near half a turn the twist changes sign, and the forearm must not jump there.
        let excess = (twist.abs() - MOST_TWIST).min(2.0 * (PI - twist.abs()));
        if excess > 0.0 {
            self.turns[forearm] *= Quat::from_axis_angle(axis, excess.copysign(twist));
        }
    }

    /// Sets the local rotations, and finds where they put the joints.
    fn rotate(&mut self, locals: &mut [Transform]) {
        let rest = &self.puppet.performer.rest;
        for (index, bone) in self.puppet.bones.iter().enumerate() {
            let parent_turn = bone.parent.map_or(Quat::IDENTITY, |parent| self.turns[parent]);
            self.positions[index] = match bone.parent {
                Some(parent) => self.carried_by(parent, index),
                None => rest.position(index),
            };
            if bone.is_driven {
                let parent_rotation = parent_turn * bone.parent_rotation;
                locals[index].rotation =
                    (parent_rotation.inverse() * self.turns[index] * bone.rotation).normalize();
            } else {
                self.turns[index] = parent_turn;
            }
        }
        for placed in &self.puppet.placed {
            if let Some(holder) = placed.holder {
                self.positions[placed.bone] = self.carried_by(holder, placed.bone);
            }
        }
    }

    /// Where `bone` is if it moves as one with `carrier`.
    fn carried_by(&self, carrier: usize, bone: usize) -> Vec3 {
        let rest = &self.puppet.performer.rest;
        self.positions[carrier]
            + self.turns[carrier] * (rest.position(bone) - rest.position(carrier))
    }

    /// How far the body must move. Over the floor, its hip joints go as the source's do. In height,
    /// its lower ankle does: that keeps its feet on the floor whatever its proportions.
    fn travel(&self, pose: &Pose) -> Vec3 {
        let (source, character) = (self.source, &self.puppet.performer);
        let footing = |[left, right]: [[Vec3; 3]; 2]| {
            left[0].midpoint(right[0]).with_y(left[2].y.min(right[2].y))
        };
        let of_source = footing(Side::BOTH.map(|side| {
            source.body.limb(side, LEG).map(|bone| source.standard_from_file * pose.position(bone))
        }));
        let own = footing(
            Side::BOTH.map(|side| character.body.limb(side, LEG).map(|bone| self.positions[bone])),
        );

        character.places_from(source, self.source_floor).transform_point3(of_source) - own
    }

    fn place(&self, travel: Vec3, locals: &mut [Transform]) {
        let rest = &self.puppet.performer.rest;
        for placed in &self.puppet.placed {
            let mut position =
                self.positions[placed.bone] + if placed.is_carried { Vec3::ZERO } else { travel };
            // Undo the parent's own movement, to get where the bone must be while that is at rest.
            if let Some(parent) = self.puppet.bones[placed.bone].parent {
                position = rest.position(parent)
                    + self.turns[parent].inverse() * (position - self.positions[parent]);
            }
            locals[placed.bone].translation =
                placed.parent_from_standard.transform_point3(position);
        }
    }
}
