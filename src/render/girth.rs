//! How thick a body is at each joint, for capsules and for the shadow of a figure without a mesh.

use crate::motion::{Body, Crown, Part, Segment, Side};
use crate::rig::{Pose, Skeleton};

/// Radii on an adult, in metres.
const HIPS: f32 = 0.12;
const WAIST: f32 = 0.105;
const CHEST: f32 = 0.115;
const RIBS: f32 = 0.095;
const NECK: f32 = 0.048;
const SKULL: f32 = 0.095;
/// Nearer than this to the head's joint, a bone belongs to the face and is left inside the skull.
const FACE_REACH: f32 = 0.25;
const FINGER: f32 = 0.011;
/// What is worn or carried.
const MOST_OTHER: f32 = 0.022;

/// The thickest joint of a rig that is no person, in stage units.
const MOST_GIRTH: f32 = 0.04;

/// A first guess for any rig, from the longest link at a joint. Both are in stage units.
pub(super) fn by_length(longest_link: f32) -> f32 {
    (0.2 * longest_link).min(MOST_GIRTH)
}

/// The radii at both ends of a link. One that leaves a thick joint for a thin one, as a finger
/// leaves the hand, starts thin. It ends just inside the next link, whose colour the joint then has.
pub(super) fn of_link(head_girth: f32, tail_girth: f32) -> [f32; 2] {
    [head_girth.min(1.7 * tail_girth), 0.96 * tail_girth]
}

/// Where a person has more body than the links between joints would give: the skull and the ribs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bulk {
    pub crown: Option<Crown>,
    pub skull_radius: f32,
    pub hips: usize,
    pub chest: usize,
    pub shoulders: [usize; 2],
    pub rib_radius: f32,
}

/// Gives a person's proportions to the joints of a humanoid.
pub(super) struct Person<'a> {
    pub skeleton: &'a Skeleton,
    pub body: &'a Body,
    pub pose: &'a Pose,
    /// The file's units in one of the stage's.
    pub stage_size: f32,
}

impl Person<'_> {
    /// In stage units.
    fn metre(&self) -> f32 {
        self.body.units_per_metre(self.skeleton, |bone| self.pose.position(bone)) / self.stage_size
    }

    pub fn bulk(&self, crown: Option<Crown>) -> Bulk {
        let head_length = crown.map_or(0.0, |crown| {
            self.pose.world_from_bone()[crown.head].transform_vector3(crown.point).length()
        });
        let upper_arm = |side| self.body.get(Part::Sided(side, Segment::UpperArm));
        Bulk {
            crown,
            // A long head, as a cartoon has, is wide too.
            skull_radius: (SKULL * self.metre()).max(0.38 * head_length / self.stage_size),
            hips: self.body.hips(),
            chest: self.body.chest(),
            shoulders: Side::BOTH.map(|side| upper_arm(side).expect("a body has both arms")),
            rib_radius: RIBS * self.metre(),
        }
    }

    /// `girths` hold the guesses [`by_length`].
    pub fn shape(&self, girths: &mut [f32]) {
        let (skeleton, body, metre) = (self.skeleton, self.body, self.metre());
        for &bone in skeleton.subtree(body.hips()) {
            girths[bone] = girths[bone].min(MOST_OTHER * metre);
        }

        for side in Side::BOTH {
            let bone_of = |segment| body.get(Part::Sided(side, segment));
            for (segment, radius) in [(Segment::Hand, FINGER), (Segment::Foot, 0.028)] {
                for &below in bone_of(segment).map_or(&[][..], |end| skeleton.subtree(end)) {
                    girths[below] = radius * metre;
                }
            }
            // A bone that only marks the end of a hand without fingers stands for all of it.
            if let Some(hand) = bone_of(Segment::Hand)
                && skeleton.subtree(hand).len() <= 4
            {
                for &below in skeleton.subtree(hand) {
                    girths[below] = 2.0 * FINGER * metre;
                }
            }

            let arm =
                [(Segment::UpperArm, 0.055), (Segment::Forearm, 0.043), (Segment::Hand, 0.03)];
            let leg = [(Segment::Thigh, 0.082), (Segment::Shin, 0.058), (Segment::Foot, 0.04)];
            for (top, limb) in [(body.chest(), arm), (body.hips(), leg)] {
                let mut above = top;
                for (segment, radius) in limb {
                    let Some(joint) = bone_of(segment) else { continue };
                    self.fill_chain(girths, above, joint, radius * metre);
                    above = joint;
                }
            }
        }
        self.shape_trunk(girths, metre);
    }

    fn shape_trunk(&self, girths: &mut [f32], metre: f32) {
        let (hips, chest) = (self.body.hips(), self.body.chest());
        self.fill_chain(girths, hips, chest, WAIST * metre);
        girths[hips] = HIPS * metre;
        girths[chest] = CHEST * metre;

        let Some(head) = self.body.get(Part::Head) else { return };
        for &bone in self.skeleton.subtree(head) {
            let distance = self.pose.position(bone).distance(self.pose.position(head));
            let is_in_skull = distance / self.stage_size < FACE_REACH * metre;
            girths[bone] = if is_in_skull { 0.0 } else { FINGER * metre };
        }
        self.fill_chain(girths, chest, head, NECK * metre);
        // A chest joint may be as high as the shoulders, and must not swallow the neck.
        let room = self.pose.position(chest).distance(self.pose.position(head)) / self.stage_size;
        girths[chest] = girths[chest].min(0.5 * room).max(NECK * metre);
    }

    /// Sets `bottom`, and the bones between it and `top`.
    fn fill_chain(&self, girths: &mut [f32], top: usize, bottom: usize, girth: f32) {
        girths[bottom] = girth;
        if self.skeleton.is_below(bottom, top) {
            for bone in self.skeleton.between(top, bottom) {
                girths[bone] = girth;
            }
        }
    }
}
