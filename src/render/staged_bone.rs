//! What is worked out once about how to draw each bone.

use glam::Vec3;

use super::girth::{self, Bulk, Person};
use crate::motion::{Anatomy, AnimatedRig, Side};
use crate::rig::{Pose, Skeleton};

/// The radii of joints, in stage units.
const MOST_JOINT_RADIUS: f32 = 0.0085;
const APART_JOINT_RADIUS: f32 = 0.004;

/// How one bone is drawn.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StagedBone {
    pub side: Side,
    pub(super) parent: Option<u32>,
    pub(super) is_group: bool,
    pub(super) has_tips: bool,
    /// Where it is taken to end, in its own space, if it is a leaf and the file does not say.
    pub(super) guessed_tip: Option<Vec3>,
    /// It is a carrier or a control, and so no part of the body.
    pub(super) is_apart: bool,
    /// It or its parent is apart, so the link between them is drawn as a thread, not as a limb.
    pub(super) is_tethered: bool,
    /// The axis of the parent that lies most across the link.
    pub(super) across_axis: u8,
    pub(super) joint_radius: f32,
    /// The radius of the body at its joint.
    pub(super) girth: f32,
}

/// A rig, with a pose to measure it in.
pub(super) struct Staging<'a> {
    pub figure: AnimatedRig<'a>,
    pub anatomy: &'a Anatomy,
    pub pose: &'a Pose,
    /// The file's units in one of the stage's.
    pub size: f32,
}

impl Staging<'_> {
    pub fn bones_and_bulk(&self, is_carrier: &[bool]) -> (Vec<StagedBone>, Option<Bulk>) {
        let Self { figure, anatomy, pose, size } = *self;
        let skeleton = figure.skeleton;
        let (sides, is_control) = (anatomy.sides(skeleton), anatomy.controls(skeleton));
        let is_apart = |bone: usize| is_carrier[bone] || is_control[bone];
        let ends = anatomy.ends(figure, is_apart);

        let longest_links = longest_links(skeleton, pose, is_apart);
        let mut girths: Vec<f32> =
            longest_links.iter().map(|length| girth::by_length(length / size)).collect();
        let mut bulk = None;
        if let Some(body) = anatomy.body.as_ref().filter(|_| anatomy.is_humanoid) {
            let person = Person { skeleton, body, pose, stage_size: size };
            person.shape(&mut girths);
            bulk = Some(person.bulk(ends.crown));
        }

        let mut bones = Vec::with_capacity(skeleton.len());
        for (index, bone) in skeleton.bones.iter().enumerate() {
            let drawn_parent = bone.parent.filter(|&parent| !skeleton.bones[parent].is_group);
            bones.push(StagedBone {
                side: sides[index],
                parent: drawn_parent.map(|parent| parent as u32),
                is_group: bone.is_group,
                has_tips: !bone.tips.is_empty(),
                guessed_tip: ends.tips[index],
                is_apart: is_apart(index),
                is_tethered: is_apart(index) || bone.parent.is_some_and(is_apart),
                across_axis: bone.rest.translation.abs().min_position() as u8,
                joint_radius: joint_radius(longest_links[index] / size, is_apart(index)),
                girth: girths[index],
            });
        }
        (bones, bulk)
    }
}

/// For each bone, the length of the longest limb that starts or ends at it.
fn longest_links(skeleton: &Skeleton, pose: &Pose, is_apart: impl Fn(usize) -> bool) -> Vec<f32> {
    let mut longest = vec![0.0f32; skeleton.len()];
    for (index, bone) in skeleton.bones.iter().enumerate() {
        if let Some(parent) = bone.parent.filter(|&parent| !is_apart(parent) && !is_apart(index)) {
            let length = pose.position(index).distance(pose.position(parent));
            longest[index] = longest[index].max(length);
            longest[parent] = longest[parent].max(length);
        }
    }
    longest
}

/// Joints between short links, such as those of fingers, are smaller.
fn joint_radius(longest_link: f32, is_apart: bool) -> f32 {
    if is_apart {
        APART_JOINT_RADIUS
    } else if longest_link > 1e-6 {
        (0.1 * longest_link).min(MOST_JOINT_RADIUS)
    } else {
        MOST_JOINT_RADIUS
    }
}
