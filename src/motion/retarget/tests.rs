//! Rigs are built here from one table of joints, and motions from known attitudes, so the right
//! pose follows from adding up links.

use std::sync::Arc;

use glam::{Mat3, Quat, Vec3};

use super::{BoneMap, Chosen, Method, Plan};
use crate::motion::part::{ARM, Side};
use crate::motion::{Anatomy, AnimatedRig, guess_up_axis};
use crate::rig::draft::{BoneDraft, ClipDraft, Keys, Rest, TrackDraft};
use crate::rig::limits::{self, Budget};
use crate::rig::{Clip, Findings, Pose, Skeleton, Space, Span, Transform, UpAxis, angle_between};

const FRAME_COUNT: usize = 4;
const FRAME_SECS: f32 = 1.0 / 30.0;

#[derive(Clone)]
struct Joint {
    name: String,
    parent: Option<usize>,
    /// From the parent, in the T-pose.
    link: Vec3,
}

fn person(spine_count: usize, leg_stretch: f32) -> Vec<Joint> {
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

/// The world turn of each joint from the T-pose, and how far the hips have gone.
struct Frame {
    attitudes: Vec<Quat>,
    travel: Vec3,
}

fn any_rotation(random: &mut fastrand::Rng, most_radians: f32) -> Quat {
    let axis = Vec3::from_array(std::array::from_fn(|_| random.f32() - 0.5)).normalize();
    Quat::from_axis_angle(axis, most_radians * random.f32())
}

fn any_motion(joints: &[Joint], random: &mut fastrand::Rng) -> Vec<Frame> {
    let frame = |number: usize| {
        let mut attitudes: Vec<Quat> = Vec::new();
        for joint in joints {
            let is_limb = joint.name.ends_with("Arm") || joint.name.ends_with("Leg");
            let bend = any_rotation(random, if is_limb { 0.6 } else { 0.25 });
            attitudes.push(joint.parent.map_or(bend, |parent| attitudes[parent] * bend));
        }
        Frame { attitudes, travel: Vec3::new(0.1, 0.0, 0.3) * number as f32 }
    };
    (0..FRAME_COUNT).map(frame).collect()
}

fn positions(joints: &[Joint], frame: &Frame) -> Vec<Vec3> {
    let mut positions: Vec<Vec3> = Vec::new();
    for joint in joints {
        positions.push(match joint.parent {
            Some(parent) => positions[parent] + frame.attitudes[parent] * joint.link,
            None => joint.link + frame.travel,
        });
    }
    positions
}

/// How a file happens to store a figure.
struct Rigging {
    joints: Vec<Joint>,
    space: Space,
    size: f32,
    /// Each bone's axes in the T-pose.
    rolls: Vec<Quat>,
    arm_drop_radians: f32,
    is_nameless: bool,
}

impl Rigging {
    fn plain(joints: Vec<Joint>) -> Self {
        let rolls = vec![Quat::IDENTITY; joints.len()];
        Self {
            joints,
            space: Space::GLTF,
            size: 1.0,
            rolls,
            arm_drop_radians: 0.0,
            is_nameless: false,
        }
    }

    fn any(joints: Vec<Joint>, random: &mut fastrand::Rng) -> Self {
        Self {
            space: Space {
                up: UpAxis::ALL[random.usize(..6)],
                left_handed: random.bool(),
                ..Space::GLTF
            },
            size: 10f32.powf(4.0 * random.f32() - 2.0),
            rolls: joints.iter().map(|_| any_rotation(random, 3.1)).collect(),
            arm_drop_radians: 1.2 * random.f32(),
            is_nameless: random.bool(),
            joints,
        }
    }

    fn local(&self, frame: &Frame, index: usize) -> Transform {
        let file_from_standard = self.space.standard_from_file().transpose();
        let world = |index: usize| frame.attitudes[index] * self.rolls[index];
        let joint = &self.joints[index];
        let (rotation, translation) = match joint.parent {
            Some(parent) => {
                (world(parent).inverse() * world(index), self.rolls[parent].inverse() * joint.link)
            }
            None => (world(index), joint.link + frame.travel),
        };
        let rotation =
            file_from_standard * Mat3::from_quat(rotation) * file_from_standard.transpose();
        Transform::rigid(Quat::from_mat3(&rotation), file_from_standard * translation * self.size)
    }

    fn skeleton(&self) -> Skeleton {
        let dropped = |joint: &Joint| {
            let is_arm = joint.name.ends_with("Arm") || joint.name.ends_with("Hand");
            Quat::from_rotation_z(if is_arm {
                -self.arm_drop_radians * joint.link.x.signum()
            } else {
                0.0
            })
        };
        let rest =
            Frame { attitudes: self.joints.iter().map(dropped).collect(), travel: Vec3::ZERO };
        let draft = |(index, joint): (usize, &Joint)| {
            let name = if self.is_nameless {
                format!("joint{}", index * 7 % 101)
            } else {
                joint.name.clone()
            };
            BoneDraft::new(
                name,
                index,
                joint.parent,
                Rest::Parts(self.local(&rest, index)),
                Span::default(),
            )
        };
        Skeleton::build(
            self.joints.iter().enumerate().map(draft).collect(),
            &mut Findings::default(),
        )
        .unwrap()
    }

    fn clip(&self, skeleton: &Skeleton, frames: &[Frame]) -> Clip {
        let times =
            Arc::new((0..frames.len()).map(|frame| frame as f32 * FRAME_SECS).collect::<Vec<_>>());
        let track = |index: usize| {
            let locals = || frames.iter().map(move |frame| self.local(frame, index));
            TrackDraft {
                rotation: Keys::linear(
                    times.clone(),
                    locals().map(|local| local.rotation).collect(),
                ),
                translation: Keys::linear(
                    times.clone(),
                    locals().map(|local| local.translation).collect(),
                ),
                ..TrackDraft::on_index(index as i64, None)
            }
        };
        bound((0..self.joints.len()).map(track).collect(), skeleton)
    }

    /// In standard space, at the size of the table.
    fn position(&self, pose: &Pose, joint: usize) -> Vec3 {
        self.space.standard_from_file() * pose.position(joint) / self.size
    }

    fn attitude(&self, pose: &Pose, joint: usize) -> Quat {
        let axes = self.space.standard_from_file();
        let world = axes * Mat3::from(pose.world_from_bone()[joint].matrix3) * axes.transpose();
        Quat::from_mat3(&world) * self.rolls[joint].inverse()
    }

    fn joint(&self, name: &str) -> usize {
        self.joints.iter().position(|joint| joint.name == name).unwrap()
    }
}

fn bound(tracks: Vec<TrackDraft>, skeleton: &Skeleton) -> Clip {
    Clip::bind(
        ClipDraft { tracks, ..ClipDraft::default() },
        skeleton,
        0,
        0,
        &mut Findings::default(),
    )
}

fn retargeted(
    from: &Rigging,
    frames: &[Frame],
    to: &Rigging,
    map: &BoneMap,
) -> Result<(Method, Vec<Pose>), String> {
    let (source, character) = (from.skeleton(), to.skeleton());
    let clips = [from.clip(&source, frames)];
    let plan = Plan::new(
        AnimatedRig { skeleton: &source, clips: &clips, space: from.space },
        AnimatedRig { skeleton: &character, clips: &[], space: to.space },
        &Chosen::new(map, &source, &character),
    )?;
    let clip = bound(plan.apply(&clips[0], &Budget::new(limits::KEYS)).unwrap().tracks, &character);
    let poses =
        (0..frames.len()).map(|frame| Pose::at(&character, Some(&clip), frame as f32 * FRAME_SECS));
    Ok((plan.method(), poses.collect()))
}

#[test]
fn a_rig_that_is_rolled_scaled_mirrored_and_renamed_gets_its_motion_back() {
    for seed in 0..60 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let joints = person(3, 1.0);
        let frames = any_motion(&joints, random);
        let (from, to) =
            (Rigging::any(joints.clone(), random), Rigging::any(joints.clone(), random));
        let (_, poses) = retargeted(&from, &frames, &to, &BoneMap::new()).unwrap();

        for (frame, pose) in frames.iter().zip(&poses) {
            for (joint, wanted) in positions(&joints, frame).into_iter().enumerate() {
                let name = &joints[joint].name;
                assert!(to.position(pose, joint).distance(wanted) < 2e-3, "seed {seed}: {name}");
                assert!(
                    angle_between(to.attitude(pose, joint), frame.attitudes[joint]) < 5e-3,
                    "seed {seed}: {name}"
                );
            }
        }
    }
}

#[test]
fn other_proportions_keep_directions_lengths_and_the_floor() {
    let random = &mut fastrand::Rng::with_seed(1);
    let (from, to) = (Rigging::any(person(5, 1.0), random), Rigging::any(person(2, 0.5), random));
    let frames = any_motion(&from.joints, random);
    let (method, poses) = retargeted(&from, &frames, &to, &BoneMap::new()).unwrap();
    assert_eq!(method, Method::Humanoid);

    for (frame, pose) in frames.iter().zip(&poses) {
        let (wanted, place) =
            (positions(&from.joints, frame), |name| to.position(pose, to.joint(name)));
        for [upper, lower] in
            [["LeftArm", "LeftForeArm"], ["RightForeArm", "RightHand"], ["LeftLeg", "LeftFoot"]]
        {
            let direction = (wanted[from.joint(lower)] - wanted[from.joint(upper)]).normalize();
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
    let random = &mut fastrand::Rng::with_seed(2);
    let (from, to) = (Rigging::plain(person(3, 1.0)), Rigging::plain(person(2, 0.8)));
    let frames = any_motion(&from.joints, random);
    let (_, poses) =
        retargeted(&from, &frames, &to, &BoneMap::from([("LeftForeArm".to_owned(), None)]))
            .unwrap();
    let attitude = |name| to.attitude(&poses[1], to.joint(name));
    assert!(
        angle_between(attitude("LeftForeArm"), frames[1].attitudes[from.joint("LeftArm")]) < 1e-2
    );
    assert!(
        angle_between(attitude("RightForeArm"), frames[1].attitudes[from.joint("RightForeArm")])
            < 1e-2
    );
}

/// A body with a tail and two fins of different lengths.
fn fish() -> Vec<Joint> {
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

#[test]
fn rigs_of_one_shape_need_be_no_humanoids() {
    for seed in 0..20 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let frames = any_motion(&fish(), random);
        let (from, to) = (Rigging::any(fish(), random), Rigging::any(fish(), random));
        let (method, poses) = retargeted(&from, &frames, &to, &BoneMap::new()).unwrap();
        assert_eq!(method, Method::Alike);
        for (frame, pose) in frames.iter().zip(&poses) {
            for (joint, wanted) in positions(&fish(), frame).into_iter().enumerate() {
                assert!(
                    to.position(pose, joint).distance(wanted) < 1e-3,
                    "seed {seed}: joint {joint}"
                );
            }
        }
    }
}

#[test]
fn rigs_with_nothing_in_common_say_why() {
    let from = Rigging::plain(person(3, 1.0));
    let frames = any_motion(&from.joints, &mut fastrand::Rng::with_seed(3));
    let why = retargeted(&from, &frames, &Rigging::plain(fish()), &BoneMap::new()).unwrap_err();
    assert!(why.contains("the character has no two arms and two legs"), "{why}");
}

#[test]
fn anatomy_finds_the_sides_and_the_up_axis_without_names() {
    for seed in 0..30 {
        let rigging = Rigging {
            is_nameless: true,
            ..Rigging::any(person(3, 1.0), &mut fastrand::Rng::with_seed(seed))
        };
        let skeleton = rigging.skeleton();
        assert_eq!(guess_up_axis(&skeleton, &[], UpAxis::Y), rigging.space.up, "seed {seed}");
        let anatomy =
            Anatomy::of(AnimatedRig { skeleton: &skeleton, clips: &[], space: rigging.space });
        for (joint, side) in rigging.joints.iter().zip(anatomy.sides(&skeleton)) {
            let wanted = ["Left", "Right"].into_iter().find(|side| joint.name.starts_with(side));
            assert_eq!(
                format!("{side:?}"),
                wanted.unwrap_or("Middle"),
                "seed {seed}: {}",
                joint.name
            );
        }
    }
}

fn hang(joints: &mut Vec<Joint>, parent: &str, links: &[Vec3]) {
    let mut parent = joints.iter().position(|joint| joint.name == parent);
    for &link in links {
        joints.push(Joint { name: format!("extra{}", joints.len()), parent, link });
        parent = Some(joints.len() - 1);
    }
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
    let frames = any_motion(&whole.joints, &mut fastrand::Rng::with_seed(4));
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
    let (_, poses) = retargeted(&source, &frames, &loose, &BoneMap::new()).unwrap();
    for (joint, wanted) in positions(&source.joints, &frames[2]).into_iter().enumerate() {
        assert!(
            loose.position(&poses[2], joint).distance(wanted) < 2e-3,
            "{}",
            loose.joints[joint].name
        );
    }
}
