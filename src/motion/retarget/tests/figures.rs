//! Figures as tables of joints, and their motions as known attitudes.

use glam::{Quat, Vec3};
use proptest::prelude::*;

use crate::property::any_rotation;

const FRAME_COUNT: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Joint {
    pub name: String,
    pub parent: Option<usize>,
    /// From the parent, in the T-pose.
    pub link: Vec3,
}

pub(super) fn person(spine_count: usize, leg_stretch: f32) -> Vec<Joint> {
    let mut joints = Vec::new();
    let mut add = |name: &str, parent, link| {
        joints.push(Joint { name: name.to_owned(), parent, link });
        Some(joints.len() - 1)
    };
    let hips = add("Hips", None, Vec3::Y * (0.15 + 0.85 * leg_stretch));
    let mut chest = hips;
    for number in 0..spine_count {
        chest = add(&format!("Spine{number}"), chest, Vec3::Y * 0.36 / spine_count as f32);
    }
    let neck = add("Neck", chest, Vec3::Y * 0.16);
    add("Head", neck, Vec3::Y * 0.1);
    for (side, x) in [("Left", 1.0), ("Right", -1.0)] {
        let arm = [
            ("Shoulder", 0.05, 0.1),
            ("Arm", 0.13, 0.0),
            ("ForeArm", 0.28, 0.0),
            ("Hand", 0.25, 0.0),
        ];
        let mut parent = chest;
        for (name, out, up) in arm {
            parent = add(&format!("{side}{name}"), parent, Vec3::new(out * x, up, 0.0));
        }
        let thigh = add(&format!("{side}UpLeg"), hips, Vec3::new(0.1 * x, -0.07, 0.0));
        let shin = add(&format!("{side}Leg"), thigh, Vec3::NEG_Y * 0.44 * leg_stretch);
        let foot = add(&format!("{side}Foot"), shin, Vec3::NEG_Y * 0.41 * leg_stretch);
        add(&format!("{side}Toe"), foot, Vec3::new(0.0, -0.06, 0.14));
    }
    joints
}

/// A body with a tail and two fins of different lengths.
pub(super) fn fish() -> Vec<Joint> {
    let table = [
        ("body", None, [0.0, 1.0, 0.0]),
        ("tail", Some(0), [0.0, 0.1, -0.5]),
        ("fluke", Some(1), [0.0, 0.0, -0.4]),
        ("fin", Some(0), [0.3, -0.1, 0.2]),
        ("fin tip", Some(3), [0.2, 0.0, 0.0]),
        ("dorsal", Some(0), [0.0, 0.3, 0.0]),
    ];
    table
        .map(|(name, parent, link)| Joint { name: name.to_owned(), parent, link: link.into() })
        .into()
}

pub(super) fn hang(joints: &mut Vec<Joint>, parent: &str, links: &[Vec3]) {
    let mut parent = joints.iter().position(|joint| joint.name == parent);
    for &link in links {
        joints.push(Joint { name: format!("extra{}", joints.len()), parent, link });
        parent = Some(joints.len() - 1);
    }
}

/// The world turn of each joint from the T-pose, and how far the hips have gone.
#[derive(Debug)]
pub(super) struct Frame {
    pub attitudes: Vec<Quat>,
    pub travel: Vec3,
}

/// Each joint bends a little on its parent, and the hips go forwards.
pub(super) fn any_motion(joints: &[Joint]) -> impl Strategy<Value = Vec<Frame>> + use<> {
    let any_bend = |joint: &Joint| {
        let is_limb = joint.name.ends_with("Arm") || joint.name.ends_with("Leg");
        any_rotation(if is_limb { 0.6 } else { 0.25 })
    };
    let parents = Vec::from_iter(joints.iter().map(|joint| joint.parent));
    let bends = Vec::from_iter(joints.iter().map(any_bend));

    prop::collection::vec(bends, FRAME_COUNT).prop_map(move |bends_of_frames| {
        let mut frames = Vec::new();
        for (number, bends) in bends_of_frames.into_iter().enumerate() {
            let mut attitudes: Vec<Quat> = Vec::new();
            for (parent, bend) in parents.iter().zip(bends) {
                attitudes.push(parent.map_or(bend, |parent| attitudes[parent] * bend));
            }
            frames.push(Frame { attitudes, travel: Vec3::new(0.1, 0.0, 0.3) * number as f32 });
        }
        frames
    })
}

pub(super) fn positions(joints: &[Joint], frame: &Frame) -> Vec<Vec3> {
    let mut positions: Vec<Vec3> = Vec::new();
    for joint in joints {
        positions.push(match joint.parent {
            Some(parent) => positions[parent] + frame.attitudes[parent] * joint.link,
            None => joint.link + frame.travel,
        });
    }
    positions
}
