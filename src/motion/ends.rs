//! Where a head, a hand or a tail would end.
//!
//! Most formats store only joints, so the last bone of a chain has no length. These guesses are for
//! drawing alone: nothing is measured or exported by them.

use glam::Vec3;

use super::anatomy::{Anatomy, AnimatedRig};
use super::names::marks_an_end;
use super::part::{ARM, Body, LEG, Part, Segment, Side};
use super::snapshot::Snapshot;
use super::stance;
use crate::rig::Skeleton;

/// Lengths on an adult, in metres.
const LEG_AND_TRUNK: f32 = 1.36;
const HEAD: f32 = 0.19;
const HAND: f32 = 0.16;
const FOOT: f32 = 0.18;
const TOES: f32 = 0.06;

/// The top of a person's head.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crown {
    pub head: usize,
    /// In the head's space.
    pub point: Vec3,
}

/// The ends of a rig's chains.
pub(crate) struct Ends {
    /// For each bone whose end the file does not give: a guess, in the bone's space.
    pub tips: Vec<Option<Vec3>>,
    pub crown: Option<Crown>,
}

impl Anatomy {
    /// `is_apart` marks the bones that are no part of the body. They get no tips.
    pub fn ends(&self, figure: AnimatedRig, is_apart: impl Fn(usize) -> bool) -> Ends {
        let skeleton = figure.skeleton;
        let mut guesser = Guesser {
            skeleton,
            pose: Snapshot::at_rest(skeleton),
            ends: Ends { tips: vec![None; skeleton.len()], crown: None },
        };
        if let Some(body) = self.body.as_ref().filter(|_| self.is_humanoid) {
            if guesser.pose.leg_length(body) == 0.0 {
                guesser.pose = Snapshot::typical(skeleton, figure.clips).swap_remove(0);
            }
            guesser.add_person(body, figure.space.left_handed != self.is_mirrored);
        } else {
            let up = figure.space.standard_from_file().transpose() * Vec3::Y;
            guesser.add_leaves(is_apart, up);
        }
        guesser.ends
    }
}

impl Body {
    /// How many of the file's units would make a metre, if this were an adult.
    pub fn units_per_metre(&self, skeleton: &Skeleton, position: impl Fn(usize) -> Vec3) -> f32 {
        let [hip, knee, ankle] = self.limb(Side::Left, LEG).map(&position);
        let shoulders = Side::BOTH.map(|side| position(self.limb(side, ARM)[0]));
        let trunk = position(self.pelvis(skeleton)).distance(shoulders[0].midpoint(shoulders[1]));
        (hip.distance(knee) + knee.distance(ankle) + trunk) / LEG_AND_TRUNK
    }
}

/// Works in the world of one pose, and keeps its results in each bone's own space.
struct Guesser<'a> {
    skeleton: &'a Skeleton,
    pose: Snapshot,
    ends: Ends,
}

impl Guesser<'_> {
    /// Each leaf goes on for half its link. One that would then be the lowest point is a foot that
    /// already stands on the floor, and one that is named as an end needs no length.
    fn add_leaves(&mut self, is_apart: impl Fn(usize) -> bool, up: Vec3) {
        let skeleton = self.skeleton;
        let body_bones = || (0..skeleton.len()).filter(|&bone| !is_apart(bone));
        let heights = body_bones().map(|bone| self.pose.position(bone).dot(up));
        let lowest = heights.fold(f32::INFINITY, f32::min);
        for bone in body_bones() {
            if !self.is_open_end(bone) || skeleton.bones[bone].parent.is_some_and(&is_apart) {
                continue;
            }
            let reach = 0.5 * self.link_to(bone);
            let sinks = (self.pose.position(bone) + reach).dot(up) < lowest - 0.1 * reach.length();
            if !sinks && !marks_an_end(&skeleton.bones[bone].name) {
                self.add_tip(bone, self.along_an_axis(bone, reach));
            }
        }
    }

    fn add_person(&mut self, body: &Body, is_left_handed: bool) {
        let metre = body.units_per_metre(self.skeleton, |bone| self.pose.position(bone));
        let up = stance::trunk(body, &self.pose).normalize_or_zero();
        let left = self.pose.across(body, LEG) * if is_left_handed { -1.0 } else { 1.0 };
        let forward = left.cross(up).normalize_or_zero();

        if let Some(head) = body.get(Part::Head) {
            self.add_head(head, self.along_an_axis(head, up * HEAD * metre));
        }
        for (&part, &bone) in body.parts() {
            let Part::Sided(side, segment) = part else { continue };
            if !self.is_open_end(bone) {
                continue;
            }
            let link = self.link_to(bone);
            let reach = match segment {
                Segment::Hand => self.along_an_axis(bone, link.normalize_or_zero() * HAND * metre),
                Segment::Finger { .. } => self.along_an_axis(bone, 0.8 * link),
                Segment::Foot => (forward - 0.25 * up) * FOOT * metre,
                Segment::Toe => link.reject_from(up).normalize_or(forward) * TOES * metre,
                // Rigs made for inverse kinematics keep their feet apart from their legs.
                Segment::Shin => self.pose.limb(body, side, LEG)[2] - self.pose.position(bone),
                Segment::Forearm => self.pose.limb(body, side, ARM)[2] - self.pose.position(bone),
                Segment::Collar | Segment::UpperArm | Segment::Thigh => continue,
            };
            self.add_tip(bone, reach);
        }
    }

    /// The crown is the file's own where it has a point well above the head's joint. Eyes and jaws
    /// lie forwards of that.
    fn add_head(&mut self, head: usize, usual_reach: Vec3) {
        let world_from_head = self.pose.world_from_bone[head];
        let tips = self.skeleton.bones[head].tips.iter();
        let children = self.skeleton.children(head);
        let stated = tips
            .map(|&tip| world_from_head.transform_vector3(tip))
            .chain(children.map(|child| self.pose.position(child) - self.pose.position(head)))
            .filter(|reach| reach.angle_between(usual_reach) < 25f32.to_radians())
            .filter(|reach| reach.length() > 0.4 * usual_reach.length())
            .max_by(|a, b| a.length().total_cmp(&b.length()));

        if stated.is_none() && !self.has_stated_tip(head) {
            self.add_tip(head, usual_reach);
        }
        let point = self.in_bone_space(head, stated.unwrap_or(usual_reach));
        self.ends.crown = point.map(|point| Crown { head, point });
    }

    fn is_open_end(&self, bone: usize) -> bool {
        self.skeleton.is_leaf(bone) && !self.has_stated_tip(bone)
    }

    /// BVH asks for an end point, so a writer that knows none puts it on the joint.
    fn has_stated_tip(&self, bone: usize) -> bool {
        self.skeleton.bones[bone].tips.iter().any(|&tip| tip != Vec3::ZERO)
    }

    /// From the parent's joint to the bone's. A group is not drawn, so it gives no link.
    fn link_to(&self, bone: usize) -> Vec3 {
        match self.skeleton.bones[bone].parent {
            Some(parent) if !self.skeleton.bones[parent].is_group => {
                self.pose.position(bone) - self.pose.position(parent)
            }
            _ => Vec3::ZERO,
        }
    }

    /// Most tools point one of a bone's axes along it, so an axis that lies near a guess is better
    /// than the guess. That says nothing where the bone just has the axes of its parent.
    fn along_an_axis(&self, bone: usize, reach: Vec3) -> Vec3 {
        let axes = self.pose.world_from_bone[bone].matrix3;
        let is_turned = !self.skeleton.bones[bone].rest.rotation.is_near_identity();
        for axis in [axes.x_axis, axes.y_axis, axes.z_axis] {
            let along = reach.project_onto(axis.into());
            if is_turned && along.angle_between(reach) < 30f32.to_radians() {
                return along.normalize_or_zero() * reach.length();
            }
        }
        reach
    }

    fn add_tip(&mut self, bone: usize, reach: Vec3) {
        self.ends.tips[bone] = self.in_bone_space(bone, reach);
    }

    /// In double precision, because the determinant is the cube of a scale that may be tiny.
    fn in_bone_space(&self, bone: usize, reach: Vec3) -> Option<Vec3> {
        let bone_from_world = self.pose.world_from_bone[bone].matrix3.as_dmat3().inverse();
        let point = (bone_from_world * reach.as_dvec3()).as_vec3();
        (point.is_finite() && point != Vec3::ZERO).then_some(point)
    }
}
