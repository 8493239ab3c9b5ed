//! Rigs are built here from one table of joints, and motions from known attitudes, so the right
//! pose follows from adding up links.

mod figures;
mod rigging;

use glam::{Quat, Vec3};

use figures::{Frame, any_motion, fish, hang, person, positions};
use rigging::{Rigging, retargeted};

use super::{BoneMap, Method};
use crate::motion::part::{ARM, Side};
use crate::motion::{Anatomy, AnimatedRig, guess_up_axis};
use crate::property::for_all;
use crate::rig::{UpAxis, angle_between};

#[test]
fn a_rig_that_is_rolled_scaled_mirrored_and_renamed_gets_its_motion_back() {
    let joints = person(3, 1.0);
    let any_rigging = || Rigging::any(joints.clone());
    for_all(60, (any_rigging(), any_motion(&joints), any_rigging()), |(from, frames, to)| {
        let (_, poses) = retargeted(&from, &frames, &to, &BoneMap::new()).unwrap();

        for (frame, pose) in frames.iter().zip(&poses) {
            for (joint, wanted) in positions(&joints, frame).into_iter().enumerate() {
                let name = &joints[joint].name;
                assert!(to.position(pose, joint).distance(wanted) < 2e-3, "{name}");
                let miss_radians = angle_between(to.attitude(pose, joint), frame.attitudes[joint]);
                assert!(miss_radians < 5e-3, "{name}");
            }
        }
    });
}

#[test]
fn other_proportions_keep_directions_lengths_and_the_floor() {
    let (tall, short) = (person(5, 1.0), person(2, 0.5));
    for_all(
        8,
        (any_motion(&tall), Rigging::any(tall), Rigging::any(short)),
        |(frames, from, to)| {
            let (method, poses) = retargeted(&from, &frames, &to, &BoneMap::new()).unwrap();
            assert_eq!(method, Method::Humanoid);

            for (frame, pose) in frames.iter().zip(&poses) {
                let (wanted, place) =
                    (positions(&from.joints, frame), |name| to.position(pose, to.joint(name)));
                for [upper, lower] in [
                    ["LeftArm", "LeftForeArm"],
                    ["RightForeArm", "RightHand"],
                    ["LeftLeg", "LeftFoot"],
                ] {
                    let direction =
                        (wanted[from.joint(lower)] - wanted[from.joint(upper)]).normalize();
                    let link = direction * to.joints[to.joint(lower)].link.length();
                    assert!((place(lower) - place(upper)).distance(link) < 1e-3, "{lower}");
                }
                let middle = place("LeftUpLeg").midpoint(place("RightUpLeg"));
                let wanted_middle =
                    wanted[from.joint("LeftUpLeg")].midpoint(wanted[from.joint("RightUpLeg")]);
                assert!((middle - wanted_middle * 0.5).with_y(0.0).length() < 1e-3);
                let source_lift =
                    wanted[from.joint("LeftFoot")].y.min(wanted[from.joint("RightFoot")].y) - 0.08;
                let lift = place("LeftFoot").y.min(place("RightFoot").y) - 0.08;
                assert!((lift - 0.5 * source_lift).abs() < 1e-3, "{lift} for {source_lift}");
            }
        },
    );
}

#[test]
fn a_palm_that_is_turned_over_at_the_wrist_takes_the_forearm_along() {
    let from = Rigging::plain(person(3, 1.0));
    let mut attitudes = vec![Quat::IDENTITY; from.joints.len()];
    attitudes[from.joint("LeftHand")] = Quat::from_rotation_x(100f32.to_radians());
    let to = Rigging::plain(person(2, 0.8));
    let (_, poses) =
        retargeted(&from, &[Frame { attitudes, travel: Vec3::ZERO }], &to, &BoneMap::new())
            .unwrap();
    for (name, degrees) in [("LeftHand", 100f32), ("LeftForeArm", 60.0), ("LeftArm", 0.0)] {
        let wanted = Quat::from_rotation_x(degrees.to_radians());
        assert!(angle_between(to.attitude(&poses[0], to.joint(name)), wanted) < 1e-2, "{name}");
    }
}

#[test]
fn a_bone_map_leaves_a_bone_out() {
    let (from, to) = (Rigging::plain(person(3, 1.0)), Rigging::plain(person(2, 0.8)));
    for_all(4, any_motion(&from.joints), |frames| {
        let (_, poses) =
            retargeted(&from, &frames, &to, &BoneMap::from([("LeftForeArm".to_owned(), None)]))
                .unwrap();
        let attitude = |name| to.attitude(&poses[1], to.joint(name));
        assert!(
            angle_between(attitude("LeftForeArm"), frames[1].attitudes[from.joint("LeftArm")])
                < 1e-2
        );
        assert!(
            angle_between(
                attitude("RightForeArm"),
                frames[1].attitudes[from.joint("RightForeArm")]
            ) < 1e-2
        );
    });
}

#[test]
fn rigs_of_one_shape_need_be_no_humanoids() {
    let fishes = (Rigging::any(fish()), any_motion(&fish()), Rigging::any(fish()));
    for_all(20, fishes, |(from, frames, to)| {
        let (method, poses) = retargeted(&from, &frames, &to, &BoneMap::new()).unwrap();
        assert_eq!(method, Method::Alike);
        for (frame, pose) in frames.iter().zip(&poses) {
            for (joint, wanted) in positions(&fish(), frame).into_iter().enumerate() {
                assert!(to.position(pose, joint).distance(wanted) < 1e-3, "joint {joint}");
            }
        }
    });
}

#[test]
fn rigs_with_nothing_in_common_say_why() {
    let from = Rigging::plain(person(3, 1.0));
    for_all(2, any_motion(&from.joints), |frames| {
        let why = retargeted(&from, &frames, &Rigging::plain(fish()), &BoneMap::new()).unwrap_err();
        assert!(why.contains("the character has no two arms and two legs"), "{why}");
    });
}

#[test]
fn anatomy_finds_the_sides_and_the_up_axis_without_names() {
    for_all(30, Rigging::any(person(3, 1.0)), |rigging| {
        let rigging = Rigging { is_nameless: true, ..rigging };
        let skeleton = rigging.skeleton();
        assert_eq!(guess_up_axis(&skeleton, &[], UpAxis::Y), rigging.space.up);
        let anatomy =
            Anatomy::of(AnimatedRig { skeleton: &skeleton, clips: &[], space: rigging.space });
        for (joint, side) in rigging.joints.iter().zip(anatomy.sides(&skeleton)) {
            let wanted = ["Left", "Right"].into_iter().find(|side| joint.name.starts_with(side));
            assert_eq!(format!("{side:?}"), wanted.unwrap_or("Middle"), "{}", joint.name);
        }
    });
}

#[test]
fn pigtails_are_no_arms_beside_hands_with_fingers() {
    let mut joints = person(3, 1.0);
    for (side, x) in [("Left", 1.0), ("Right", -1.0)] {
        hang(
            &mut joints,
            "Head",
            &[
                Vec3::new(0.1 * x, 0.1, 0.0),
                Vec3::NEG_Y * 0.35,
                Vec3::NEG_Y * 0.35,
                Vec3::NEG_Y * 0.3,
            ],
        );
        for z in [-0.02, 0.0, 0.02] {
            hang(
                &mut joints,
                &format!("{side}Hand"),
                &[Vec3::new(0.08 * x, 0.0, z), Vec3::X * 0.03 * x],
            );
        }
    }
    let rigging = Rigging { is_nameless: true, ..Rigging::plain(joints) };
    let skeleton = rigging.skeleton();
    let body = Anatomy::of(AnimatedRig { skeleton: &skeleton, clips: &[], space: rigging.space })
        .body
        .unwrap();
    assert_eq!(
        body.limb(Side::Left, ARM),
        ["LeftArm", "LeftForeArm", "LeftHand"].map(|name| rigging.joint(name))
    );
}

#[test]
fn hands_and_feet_that_hang_from_the_hips_stay_on_their_limbs() {
    let whole = Rigging::plain(person(3, 1.0));
    let rest = Frame { attitudes: vec![Quat::IDENTITY; whole.joints.len()], travel: Vec3::ZERO };
    let at_rest = positions(&whole.joints, &rest);
    let mut joints = whole.joints.clone();
    for (joint, &position) in joints.iter_mut().zip(&at_rest) {
        if joint.name.ends_with("Hand") || joint.name.ends_with("Foot") {
            (joint.parent, joint.link) = (Some(0), position - at_rest[0]);
        }
    }
    let loose = Rigging {
        size: 2.0,
        rolls: vec![Quat::from_rotation_x(1.0); joints.len()],
        ..Rigging::plain(joints)
    };
    let source = Rigging { is_nameless: true, ..whole };
    for_all(4, any_motion(&source.joints), |frames| {
        let (_, poses) = retargeted(&source, &frames, &loose, &BoneMap::new()).unwrap();
        for (joint, wanted) in positions(&source.joints, &frames[2]).into_iter().enumerate() {
            assert!(
                loose.position(&poses[2], joint).distance(wanted) < 2e-3,
                "{}",
                loose.joints[joint].name
            );
        }
    });
}
